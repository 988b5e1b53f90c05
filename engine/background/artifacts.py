"""Muscle, blinks and sweat, which would pass for the background's own waves. The limits are our choices."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.background.derivations import FEWEST, Derivations
from engine.traces.spectra import in_bands

_BANDS = in_bands((0, 0.75), (1, 4.5), (6, 20), (20, np.inf))
_SWEAT_TIMES = 1.2
"""The power under 0.75 Hz over that of delta. The corpus's patients with slowing mostly have under 0.3."""
_MUSCLE_SHARE, _MUSCLE_TIMES = 0.5, 4.0
"""The power over 20 Hz: of that at 6-20 Hz, and over the median derivation's."""
_GROSS_UV2, _GROSS_SHARE = 50.0, 1 / 3
"""Muscle of about 100 µV, in this share of the derivations."""
_BLINK_TIMES = 10.0
"""Delta by the eyes, over that behind the frontal electrodes. Frontal slowing falls off far less."""


def muscle_uv2(power_uv2: Floats) -> Floats:
    return np.asarray(power_uv2 @ _BANDS[:, -1])


def is_disturbed(power_uv2: Floats, derivations: Derivations) -> Bools:
    """(window, derivation): those that stand out by muscle, and the frontal ones amid blinks.

    What is fast all over the head may be beta, or the noise of a suppressed EEG.
    """
    _, delta_uv2, rhythms_uv2, fast_uv2 = np.moveaxis(power_uv2 @ _BANDS, -1, 0)
    disturbed = (fast_uv2 > _MUSCLE_SHARE * rhythms_uv2) & (fast_uv2 > _MUSCLE_TIMES * _middle(fast_uv2))
    by_eyes, behind = ~derivations.clear_of_eyes, derivations.behind
    if by_eyes.any() and behind.sum() >= FEWEST:
        blinks = _middle(delta_uv2[:, by_eyes]) > _BLINK_TIMES * _middle(delta_uv2[:, behind])
        disturbed |= blinks & ~behind
    return np.asarray(disturbed)


def is_straining(power_uv2: Floats) -> Bools:
    """For each window. Chewing and moving bring slow waves with their muscle, and those can have a field."""
    _, _, rhythms_uv2, fast_uv2 = np.moveaxis(power_uv2 @ _BANDS, -1, 0)
    gross = (fast_uv2 > _MUSCLE_SHARE * rhythms_uv2) & (fast_uv2 > _GROSS_UV2)
    return np.asarray(gross.mean(axis=1) >= _GROSS_SHARE)


def has_sweat(power_uv2: Floats) -> Bools:
    """Whether a spectrum's delta is only the skirt of a slower drift. It may stop after delta."""
    drift_uv2, delta_uv2 = np.moveaxis(power_uv2 @ _BANDS[: power_uv2.shape[-1], :2], -1, 0)
    return np.asarray(drift_uv2 > _SWEAT_TIMES * delta_uv2)


def _middle(values: Floats) -> Floats:
    return np.sort(values)[:, values.shape[1] // 2, None]
