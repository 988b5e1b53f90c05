"""A page's length of simulated artifacts and normal waves that come again and again."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.rhythms.periodic.search import PAGE_S
from engine.simulation import artifacts, sleep_waves
from engine.simulation.head import spot_field
from engine.simulation.shapes import Pattern, log_uniform
from engine.traces.filtering import RATE_HZ
from tools.simulation import movements, periodic, variants
from tools.simulation.foci import random_focus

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
    jerk = movements.saccade(rng, scalp, RATE_HZ)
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
    pop = movements.pop(rng, len(scalp), int(rng.integers(len(scalp))), RATE_HZ)
    return _train(rng, lambda: pop, 0.4, 3, 0.3)


def shaking(rng: Generator, scalp: Floats) -> Pattern:
    return movements.shaking(rng, scalp, RATE_HZ, PAGE_S)


def chewing(rng: Generator, scalp: Floats) -> Pattern:
    return movements.chewing(rng, scalp, RATE_HZ, PAGE_S)


def sleep(rng: Generator, scalp: Floats) -> Pattern:
    makers = (sleep_waves.vertex_wave, sleep_waves.k_complex, variants.occipital_transient)
    make = makers[rng.integers(len(makers))]
    waves = _train(rng, lambda: make(rng, scalp, RATE_HZ), 0.3, 0.9, 0.7).signal
    return Pattern(
        waves + rng.uniform(0, 0.3) * variants.sleeping_activity(rng, scalp, RATE_HZ, PAGE_S).signal, ()
    )


def sharp_rhythm(rng: Generator, scalp: Floats) -> Pattern:
    return Pattern(variants.sharp_rhythm(rng, scalp, RATE_HZ, PAGE_S).signal / 3, ())
