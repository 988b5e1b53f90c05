"""Where a seizure's rhythm lies at first, and where it goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.places import Extent, Place
from engine.recording.electrodes import ELECTRODES, Side
from engine.rhythms.grounds import Course
from engine.traces.chains import Chains
from engine.traces.fields import SYMMETRIC, Field, is_wide, place_of, rightward_of

_INVOLVED_SHARE = 0.5
_GROWN_TIMES = 1.5


@dataclass(frozen=True, eq=False)
class Phase:
    """The rhythm over one stretch of a seizure."""

    time_s: float
    field: Field
    sides_uv: dict[Side, float]
    """In each side's own bipolar chains, which the other side cannot reach through a reference."""

    @classmethod
    def of(cls, time_s: float, sizes_uv: dict[str, float], derivations_uv: Floats, chains: Chains) -> "Phase":
        largest_uv = {side: np.sort(derivations_uv[chains.on(side)])[-3:] for side in (Side.LEFT, Side.RIGHT)}
        sides_uv = {side: float(some.sum() / max(len(some), 1)) for side, some in largest_uv.items()}
        rightward = rightward_of(sides_uv[Side.LEFT] ** 2, sides_uv[Side.RIGHT] ** 2)
        field = Field(tuple(sizes_uv), np.array([*sizes_uv.values()]), rightward, is_wide(derivations_uv))
        return cls(time_s, field, sides_uv)

    @cached_property
    def place(self) -> Place:
        return place_of(self.field).by_lobe()

    @property
    def side(self) -> Side | None:
        """None for both, or the midline."""
        return self.place.side if self.place.one_sided else None

    @property
    def larger(self) -> Side | None:
        """None if it is symmetric."""
        lopsided = abs(self.field.rightward) >= SYMMETRIC
        return max(self.sides_uv, key=self.sides_uv.__getitem__) if lopsided else None

    @property
    def electrodes(self) -> tuple[str, ...]:
        """Those that show it, the largest first."""
        peak, sizes = self.place.electrode, dict(zip(self.field.electrodes, self.field.sizes, strict=True))
        own = (name for name in sizes if name != peak and self.side in (None, ELECTRODES[name].side))
        shown = [name for name in own if sizes[name] >= _INVOLVED_SHARE * sizes[peak]]
        return (peak, *sorted(shown, key=lambda name: -sizes[name]))


def _has_spread(first: Phase, later: Phase) -> bool:
    side = first.side
    if side is None:
        return later.side is not None
    if later.side is side:
        return later.place.electrode not in first.electrodes
    # A side that only seems larger because the other has faded is no spread.
    other = Side.LEFT if side is Side.RIGHT else Side.RIGHT
    grown = later.sides_uv[other] >= _GROWN_TIMES * first.sides_uv[other]
    return grown and (later.side is not None or later.larger is None)


def course_of(phases: Sequence[Phase]) -> Course:
    first, *later = phases
    side, leaning = first.side, None if first.side else first.larger
    for phase in later:
        if _has_spread(first, phase):
            # A focal seizure becomes bilateral, never generalized (ILAE 2017).
            place = Place(Extent.BILATERAL) if phase.place.extent is Extent.GENERALIZED else phase.place
            return Course(first.time_s, leaning, spread=(phase.time_s, place))
    stays = bool(later and side) and all(phase.side is side for phase in later)
    return Course(first.time_s, leaning, stays=stays)
