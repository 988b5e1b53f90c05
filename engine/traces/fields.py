"""A pattern's field, and the one rule that names its place."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.places import Place
from engine.recording.electrodes import EARS, TEN_TWENTY, Side
from engine.traces.neighbours import MIRROR, layout_of
from engine.traces.sides import side_powers

SYMMETRIC = math.log(1.25)
"""Our choice. The word "generalized" changes the drug, so anything more lopsided is at most "bilateral"."""
LATERALIZED = math.log(1.5)
"""Our choice, for ACNS 2021's "clearly and consistently" larger on one side, which gives no figure."""
MARKEDLY_ASYMMETRIC = math.log(2)
"""ACNS 2021, for the background: one side has half the other's voltage."""
_WIDE_SHARE = 0.35
"""Of the differences between neighbours, the median over the largest. Our choice: the averages of real foci
reach about 0.3, and those of generalized discharges 0.4 to 0.6."""
_MIRROR_SHARE = 0.55
"""Our choice: of a bilateral pattern, at the same place on the other side."""
_IMAGE_WEIGHT, _EAR_WEIGHT, _OUTER_WEIGHT = 0.25, 0.5, 0.6
"""Our choices, for what the average reference inflates: the side opposite a focus; the ears; and in a wide
field, the back of the head and all below the 10-20 ring."""


@dataclass(frozen=True, eq=False, slots=True)
class Field:
    electrodes: tuple[str, ...]
    sizes: Floats
    """At each electrode, in any unit."""
    rightward: float
    """The logarithm of its size on the right over that on the left; NaN if the electrodes cannot tell. Each
    side is measured between its own electrodes, so that no reference can carry one side to the other."""
    wide: bool
    """Most of the head shows it."""

    @classmethod
    def of(cls, covariance: Floats, electrodes: tuple[str, ...]) -> "Field":
        """From the pattern's products between electrodes, in any reference."""
        power = covariance.diagonal()
        apart = np.sqrt(np.maximum(power[:, None] + power - 2 * covariance, 0))[
            layout_of(electrodes).neighbours
        ]
        sizes = np.sqrt(np.maximum(power, 0))
        return cls(
            electrodes, sizes, rightward_of(*side_powers(covariance, electrodes).tolist()), is_wide(apart)
        )

    @classmethod
    def average(cls, fields: Sequence["Field"]) -> "Field":
        """Each counts alike, whatever its size."""
        sizes = np.mean([field.sizes / (np.linalg.norm(field.sizes) + 1e-9) for field in fields], axis=0)
        rightward, wide = np.mean([(field.rightward, field.wide) for field in fields], axis=0).tolist()
        return cls(fields[0].electrodes, sizes, rightward, wide >= 0.5)

    @property
    def mirrored(self) -> bool:
        """The place opposite its maximum shows it too."""
        at = int(self.sizes.argmax())
        opposite = int(layout_of(self.electrodes).views[at, MIRROR].argmax())
        return bool(opposite != at and self.sizes[opposite] >= _MIRROR_SHARE * self.sizes[at])

    @property
    def side(self) -> Side | None:
        """None unless it is one-sided. The more of the other side takes part, the more is asked."""
        least = MARKEDLY_ASYMMETRIC if self.wide else LATERALIZED if self.mirrored else SYMMETRIC
        if not abs(self.rightward) >= least:
            return None
        return Side.RIGHT if self.rightward > 0 else Side.LEFT


def is_wide(differences: Floats) -> bool:
    """From the pattern's size between each pair of neighbours."""
    return bool(len(differences) and np.median(differences) >= _WIDE_SHARE * differences.max())


def rightward_of(left_power: float, right_power: float) -> float:
    if not left_power + right_power:
        return math.nan
    floor = 1e-4 * (left_power + right_power)
    return math.log((right_power + floor) / (left_power + floor)) / 2


def place_of(field: Field) -> Place:
    peak = Place.at(field.electrodes[int((field.sizes * _weights(field)).argmax())])
    if field.side:
        return replace(peak, side=field.side) if peak.one_sided else peak
    if field.wide and abs(field.rightward) < SYMMETRIC:
        return Place.generalized(peak.electrode)
    both = field.mirrored or (field.wide and not math.isnan(field.rightward))
    return Place.bilateral(peak.electrode) if both else peak


def _weights(field: Field) -> Floats:
    layout, weights = layout_of(field.electrodes), np.where(np.isin(field.electrodes, EARS), _EAR_WEIGHT, 1)
    if field.side:
        return np.where(layout.side * field.rightward < 0, _IMAGE_WEIGHT, weights)
    # A wide field that leans to a side is named there.
    weights = np.where(layout.side * field.rightward <= -SYMMETRIC, _OUTER_WEIGHT * weights, weights)
    outer = (layout.position[:, 1] < 0) | ~np.isin(field.electrodes, TEN_TWENTY)
    return weights * np.where(outer & field.wide, _OUTER_WEIGHT, 1)
