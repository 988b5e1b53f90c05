"""Where a seizure's rhythm lies at first, and where it goes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.places import Extent, Place
from engine.recording.electrodes import ELECTRODES, TEN_TWENTY, Side
from engine.text import clock
from engine.traces.chains import Chains

_ONE_SIDED_SHARE, _SYMMETRIC_SHARE = 0.65, 0.8
"""Our choices, of the smaller side's size over the larger's. Generalized must be symmetric."""
_INVOLVED_SHARE = 0.5
_WIDE_SHARE = 0.35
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

    @property
    def larger(self) -> Side:
        return Side.LEFT if self.left_uv > self.right_uv else Side.RIGHT

    @property
    def symmetric(self) -> bool:
        return min(self.left_uv, self.right_uv) >= _SYMMETRIC_SHARE * max(self.left_uv, self.right_uv)

    @property
    def side(self) -> Side | None:
        """None for both."""
        smaller_uv, larger_uv = sorted((self.left_uv, self.right_uv))
        return self.larger if smaller_uv < _ONE_SIDED_SHARE * larger_uv else None

    @property
    def electrodes(self) -> tuple[str, ...]:
        """Those that show it, the largest first."""
        if self.symmetric:
            # Electrodes below the 10-20 ring lie far from the average, which inflates a wide rhythm there.
            names = [name for name in self.sizes_uv if name in TEN_TWENTY]
        else:
            names = [name for name in self.sizes_uv if ELECTRODES[name].side is self.larger]
        ranked = sorted(names or self.sizes_uv, key=lambda name: -self.sizes_uv[name])
        return tuple(n for n in ranked if self.sizes_uv[n] >= _INVOLVED_SHARE * self.sizes_uv[ranked[0]])

    @property
    def place(self) -> Place:
        peak = ELECTRODES[self.electrodes[0]]
        if self.side or not self.left_uv + self.right_uv:
            return Place.at(peak.name).by_lobe()
        lobes = {ELECTRODES[name].lobe for name in self.electrodes}
        if self.symmetric and self.wide and len(lobes) >= 3:
            return Place.generalized(peak.name)
        return Place(Extent.BILATERAL, None, peak.lobe, peak.name)


def field_of(time_s: float, sizes_uv: dict[str, float], derivations_uv: Floats, chains: Chains) -> Field:
    def side_uv(side: Side) -> float:
        largest_uv = np.sort(derivations_uv[chains.on(side)])[-3:]
        return float(largest_uv.mean()) if len(largest_uv) else 0.0

    wide = np.median(derivations_uv) >= _WIDE_SHARE * derivations_uv.max()
    return Field(time_s, sizes_uv, side_uv(Side.LEFT), side_uv(Side.RIGHT), bool(wide))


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


def field_sentence(fields: Sequence[Field]) -> str:
    """It gives the time of the first field, since a seizure may have spread before its rhythm is clear."""
    first, *later = fields
    leaning = f" but more {first.larger}" if not (first.side or first.symmetric) else ""
    when = clock(first.time_s, tenths=False)
    start = f"at {when} it is {first.place}{leaning}, largest at {first.electrodes[0]}"
    for field in later:
        if change := _change(first, field):
            return f"{start}; by {clock(field.time_s, tenths=False)} {change}"
    if later and first.side and all(field.side is first.side for field in later):
        return f"{start}; it stays larger on the {first.side}"
    return start
