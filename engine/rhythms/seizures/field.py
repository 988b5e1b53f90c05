"""Where a seizure's rhythm lies at first, and where it goes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.recording.electrodes import ELECTRODES, Side
from engine.rhythms.seizures.chains import Chains
from engine.text import clock

GENERALIZED = "generalized"
_ONE_SIDED_SHARE = 0.65
"""The smaller side's size over the larger's. ACNS 2021 calls a background asymmetric from a half."""
_BOTH_SIDES_SHARE = 0.75
"""What the smaller side must reach before a one-sided rhythm is said to have spread."""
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
    def balance(self) -> float:
        return min(self.left_uv, self.right_uv) / max(self.left_uv, self.right_uv, 1e-6)

    @property
    def side(self) -> Side | None:
        """None for both."""
        larger = Side.LEFT if self.left_uv > self.right_uv else Side.RIGHT
        return larger if self.balance <= _ONE_SIDED_SHARE and self.left_uv + self.right_uv else None

    @property
    def electrodes(self) -> tuple[str, ...]:
        """Those that show it, the largest first."""
        sided = [name for name in self.sizes_uv if self.side is ELECTRODES[name].side]
        ranked = sorted(sided or self.sizes_uv, key=lambda name: -self.sizes_uv[name])
        return tuple(n for n in ranked if self.sizes_uv[n] >= _INVOLVED_SHARE * self.sizes_uv[ranked[0]])

    @property
    def place(self) -> str:
        peak = ELECTRODES[self.electrodes[0]]
        if self.side:
            return f"{self.side} {peak.lobe}"
        lobes = {ELECTRODES[name].lobe for name in self.electrodes}
        if self.wide and len(lobes) >= 3:
            return GENERALIZED
        return f"{'bilateral' if self.left_uv + self.right_uv else peak.side} {peak.lobe}"


def field_of(time_s: float, sizes_uv: dict[str, float], derivations_uv: Floats, chains: Chains) -> Field:
    def side_uv(side: Side) -> float:
        largest_uv = np.sort(derivations_uv[chains.on(side)])[-3:]
        return float(largest_uv.mean()) if len(largest_uv) else 0.0

    wide = np.median(derivations_uv) >= _WIDE_SHARE * derivations_uv.max()
    return Field(time_s, sizes_uv, side_uv(Side.LEFT), side_uv(Side.RIGHT), bool(wide))


def _other_uv(field: Field, side: Side) -> float:
    return field.right_uv if side is Side.LEFT else field.left_uv


def _change(first: Field, later: Field) -> str | None:
    """A side that only seems larger because the other has faded is no spread."""
    when = clock(later.time_s, tenths=False)
    if first.side is None:
        return (
            f"by {when} it is larger on the {later.side}, most at {later.electrodes[0]}"
            if later.side
            else None
        )
    if _other_uv(later, first.side) >= _GROWN_TIMES * _other_uv(first, first.side):
        if later.side not in (None, first.side):
            return f"by {when} it is larger on the {later.side}, most at {later.electrodes[0]}"
        if later.balance >= _BOTH_SIDES_SHARE:
            return f"by {when} it has spread to both sides"
    if later.side is first.side and later.electrodes[0] not in first.electrodes:
        return f"by {when} its maximum has moved to {later.electrodes[0]}"
    return None


def field_sentence(fields: Sequence[Field]) -> str:
    first, *later = fields
    start = f"{first.place}, largest at {first.electrodes[0]}"
    if change := next(filter(None, (_change(first, field) for field in later)), None):
        return f"at first it is {start}; {change}"
    if later and all(field.side is first.side for field in later):
        stays = f"larger on the {first.side}" if first.side else "on both sides"
        return f"at first it is {start}; it stays {stays}"
    return f"at first it is {start}" if later else f"it is {start}"
