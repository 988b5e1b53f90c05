"""The traces that the verifier reads: about a second of each wave, from twelve views of the head.

The views are placed around the wave's own electrode, so any montage will do and no side is preferred.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats
from engine.traces.bands import Bands, patches, windows
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.neighbours import layout_of
from engine.waves.candidates import Candidates
from engine.waves.verifier.whitening import step_of

BEFORE, AFTER = 56, 88
"""Samples at the bands' rate: 0.44 s before the peak and 0.69 s after it."""
TRACES = (
    "source", "whitened source", "best neighbour", "peak", "nearest", "ring", "far", "mirror", "frontopolar",
    "occipital", "departure", "muscle",
)  # fmt: skip


@dataclass(frozen=True)
class Epochs:
    """The whole head around each wave, turned so that its peak is +1. The first axis is the wave."""

    peak_uv: Floats
    """The wave's height in the sharp band."""
    share: Floats
    """(wave, electrode): the sharp band at the peak."""
    around: Floats
    """(wave, electrode, time): the smooth band."""
    usable: Bools
    views: Floats
    """(wave, view, electrode): the layout's views, each summing to 1 over the usable electrodes."""
    sharp_level: Floats
    """(wave, electrode): the background."""
    smooth_level: Floats
    precision: Floats
    """(wave, electrode, electrode): the inverse of the background's covariance."""


def cut_epochs(chunk: Chunk, bands: Bands, precision: Floats, waves: Candidates) -> Epochs:
    column, usable = Bands.column(waves.sample), chunk.usable[:, waves.sample // RATE_HZ].T
    views = layout_of(chunk.electrodes).views[waves.channel] * usable[:, None, :]
    views /= views.sum(axis=2, keepdims=True) + 1e-12
    sharp_uv = bands.sharp_uv[:, column].T * waves.upward[:, None]
    peak_uv = np.maximum(sharp_uv[np.arange(len(waves)), waves.channel], 1.0)
    around = patches(bands.smooth_uv, column, BEFORE, AFTER)
    around *= (waves.upward / peak_uv)[:, None, None]
    sharp_level, smooth_level = (
        level_uv[:, Bands.block(column)].T / peak_uv[:, None]
        for level_uv in (bands.sharp_level_uv, bands.smooth_level_uv)
    )
    share = np.clip(sharp_uv / peak_uv[:, None], -3, 3)
    precision = precision[step_of(waves.sample)] * peak_uv[:, None, None] ** 2
    return Epochs(peak_uv, share, around, usable, views, sharp_level, smooth_level, precision)


def view_traces(chunk: Chunk, bands: Bands, waves: Candidates, epochs: Epochs) -> Floats:
    """(wave, time, view): the source in two ways, the best neighbour, the layout's seven views, how far the
    whole field departs from the background's, and the muscle band."""
    beside = layout_of(chunk.electrodes).neighbours[waves.channel] & epochs.usable
    best = np.where(beside, epochs.share, -9).argmax(axis=1)
    neighbour = (np.arange(len(chunk.electrodes)) == best[:, None]) & beside
    weights = np.concatenate([_source_weights(epochs), neighbour[:, None], epochs.views], axis=1)
    traces = np.empty((len(waves), BEFORE + AFTER, weights.shape[1] + 2), dtype=np.float32)
    traces[:, :, :-2] = (weights @ epochs.around).mT
    sharp = patches(bands.sharp_uv, Bands.column(waves.sample), BEFORE, AFTER)
    departure = np.einsum("wet,wet->wt", sharp, epochs.precision @ sharp)
    traces[:, :, -2] = 2 * np.sqrt(np.maximum(departure, 0) / (departure[:, [BEFORE]] + 1e-3)) - 1
    muscle_uv = windows(bands.muscle_uv, waves.channel, Bands.column(waves.sample), BEFORE, AFTER)
    traces[:, :, -1] = 2 * np.abs(muscle_uv) / epochs.peak_uv[:, None]
    # A soft limit, so that a huge artifact beside the wave does not swamp it.
    traces /= np.sqrt(1 + np.abs(traces) / 2)
    return traces


def _source_weights(epochs: Epochs) -> Floats:
    """(wave, 2, electrode). Each electrode counts by its part in the field, so as to cancel noise: first
    against its own background, then against the background's fields."""
    level = epochs.smooth_level + epochs.smooth_level.mean(axis=1, keepdims=True)
    share = (epochs.share * epochs.usable)[:, None]
    weights = np.concatenate([share / level[:, None] ** 2, share @ epochs.precision], axis=1)
    scaled: Floats = weights / ((weights * share).sum(axis=2, keepdims=True) + 1e-9)
    return scaled
