"""Simulated waking background: many weak sources with a falling spectrum, and a posterior rhythm."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.head import patch_field, place_of, unit
from engine.simulation.shapes import Pattern, band_noise

_SOURCES = 36


def waking_background(
    rng: Generator,
    scalp: Floats,
    rate_hz: float,
    duration_s: float,
    alpha_hz: float = 10.0,
    alpha_uv: float | Floats = 12.0,
) -> Floats:
    """(electrode, time) in µV. `alpha_uv` may have a value for each sample."""
    count = round(duration_s * rate_hz)
    hz = np.fft.rfftfreq(count, 1 / rate_hz)
    sources = np.fft.irfft(np.fft.rfft(rng.standard_normal((_SOURCES, count))) / (1.5 + hz) ** 0.85, count)
    places = unit(rng.normal([0, 0, 0.45], [1, 1, 0.6], (_SOURCES, 3)))
    fields = np.array([patch_field(rng, scalp, place) for place in places]).T
    eeg_uv: Floats = fields @ sources
    eeg_uv *= 10 / eeg_uv.std()
    shared = _alpha(rng, count, rate_hz, alpha_hz)
    for name in ("O1", "O2", "PO3", "PO4"):
        rhythm = 0.6 * shared + 0.5 * _alpha(rng, count, rate_hz, alpha_hz)
        eeg_uv += np.outer(patch_field(rng, scalp, place_of(name), tilt=0.2), 0.7 * alpha_uv * rhythm)
    return eeg_uv + band_noise(rng, eeg_uv.shape, rate_hz, 1, 60)


def _alpha(rng: Generator, count: int, rate_hz: float, alpha_hz: float) -> Floats:
    gain = np.exp(-(((np.fft.rfftfreq(count, 1 / rate_hz) - alpha_hz) / 0.8) ** 2))
    rhythm = np.fft.irfft(np.fft.rfft(rng.standard_normal(count)) * gain, count)
    scaled: Floats = rhythm / rhythm.std()
    return scaled


def add_pattern(
    eeg_uv: Floats, rate_hz: float, pattern: Pattern, start_s: float, size_uv: float
) -> list[float]:
    """Add in place, as much as fits. Returns the times of the pattern's peaks in the EEG."""
    start = round(start_s * rate_hz)
    fits = eeg_uv[:, start : start + pattern.signal.shape[1]]
    fits += size_uv * pattern.signal[:, : fits.shape[1]]
    return [start / rate_hz + at_s for at_s in pattern.peaks_s if at_s < fits.shape[1] / rate_hz]
