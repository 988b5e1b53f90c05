"""Tell a study's polarity from its blinks: the cornea is positive, and rolls up towards Fp1 and Fp2."""

import numpy as np

from engine.arrays import Floats
from engine.recording.checks.excerpts import EXCERPT_S, TRACE_RATE_HZ, Excerpts

_NEEDED = ("Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4")
_TOP_HZ, _FADE_HZ = 12, 4
_SMALLEST_UV = 50
_TIMES_BACKGROUND = 8
_WIDTH_S = (0.06, 0.4)
"""At half its height."""
_QUIET_BEFORE_S, _QUIET = 0.75, 0.4
"""A high-pass filter gives a blink a rebound of the other sign, so only a wave out of quiet counts."""
_IN_EACH_EYE, _MOST_FRONTAL, _MOST_CENTRAL = 0.5, 0.5, 0.3
_FEWEST, _OUTNUMBER = 4, 3


def _count_blinks(left: Floats, right: Floats, frontal: Floats, central: Floats) -> int:
    """Positive ones. Each trace is (excerpt, sample), less the electrodes behind it."""
    poles, quiet = (left + right) / 2, round(_QUIET_BEFORE_S * TRACE_RATE_HZ)
    tall = poles > max(_SMALLEST_UV, _TIMES_BACKGROUND * float(np.median(np.abs(poles))))
    crest = (poles > np.roll(poles, 1, axis=1)) & (poles >= np.roll(poles, -1, axis=1))
    steep = (frontal < _MOST_FRONTAL * poles) & (central < _MOST_CENTRAL * poles)
    count = 0
    for excerpt, at in np.argwhere(tall & crest & steep & (np.minimum(left, right) > _IN_EACH_EYE * poles)):
        trace = poles[excerpt] / poles[excerpt, at]
        rise, fall = int((trace[at::-1] < 0.5).argmax()), int((trace[at:] < 0.5).argmax())
        width = rise + fall - 1
        before = trace[max(at - quiet, 0) : max(at - rise - width // 2, 0)]
        shaped = rise and fall and _WIDTH_S[0] <= width / TRACE_RATE_HZ <= _WIDTH_S[1]
        if shaped and len(before) > quiet / 4 and trace[at - rise : at + fall].max() <= 1:
            count += bool(np.abs(before).max() < _QUIET)
    return count


def is_upside_down(excerpts: Excerpts) -> bool:
    if not excerpts.suffice or not set(_NEEDED) <= set(excerpts.names):
        return False
    spectra_uv = excerpts.spectra_uv[:, [excerpts.names.index(name) for name in _NEEDED]]
    gains = np.clip((_TOP_HZ - np.arange(spectra_uv.shape[2]) / EXCERPT_S) / _FADE_HZ, 0, 1)
    traces_uv = np.fft.irfft(spectra_uv * gains, norm="forward")
    fp1, fp2, f3, f4, c3, c4, p3, p4 = (traces_uv - np.median(traces_uv, axis=2, keepdims=True)).swapaxes(
        0, 1
    )
    central = (c3 + c4) / 2
    traces_uv = np.array([fp1 - central, fp2 - central, (f3 + f4) / 2 - central, central - (p3 + p4) / 2])
    return _count_blinks(*-traces_uv) >= _FEWEST + _OUTNUMBER * _count_blinks(*traces_uv)
