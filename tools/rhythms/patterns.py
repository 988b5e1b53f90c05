"""A page's length of simulated artifacts and normal waves that come again and again."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.rhythms.periodic.search import PAGE_S
from engine.simulation import artifacts, periodic, sleep_waves, variants
from engine.simulation.discharges import random_focus
from engine.simulation.head import spot_field
from engine.simulation.shapes import Pattern, log_uniform
from engine.traces.filtering import RATE_HZ

Maker = Callable[[Generator, Floats], Pattern]


def _train(
    rng: Generator, make: Callable[[], Pattern], low_hz: float, high_hz: float, jitter: float
) -> Pattern:
    at_s = periodic.regular_times_s(rng, log_uniform(rng, low_hz, high_hz), PAGE_S, rng.uniform(0, jitter))
    return periodic.repeated(rng, make, at_s, RATE_HZ, PAGE_S)


def high_passed(signal: Floats) -> Floats:
    """As the background was, by the 1 Hz filter."""
    hz = np.fft.rfftfreq(signal.shape[1], 1 / RATE_HZ)
    return np.fft.irfft(np.fft.rfft(signal) * hz**4 / (hz**4 + 0.41), signal.shape[1]).astype(np.float32)


def rhythmic_delta(rng: Generator, scalp: Floats) -> Pattern:
    return periodic.rhythmic_delta(rng, random_focus(rng, scalp), RATE_HZ, PAGE_S)


def blinks(rng: Generator, scalp: Floats) -> Pattern:
    field = artifacts.blink_field(rng, scalp)
    return _train(rng, lambda: artifacts.blink(rng, field, RATE_HZ), 0.4, 3, 0.35)


def nystagmus(rng: Generator, scalp: Floats) -> Pattern:
    jerk = artifacts.saccade(rng, scalp, RATE_HZ)
    return _train(rng, lambda: jerk, 0.5, 3, 0.35)


def heart(rng: Generator, scalp: Floats) -> Pattern:
    lead = artifacts.heartbeats(rng, RATE_HZ, PAGE_S).signal
    return Pattern(0.6 * artifacts.heart_field(rng, scalp)[:, None] * lead, ())


def stimulator(rng: Generator, scalp: Floats) -> Pattern:
    field = spot_field(scalp, rng.normal(0, [1, 1, 0.4]), rng.uniform(20, 90)) * rng.normal(
        1, 0.3, len(scalp)
    )
    pulse = periodic.stimulator_pulse(rng, 2 * field, RATE_HZ)
    return _train(rng, lambda: pulse, 0.5, 6, 0.005)


def popping(rng: Generator, scalp: Floats) -> Pattern:
    pop = artifacts.pop(rng, len(scalp), int(rng.integers(len(scalp))), RATE_HZ)
    return _train(rng, lambda: pop, 0.4, 3, 0.3)


def shaking(rng: Generator, scalp: Floats) -> Pattern:
    return artifacts.shaking(rng, scalp, RATE_HZ, PAGE_S)


def chewing(rng: Generator, scalp: Floats) -> Pattern:
    bite = artifacts.muscle(rng, scalp, RATE_HZ, PAGE_S).signal[:, : PAGE_S * RATE_HZ]
    wave = np.sin(2 * np.pi * rng.uniform(0.8, 2) * np.arange(bite.shape[1]) / RATE_HZ)
    return Pattern(4 * bite * (wave > 0.5) + np.outer(random_focus(rng, scalp).slow_field, wave / 4), ())


def sleep(rng: Generator, scalp: Floats) -> Pattern:
    makers = (sleep_waves.vertex_wave, sleep_waves.k_complex, sleep_waves.occipital_transient)
    make = makers[rng.integers(len(makers))]
    waves = _train(rng, lambda: make(rng, scalp, RATE_HZ), 0.3, 0.9, 0.7).signal
    return Pattern(
        waves + rng.uniform(0, 0.3) * sleep_waves.sleeping_activity(rng, scalp, RATE_HZ, PAGE_S).signal, ()
    )


def sharp_rhythm(rng: Generator, scalp: Floats) -> Pattern:
    return Pattern(variants.sharp_rhythm(rng, scalp, RATE_HZ, PAGE_S).signal / 3, ())
