"""What hyperventilation and flashes do to a healthy EEG."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.head import place_of, spot_field
from engine.simulation.shapes import Pattern, band_noise, times_s

_RECOVERY_S = 30.0
_FLASH_S = 0.008


def build_up(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Diffuse slowing, largest in front, that grows through hyperventilation and fades in half a minute."""
    time_s = times_s(duration_s + _RECOVERY_S, rate_hz)
    size = np.interp(time_s, [0, duration_s / 2, duration_s, duration_s + _RECOVERY_S], [0, 0.8, 1, 0])
    sources = band_noise(rng, (3, len(time_s)), rate_hz, 1.5, 5)
    fields = np.array([spot_field(scalp, place_of(name), 50) for name in ("Fz", "Cz", "Pz")]).T
    return Pattern((fields * [1, 0.7, 0.6]) @ sources * size, (0.0,))


def flash_times_s(flash_hz: float, duration_s: float) -> Floats:
    return np.arange(round(duration_s * flash_hz) + 1) / flash_hz


def driving(scalp: Floats, rate_hz: float, flash_hz: float, duration_s: float) -> Pattern:
    """An occipital wave after each flash: negative at 75 ms and positive at 100."""
    since_s = times_s(duration_s + 0.3, rate_hz)[:, None] - flash_times_s(flash_hz, duration_s)
    wave = np.exp(-(((since_s - 0.1) / 0.018) ** 2)) - 0.7 * np.exp(-(((since_s - 0.075) / 0.014) ** 2))
    return Pattern(np.outer(spot_field(scalp, place_of("Oz"), 35), wave.sum(axis=1)), (0.0,))


def flash_pulses(rate_hz: float, flash_hz: float, duration_s: float) -> Pattern:
    """The stimulator's own channel."""
    since_s = times_s(duration_s + 0.1, rate_hz)[:, None] - flash_times_s(flash_hz, duration_s)
    return Pattern(np.atleast_2d(((since_s >= 0) & (since_s < _FLASH_S)).sum(axis=1)).astype(float), (0.0,))
