"""Simulated wickets."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.shapes import Pattern, arches, band_noise, wandering_phase


def wicket_run(rng: Generator, field: Floats, rate_hz: float, frequency_hz: float, waves: int) -> Pattern:
    """Arches that wax and wane. With one wave it is a lone wicket, between faint ones."""
    count = round(((waves + 3) / frequency_hz + 0.4) * rate_hz)
    phase = wandering_phase(rng, count, rate_hz, frequency_hz, rng.uniform(0.01, 0.1))
    phase -= phase[count // 2] - (waves + 1) % 2 / 2
    from_middle = phase - phase[count // 2]
    envelope = np.exp(
        -(np.abs(from_middle / (rng.uniform(0.36, 0.55) * waves + 0.15)) ** rng.uniform(2, 3.5))
    )
    envelope *= np.exp(rng.uniform(0, 0.2) * band_noise(rng, (count,), rate_hz, 0.5, 4))
    if rng.random() < 0.5:
        comb = arches(phase, rng.uniform(0.5, 2.2))
    else:
        comb = np.abs(np.sin(np.pi * phase)) ** rng.uniform(0.8, 1.5)
        comb -= comb.mean()
    wave = (comb - rng.uniform(0, 1) * (rng.random() < 0.4) * comb.max()) * envelope
    wave /= -wave.min()
    peaks = np.flatnonzero(np.diff(np.floor(phase)))
    return Pattern(np.outer(field, wave), tuple(peaks[wave[peaks] < -0.35] / rate_hz))
