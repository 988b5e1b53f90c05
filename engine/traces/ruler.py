"""What a ruler reads between two points of one trace."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.traces.filtering import RATE_HZ

_FEWEST_CYCLES = 1.75
_RHYTHM_SHARE = 0.4
"""Of the power, near the strongest frequency. Below it the waves are too mixed to have one."""


@dataclass(frozen=True)
class Measurement:
    step_uv: float
    """The size of the change from one point to the other."""
    peak_to_peak_uv: float
    rhythm_hz: float | None
    """None unless several waves of one frequency lie between the points."""


def measure(row_uv: Floats) -> Measurement | None:
    """The samples from one point to the other. None if some were not recorded."""
    if not np.isfinite(row_uv).all():
        return None
    return Measurement(abs(float(row_uv[-1] - row_uv[0])), float(np.ptp(row_uv)), _rhythm_hz(row_uv))


def _rhythm_hz(row_uv: Floats) -> float | None:
    duration_s, count = len(row_uv) / RATE_HZ, max(4 * len(row_uv), 32 * RATE_HZ)
    power = np.abs(np.fft.rfft((row_uv - row_uv.mean()) * np.hanning(len(row_uv) + 2)[1:-1], count)) ** 2
    hz = np.fft.rfftfreq(count, 1 / RATE_HZ)
    peak_hz = float(hz[power.argmax()])
    near = np.abs(hz - peak_hz) <= max(1.5 / duration_s, 0.15 * peak_hz)
    rhythmic = peak_hz * duration_s >= _FEWEST_CYCLES and power[near].sum() >= _RHYTHM_SHARE * power.sum()
    return peak_hz if rhythmic else None
