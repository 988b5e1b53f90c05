"""Simulated blinks, muscle and heartbeats. Each has a peak of about 1."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.head import dipole_field, peak_one, place_of, spot_field, unit
from engine.simulation.shapes import Pattern, hump, log_uniform, times_s


def blink_field(rng: Generator, scalp: Floats) -> Floats:
    """Both eyes, or at times one."""
    eyes = rng.permutation([1, rng.uniform(0.8, 1) if rng.random() < 0.8 else rng.uniform(0, 0.4)])
    reach, moment = rng.uniform(0.6, 0.8), np.array([0, 0.6, rng.uniform(0.3, 1)])
    fields = [
        weight * dipole_field(scalp, reach * unit(np.array([0.38 * side, 0.88, -0.35])), moment)
        for side, weight in zip((-1, 1), eyes, strict=True)
    ]
    return peak_one(fields[0] + fields[1])


def blink(rng: Generator, field: Floats, rate_hz: float) -> Pattern:
    rise_s = rng.uniform(0.045, 0.16)
    wave = hump(times_s(1.2, rate_hz) - 0.4, rise_s, rise_s * rng.uniform(1.2, 2.6), rng.uniform(1.5, 2.1))
    return Pattern(np.outer(field, wave), (0.4,))


def muscle(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Motor units near the rim of the head, each seen by one or two electrodes."""
    time_s = times_s(duration_s + 0.1, rate_hz)
    signal, region = np.zeros((len(scalp), len(time_s))), unit(rng.normal(0, [1, 0.7, 0.1]))
    unit_wave = np.diff(
        hump(times_s(0.08, rate_hz) - 0.04, *rng.uniform(0.005, 0.018, 2)), n=int(rng.integers(1, 3))
    )
    density, both_sides = log_uniform(rng, 6, 150) / rate_hz, rng.random() < 0.5
    for _ in range(rng.integers(1, 9)):
        firing = (
            (rng.random(len(time_s)) < density) * rng.lognormal(0, 0.5, len(time_s)) * rng.choice([-1, 1])
        )
        place = region * [rng.choice([-1, 1]) if both_sides else 1, 1, 1] + rng.normal(0, 0.35, 3)
        signal += np.outer(
            spot_field(scalp, place, rng.uniform(10, 22)), np.convolve(firing, unit_wave, "same")
        )
    signal *= np.sin(np.pi * time_s / (duration_s + 0.1)) ** 0.5
    return Pattern(signal / (np.abs(signal).max() + 1e-9), (duration_s / 2,))


def heartbeats(rng: Generator, rate_hz: float, duration_s: float) -> Pattern:
    """An ECG lead: one row, with upright R waves."""
    interval_s, width = rng.uniform(0.5, 1.15), rng.uniform(0.8, 1.5)
    beats_s = np.cumsum(rng.normal(interval_s, 0.025 * interval_s, round(duration_s / interval_s) + 2)) - 0.3
    beats_s = beats_s[beats_s < duration_s - 0.1]
    time_s = times_s(1.0, rate_hz) - 0.5
    beat = (
        0.1 * hump(time_s + 0.16, 0.05, 0.05)
        + hump(time_s, 0.028 * width, 0.024 * width, 1.6)
        - rng.uniform(0.05, 0.7) * hump(time_s - 0.032 * width, 0.02, 0.03)
        + rng.uniform(0.05, 0.3) * hump(time_s - 0.26, 0.13, 0.09)
    )
    train = np.zeros(round(duration_s * rate_hz))
    train[np.round(beats_s * rate_hz).astype(int)] = rng.normal(1, 0.06, len(beats_s))
    lead = np.convolve(train, beat)[len(beat) // 2 :][: len(train)]
    return Pattern(lead[None], tuple(beats_s))


def heart_field(rng: Generator, scalp: Floats) -> Floats:
    """A slope across the head, since the heart is far away; positive and steepest behind the left ear."""
    slope = scalp @ unit(rng.normal([-1, -0.5, -0.4], 0.3))
    near_neck = spot_field(scalp, place_of("TP9") + rng.normal(0, 0.2, 3), 35)
    return peak_one(slope + rng.uniform(0, 3) * near_neck + rng.normal(0, 0.06, len(scalp)))
