"""Tell a study's polarity from its blinks: the cornea is positive, and rolls up towards Fp1 and Fp2."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Floats
from engine.recording.checks.excerpts import EXCERPT_S, TRACE_RATE_HZ, Excerpts

_NEEDED = ("Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4")
_TOP_HZ, _FADE_HZ = 10, 4
_FLANK = round(0.16 * TRACE_RATE_HZ)
"""A blink is measured against the trace this far to each side, so gaze and drift beneath it do not matter."""
_ALONE = round(0.63 * TRACE_RATE_HZ)
"""A high-pass filter gives a blink a rebound of the other sign, so only the largest wave in reach counts."""
_SMALLEST_UV, _TIMES_BACKGROUND = 75, 5
_IN_EACH_EYE, _MOST_FRONTAL, _MOST_CENTRAL = 0.5, 0.42, 0.3
"""Shares of its size at the poles. A frontal wave of the brain falls off more slowly."""
_FEWEST, _OUTNUMBER = 4, 2


def _blink_signs(traces_uv: Floats) -> Floats:
    """`traces_uv` is (left pole, right pole, frontal, central; excerpt; sample), less the row behind."""
    middle = traces_uv[..., _FLANK:-_FLANK]
    rises, falls = middle - traces_uv[..., : -2 * _FLANK], middle - traces_uv[..., 2 * _FLANK :]
    left, right, frontal, central = (rises + falls) / 2
    rise, fall, poles = rises[:2].mean(axis=0), falls[:2].mean(axis=0), (left + right) / 2
    heights = np.where(rise * fall > 0, np.minimum(np.abs(rise), np.abs(fall)), 0)
    around = sliding_window_view(np.pad(heights, ((0, 0), (_ALONE, _ALONE))), 2 * _ALONE + 1, axis=1)
    least_uv = max(_SMALLEST_UV, _TIMES_BACKGROUND * float(np.median(np.abs(poles))))
    peaks = (heights > least_uv) & (heights == around.max(axis=2))
    left, right, frontal, central = (trace[peaks] / poles[peaks] for trace in (left, right, frontal, central))
    steep = (frontal < _MOST_FRONTAL) & (np.abs(central) < _MOST_CENTRAL)
    signs: Floats = np.sign(poles[peaks])[steep & (np.minimum(left, right) > _IN_EACH_EYE)]
    return signs


def is_upside_down(excerpts: Excerpts) -> bool:
    if not excerpts.suffice or not set(_NEEDED) <= set(excerpts.names):
        return False
    spectra_uv = excerpts.spectra_uv[:, [excerpts.names.index(name) for name in _NEEDED]]
    gains = np.clip((_TOP_HZ - np.arange(spectra_uv.shape[2]) / EXCERPT_S) / _FADE_HZ, 0, 1)
    fp1, fp2, f3, f4, c3, c4, p3, p4 = np.fft.irfft(spectra_uv * gains, norm="forward").swapaxes(0, 1)
    central = (c3 + c4) / 2
    signs = _blink_signs(
        np.array([fp1 - central, fp2 - central, (f3 + f4) / 2 - central, central - (p3 + p4) / 2])
    )
    return bool((signs < 0).sum() >= _FEWEST + _OUTNUMBER * (signs > 0).sum())
