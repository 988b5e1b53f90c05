"""What is kept of each chunk: a few signs of waking and sleep for every four seconds, and the spindles."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Table
from engine.rhythms.states.leads import Lead, Leads
from engine.rhythms.states.posterior import posterior_peak
from engine.rhythms.states.slow_waves import blink_seconds, k_complex_seconds, slow_part_uv
from engine.rhythms.states.spindles import find_spindles
from engine.traces.chunks import GRID_S, Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.series import in_blocks
from engine.traces.spectra import STEP_S, in_bands

EPOCH_S = GRID_S
"""Epochs lie on the chunks' grid, so they are the same wherever a study is cut."""
_BANDS_HZ = {"delta": (1, 3.5), "theta": (3.5, 7.5), "alpha": (7.5, 11.5), "beta": (16.5, 28)}
_AROUND_SIGMA = in_bands((4, 7), (12.5, 15), (17, 21)) / np.array([3, 2.5, 4], dtype=np.float32)
_SIGMA_OVER_THE_LINE = np.array([-0.26, 1, -0.74], dtype=np.float32)
"""On a logarithmic scale, sigma lies 0.74 of the way from the first band to the last."""

EPOCH = np.dtype(
    [
        ("start_s", np.float64),
        ("end_s", np.float64),
        # Over the frontal and central leads; NaN where none can be read.
        *((f"{band}_uv2", np.float32) for band in _BANDS_HZ),
        ("sigma_excess", np.float16),  # The logarithm of 12.5-15 Hz over the line from theta to beta.
        # On each side, left first; NaN where the posterior lead cannot be read.
        ("peak_hz", np.float32, 2),
        ("peak_share", np.float16, 2),  # Of the posterior lead's power from 2 to 16 Hz.
        ("peak_behind", np.float16, 2),  # Of the peak's power in front and behind, the share behind.
        ("blink", np.bool_),
        ("k_complex", np.bool_),
    ]
)


@dataclass(frozen=True, eq=False)
class Signs:
    epochs: Table
    spindles_s: Floats
    """A row per spindle: its start and end."""


def read_signs(chunk: Chunk, leads: Leads) -> Signs:
    """Of the chunk's core."""
    leads_uv, usable, start_s = leads.read_uv(chunk), leads.usable(chunk), chunk.start_s
    first_s, last_s = chunk.core.start / RATE_HZ, chunk.core.stop / RATE_HZ
    starts_s = np.arange(first_s, last_s, EPOCH_S)
    kept = slice(round(first_s / EPOCH_S), round(first_s / EPOCH_S) + len(starts_s))
    epochs = np.zeros(len(starts_s), dtype=EPOCH)
    epochs["start_s"], epochs["end_s"] = start_s + starts_s, start_s + np.minimum(starts_s + EPOCH_S, last_s)
    # Less than a second has no spectrum.
    if last_s < 1:
        for name in (
            *(f"{band}_uv2" for band in _BANDS_HZ),
            "sigma_excess",
            "peak_hz",
            "peak_share",
            "peak_behind",
        ):
            epochs[name] = np.nan
        return Signs(epochs, np.zeros((0, 2)))
    readable = _share_of_seconds(usable)[..., kept] == 1
    windows = chunk.core_windows
    power_uv2 = leads.power_uv2(chunk, slice(windows.start, windows.stop, EPOCH_S // STEP_S))
    middle = slice(Lead.CENTRAL + 1)
    bands_uv2 = (power_uv2[middle] @ in_bands(*_BANDS_HZ.values())) * readable[middle, ..., None]
    with np.errstate(invalid="ignore"):
        for band, total_uv2 in zip(_BANDS_HZ, bands_uv2.sum(axis=(0, 1)).T, strict=True):
            epochs[f"{band}_uv2"] = total_uv2 / readable[middle].sum(axis=(0, 1))
        levels = np.log(power_uv2[middle] @ _AROUND_SIGMA + 1e-6) @ _SIGMA_OVER_THE_LINE * readable[middle]
        epochs["sigma_excess"] = levels.sum(axis=(0, 1)) / readable[middle].sum(axis=(0, 1))
    for name, values in posterior_peak(power_uv2).items():
        epochs[name] = np.where(readable[Lead.POSTERIOR], values, np.nan).T
    slow_uv = slow_part_uv(leads_uv)
    for name, find in (("blink", blink_seconds), ("k_complex", k_complex_seconds)):
        epochs[name] = _share_of_seconds(find(slow_uv, usable))[kept] > 0
    spindles_s = find_spindles(leads_uv, usable).clip(0)
    own = (first_s <= spindles_s[:, 0]) & (spindles_s[:, 0] < last_s)
    return Signs(epochs, start_s + spindles_s[own])


def _share_of_seconds(shown: Bools) -> Floats:
    """By epoch."""
    shares: Floats = in_blocks(shown.astype(np.float32), EPOCH_S).mean(axis=-1)
    return shares
