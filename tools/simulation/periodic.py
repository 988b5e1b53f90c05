"""Simulated periodic discharges, and other things that come at regular intervals."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.discharges import Focus, discharge
from engine.simulation.shapes import Pattern, band_noise, hump, log_uniform, times_s

_VARIANTS = 4
"""So many waves are made, and drawn from again and again."""


def regular_times_s(rng: Generator, frequency_hz: float, duration_s: float, jitter: float) -> Floats:
    """`jitter` is the standard deviation of the logarithm of an interval."""
    intervals_s = rng.lognormal(0, jitter, round(1.5 * duration_s * frequency_hz) + 3) / frequency_hz
    at_s = np.cumsum(intervals_s) - rng.random() * intervals_s[0]
    return np.asarray(at_s[at_s < duration_s])


def repeated(
    rng: Generator, make: Callable[[], Pattern], at_s: Floats, rate_hz: float, duration_s: float
) -> Pattern:
    """A wave with its last peak at each of these times, and of varying size."""
    waves, count = [make() for _ in range(_VARIANTS)], round(duration_s * rate_hz)
    signal = np.zeros((len(waves[0].signal), count), dtype=np.float32)
    for time_s, size in zip(at_s, rng.lognormal(0, rng.uniform(0.05, 0.3), len(at_s)), strict=True):
        wave = waves[rng.integers(_VARIANTS)]
        start = round((time_s - wave.peaks_s[-1]) * rate_hz)
        part = wave.signal[:, max(0, -start) : count - start]
        signal[:, max(0, start) :][:, : part.shape[1]] += size * part
    return Pattern(signal, tuple(at_s.tolist()))


def periodic_discharges(
    rng: Generator, focus: Focus, rate_hz: float, duration_s: float, frequency_hz: float
) -> Pattern:
    """Those of the critically ill are often broader than a spike, but always leave a pause."""
    room_s = min(0.3, 0.35 / frequency_hz)
    stretch = log_uniform(rng, 0.9, max(1.0, min(2.5, room_s / (focus.rise_s + focus.fall_s))))
    focus = replace(
        focus,
        rise_s=stretch * focus.rise_s,
        fall_s=stretch * focus.fall_s,
        slow_wave_s=min(focus.slow_wave_s, 0.6 / frequency_hz),
    )
    at_s = regular_times_s(rng, frequency_hz, duration_s, rng.uniform(0.03, 0.28))
    return repeated(rng, lambda: discharge(rng, focus, rate_hz), at_s, rate_hz, duration_s)


def plus_fast(rng: Generator, discharges: Pattern, focus: Focus, rate_hz: float) -> Pattern:
    """ACNS's "plus F": fast activity comes with each discharge, and differs each time."""
    count, low_hz = discharges.signal.shape[1], rng.uniform(7, 14)
    from_peaks_s = np.arange(count) / rate_hz - np.array(discharges.peaks_s)[:, None]
    envelope = hump(from_peaks_s, rng.uniform(0.08, 0.2), rng.uniform(0.12, 0.35)).sum(axis=0)
    fast = envelope * band_noise(rng, (2, count), rate_hz, low_hz, 1.6 * low_hz) * rng.uniform(0.12, 0.4)
    added = np.array([focus.field, focus.spread_field]).T @ fast
    return Pattern(rng.uniform(0.5, 1) * discharges.signal + added, discharges.peaks_s)


def rhythmic_delta(rng: Generator, focus: Focus, rate_hz: float, duration_s: float) -> Pattern:
    """Waves that follow each other without a pause, from sines to saw teeth and cusps."""
    at_s = regular_times_s(rng, log_uniform(rng, 0.7, 3.5), duration_s + 2, rng.uniform(0.03, 0.2)) - 1
    phase = 2 * np.pi * np.interp(times_s(duration_s, rate_hz), at_s, np.arange(len(at_s)))
    size = np.exp(rng.uniform(0.1, 0.5) * band_noise(rng, phase.shape, rate_hz, 0.05, 0.7))
    skew, turn, lag = rng.uniform(0, 0.8), rng.uniform(0, 2 * np.pi), rng.uniform(0, 1.2)
    early, late = (np.sin(phase - by + skew * np.sin(phase - by + turn)) for by in (0, lag))
    cusp = rng.uniform(0, 1) * (rng.random() < 0.5)
    early, late = (size * (wave + cusp * (np.arcsin(wave) - wave) * (wave < 0)) for wave in (early, late))
    return Pattern(0.35 * (np.outer(focus.field, early) + np.outer(focus.slow_field, late)), ())


def stimulator_pulse(rng: Generator, field: Floats, rate_hz: float) -> Pattern:
    """Far briefer than a spike, and with no slow wave."""
    time_s, width_s = times_s(0.3, rate_hz) - 0.1, rng.uniform(0.004, 0.012)
    wave = hump(time_s, width_s, width_s) - rng.uniform(0, 0.5) * hump(time_s - 2 * width_s, width_s, width_s)
    return Pattern(np.outer(field, wave), (0.1,))
