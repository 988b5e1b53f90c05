"""Simulated benign waves and rhythms that look sharp, and slow activity that does not."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.head import patch_field, peak_one, place_of, spot_field, unit
from engine.simulation.shapes import Pattern, arches, band_noise, hump, log_uniform, times_s, wandering_phase
from engine.simulation.sleep_waves import midline_field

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


def occipital_transient(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    """POSTS, or a lambda wave: positive triangles over both occipital electrodes, alone or at 4-5 Hz."""
    sides = [rng.uniform(0.5, 1) * patch_field(rng, scalp, place_of(name), tilt=0.2) for name in ("O1", "O2")]
    rise_s, fall_s, roundness = rng.uniform(0.035, 0.1), rng.uniform(0.05, 0.14), rng.uniform(1.3, 2)
    peaks_s = 0.1 + np.cumsum(rng.uniform(0.18, 0.32, rng.choice([1, 1, 2, 4])))
    from_peaks_s = times_s(2.0, rate_hz) - peaks_s[:, None]
    waves = hump(from_peaks_s, rise_s, fall_s, roundness)
    waves -= rng.uniform(0, 0.4) * hump(from_peaks_s - fall_s, fall_s, 1.5 * fall_s)
    wave = rng.uniform(0.7, 1, len(peaks_s)) @ waves
    return Pattern(np.outer(peak_one(sides[0] + sides[1]), wave), tuple(peaks_s))


def small_sharp_spike(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    """Under 50 ms, with a wide temporal field that reverses on the other side, and no slow wave."""
    side, time_s = rng.choice([-1, 1]), times_s(0.6, rate_hz) - 0.3
    place = unit(place_of("FT8") * [side, 1, 1] + rng.normal(0, 0.12, 3))
    field = spot_field(scalp, place, rng.uniform(40, 55)) - 0.4 * spot_field(scalp, -place, 50)
    rise_s, fall_s = rng.uniform(0.015, 0.026), rng.uniform(0.012, 0.022)
    wave = rng.uniform(0.1, 0.7) * hump(time_s - fall_s, fall_s, 1.5 * fall_s) - hump(time_s, rise_s, fall_s)
    return Pattern(np.outer(peak_one(field), wave), (0.3,))


def sleeping_activity(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """The slow background of sleep, at about unit RMS: frontal delta, and theta that comes in bouts."""
    count = round(duration_s * rate_hz)
    hz = np.fft.rfftfreq(count, 1 / rate_hz)
    theta_hz, depth = rng.uniform(4, 7.5), log_uniform(rng, 0.4, 5)
    gain = depth * hz**2 / (0.5 + hz**2) / (1 + (hz / rng.uniform(1.2, 2.5)) ** 2.2)
    gain += rng.uniform(0.15, 0.5) * np.exp(-(((hz - theta_hz) / 2.2) ** 2))
    sources = np.fft.irfft(np.fft.rfft(rng.standard_normal((8, count))) * gain, count)
    bouts = np.fft.irfft(np.fft.rfft(rng.standard_normal((8, count))) * (hz < 0.7), count)
    sources *= np.exp(rng.uniform(0.15, 0.5) * bouts / bouts.std())
    fields = [1.5 * midline_field(rng, scalp, forward) for forward in (1.5, 0.9, 0.1)]
    fields += [patch_field(rng, scalp, unit(rng.normal([0, 0.1, 0.5], [1, 1, 0.4]))) for _ in range(5)]
    signal = np.array(fields).T @ sources
    return Pattern(signal / (signal - signal.mean(axis=0)).std(), ())
