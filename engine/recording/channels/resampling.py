"""Bring a signal that was stored at another rate to that of the EEG.

scipy's resample_poly would do, but it takes a second to import, and an ECG at its own rate is common.
"""

import math
from functools import lru_cache

import numpy as np

from engine.arrays import Floats
from engine.recording.formats.source import Source

_ZERO_CROSSINGS = 10
_PHASES = 1024
_KAISER_BETA = 6.0
_BATCH_VALUES = 1 << 20


@lru_cache(maxsize=8)
def _kernels(ratio: float) -> Floats:
    """Windowed sinc weights: a row for each fraction of a sample at which a new sample can fall."""
    stretch = max(1.0, ratio)
    reach = math.ceil(_ZERO_CROSSINGS * stretch)
    distance = np.arange(1 - reach, reach + 1) - np.arange(_PHASES)[:, None] / _PHASES
    weights = np.sinc(distance / stretch) * np.i0(_KAISER_BETA * np.sqrt(1 - (distance / reach) ** 2))
    kernels: Floats = (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
    return kernels


def read_resampled(
    source: Source, signal: int, segment: int, start: int, stop: int, rate_hz: float
) -> Floats:
    """Samples `start` to `stop` at `rate_hz`. A sample has the same value whichever span it is read in."""
    found = np.empty(stop - start, np.float32)
    if start == stop:
        return found
    ratio = source.signals[signal].rate_hz / rate_hz
    kernels = _kernels(ratio)
    reach = kernels.shape[1] // 2
    count = source.sample_count(signal, segment)
    before, phase = np.divmod(np.round(np.arange(start, stop) * (ratio * _PHASES)).astype(np.int64), _PHASES)
    low, high = int(before[0]) + 1 - reach, int(before[-1]) + 1 + reach
    stored = source.store.read([signal], segment, max(low, 0), min(high, count))[0]
    stored = np.pad(stored, (max(-low, 0), max(high - count, 0)), mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(stored, 2 * reach)
    batch = _BATCH_VALUES // (2 * reach)
    for at in range(0, len(found), batch):
        part = slice(at, at + batch)
        found[part] = np.einsum("ij,ij->i", windows[before[part] - before[0]], kernels[phase[part]])
    return found
