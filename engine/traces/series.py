"""Array steps that the detectors share. Each works along the last axis."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from engine.arrays import Bools, Floats, Ints

_BLOCK = 16
_Value = TypeVar("_Value", bound=np.generic)


def correlate(rows: Floats, kernel: Floats) -> Floats:
    """Slide a kernel of odd length along each row, centred, with the row mirrored past its ends."""
    return correlate_each(rows, [kernel])[0]


def correlate_each(rows: Floats, kernels: Sequence[Floats]) -> list[Floats]:
    """`correlate` with several kernels of one length.

    A product with a banded matrix is several times faster than a direct sum or a transform. Its blocks
    overlap, which BLAS cannot take, so they go in interleaved sets that do not.
    """
    taps, count = len(kernels[0]), rows.shape[-1]
    block = _BLOCK if taps <= 2 * _BLOCK else 2 * _BLOCK
    sets = -(-(block + taps - 1) // block)
    whole = count + -count % (sets * block)
    padded = _mirrored(rows, taps // 2, taps // 2 + whole - count)
    blocks = sliding_window_view(padded, block + taps - 1, axis=-1)
    results = []
    for kernel in kernels:
        band = np.zeros((block + taps - 1, block), dtype=np.float32)
        band[np.arange(taps)[:, None] + np.arange(block), np.arange(block)] = kernel[:, None]
        result = np.empty((*rows.shape[:-1], whole // (sets * block), sets, block), dtype=np.float32)
        for n in range(sets):
            np.matmul(blocks[..., n * block :: sets * block, :], band, out=result[..., n, :])
        results.append(result.reshape(*rows.shape[:-1], whole)[..., :count])
    return results


def _mirrored(rows: Floats, before: int, after: int) -> Floats:
    count = rows.shape[-1]
    if max(before, after) > count:
        widths = [(0, 0)] * (rows.ndim - 1) + [(before, after)]
        return np.pad(rows.astype(np.float32), widths, mode="symmetric")
    parts = (rows[..., :before][..., ::-1], rows, rows[..., count - after :][..., ::-1])
    return np.concatenate(parts, axis=-1, dtype=np.float32)


def pick(rows: NDArray[_Value], column: Ints) -> NDArray[_Value]:
    """Each row's values at its own column, or columns. The result has two axes."""
    return np.take_along_axis(rows, column if column.ndim == 2 else column[:, None], axis=1)


def in_blocks(rows: Floats, size: int) -> Floats:
    """Cut rows into blocks of `size` along a new last axis. A short last block is filled with its mirror."""
    missing = -rows.shape[-1] % size
    whole = _mirrored(rows, 0, missing) if missing else rows
    return whole.reshape(*rows.shape[:-1], -1, size)


def with_neighbours(values: Floats, reach: int) -> Floats:
    """Each value with `reach` others on either side, along a new last axis."""
    return sliding_window_view(_mirrored(values, reach, reach), 2 * reach + 1, axis=-1)


def highest_within(position: Ints | Floats, height: Floats, reach: float) -> Ints:
    """The indices of the points that have no higher one within `reach`. Positions must be sorted."""
    highest = np.ones(len(position), dtype=bool)
    for step in range(1, len(position)):
        near = position[step:] - position[:-step] <= reach
        if not near.any():
            break
        later_wins = height[step:] > height[:-step]
        highest[:-step] &= ~(near & later_wins)
        highest[step:] &= ~(near & ~later_wins)
    return np.flatnonzero(highest)


def evenly_chosen(total: int, count: int) -> Ints:
    """The indices of up to `count` of `total` items, spread from the first to the last."""
    return np.linspace(0, total - 1, min(total, count)).round().astype(np.intp)


def local_maxima(row: Floats, floor: Floats | float) -> Ints:
    """The samples of one row that top both neighbours and `floor`."""
    peak = row > floor
    peak[1:] &= row[1:] > row[:-1]
    peak[:-1] &= row[:-1] >= row[1:]
    return np.flatnonzero(peak)


def overlapping(starts_s: Floats, ends_s: Floats, spans_s: Iterable[tuple[float, float]]) -> Bools:
    """Which of these stretches, in time order, touch any of the spans."""
    touched = np.zeros(len(starts_s), dtype=bool)
    starts_s, ends_s = np.ascontiguousarray(starts_s), np.ascontiguousarray(ends_s)
    for start_s, end_s in spans_s:
        touched[np.searchsorted(ends_s, start_s, side="right") : np.searchsorted(starts_s, end_s)] = True
    return touched
