"""Each electrode's slow and sharp activity every two seconds, in which sustained rhythms are found."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.arrays import Floats, Table
from engine.rhythms.regions import neighbours
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ

WINDOW_S = 2
SLOW_HZ = (2.5, 7.5)
FAST_HZ = (8.0, 20.0)
_STEP = 4
_HZ = np.arange(1.0, FAST_HZ[1] + 0.5, 0.5)
_PEAK_TO_PEAK = 2 * np.sqrt(2)

# Half precision keeps a day of these to 13 MB.
_COLUMNS = np.dtype(
    [
        ("slow_uv", np.float16),  # Peak to peak, in `SLOW_HZ`; NaN where the electrode was left out.
        ("slow_shared_uv", np.float16),  # The part of it that a neighbour has too.
        ("fast_shared_uv", np.float16),  # The same in `FAST_HZ`. Muscle is not shared, and sharp waves are.
        ("peak_hz", np.float16),
        ("peak_share", np.float16),  # Of the 1-20 Hz power, the part within 0.5 Hz of the peak.
        ("delta_share", np.float16),  # The part at 1-2 Hz.
        ("filled", np.float16),  # Mean size over RMS: 0.9 for a sine, less with pauses between waves.
        ("crest_uv", np.float16),  # The voltage at the window's most negative moment.
    ]
)


@dataclass(frozen=True, eq=False)
class Levels:
    segment: int
    start_s: float
    table: Table
    """A row per window and a column per electrode."""


def fourier_pairs(size: int, rate_hz: float, hz: Floats) -> Floats:
    """A tapered Fourier transform to `hz` alone, whose squares add up to the squared peak-to-peak µV."""
    taper = np.sin(np.pi * (np.arange(size) + 0.5) / size)[:, None]
    phase = 2 * np.pi * np.outer(np.arange(size) / rate_hz, hz)
    pairs = np.stack([np.cos(phase), np.sin(phase)], axis=2).reshape(size, -1)
    return np.asarray(pairs * taper * _PEAK_TO_PEAK * np.sqrt(2 / size / np.sum(taper**2)), dtype=np.float32)


@cache
def _transform() -> Floats:
    return fourier_pairs(WINDOW_S * RATE_HZ // _STEP, RATE_HZ / _STEP, _HZ)


def _own_and_shared(spectra: Floats, band_hz: tuple[float, float], electrodes: tuple[str, ...]) -> Floats:
    first, last = np.searchsorted(_HZ, band_hz)
    band = spectra[..., 2 * first : 2 * last + 2]
    products = band @ np.ascontiguousarray(band.transpose(0, 2, 1))
    own, near = np.einsum("wee->we", products), neighbours(electrodes)
    shared = np.minimum((products * near).max(axis=1), own)
    return np.sqrt([own, np.where(near.any(axis=1), shared, own)])


def measure_levels(chunk: Chunk, smooth_uv: Floats) -> Levels:
    """Of the whole windows in the chunk's core."""
    size, rows = WINDOW_S * RATE_HZ, len(chunk.electrodes)
    count = (chunk.core.stop - chunk.core.start) // size
    core_uv = smooth_uv[:, chunk.core.start : chunk.core.start + count * size : _STEP]
    windows_uv = np.ascontiguousarray(core_uv.reshape(rows, count, size // _STEP).transpose(1, 0, 2))
    spectra = windows_uv @ _transform()
    table = np.empty((count, rows), dtype=_COLUMNS)
    slow_uv, table["slow_shared_uv"] = _own_and_shared(spectra, SLOW_HZ, chunk.electrodes)
    table["fast_shared_uv"] = _own_and_shared(spectra, FAST_HZ, chunk.electrodes)[1]

    power = spectra[..., ::2] ** 2 + spectra[..., 1::2] ** 2
    # EEG power falls with frequency, so a peak is sought against that slope, from 2.5 Hz up.
    around = (power * _HZ)[..., 3:-1].argmax(axis=2)[..., None] + np.arange(2, 5)
    near_peak = np.take_along_axis(power, around, axis=2)
    table["peak_hz"] = np.vecdot(near_peak, _HZ[around]) / (near_peak.sum(axis=2) + 1e-6)
    total = np.einsum("wef->we", power) + 1e-6
    table["peak_share"] = near_peak.sum(axis=2) / total
    table["delta_share"] = power[..., :3].sum(axis=2) / total
    size_uv = np.einsum("wet->we", np.abs(windows_uv))
    table["filled"] = size_uv / np.sqrt(np.vecdot(windows_uv, windows_uv) * (size // _STEP) + 1e-6)
    table["crest_uv"] = windows_uv[np.arange(count), :, windows_uv.min(axis=1).argmin(axis=1)]

    usable = chunk.usable[:, chunk.core.start // RATE_HZ :][:, : count * WINDOW_S]
    table["slow_uv"] = np.where(usable.reshape(rows, count, WINDOW_S).all(axis=2).T, slow_uv, np.nan)
    return Levels(chunk.segment, chunk.start_s + chunk.core.start / RATE_HZ, table)


def by_segment(levels: Sequence[Levels]) -> dict[int, Levels]:
    """Join the chunks of each stretch of continuous recording."""
    grouped: dict[int, list[Levels]] = {}
    for part in sorted(levels, key=lambda part: part.start_s):
        grouped.setdefault(part.segment, []).append(part)
    return {
        segment: Levels(segment, parts[0].start_s, np.concatenate([part.table for part in parts]))
        for segment, parts in grouped.items()
    }
