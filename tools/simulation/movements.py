"""Simulated artifacts of moving eyes, jaw, head and leads. Each has a peak of about 1."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.artifacts import blink_field
from engine.simulation.head import peak_one, place_of, spot_field, unit
from engine.simulation.shapes import Pattern, band_noise, hump, log_uniform, times_s, wandering_phase


def saccade(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    """The eye muscles' spike, negative around the orbits, then the step of the eyes in any direction."""
    time_s, side = times_s(2.0, rate_hz) - 0.3, rng.choice([-1, 1])
    forward, width_deg = log_uniform(rng, 1.0, 5.0), rng.uniform(22, 42)
    towards, away = (spot_field(scalp, place_of("F10") * [s, forward, 1], width_deg) for s in (side, -side))
    gaze = rng.uniform(0, 1.2) * (towards - away) + rng.normal(0, 0.7) * blink_field(rng, scalp)
    step = (1 + np.tanh((time_s - 0.03) / rng.uniform(0.01, 0.04))) / 2
    step *= hump(np.maximum(time_s, 0), 1, log_uniform(rng, 0.2, 1.5))
    rise_s, fall_s = rng.uniform(0.01, 0.03, 2)
    spike = hump(time_s, rise_s, fall_s) - rng.uniform(0, 0.6) * hump(time_s - fall_s, fall_s, 2 * fall_s)
    orbits = peak_one(towards + rng.uniform(0, 1) * away)
    return Pattern(np.outer(gaze, step) - np.outer(orbits, spike) * rng.uniform(0.3, 1.3), (0.3,))


def pop(rng: Generator, electrode_count: int, electrode: int, rate_hz: float) -> Pattern:
    """A jump at one electrode, which decays or swings back."""
    time_s = times_s(1.6, rate_hz) - 0.3
    rise_s, fall_s = log_uniform(rng, 0.004, 0.06), log_uniform(rng, 0.02, 0.9)
    wave = hump(time_s, rise_s, fall_s, rng.uniform(1, 1.8))
    wave -= rng.uniform(0, 0.7) * (rng.random() < 0.4) * hump(time_s - rng.uniform(0.04, 0.3), 0.08, 0.2)
    return Pattern(np.outer(np.arange(electrode_count) == electrode, wave * rng.choice([-1, 1])), (0.3,))


def ear_field(rng: Generator, scalp: Floats) -> Floats:
    """Where each side has its own reference, whatever moves one ear shows alike on a whole hemisphere."""
    across = np.where(np.abs(scalp[:, 0]) < 0.15, 0, np.sign(scalp[:, 0]) * rng.choice([-1, 1]))
    step: Floats = np.choose(across.astype(int) + 1, [0, rng.choice([0, 0.5, 1]), 1])
    return step + rng.normal(0, 0.04, len(scalp))


def ear_artifact(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    source = (pop(rng, 1, 0, rate_hz) if rng.random() < 0.5 else movement(rng, scalp[:1], rate_hz)).signal
    return Pattern(ear_field(rng, scalp)[:, None] * source, (0.4,))


def chewing(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Bursts of both temporal muscles, each on a slow wave from the jaw and the tongue."""
    count = round(duration_s * rate_hz)
    phase = wandering_phase(rng, count, rate_hz, rng.uniform(0.9, 1.9), 0.1) % 1 - 0.5
    temporal = sum(spot_field(scalp, place_of(name), 35) * rng.lognormal(0, 0.4) for name in ("FT7", "FT8"))
    bursts = band_noise(rng, (len(scalp), count), rate_hz, rng.uniform(15, 35), 70)
    bursts *= np.outer(temporal, hump(phase, *rng.uniform(0.08, 0.3, 2)))
    sway = hump(phase - rng.uniform(-0.1, 0.2), *rng.uniform(0.12, 0.4, 2))
    field = _lead_field(rng, scalp) if rng.random() < 0.5 else temporal * rng.choice([-1, 1])
    signal = bursts + np.outer(field, sway - sway.mean()) * log_uniform(rng, 0.2, 4)
    signal *= np.sin(np.pi * np.arange(count) / count) ** 0.5
    return Pattern(signal / np.abs(signal).max(), ())


def _lead_field(rng: Generator, scalp: Floats) -> Floats:
    """Moving leads: each electrode has its own size and sign, and a few are far the worst."""
    near = spot_field(scalp, rng.normal(0, [1, 1, 0.4]), rng.uniform(25, 120))
    field = rng.normal(rng.uniform(0, 0.6), 1, len(scalp)) * rng.lognormal(0, 0.6, len(scalp)) * near
    scaled: Floats = field / np.abs(field).max()
    return scaled


def movement(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    duration_s = log_uniform(rng, 0.15, 2.5)
    time_s = times_s(2 * duration_s + 1, rate_hz) - 0.5
    envelope = hump(time_s, rng.uniform(0.02, 0.4), duration_s)
    signal = np.zeros((len(scalp), len(time_s)))
    for _ in range(rng.integers(1, 5)):
        noise = band_noise(rng, time_s.shape, rate_hz, 0.7, log_uniform(rng, 2.5, 25))
        signal += np.outer(_lead_field(rng, scalp), noise * envelope)
    return Pattern(signal / np.abs(signal).max(), (0.5,))


def jerk(rng: Generator, scalp: Floats, rate_hz: float) -> Pattern:
    """A jerk of the head. The leads swing together, so the field is smooth, and muscle comes with it."""
    time_s = times_s(2.0, rate_hz) - 0.4
    swing = hump(time_s, rng.uniform(0.03, 0.1), log_uniform(rng, 0.06, 0.35))
    signal = np.zeros((len(scalp), len(time_s)))
    for size in (1, rng.uniform(0.2, 0.8)):
        slope = scalp @ unit(rng.normal(0, [1, 0.6, 0.2])) * rng.lognormal(0, 0.3, len(scalp))
        course = band_noise(rng, time_s.shape, rate_hz, 2, log_uniform(rng, 8, 25)) * swing
        signal += size * np.outer(slope, course / np.abs(course).max())
    tensing = hump(time_s - rng.uniform(0, 0.25), rng.uniform(0.04, 0.15), log_uniform(rng, 0.1, 1))
    rim = (1.2 - scalp[:, 2]) * rng.lognormal(0, 0.5, len(scalp)) * log_uniform(rng, 0.04, 0.4)
    signal += band_noise(rng, signal.shape, rate_hz, 18, 70) * np.outer(rim, tensing)
    return Pattern(signal / np.abs(signal).max(), (0.4,))


def shaking(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Tremor, rocking or patting: each lead repeats its own jagged cycle."""
    count, frequency_hz = round(duration_s * rate_hz), log_uniform(rng, 0.8, 7)
    phase = wandering_phase(rng, count, rate_hz, frequency_hz, rng.uniform(0.01, 0.12))
    signal = np.zeros((len(scalp), count))
    for _ in range(rng.integers(1, 6)):
        in_cycle_s = ((phase + rng.random()) % 1 - 0.5) / frequency_hz
        jolt = hump(
            in_cycle_s, log_uniform(rng, 0.015, 0.15), log_uniform(rng, 0.02, 0.25), rng.uniform(1, 2)
        )
        wave = jolt + rng.uniform(0, 0.6) * np.sin(2 * np.pi * (phase + rng.random()))
        size = np.exp(0.3 * band_noise(rng, (count,), rate_hz, 0.1, frequency_hz))
        signal += np.outer(_lead_field(rng, scalp), (wave - wave.mean()) * size)
    signal *= np.sin(np.pi * np.arange(count) / count) ** 0.5
    return Pattern(signal / np.abs(signal).max(), ())
