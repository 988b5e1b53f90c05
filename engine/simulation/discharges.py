"""Simulated epileptiform discharges. A focus keeps its shape and field; its discharges vary a little."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.shapes import Pattern, hump, times_s

# Temporal foci are the commonest, and many lie below the 10-20 chain.
_PEAK_AT_S = 0.65


@dataclass(frozen=True)
class Focus:
    """Sizes are shares of the spike. Fields have a value per electrode."""

    field: Floats
    spread_field: Floats
    """Where the spike has moved to `spread_s` later."""
    slow_field: Floats
    rise_s: float
    fall_s: float
    roundness: float = 1.6
    spread_s: float = 0.01
    dip_before: float = 0.1
    dip_after: float = 0.35
    dip_s: float = 0.05
    slow_wave: float = 0.5
    slow_wave_s: float = 0.3
    spikes: int = 1
    riding: float = 0.0
    """0 where the slow wave follows the spike, and 1 where the spike rides on it."""


def discharge(rng: Generator, focus: Focus, rate_hz: float) -> Pattern:
    def varied(value: float, by: float = 0.12) -> float:
        return value * float(np.exp(rng.normal(0, by)))

    time_s = times_s(1.9, rate_hz) - _PEAK_AT_S
    rise_s, fall_s, slow_s = varied(focus.rise_s), varied(focus.fall_s), varied(focus.slow_wave_s)
    steps_s = (rise_s + fall_s) * rng.uniform(0.8, 1.25, focus.spikes)
    earlier_s = np.cumsum(steps_s) - steps_s[0]
    earlier_s = earlier_s[earlier_s < _PEAK_AT_S - 0.2]
    sizes = rng.permutation([1, *rng.uniform(0.4, 1, len(earlier_s) - 1)])

    def spikes(after_s: float, rise_s: float, fall_s: float, roundness: float) -> Floats:
        return np.asarray(sizes @ hump(time_s + earlier_s[:, None] - after_s, rise_s, fall_s, roundness))

    spike, later = (spikes(lag_s, rise_s, fall_s, focus.roundness) for lag_s in (0, focus.spread_s))
    before = hump(time_s + earlier_s[-1] + 1.1 * rise_s, 0.01 + 1.2 * rise_s, rise_s)
    dip_at_s = 0.85 * fall_s
    dip = spikes(dip_at_s, 0.8 * fall_s, 1.3 * (focus.dip_s if focus.spikes == 1 else rise_s), 2)
    crest_s = (dip_at_s + 0.4 * focus.dip_s + 0.42 * slow_s) * (
        1 - focus.riding
    ) - focus.riding * earlier_s.mean()
    slow = hump(time_s - crest_s, 0.7 * slow_s, 0.85 * slow_s)
    slow -= 0.25 * hump(time_s - crest_s - slow_s, slow_s, slow_s)
    signal = (
        np.outer(focus.field, varied(focus.dip_before, 0.3) * before - 0.75 * spike)
        + np.outer(focus.spread_field, varied(focus.dip_after, 0.25) * dip - 0.3 * later)
        - np.outer(focus.slow_field, varied(focus.slow_wave, 0.25) * slow)
    )
    signal *= rng.normal(1, 0.07, (len(signal), 1)) / max(1.0, 0.8 * focus.dip_after)
    return Pattern(signal, tuple(_PEAK_AT_S - earlier_s[::-1]))
