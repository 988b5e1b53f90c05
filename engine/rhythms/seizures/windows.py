"""Measure each bipolar derivation in windows of 4 s: its spectrum, rhythm, sharpness and field."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Bools, Floats
from engine.traces.chains import Chains
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ, STANDARD_FILTERS, high_pass_gain
from engine.traces.spectra import HIGH_PASS_HZ, SLOW_RATE_HZ, STEP_S, WINDOW_S, squared

_BAND_EDGES_HZ = (1, 2, 3, 4.5, 6, 8, 10.5, 13, 17, 22, 28)
_BINS = slice(_BAND_EDGES_HZ[0] * WINDOW_S, _BAND_EDGES_HZ[-1] * WINDOW_S)
"""Of the shared spectra. What lies below is mostly drift and movement."""
HZ = np.arange(_BINS.start, _BINS.stop, dtype=np.float32) / WINDOW_S
_AS_FILTERED = np.float32(
    high_pass_gain(HZ, STANDARD_FILTERS.high_pass_hz) / high_pass_gain(HZ, HIGH_PASS_HZ)
)
"""Back to the standard high-pass, which the measures of shape have too."""
LEAST_READABLE_S = 3
"""Of a window."""
_CLEAR = WINDOW_S // STEP_S
"""Windows this far apart do not overlap."""
_SLOW = int((HZ < 13).sum())
"""Muscle lies above these bins. It hides a slow rhythm, and only its field tells it from a fast one."""
_PERIODS_S = np.geomspace(1 / 20, 1.25, 96)
_FLOOR_UV2 = 0.05
"""Keeps the logarithm of a silent band, and ratios to it, within what amplifiers can tell."""

BANDS = slice(0, len(_BAND_EDGES_HZ) - 1)
"""The columns that hold each band's log power."""
(
    POWER,
    LINE_LENGTH,
    PEAK_HZ,
    PEAK_SHARE,
    PEAK_PROMINENCE,
    ENTROPY,
    REPEAT,
    REPEAT_HZ,
    KURTOSIS,
    SKEW,
    SLOPE_KURTOSIS,
    STEADINESS,
    BEST_NEIGHBOUR,
    MEAN_NEIGHBOUR,
    HAS_NEIGHBOUR,
    MIRRORED,
    SMOOTHNESS,
    SAME_SPECTRUM,
    SLOW_PEAK_SHARE,
    SLOW_NEIGHBOUR,
    FAST_NEIGHBOUR,
    SLOW_SMOOTHNESS,
    FAST_SMOOTHNESS,
    MEASURES,
) = range(BANDS.stop, BANDS.stop + 24)
"""The other columns, and the count of all. Sizes and frequencies are natural logarithms."""
NAMES = (
    *(f"band_{hz}" for hz in _BAND_EDGES_HZ[:-1]), "power", "line_length", "peak_hz", "peak_share",
    "peak_prominence", "entropy", "repeat", "repeat_hz", "kurtosis", "skew", "slope_kurtosis", "steadiness",
    "best_neighbour", "mean_neighbour", "has_neighbour", "mirrored", "smoothness", "same_spectrum",
    "slow_peak_share", "slow_neighbour", "fast_neighbour", "slow_smoothness", "fast_smoothness",
)  # fmt: skip
SIZES = slice(0, LINE_LENGTH + 1)


@dataclass(frozen=True, eq=False)
class Windows:
    segment: int
    start_s: Floats
    measures: Floats
    """(window, derivation, measure); NaN where the derivation could not be read."""


@dataclass(frozen=True)
class _Sums:
    """Matrices that turn a power spectrum into measures."""

    bands: Floats
    near: Floats
    around: Floats
    periods: Floats


@cache
def _sums() -> _Sums:
    apart_hz = np.abs(HZ[:, None] - HZ)
    near = apart_hz <= 0.25 + 0.04 * HZ
    around = ~near & (apart_hz <= 1 + 0.25 * HZ)
    # A true period repeats at its lag and not at half of it, which a merely slow wave does too.
    phase = 2 * np.pi * np.outer(HZ, _PERIODS_S)
    periods = np.cos(phase) - (np.cos(phase / 2) + np.cos(phase / 3)) / 2
    bands = np.digitize(HZ, _BAND_EDGES_HZ[1:])[:, None] == np.arange(BANDS.stop)
    matrices = (bands, near, around * near.sum(axis=0) / around.sum(axis=0), periods)
    return _Sums(*(matrix.astype(np.float32) for matrix in matrices))


def _measure_rhythm(out: Floats, power: Floats) -> None:
    sums, rows = _sums(), np.arange(len(power))
    bands = power @ sums.bands
    out[:, BANDS], out[:, POWER] = np.log(bands + _FLOOR_UV2), np.log(bands.sum(axis=1) + _FLOOR_UV2)
    # EEG power falls with frequency, so rhythms are sought against that slope.
    level = power * HZ + 1e-6
    level /= level.sum(axis=1, keepdims=True)
    near = level @ sums.near
    peak = near.argmax(axis=1)
    out[:, PEAK_HZ], out[:, PEAK_SHARE] = np.log(HZ[peak]), near[rows, peak]
    out[:, SLOW_PEAK_SHARE] = near[:, : _SLOW - 2].max(axis=1) / level[:, :_SLOW].sum(axis=1)
    out[:, PEAK_PROMINENCE] = np.log(near[rows, peak] / (np.vecdot(level, sums.around.T[peak]) + 1e-3))
    out[:, ENTROPY] = -np.vecdot(level, np.log(level))
    repeats = level @ sums.periods
    period = repeats.argmax(axis=1)
    out[:, REPEAT], out[:, REPEAT_HZ] = repeats[rows, period], -np.log(_PERIODS_S[period])


def _measure_shape(out: Floats, rows_uv: Floats) -> None:
    """From sums over each second, which overlapping windows share."""

    def by_second(values: Floats) -> Floats:
        means = values.reshape(len(values), -1, SLOW_RATE_HZ) @ np.full(SLOW_RATE_HZ, 1 / SLOW_RATE_HZ, "f")
        return sliding_window_view(means.T, WINDOW_S, axis=0)[::STEP_S]

    def mean(values: Floats) -> Floats:
        return np.asarray(by_second(values).mean(axis=2))

    slope = np.diff(rows_uv, append=rows_uv[:, -1:])
    squares, slope_squares = rows_uv * rows_uv, slope * slope
    seconds = by_second(squares) + _FLOOR_UV2
    variance = seconds.mean(axis=2)
    out[..., LINE_LENGTH] = 2 * np.log(mean(np.abs(slope)) + 0.1)
    out[..., KURTOSIS] = np.log(mean(squares * squares) / variance**2 + 0.1)
    out[..., SKEW] = np.sqrt(np.abs(mean(squares * rows_uv)) / variance**1.5)
    out[..., SLOPE_KURTOSIS] = np.log(mean(slope_squares**2) / (mean(slope_squares) + _FLOOR_UV2) ** 2 + 0.1)
    out[..., STEADINESS] = np.sqrt(seconds.min(axis=2) / seconds.max(axis=2))


def _measure_field(out: Floats, spectra: Floats, readable: Bools, chains: Chains) -> None:
    """A brain source reaches the next chain with the same sign; a moving lead or a muscle does not."""
    slow, fast = (part @ part.mT for part in np.split(spectra, [2 * _SLOW], axis=2))
    products = slow + fast
    first, second = np.nonzero(chains.alongside)
    both = readable[:, first] & readable[:, second]
    of_first = (first[:, None] == np.arange(len(chains.weights))).astype(np.float32)
    count = both @ of_first
    out[..., HAS_NEIGHBOUR] = count > 0
    for part, best, smoothness in (
        (slow, SLOW_NEIGHBOUR, SLOW_SMOOTHNESS),
        (fast, FAST_NEIGHBOUR, FAST_SMOOTHNESS),
        (products, BEST_NEIGHBOUR, SMOOTHNESS),
    ):
        own = np.einsum("wdd->wd", part) + _FLOOR_UV2
        agreement = 2 * part[:, first, second] * both / (own[:, first] + own[:, second])
        out[..., best] = (of_first[:, None] * agreement.T[..., None]).max(axis=0, initial=0)
        out[..., smoothness] = (
            agreement.sum(axis=1, keepdims=True) / np.maximum(count.sum(axis=1), 1)[:, None]
        )
    out[..., MEAN_NEIGHBOUR] = agreement @ of_first / np.maximum(count, 1)
    rows = np.arange(len(chains.mirror))
    mirrored = 2 * products[:, rows, chains.mirror] / (own + own[:, chains.mirror])
    out[..., MIRRORED] = mirrored * (chains.mirror != rows) * readable[:, chains.mirror]


def _same_spectrum(power: Floats) -> Floats:
    """How like each window's spectrum is to those just clear of it: noise is never twice alike."""
    size = np.sqrt(power * HZ)
    size -= (size.reshape(-1, len(HZ)) @ _local_mean()).reshape(size.shape)
    size /= np.sqrt(np.vecdot(size, size) + 1e-6)[..., None]
    lag = min(_CLEAR, len(size))
    alike, count = np.zeros(size.shape[:2], np.float32), np.zeros((len(size), 1), np.float32)
    for side in (slice(lag, None), slice(None, -lag)):
        alike[side] += np.vecdot(size[lag:], size[:-lag])
        count[side] += 1
    return alike / np.maximum(count, 1)


@cache
def _local_mean() -> Floats:
    within = np.abs(HZ[:, None] - HZ) <= 1.5
    return np.asarray(within / within.sum(axis=0), dtype=np.float32)


def derived_uv(chunk: Chunk, weights: Floats, windows: slice) -> Floats:
    """(window, derivation, `HZ`), complex."""
    return np.asarray(chunk.spectra.derived_uv(weights, windows)[..., _BINS] * _AS_FILTERED)


def measure_windows(chunk: Chunk, chains: Chains) -> Windows:
    """Of the whole windows that start in the chunk's core."""
    core, spectra = chunk.core_windows, chunk.spectra
    whole = (chunk.eeg_uv.shape[1] - WINDOW_S * RATE_HZ) // (STEP_S * RATE_HZ) + 1
    # Two windows more at each end, for comparing spectra.
    seen = slice(max(core.start - _CLEAR, 0), max(min(core.stop + _CLEAR, whole), 0))
    numbers = np.arange(seen.start, seen.stop)
    out = np.empty((len(numbers), len(chains.weights), MEASURES), dtype=np.float32)
    if len(numbers):
        first, last = (SLOW_RATE_HZ * s for s in (STEP_S * numbers[0], STEP_S * numbers[-1] + WINDOW_S))
        waves_uv = derived_uv(chunk, chains.weights, seen)
        power, readable = squared(waves_uv), spectra.readable(chains.weights, LEAST_READABLE_S)[seen]
        _measure_rhythm(out.reshape(-1, MEASURES), power.reshape(-1, len(HZ)))
        _measure_shape(out, chains.weights @ spectra.thinned_uv[:, first:last])
        _measure_field(out, (waves_uv * np.sqrt(HZ)).view(np.float32), readable, chains)
        out[..., SAME_SPECTRUM] = _same_spectrum(power)
        out[~readable] = np.nan
    own = (numbers >= core.start) & (numbers < core.stop)
    return Windows(chunk.segment, chunk.start_s + STEP_S * numbers[own], out[own])
