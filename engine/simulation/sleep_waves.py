"""Simulated transients of normal sleep. Each has a peak of about 1."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.head import patch_field, peak_one, spot_field, unit
from engine.simulation.shapes import Pattern, hump, log_uniform, times_s, wandering_phase


def midline_field(rng: Generator, scalp: Floats, forward: float) -> Floats:
    """Over both hemispheres: at the vertex where `forward` is 0, at Fz where it is 1, and behind below 0.

    Normal sleep waves are often a little lopsided, and may peak beside the midline, at C3 or F4.
    """
    angle = np.radians(45 * forward)
    centre = np.array([rng.normal(0, 0.07), np.sin(angle), np.cos(angle)])
    if rng.random() < 0.3:
        return spot_field(scalp, centre, rng.uniform(28, 55))
    apart, balance = rng.uniform(0.15, 0.8), float(np.exp(rng.normal(0, 0.22)))
    left, right = (
        patch_field(rng, scalp, unit(centre + np.array([side * apart, 0, 0])), tilt=0.15) for side in (-1, 1)
    )
    return peak_one(balance * left + right + rng.uniform(0, 1.2) * spot_field(scalp, centre, 45))


def vertex_wave(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    """A sharp negative wave between two positive ones, alone or in a short train."""
    time_s, forward = times_s(2.2, rate_hz) - 0.5, rng.uniform(-0.25, 1.0)
    field, after_field = (midline_field(rng, scalp, forward + rng.normal(0, 0.15)) for _ in range(2))
    width_s, roundness = log_uniform(rng, 0.05, 0.2), rng.uniform(1.4, 2.3)
    count = int(rng.choice([1, 2, 3, 4], p=[0.6, 0.2, 0.12, 0.08]))
    steps_s = (0.08 + 1.3 * width_s) * rng.uniform(0.8, 1.4, count)
    peaks_s, sizes = np.cumsum(steps_s) - steps_s[0], rng.permutation([1, *rng.uniform(0.4, 1, count - 1)])
    signal = np.zeros((len(scalp), len(time_s)))
    for peak_s, size in zip(peaks_s, sizes, strict=True):
        rise_s, fall_s, from_peak_s = *(width_s * rng.lognormal(0, 0.2, 2)), time_s - peak_s
        before = rng.uniform(0, 0.6) * hump(from_peak_s + rise_s, 1.2 * rise_s, 0.8 * rise_s)
        after = rng.uniform(0.1, 1.0) * hump(from_peak_s - fall_s, fall_s, rng.uniform(1, 2.2) * fall_s)
        after -= rng.uniform(0, 0.4) * hump(from_peak_s - 2.8 * fall_s, 1.6 * fall_s, 2.2 * fall_s)
        signal += size * np.outer(field, before - hump(from_peak_s, rise_s, fall_s, roundness))
        signal += size * np.outer(after_field, after)
    return Pattern(signal, tuple(0.5 + peaks_s))


def k_complex(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    """The phases that evoked K-complexes show (N100, P200, N350, N550 and P900), each with its own field.

    The early ones are brief, so that the start of a K-complex can look like a spike before a slow wave.
    """
    time_s, signal = times_s(3.0, rate_hz) - 1.0, np.zeros(1)
    rise_s, fall_s = log_uniform(rng, 0.09, 0.35), rng.uniform(0.18, 0.45)
    dip_s = rng.uniform(0.05, 0.16)
    dip_at_s = -0.75 * rise_s - rng.uniform(0, 0.5) * dip_s
    phases = (
        (-rng.uniform(0, 0.45) * (rng.random() < 0.6), dip_at_s - dip_s, 0.8 * dip_s, 0.7 * dip_s, 0.6),
        (rng.uniform(0.05, 0.9), dip_at_s, dip_s, dip_s, 0.8),
        (-rng.uniform(0, 0.7) * (rng.random() < 0.5), -0.45 * rise_s, 0.5 * rise_s, 0.12, 0.4),
        (-1.0, 0.0, rise_s, fall_s, 1.25),
        (rng.uniform(0.2, 0.9), 1.2 * fall_s, fall_s, rng.uniform(0.3, 0.7), 1.1),
    )
    shift = rng.normal(0, 0.3)
    for size, at_s, up_s, down_s, forward in phases:
        field = midline_field(rng, scalp, forward + shift + rng.normal(0, 0.15))
        signal = signal + np.outer(field, size * hump(time_s - at_s, up_s, down_s, rng.uniform(1.6, 2.4)))
    if rng.random() < 0.4:
        riding = spindle(rng, scalp, rate_hz).signal[:, : round(1.5 * rate_hz)]
        start = round(rng.uniform(0.3, 1.5) * rate_hz)
        signal[:, start : start + riding.shape[1]] += rng.uniform(0.08, 0.3) * riding
    return Pattern(signal, (1.0,))


def spindle(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    """11 to 16 Hz for half a second or more; the slower ones lie further forward."""
    frequency_hz, count = rng.uniform(11, 15.5), round(rng.uniform(0.7, 2.2) * rate_hz)
    phase = 2 * np.pi * wandering_phase(rng, count, rate_hz, frequency_hz, 0.03)
    signal = np.zeros(1)
    for lag in rng.normal(0, 0.6, 2):
        field = midline_field(rng, scalp, (13.3 - frequency_hz) / 2 + rng.normal(0, 0.3))
        signal = signal + np.outer(field, np.sin(phase + lag) * np.hanning(count) / 2)
    return Pattern(signal, (count / rate_hz / 2,))
