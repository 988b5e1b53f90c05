"""Each published detector's own statistic at a wave, on the wave's electrode, for the verifier to read.

They are taken under 32 Hz and at the papers' default settings, so that neither the sampling rate nor
`--set` moves them.
"""

from functools import cache

import numpy as np

from engine.arrays import Floats
from engine.detectors import cwt, ggd, kendall, walsh
from engine.detectors.cycles import LEAD_IN, POINTS
from engine.events import Detector
from engine.settings import CwtSettings, WalshSettings
from engine.traces.bands import BAND_RATE_HZ, Bands, windows
from engine.waves.candidates import Candidates

_REACH = BAND_RATE_HZ * ggd.WINDOW_S // 2
_FLANK = round(walsh.DURATION_S[1] / 2 * BAND_RATE_HZ)
_CYCLES_S = (0.28, 0.45)
"""A spike with a brief slow wave, and one with a long slow wave."""
_GGD_THINNING = 5
"""Neighbouring coefficients nearly repeat each other, so one in five fits the same distribution."""


def paper_statistics(bands: Bands, waves: Candidates) -> dict[str, Floats]:
    """By detector, with one row per wave."""
    trace_uv = windows(bands.smooth_uv, waves.channel, Bands.column(waves.sample), _REACH, _REACH)
    trace_uv *= -waves.upward[:, None]
    papers = {Detector.WALSH: _walsh, Detector.CWT: _cwt, Detector.KENDALL: _kendall, Detector.GGD: _ggd}
    return {detector.value: np.column_stack(each(trace_uv)) for detector, each in papers.items()}


def _walsh(trace_uv: Floats) -> list[Floats]:
    """W¹ on each flank and W² at the peak, over their temporal thresholds."""
    ratios = []
    for order, parts in ((1, ((-_FLANK, 0), (0, _FLANK))), (2, ((-2, 3),))):
        w = walsh.reinforced(trace_uv, BAND_RATE_HZ, order)[0]
        threshold = np.abs(w.mean(axis=1)) + WalshSettings().threshold_sd * w.std(axis=1) + 1e-6
        ratios += [w[:, _REACH + start : _REACH + stop].max(axis=1) / threshold for start, stop in parts]
    return [np.log(np.maximum(ratio, 0.05)) for ratio in ratios]


@cache
def _wavelets() -> Floats:
    """At the automatic scale, and at half of it for brief spikes; a steady wave gives an energy of 1."""
    name, kernels = CwtSettings().wavelet, []
    for scale in cwt.automatic_scale(name, BAND_RATE_HZ) * np.array([1, 0.5]):
        kernel = cwt.sampled_wavelet(name, scale) / np.sqrt(cwt.steady_wave_energy(name, scale))
        kernels.append(np.pad(kernel, (_REACH - len(kernel) // 2, _REACH - len(kernel) // 2 - 1)))
    return np.array(kernels, dtype=np.float32).T


def _cwt(trace_uv: Floats) -> list[Floats]:
    energy = (trace_uv @ _wavelets()) ** 2 / (trace_uv.var(axis=1, keepdims=True) + 1e-6)
    return list(np.log(energy + 0.05).T)


def _kendall(trace_uv: Floats) -> list[Floats]:
    """Tau-b of the one cycle that starts at the wave, against the best template."""
    phase = np.arange(POINTS) / POINTS - LEAD_IN
    cycles = (trace_uv[:, _REACH + np.rint(phase * s * BAND_RATE_HZ).astype(int)] for s in _CYCLES_S)
    return [kendall.best_tau(cycle, kendall.generated_bank()) for cycle in cycles]


def _ggd(trace_uv: Floats) -> list[Floats]:
    """The fit's scale and shape, and the coefficients' variance."""
    coefficients = np.ascontiguousarray(ggd.coefficients(trace_uv, BAND_RATE_HZ)[:, ::_GGD_THINNING])
    return [np.log(value + 0.1) for value in (*ggd.fit_ggd(coefficients), coefficients.var(axis=1))]
