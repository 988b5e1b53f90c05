"""Simulated benign rhythms that look sharp, and slow activity that does not."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.head import patch_field, place_of, spot_field, unit
from engine.simulation.shapes import Pattern, arches, band_noise, log_uniform, wandering_phase

_RHYTHMS = (
    ("C4", 8, 12),
    ("O2", 7.5, 12),
    ("P4", 7, 12),
    ("Fz", 4.5, 8),
    ("FC2", 11, 24),
    ("T4", 4, 6),
    ("AF4", 7, 13),
    ("F4", 7, 15),
)


def wicket_field(rng: Generator, scalp: Floats, side: int) -> Floats:
    """Mid-temporal, often a little to the front. `side` is -1 for left and 1 for right."""
    place = unit(place_of("T4") * [side, 1, 1] + rng.normal([0, 0.14, -0.05], [0.05, 0.24, 0.12]))
    if rng.random() < 0.35:
        return spot_field(scalp, place, rng.uniform(22, 42))
    return patch_field(rng, scalp, place, tilt=0.2)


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


def sharp_rhythm(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Mu, sharp alpha, spindles or sharp theta, coming and going."""
    site, low_hz, high_hz = _RHYTHMS[rng.integers(len(_RHYTHMS))]
    count, signal = round(duration_s * rate_hz), np.zeros(1)
    frequency_hz, pointedness = rng.uniform(low_hz, high_hz), rng.uniform(0.2, 1.8)
    for side in rng.permutation([-1, 1])[: rng.integers(1, 3)]:
        place = unit(place_of(site) * [side, 1, 1] + rng.normal(0, 0.12, 3))
        envelope = np.abs(band_noise(rng, (count,), rate_hz, 0.1, rng.uniform(0.4, 1.2))) ** rng.uniform(
            1, 1.6
        )
        wave = arches(wandering_phase(rng, count, rate_hz, frequency_hz, 0.06), pointedness) * envelope
        signal = signal + np.outer(patch_field(rng, scalp, place), wave)
    return Pattern(signal, ())


def slowing(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Polymorphic or rhythmic delta and theta, focal or diffuse, with no sharp component."""
    count, rhythmic = round(duration_s * rate_hz), rng.random() < 0.5
    centre, scatter = rng.normal([0, 0.4, 0.3], 0.6), rng.choice([0.25, 1.0])
    signal, high_hz = np.zeros((len(scalp), count)), log_uniform(rng, 2, 6.5)
    for _ in range(6):
        field = patch_field(rng, scalp, unit(unit(centre) + rng.normal(0, scatter, 3)))
        signal += np.outer(field, band_noise(rng, (count,), rate_hz, 0.8, high_hz)) * (
            0.15 if rhythmic else 0.35
        )
    if rhythmic:
        phase = (
            2 * np.pi * wandering_phase(rng, count, rate_hz, rng.uniform(0.8, 3.8), rng.uniform(0.03, 0.2))
        )
        wave = np.sin(phase + rng.uniform(0, 0.7) * np.sin(phase + rng.uniform(0, 2 * np.pi)))
        envelope = np.abs(1 + 0.6 * band_noise(rng, (count,), rate_hz, 0.05, 0.4))
        signal += np.outer(spot_field(scalp, centre, rng.uniform(30, 65)), wave * envelope)
    return Pattern(signal, ())


def temporal_theta(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Rhythmic mid-temporal theta of drowsiness: notched waves of 5-7 Hz that do not evolve."""
    count = round(duration_s * rate_hz)
    phase = wandering_phase(rng, count, rate_hz, rng.uniform(5, 6.8), 0.02)
    wave = arches(phase, rng.uniform(0.1, 0.8)) + rng.uniform(0.1, 0.3) * np.sin(4 * np.pi * phase + 1)
    wave *= np.sin(np.pi * np.arange(count) / count) ** 0.4
    return Pattern(np.outer(wicket_field(rng, scalp, rng.choice([-1, 1])), wave), (duration_s / 2,))


def positive_burst(rng: Generator, scalp: Floats, rate_hz: float, frequency_hz: float) -> Pattern:
    """A 14 and 6 Hz burst: about a second of arches whose sharp peaks are positive, posterior temporal."""
    count = round(rng.uniform(0.9, 1.4) * rate_hz)
    place = unit(place_of("T6") * [rng.choice([-1, 1]), 1, 1] + rng.normal(0, 0.1, 3))
    comb = -arches(wandering_phase(rng, count, rate_hz, frequency_hz, 0.02), 16 / frequency_hz)
    field = spot_field(scalp, place, rng.uniform(32, 50))
    return Pattern(np.outer(field, comb * np.hanning(count) ** 0.6), (count / rate_hz / 2,))


def rhythmic_burst(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    """A few smooth waves that wax and wane away from the temporal lobes: a spindle, alpha or drowsy theta."""
    frequency_hz = log_uniform(rng, 3.5, 16)
    duration_s = max(rng.uniform(3.5, 12) / frequency_hz, 0.6)
    count = round(duration_s * rate_hz)
    phase = wandering_phase(rng, count, rate_hz, frequency_hz, rng.uniform(0.03, 0.15)) + rng.random()
    centre = unit(rng.normal([0, 0.3, 0.7], [0.4, 0.8, 0.2]))
    signal = np.zeros((len(scalp), count))
    for lag in rng.normal(0, 0.1, 3):
        field = patch_field(rng, scalp, unit(centre + rng.normal(0, 0.3, 3)))
        signal += np.outer(field, arches(phase + lag, rng.uniform(0.01, 0.5)) * np.hanning(count))
    return Pattern(signal / np.abs(signal).max(), (duration_s / 2,))
