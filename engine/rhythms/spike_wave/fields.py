"""Measures of a regular burst's field that tell the brain from a lead or the eyes."""

import math
from collections.abc import Sequence

import numpy as np

from engine.arrays import Bools, Floats
from engine.recording.electrodes import EARS, NEIGHBOUR_DEG
from engine.traces.neighbours import layout_of

_ENOUGH_FOR_A_MAP = 12
"""Electrodes. Our choice: the average of fewer turns a neighbour over."""
_AT_THE_POLES_SHARE = 0.8
"""Of the largest amplitude. Our choice: a burst that is smaller at the forehead is not the eyes'."""


def _neighbours(electrodes: tuple[str, ...]) -> Bools:
    """Without the nearest of a lone electrode, which is too far to share its field."""
    layout = layout_of(electrodes)
    return layout.neighbours & (layout.arc_deg <= NEIGHBOUR_DEG)


def field_spread(rows_uv: Floats, electrodes: tuple[str, ...], usable: Bools) -> float:
    """How much of the largest row its best neighbour carries too: near 0 for a fault of one electrode.

    NaN where no neighbour was recorded, or so few electrodes that their average turns a neighbour over.
    """
    products = rows_uv @ rows_uv.T
    peak = int(products.diagonal().argmax())
    near = _neighbours(electrodes)[peak] & usable
    if not near.any() or usable.sum() < _ENOUGH_FOR_A_MAP:
        return math.nan
    return float(products[peak, near].max() / max(products[peak, peak], 1e-6))


def field_smoothness(rows_uv: Floats, electrodes: tuple[str, ...], usable: Bools) -> float:
    """How well each row follows the mean of its neighbours (Moran's I): near 0 where leads shake one by one.

    NaN with too few electrodes to tell.
    """
    near = _neighbours(electrodes) & usable
    judged = usable & (near.sum(axis=1) >= 2) & ~np.isin(electrodes, EARS)
    if judged.sum() < _ENOUGH_FOR_A_MAP:
        return math.nan
    around_uv = near[judged] / near[judged].sum(axis=1, keepdims=True) @ rows_uv
    own_uv = rows_uv[judged]
    return float(np.vdot(own_uv, around_uv) / (np.vdot(own_uv, own_uv) + 1e-6))


def eye_ratio(amplitudes_uv: Floats, electrodes: Sequence[str]) -> float:
    """The frontopolar amplitude over that of the frontal row behind it. The eyes' field falls off steeply."""
    poles, behind = (
        [value for name, value in zip(electrodes, amplitudes_uv.tolist(), strict=True) if name in names]
        for names in (("Fp1", "Fp2", "Fpz"), ("F3", "F4", "Fz"))
    )
    if not poles or not behind or max(poles) < _AT_THE_POLES_SHARE * amplitudes_uv.max():
        return 0.0
    return float(max(poles) / max(*behind, 1.0))
