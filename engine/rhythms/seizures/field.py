"""Where a seizure's rhythm lies at first, and where it goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.places import Place
from engine.recording.electrodes import ELECTRODES, Side
from engine.text import clock
from engine.traces import fields
from engine.traces.chains import Chains

_INVOLVED_SHARE = 0.5
_GROWN_TIMES = 1.5


@dataclass(frozen=True, eq=False)
class Field:
    """The rhythm over one stretch of a seizure."""

    time_s: float
    sizes_uv: dict[str, float]
    """Of the scalp electrodes, in the average reference."""
    left_uv: float
    right_uv: float
    """In each side's own bipolar chains, which the other side cannot reach through a reference."""
    wide: bool
    """Whether most derivations show it."""

    @cached_property
    def _field(self) -> fields.Field:
        rightward = fields.rightward_of(self.left_uv**2, self.right_uv**2)
        return fields.Field(tuple(self.sizes_uv), np.array([*self.sizes_uv.values()]), rightward, self.wide)

    @property
    def place(self) -> Place:
        return fields.place_of(self._field).by_lobe()

    @property
    def larger(self) -> Side:
        return Side.LEFT if self.left_uv > self.right_uv else Side.RIGHT

    @property
    def symmetric(self) -> bool:
        return not abs(self._field.rightward) >= fields.SYMMETRIC

    @property
    def side(self) -> Side | None:
        """None for both."""
        return self._field.side

    @property
    def electrodes(self) -> tuple[str, ...]:
        """Those that show it, the largest first."""
        peak = self.place.electrode
        own = (n for n in self.sizes_uv if n != peak and self.side in (None, ELECTRODES[n].side))
        shown = [name for name in own if self.sizes_uv[name] >= _INVOLVED_SHARE * self.sizes_uv[peak]]
        return (peak, *sorted(shown, key=lambda name: -self.sizes_uv[name]))


def field_of(time_s: float, sizes_uv: dict[str, float], derivations_uv: Floats, chains: Chains) -> Field:
    def side_uv(side: Side) -> float:
        largest_uv = np.sort(derivations_uv[chains.on(side)])[-3:]
        return float(largest_uv.mean()) if len(largest_uv) else 0.0

    return Field(time_s, sizes_uv, side_uv(Side.LEFT), side_uv(Side.RIGHT), fields.is_wide(derivations_uv))


def _other_uv(field: Field, side: Side) -> float:
    return field.right_uv if side is Side.LEFT else field.left_uv


def _change(first: Field, later: Field) -> str | None:
    moved = f"it is larger on the {later.side}, most at {later.electrodes[0]}"
    if first.side is None:
        return moved if later.side else None
    if later.side is first.side:
        return None if later.electrodes[0] in first.electrodes else f"it is largest at {later.electrodes[0]}"
    # A side that only seems larger because the other has faded is no spread.
    if _other_uv(later, first.side) < _GROWN_TIMES * _other_uv(first, first.side):
        return None
    return moved if later.side else "it has spread to both sides" if later.symmetric else None


def field_sentence(course: Sequence[Field]) -> str:
    """It gives the time of the first field, since a seizure may have spread before its rhythm is clear."""
    first, *later = course
    leaning = f" but more {first.larger}" if not (first.side or first.symmetric) else ""
    when = clock(first.time_s, tenths=False)
    start = f"at {when} it is {first.place}{leaning}, largest at {first.electrodes[0]}"
    for field in later:
        if change := _change(first, field):
            return f"{start}; by {clock(field.time_s, tenths=False)} {change}"
    if later and first.side and all(field.side is first.side for field in later):
        return f"{start}; it stays larger on the {first.side}"
    return start
