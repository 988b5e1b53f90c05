"""The voltage over the scalp at an event's peak, seen from above with the nose up."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.events import Event
from engine.recording.electrodes import ELECTRODES
from engine.recording.model import Recording

HEAD_RADIUS = 1.2
"""The circle through Fp1, T3 and O1 has radius 1."""
MOST_STEPS = 6
_FEWEST_ELECTRODES = 8
_REACH = 0.75
"""Farther than this from every electrode, nothing is known of the field."""
_LEAST_SIZE_UV = 20.0
"""The darkest shade needs this, so that a suppressed head looks pale."""
_STEPS_UV = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000)


@dataclass(frozen=True)
class Field:
    voltages_uv: dict[str, float]
    electrode: str
    """The event's own, so that the map names the same as the headline and the list."""
    sizes_of: str = ""
    """What is mapped, if not a voltage at one moment. Sizes are held as negative, which is shaded."""

    @classmethod
    def of(cls, event: Event) -> "Field":
        if example := event.evidence.example:
            sizes_uv = {name: -size_uv for name, size_uv in example.sizes_uv()}
            largest = min(sizes_uv, key=sizes_uv.__getitem__, default=event.channel)
            own = event.channel if event.place.one_sided else largest
            return cls(sizes_uv, own, "slow waves" if example.of_slow_waves else "voltage")
        return cls(dict(event.evidence.field_uv), event.channel)

    @property
    def largest_uv(self) -> float:
        return max(_LEAST_SIZE_UV if self.sizes_of else 1e-6, *map(abs, self.voltages_uv.values()))

    def label(self, uv: float) -> str:
        return f"{-uv:.0f} µV" if self.sizes_of else f"{uv:+.0f} µV"

    @property
    def step_uv(self) -> int:
        """Between two contours."""
        fitting = (step for step in _STEPS_UV if self.largest_uv / step < MOST_STEPS + 0.5)
        return next(fitting, round(self.largest_uv / MOST_STEPS))

    @property
    def poles(self) -> list[tuple[str, float]]:
        """The event's electrode, and the one that differs most from it, each with its voltage."""
        if (own_uv := self.voltages_uv.get(self.electrode)) is None:
            return []
        other = max(self.voltages_uv.items(), key=lambda item: abs(item[1] - own_uv))
        return [(self.electrode, own_uv), other]

    def surface_uv(self, x: Floats, y: Floats) -> Floats:
        """The voltage at each place, with x to the right and y to the nose; NaN far from any electrode."""
        positions = np.array([ELECTRODES[name].map_position for name in self.voltages_uv])
        at = np.column_stack([x.ravel(), y.ravel()])
        surface_uv = interpolated_uv(positions, np.array([*self.voltages_uv.values()]), at)
        surface_uv[((at[:, None] - positions) ** 2).sum(axis=2).min(axis=1) > _REACH**2] = np.nan
        return surface_uv.reshape(x.shape)


def why_no_map(recording: Recording, field: Field) -> str:
    """Empty where a map can be drawn."""
    if len(recording.linked_groups) > 1 and field.sizes_of != "voltage":
        return "No voltage map: the file's bipolar chains share no electrode."
    if not field.voltages_uv:
        return "No voltage map: its field was not measured."
    if len(field.voltages_uv) < _FEWEST_ELECTRODES:
        return "No voltage map: too few electrodes were measured."
    return ""


def interpolated_uv(positions: Floats, values_uv: Floats, at: Floats) -> Floats:
    """A thin-plate spline, kept within the measured range. Importing SciPy's takes longer than the report."""

    def basis(points: Floats) -> Floats:
        squared = ((points[:, None] - positions) ** 2).sum(axis=2)
        return np.column_stack([squared * np.log(squared + 1e-12), np.ones(len(points)), points])

    known = basis(positions)
    side_conditions = np.column_stack([known[:, -3:].T, np.zeros((3, 3))])
    weights = np.linalg.lstsq(np.vstack([known, side_conditions]), np.append(values_uv, [0, 0, 0]))[0]
    return np.asarray(np.clip(basis(at) @ weights, values_uv.min(), values_uv.max()))
