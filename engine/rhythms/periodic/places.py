"""Whether periodic discharges are lateralized or generalized, and where they are largest."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.places import Place
from engine.recording.electrodes import EARS, ELECTRODES, Side
from engine.traces.sides import larger_side

LATERALIZED_RATIO = 1.5
"""In size. ACNS 2021 calls bilateral discharges lateralized if they are clearly and consistently larger on
one side, and gives no figure; this is the ratio from which it calls a background markedly asymmetric."""
_ASIDE_WEIGHT = 0.25
"""Our choice: an ear, or the side that holds the reference's image, leads only if it dwarfs the rest."""
_BEHIND_WEIGHT = 0.6
"""Our choice: the average reference gives a frontal pattern an image at the back, often as large."""


def side_of(side_powers: Floats) -> Side | None:
    """None if neither side is clearly the larger, or the electrodes cannot tell."""
    return larger_side(side_powers, LATERALIZED_RATIO)


def lead_electrode(sizes: Floats, side: Side | None, electrodes: Sequence[str]) -> int:
    eligible = [name not in EARS and side in (None, ELECTRODES[name].side) for name in electrodes]
    image = [side is None and ELECTRODES[name].position[1] < 0 for name in electrodes]
    return int((sizes * np.where(eligible, 1, _ASIDE_WEIGHT) * np.where(image, _BEHIND_WEIGHT, 1)).argmax())


def place_of(sizes: Floats, side_powers: Floats, electrodes: Sequence[str]) -> Place:
    side = side_of(side_powers)
    lead = electrodes[lead_electrode(sizes, side, electrodes)]
    return Place.generalized(lead) if side is None else replace(Place.at(lead).by_lobe(), side=side)
