"""Blinks and K-complexes: both are large, slow and frontal, and their fields tell them apart.

Either sign counts, since a study may have been exported upside down.
"""

import numpy as np

from engine.arrays import Bools, Floats
from engine.rhythms.states.leads import Lead
from engine.traces.series import in_blocks, with_neighbours
from engine.traces.spectra import SLOW_RATE_HZ

_DELTA_RATE_HZ = 8
_BLINK_UV = 50.0
"""Our choice: blinks measure 100 µV or more at Fp, and the filter and the lead take about half."""
_BLINK_TIMES_FRONTAL = 1.0
"""An eye's field at least halves from Fp to F3, while a frontal slow wave is as large at both."""
_K_COMPLEX_UV = 50.0
"""From peak to peak. The AASM's 75 µV for a slow wave at F4-M1, of which our shorter lead sees two thirds."""
_TIMES_BACKGROUND = 2.5
"""AASM: it stands out from the background. Our choice of how far, over the median of the seconds around."""
_BACKGROUND_REACH_S = 5
_SIDES_CORRELATION = 0.7
"""Our choice: the sides share half of their power. Glances and loose electrodes do not."""
_CENTRAL_SHARE, _EYE_SHARE = 0.2, 0.3
"""Our choice, as shares of the frontal lead: the least that reaches C3, and the most that Fp1 has over F3."""


def slow_part_uv(leads_uv: Floats) -> Floats:
    """(lead, side, second, sample), without what is faster than delta."""
    return in_blocks(in_blocks(leads_uv, SLOW_RATE_HZ // _DELTA_RATE_HZ).mean(axis=-1), _DELTA_RATE_HZ)


def blink_seconds(slow_uv: Floats, usable: Bools) -> Bools:
    """A deflection at both Fp electrodes that falls off steeply behind them."""
    eyes_uv = slow_uv[Lead.EYE]
    together_uv = np.abs(eyes_uv).min(axis=0) * (eyes_uv[0] * eyes_uv[1] > 0)
    # Over the whole second, since a slow wave travels, and so passes zero at F3 while Fp is still off it.
    frontal_uv = np.abs(slow_uv[Lead.FRONTAL]).mean(axis=0).max(axis=-1)
    steep = together_uv.max(axis=-1) > np.maximum(_BLINK_UV, _BLINK_TIMES_FRONTAL * frontal_uv)
    blinks: Bools = steep & usable[[Lead.EYE, Lead.FRONTAL]].all(axis=(0, 1))
    return blinks


def k_complex_seconds(slow_uv: Floats, usable: Bools) -> Bools:
    """The second in which each starts. Without Fp electrodes, which tell it from a blink, none is found."""
    following_uv = np.concatenate([slow_uv[:, :, 1:], np.zeros_like(slow_uv[:, :, :1])], axis=2)
    waves_uv = np.concatenate([slow_uv, following_uv[..., : _DELTA_RATE_HZ // 2]], axis=-1)
    left, right = waves_uv[Lead.FRONTAL]
    frontal, central, eye = waves_uv[[Lead.FRONTAL, Lead.CENTRAL, Lead.EYE]].mean(axis=1)
    size_uv, power = np.ptp(frontal, axis=-1), np.vecdot(frontal, frontal)
    around_uv = np.sort(with_neighbours(size_uv, _BACKGROUND_REACH_S), axis=-1)
    found: Bools = (
        usable[[Lead.FRONTAL, Lead.CENTRAL, Lead.EYE]].all(axis=(0, 1))
        & (size_uv > np.maximum(_K_COMPLEX_UV, _TIMES_BACKGROUND * around_uv[..., _BACKGROUND_REACH_S]))
        & (
            np.vecdot(left, right)
            > _SIDES_CORRELATION * (np.vecdot(left, left) + np.vecdot(right, right)) / 2
        )
        & (np.vecdot(central, frontal) > _CENTRAL_SHARE * power)
        & (np.vecdot(eye, frontal) < _EYE_SHARE * power)
    )
    found[1:] &= ~found[:-1]
    return found
