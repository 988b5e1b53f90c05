"""Which fields the background has at each moment, so that they can be played down around a wave.

A chance peak of the background has one of its usual fields. A discharge comes from a source of its own, and
may stand far out in its own field while it is lost at every single electrode.
"""

import numpy as np

from engine.arrays import Floats, Ints
from engine.traces.bands import BAND_RATE_HZ, PAD_S, Bands
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ

_STEP_S, _REACH_STEPS = 2, 2
"""One estimate serves 2 s, and is taken over the 10 s around them."""
_THINNING = 2
"""The sharp band ends under 32 Hz, so every other sample is enough."""
_LOUDEST_TIMES = 2.0
"""Of the background's power. A louder instant counts as this loud, lest a wave explain itself."""
_OWN_NOISE_SHARE = 0.08
"""Added at each electrode, of its own power and of the mean. Without it, an export that was cleaned or
interpolated would have fields that seem never to occur."""


def background_precision(chunk: Chunk, bands: Bands) -> Floats:
    """(step, electrode, electrode): the inverse of the sharp band's covariance, in 1/µV²."""
    electrodes, step = len(chunk.electrodes), _STEP_S * BAND_RATE_HZ // _THINNING
    first, count = PAD_S * BAND_RATE_HZ, chunk.eeg_uv.shape[1] * BAND_RATE_HZ // RATE_HZ
    columns = np.arange(first, first + count, _THINNING)
    steps_uv = np.zeros((electrodes, len(columns) + -len(columns) % step), dtype=np.float32)
    own_uv = steps_uv[:, : len(columns)]
    own_uv[:] = bands.sharp_uv[:, first : first + count : _THINNING]
    loudest = _LOUDEST_TIMES * (bands.sharp_level_uv**2).sum(axis=0)[Bands.block(columns)]
    own_uv *= np.sqrt(loudest / np.maximum(np.einsum("et,et->t", own_uv, own_uv), loudest))
    by_step = steps_uv.reshape(electrodes, -1, step).transpose(1, 0, 2)
    samples = np.bincount(np.arange(len(columns)) // step).astype(np.float32)
    covariance = _summed_around(by_step @ by_step.mT) / _summed_around(samples)[:, None, None]
    power = np.einsum("see->se", covariance)
    power += _OWN_NOISE_SHARE * (power + power.mean(axis=1, keepdims=True)) + 0.05
    return np.linalg.inv(covariance)


def step_of(sample: Ints) -> Ints:
    return sample // (_STEP_S * RATE_HZ)


def _summed_around(values: Floats) -> Floats:
    total = values.copy()
    for by in range(1, _REACH_STEPS + 1):
        total[by:] += values[:-by]
        total[:-by] += values[by:]
    return total
