"""Power in short windows of the leads."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Floats
from engine.rhythms.states.leads import LEAD_RATE_HZ

STEP_S = 0.25
HZ = np.arange(29.0)
"""The columns of `short_spectra`."""


@cache
def _transform(size: int, bins: int) -> Floats:
    taper = np.sin(np.pi * (np.arange(size) + 0.5) / size)[:, None] ** 2
    phase = 2 * np.pi * np.outer(np.arange(size) / size, np.arange(bins))
    pairs = np.hstack([np.cos(phase), np.sin(phase)]) * taper * np.sqrt(2 / size / np.sum(taper**2))
    return np.asarray(pairs, dtype=np.float32)


def power_uv2(windows_uv: Floats, bins: int) -> Floats:
    """The first `bins` of each window's Hann spectrum. A band's bins add up to its mean square."""
    size = windows_uv.shape[-1]
    squares = (windows_uv.reshape(-1, size) @ _transform(size, bins)) ** 2
    power: Floats = squares[:, :bins] + squares[:, bins:]
    return power.reshape(*windows_uv.shape[:-1], bins)


def short_spectra(leads_uv: Floats) -> Floats:
    """(..., step, `HZ`), of the second that is centred on each `STEP_S`'s start."""
    half = LEAD_RATE_HZ // 2
    padded = np.pad(leads_uv, [(0, 0)] * (leads_uv.ndim - 1) + [(half, half - 1)])
    windows = sliding_window_view(padded, LEAD_RATE_HZ, axis=-1)[..., :: round(STEP_S * LEAD_RATE_HZ), :]
    return power_uv2(windows, len(HZ))


def band_uv2(spectra: Floats, band_hz: tuple[int, int]) -> Floats:
    """The power of `short_spectra` in a band, both ends included."""
    power: Floats = spectra @ ((band_hz[0] <= HZ) & (band_hz[1] >= HZ)).astype(np.float32)
    return power
