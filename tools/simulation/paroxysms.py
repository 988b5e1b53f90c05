"""Simulated generalized bursts: irregular spike-and-wave, and the normal bursts of a drowsy child."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.head import patch_field, peak_one, spot_field, unit
from engine.simulation.shapes import Pattern, band_noise, hump, log_uniform, times_s, wandering_phase
from engine.simulation.sleep_waves import midline_field
from engine.simulation.spike_wave import cycle, random_shape

_MARGIN_S = 0.5


def _wide_field(rng: Generator, scalp: Floats, forward: float) -> Floats:
    centre = np.array([0, np.sin(np.radians(45 * forward)), np.cos(np.radians(45 * forward))])
    return peak_one(midline_field(rng, scalp, forward) + rng.uniform(0.5, 3) * spot_field(scalp, centre, 60))


def _forward(rng: Generator) -> float:
    """Most are largest frontally, and a few at the back of the head."""
    return rng.uniform(0.5, 1.6) if rng.random() < 0.8 else rng.uniform(-1.7, 0.5)


def spike_wave_burst(
    rng: Generator, scalp: Floats, rate_hz: float, frequency_hz: float, count: int, spikes: int, jitter: float
) -> Pattern:
    """`count` complexes of about `spikes` spikes. `jitter`, up to 0.3, varies timing, size and field."""
    periods_s = np.maximum(rng.lognormal(0, jitter, count) / frequency_hz, 0.14)
    peaks_s = _MARGIN_S + np.cumsum(periods_s) - periods_s
    time_s, forward = times_s(2 * _MARGIN_S + periods_s.sum(), rate_hz), _forward(rng)
    shape = replace(
        random_shape(rng),
        spike_s=log_uniform(rng, 0.04, 0.12 if spikes == 1 else 0.075),
        spike_height=log_uniform(rng, 0.3, 2.2),
        trough_depth=rng.uniform(0.1, 1.3) * rng.choice([0.4, 1]),
        wave_peak=rng.uniform(0.35, 0.65),
        wave_width=rng.uniform(0.3, 0.65),
        second_spike=0,
    )
    fields = np.array([_wide_field(rng, scalp, forward + rng.normal(0, 0.5)) for _ in range(3)])
    patches = np.array(
        [patch_field(rng, scalp, unit(rng.normal([0, forward / 2, 0.6], 0.6))) for _ in range(6)]
    )
    signal, lag_s = np.zeros((len(scalp), len(time_s))), rng.uniform(-0.02, 0.02)
    for peak_s, period_s in zip(peaks_s, periods_s, strict=True):
        near = slice(*np.searchsorted(time_s, (peak_s - _MARGIN_S, peak_s + 1.5 * period_s)))
        since_s, size, wave_s = time_s[near] - peak_s, rng.lognormal(0, 0.08 + jitter), min(period_s, 0.8)
        wave = cycle(replace(shape, spike_height=0, trough_depth=0), since_s, wave_s)
        signal[:, near] += size * np.outer(fields[2] + rng.normal(0, 0.05 + jitter / 2, 6) @ patches, wave)
        step_s = rng.uniform(0.8, 1.2) * min(shape.spike_s, 0.3 * period_s)
        wanted = spikes + (rng.integers(-1, 2) if spikes > 2 else 0)
        for n in range(min(wanted, 1 + int(0.4 * period_s / step_s))):
            height = size * rng.lognormal(0, 0.05 + jitter) * (rng.uniform(0.6, 1.1) if n else 1)
            for field, late_s in zip(fields[:2], (0, lag_s), strict=True):
                at_s = since_s + n * step_s - late_s
                spike = cycle(shape, at_s, wave_s) - cycle(
                    replace(shape, spike_height=0, trough_depth=0), at_s, wave_s
                )
                moved = field + rng.normal(0, 0.05 + jitter, 6) @ patches
                signal[:, near] += height / 2 * np.outer(moved, spike)
    return Pattern(signal / np.ptp(signal - signal.mean(axis=0), axis=1).max() * 1.5, tuple(peaks_s.tolist()))


def hypnagogic_burst(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    """Large 2.5-5.5 Hz waves, smooth or skewed. Faster activity may notch them, out of step."""
    count, forward = round(rng.uniform(1, 5) * rate_hz), _forward(rng)
    phase = 2 * np.pi * wandering_phase(rng, count, rate_hz, rng.uniform(2.5, 5.5), rng.uniform(0.03, 0.2))
    skew, turn, low_hz = rng.uniform(0, 1), rng.uniform(0, 2 * np.pi), log_uniform(rng, 8, 20)
    signal, notches = np.zeros((len(scalp), count)), rng.uniform(0, 0.09)
    for lag in rng.normal(0, 0.4, 2):
        wave = np.sin(phase + lag + skew * np.sin(phase + lag + turn)) / 2.5
        wave += notches * band_noise(rng, (count,), rate_hz, low_hz, 1.4 * low_hz)
        signal += np.outer(_wide_field(rng, scalp, forward + rng.normal(0, 0.3)), wave)
    return Pattern(signal * hump(np.linspace(-1, 1, count), 0.9, 0.9, rng.uniform(2, 6)), ())
