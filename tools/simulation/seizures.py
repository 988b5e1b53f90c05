"""Simulated seizures: a rhythm that builds, changes its frequency and shape, and spreads."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.head import patch_field, place_of, spot_field, unit
from engine.simulation.shapes import Pattern, arches, band_noise, hump, log_uniform

_ONSETS = ("F8", "T4", "T2", "T4", "T6", "F4", "C4", "P4", "O2", "FC6")


def spike_wave_cycles(rng: Generator, phase: Floats, frequency_hz: Floats | float) -> Floats:
    """A spike, or a few, at each whole cycle, then a slow wave."""
    since_s, width_s = ((phase + 0.2) % 1 - 0.2) / frequency_hz, log_uniform(rng, 0.025, 0.08)
    spikes = np.sum(
        [hump(since_s + 1.5 * n * width_s, width_s, width_s) for n in range(rng.choice([1, 1, 2]))], 0
    )
    slow_s = np.minimum(rng.uniform(0.3, 0.45) / frequency_hz, rng.uniform(0.15, 0.3))
    wave = rng.uniform(0, 0.8) * hump(since_s - 1.2 * width_s, width_s, 1.5 * width_s) - spikes
    wave -= rng.uniform(0.2, 1.3) * hump((since_s - width_s) / slow_s - 1, 1, 1)
    centred: Floats = wave - wave.mean()
    return centred


def _waves(rng: Generator, phase: Floats, frequency_hz: Floats) -> Floats:
    """Slow ictal rhythms are spiky; faster ones may be smooth, pointed or like a saw."""
    middle_hz = float(np.median(frequency_hz))
    if middle_hz < 2.5 or (middle_hz < 5.5 and rng.random() < 0.4):
        wave = spike_wave_cycles(rng, phase, frequency_hz)
    else:
        wave = arches(phase + rng.uniform(-0.12, 0.12) * np.sin(2 * np.pi * phase), log_uniform(rng, 0.2, 3))
    return np.asarray(wave / wave.std())


def seizure(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Focal, or at times generalized. Most slow down as they grow."""
    count = round(duration_s * rate_hz)
    progress = np.linspace(0, 1, count) ** rng.uniform(0.6, 1.5)
    first_hz = log_uniform(rng, 3, 10) if rng.random() < 0.8 else rng.uniform(10, 20)
    change = rng.uniform(0.15, 0.9) * (1 if rng.random() < 0.2 else -1) * (1.4 if first_hz > 8 else 1)
    jitter = log_uniform(rng, 0.02, 0.14) * band_noise(rng, (count,), rate_hz, 0.05, first_hz / 3)
    frequency_hz = first_hz * np.exp(change * progress + jitter)
    phase = np.cumsum(frequency_hz) / rate_hz

    generalized = rng.random() < 0.25
    onset = place_of("Fz" if generalized else str(rng.choice(_ONSETS))) * [rng.choice([-1, 1]), 1, 1]
    signal = np.zeros((len(scalp), count))
    for source in range(5 if generalized else 3):
        place = unit(onset + rng.normal(0, 0.6 if generalized else 0.1 + 0.2 * source, 3))
        broad = rng.random() < 0.3
        field = spot_field(scalp, place, rng.uniform(28, 50)) if broad else patch_field(rng, scalp, place)
        start = rng.uniform(0.3, 1) if generalized or not source else rng.uniform(0, 0.5)
        size = np.interp(progress, [0, rng.uniform(0.2, 0.8), 1], [start, 1, rng.uniform(0.6, 1.2)])
        size *= np.exp(rng.uniform(0.08, 0.35) * band_noise(rng, (count,), rate_hz, 0.1, first_hz / 2))
        lag = rng.normal(0, 0.06) + rng.uniform(0, 0.08) * band_noise(rng, (count,), rate_hz, 0.1, 1)
        ragged = rng.uniform(0, 0.6) * band_noise(rng, (count,), rate_hz, 1, 2.5 * first_hz)
        signal += np.outer(field, size * (_waves(rng, phase + lag, frequency_hz) + ragged))
    return Pattern(signal / np.abs(signal).max(), ())


def tonic_seizure(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Unbroken fast activity over much of the head. It slows a little, and waxes hardly at all."""
    count = round(duration_s * rate_hz)
    progress, first_hz = np.linspace(0, 1, count), rng.uniform(12, 25)
    carrier = np.cumsum(first_hz * np.exp(-rng.uniform(0, 0.45) * progress)) / rate_hz
    centre = place_of("Fz") + rng.normal(0, [0.5 * (rng.random() < 0.3) + 0.05, 0.25, 0.1])
    signal, blur_hz = np.zeros((len(scalp), count)), log_uniform(rng, 0.7, 3.5)
    for _ in range(rng.integers(4, 12)):
        place = unit(centre + rng.normal(0, 0.6, 3))
        field = (
            spot_field(scalp, place, rng.uniform(28, 50))
            if rng.random() < 0.5
            else patch_field(rng, scalp, place)
        )
        real, imaginary, slow = band_noise(rng, (3, count), rate_hz, 0.1, blur_hz)
        wave = (real + 1j * imaginary + rng.uniform(0, 1.5)) * np.exp(2j * np.pi * (carrier + rng.random()))
        signal += np.outer(field, wave.real + rng.uniform(0, 0.5) * slow)
    signal *= np.interp(progress, [0, rng.uniform(0.05, 0.4)], [rng.uniform(0.5, 1), 1])
    return Pattern(signal / np.abs(signal).max(), ())
