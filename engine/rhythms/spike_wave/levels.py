"""Each electrode's slow rhythm every two seconds, to follow a long absence after its spikes fade."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.arrays import Floats, Table
from engine.traces.chunks import MARGIN_S, Chunk
from engine.traces.filtering import RATE_HZ

WINDOW_S, MOST_FOLLOWED_S = 2, 30
_HZ = np.arange(1.0, 20.5, 1 / WINDOW_S)
_WAVE_HZ = (2.5, 7.5)
"""The rates of regular spike-and-wave, and the second harmonic of an absence."""
_IN_WAVE_BAND = (_WAVE_HZ[0] <= _HZ) & (_WAVE_HZ[1] >= _HZ)
_STEP = 4

_COLUMNS = np.dtype(
    [
        ("slow_uv", np.float16),  # RMS in `_WAVE_HZ`; NaN where the electrode was left out.
        ("peak_share", np.float16),  # Of the 1-20 Hz power, the part within 0.5 Hz of the peak.
    ]
)


@dataclass(frozen=True, eq=False)
class Levels:
    segment: int
    start_s: float
    table: Table
    """A row per window and a column per electrode."""


@cache
def _transform() -> Floats:
    """A tapered Fourier transform to `_HZ` alone, whose squares add up to the mean square."""
    size = WINDOW_S * RATE_HZ // _STEP
    taper = np.sin(np.pi * (np.arange(size) + 0.5) / size)[:, None]
    phase = 2 * np.pi * np.outer(np.arange(size) * _STEP / RATE_HZ, _HZ)
    pairs = np.stack([np.cos(phase), np.sin(phase)], axis=2).reshape(size, -1)
    return np.asarray(pairs * taper * np.sqrt(2 / size / np.sum(taper**2)), dtype=np.float32)


def measure_levels(chunk: Chunk, smooth_uv: Floats, *, has_bursts: bool) -> Levels:
    """Of the whole windows in the chunk's core; without bursts, only as far as the last chunk's may reach."""
    size, rows = WINDOW_S * RATE_HZ, len(chunk.electrodes)
    count = (chunk.core.stop - chunk.core.start) // size
    count = count if has_bursts else min(count, (MOST_FOLLOWED_S + MARGIN_S) // WINDOW_S)
    core_uv = smooth_uv[:, chunk.core.start : chunk.core.start + count * size : _STEP]
    spectra = (
        np.ascontiguousarray(core_uv.reshape(rows, count, size // _STEP).transpose(1, 0, 2)) @ _transform()
    )
    power = spectra[..., ::2] ** 2 + spectra[..., 1::2] ** 2
    # EEG power falls with frequency, so a peak is sought against that slope.
    lowest = int(_IN_WAVE_BAND.argmax())
    around = lowest + (power * _HZ)[..., lowest:-1].argmax(axis=2)[..., None] + np.arange(-1, 2)
    usable = chunk.usable[:, chunk.core.start // RATE_HZ :][:, : count * WINDOW_S]
    whole = usable.reshape(rows, count, WINDOW_S).all(axis=2).T
    table = np.empty((count, rows), dtype=_COLUMNS)
    table["slow_uv"] = np.where(whole, np.sqrt(power @ _IN_WAVE_BAND), np.nan)
    table["peak_share"] = np.take_along_axis(power, around, axis=2).sum(axis=2) / (power.sum(axis=2) + 1e-6)
    return Levels(chunk.segment, chunk.start_s + chunk.core.start / RATE_HZ, table)


def by_segment(levels: Sequence[Levels]) -> dict[int, Levels]:
    """Join the chunks of each stretch of continuous recording."""
    grouped: dict[int, list[Levels]] = {}
    for part in sorted(levels, key=lambda part: part.start_s):
        grouped.setdefault(part.segment, []).append(part)
    joined = {}
    for segment, parts in grouped.items():
        firsts = [round((part.start_s - parts[0].start_s) / WINDOW_S) for part in parts]
        table = np.zeros((firsts[-1] + len(parts[-1].table), parts[0].table.shape[1]), dtype=_COLUMNS)
        for first, part in zip(firsts, parts, strict=True):
            table[first : first + len(part.table)] = part.table
        joined[segment] = Levels(segment, parts[0].start_s, table)
    return joined
