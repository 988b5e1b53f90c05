"""Measure each bipolar derivation in windows of 4 s: its spectrum, rhythm, sharpness and field."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Bools, Floats
from engine.traces.chains import Chains
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ

WINDOW_S = 4
STEP_S = 2
_BAND_EDGES_HZ = (1, 2, 3, 4.5, 6, 8, 10.5, 13, 17, 22, 28)
"""Above this, recordings differ by their rate and filters, which a learner would take for a sign."""
SLOW_RATE_HZ = 64
_SIZE = WINDOW_S * SLOW_RATE_HZ
_BINS = slice(_BAND_EDGES_HZ[0] * WINDOW_S, _BAND_EDGES_HZ[-1] * WINDOW_S)
HZ = np.arange(_BINS.start, _BINS.stop, dtype=np.float32) / WINDOW_S
_PERIODS_S = np.geomspace(1 / 20, 1.25, 96)
_FLOOR_UV2 = 0.05
"""Keeps the logarithm of a silent band, and ratios to it, within what amplifiers can tell."""
_BLOCK, _REACH = 64, 16
"""In samples at the working rate: how many are thinned at once, and half the low-pass filter's length."""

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
    MEASURES,
) = range(BANDS.stop, BANDS.stop + 19)
"""The other columns, and the count of all. Sizes and frequencies are natural logarithms."""
NAMES = (
    *(f"band_{hz}" for hz in _BAND_EDGES_HZ[:-1]), "power", "line_length", "peak_hz", "peak_share",
    "peak_prominence", "entropy", "repeat", "repeat_hz", "kurtosis", "skew", "slope_kurtosis", "steadiness",
    "best_neighbour", "mean_neighbour", "has_neighbour", "mirrored", "smoothness", "same_spectrum",
)  # fmt: skip
SIZES = slice(0, LINE_LENGTH + 1)


@dataclass(frozen=True, eq=False)
class Windows:
    segment: int
    start_s: Floats
    measures: Floats
    """(window, derivation, measure); NaN where the derivation could not be read."""


@cache
def _thinning() -> Floats:
    """A low-pass filter that gives every fourth sample of a block, as a matrix: far quicker than a loop."""
    step = RATE_HZ // SLOW_RATE_HZ
    offsets = np.arange(_BLOCK + 2 * _REACH)[:, None] - _REACH - np.arange(0, _BLOCK, step)
    taps = np.sinc(offsets / (step + 0.3)) * np.cos(np.pi / 2 * np.clip(offsets / _REACH, -1, 1)) ** 2
    return np.asarray(taps / taps.sum(axis=0), dtype=np.float32)


def thinned_uv(eeg_uv: Floats, start: int, stop: int) -> Floats:
    first, last = max(start - _REACH, 0), min(stop + _REACH, eeg_uv.shape[1])
    padded = eeg_uv[:, first:last]
    if last - first < stop - start + 2 * _REACH:
        padded = np.pad(padded, ((0, 0), (first - start + _REACH, stop + _REACH - last)), mode="reflect")
    blocks = np.ascontiguousarray(sliding_window_view(padded, _BLOCK + 2 * _REACH, axis=1)[:, ::_BLOCK])
    return (blocks @ _thinning()).reshape(len(eeg_uv), -1)


@dataclass(frozen=True)
class _Sums:
    """Matrices that turn a power spectrum into measures."""

    taper: Floats
    bands: Floats
    near: Floats
    around: Floats
    periods: Floats


@cache
def _sums() -> _Sums:
    taper = np.sin(np.pi * (np.arange(_SIZE) + 0.5) / _SIZE)
    apart_hz = np.abs(HZ[:, None] - HZ)
    near = apart_hz <= 0.25 + 0.04 * HZ
    around = ~near & (apart_hz <= 1 + 0.25 * HZ)
    # A true period repeats at its lag and not at half of it, which a merely slow wave does too.
    phase = 2 * np.pi * np.outer(HZ, _PERIODS_S)
    periods = np.cos(phase) - (np.cos(phase / 2) + np.cos(phase / 3)) / 2
    bands = np.digitize(HZ, _BAND_EDGES_HZ[1:])[:, None] == np.arange(BANDS.stop)
    scaled = taper * np.sqrt(2 / _SIZE / np.sum(taper**2))
    matrices = (scaled, bands, near, around * near.sum(axis=0) / around.sum(axis=0), periods)
    return _Sums(*(matrix.astype(np.float32) for matrix in matrices))


def tapered_spectra(windows_uv: Floats) -> Floats:
    """Complex, at `HZ`. Their squares add up to the mean square of the signal."""
    from scipy import fft

    return np.ascontiguousarray(fft.rfft(np.multiply(windows_uv, _sums().taper, order="C"))[..., _BINS])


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
    squared, slope_squared = rows_uv * rows_uv, slope * slope
    seconds = by_second(squared) + _FLOOR_UV2
    variance = seconds.mean(axis=2)
    out[..., LINE_LENGTH] = 2 * np.log(mean(np.abs(slope)) + 0.1)
    out[..., KURTOSIS] = np.log(mean(squared * squared) / variance**2 + 0.1)
    out[..., SKEW] = np.sqrt(np.abs(mean(squared * rows_uv)) / variance**1.5)
    out[..., SLOPE_KURTOSIS] = np.log(mean(slope_squared**2) / (mean(slope_squared) + _FLOOR_UV2) ** 2 + 0.1)
    out[..., STEADINESS] = np.sqrt(seconds.min(axis=2) / seconds.max(axis=2))


def _measure_field(out: Floats, spectra: Floats, readable: Bools, chains: Chains) -> None:
    """A brain source reaches the next chain with the same sign; a moving lead or a muscle does not."""
    products = spectra @ spectra.transpose(0, 2, 1)
    own = np.einsum("wdd->wd", products) + _FLOOR_UV2
    beside = chains.alongside & readable[:, None, :] & readable[:, :, None]
    shared = products * beside
    count = beside.sum(axis=2)
    agreement = 2 * shared / (own[:, :, None] + own[:, None, :])
    out[..., BEST_NEIGHBOUR] = agreement.max(axis=2)
    out[..., MEAN_NEIGHBOUR] = agreement.sum(axis=2) / np.maximum(count, 1)
    out[..., HAS_NEIGHBOUR] = count > 0
    out[..., SMOOTHNESS] = (shared.sum(axis=(1, 2)) / (np.vecdot(own, count) + _FLOOR_UV2))[:, None]
    rows = np.arange(len(chains.mirror))
    mirrored = 2 * products[:, rows, chains.mirror] / (own + own[:, chains.mirror])
    out[..., MIRRORED] = mirrored * (chains.mirror != rows) * readable[:, chains.mirror]


def _same_spectrum(power: Floats) -> Floats:
    """How like each window's spectrum is to those just clear of it: noise is never twice alike."""
    size = np.sqrt(power * HZ)
    size -= (size.reshape(-1, len(HZ)) @ _local_mean()).reshape(size.shape)
    size /= np.sqrt(np.vecdot(size, size) + 1e-6)[..., None]
    lag = min(WINDOW_S // STEP_S, len(size))
    alike, count = np.zeros(size.shape[:2], np.float32), np.zeros((len(size), 1), np.float32)
    for side in (slice(lag, None), slice(None, -lag)):
        alike[side] += np.vecdot(size[lag:], size[:-lag])
        count[side] += 1
    return alike / np.maximum(count, 1)


@cache
def _local_mean() -> Floats:
    within = np.abs(HZ[:, None] - HZ) <= 1.5
    return np.asarray(within / within.sum(axis=0), dtype=np.float32)


def measure_windows(chunk: Chunk, chains: Chains) -> Windows:
    """Of the whole windows that start in the chunk's core."""
    size, step = WINDOW_S * RATE_HZ, STEP_S * RATE_HZ
    # Two windows more at each end, for comparing spectra.
    reach = range(max(chunk.core.start - size, 0), chunk.core.stop + size, step)
    starts = np.array([start for start in reach if start + size <= chunk.eeg_uv.shape[1]], dtype=int)
    out = np.empty((len(starts), len(chains.weights), MEASURES), dtype=np.float32)
    if len(starts):
        rows_uv = chains.weights @ thinned_uv(chunk.eeg_uv, starts[0], starts[-1] + size)
        cut_uv = sliding_window_view(rows_uv, _SIZE, axis=1)[:, :: STEP_S * SLOW_RATE_HZ].transpose(1, 0, 2)
        spectra = tapered_spectra(cut_uv)
        power = spectra.real**2 + spectra.imag**2
        good_s = sliding_window_view(chunk.usable, WINDOW_S, axis=1)[:, starts // RATE_HZ].sum(axis=2)
        readable = (2 * good_s.T <= WINDOW_S) @ np.abs(chains.weights).T == 0
        _measure_rhythm(out.reshape(-1, MEASURES), power.reshape(-1, len(HZ)))
        _measure_shape(out, rows_uv)
        _measure_field(out, (spectra * np.sqrt(HZ)).view(np.float32), readable, chains)
        out[..., SAME_SPECTRUM] = _same_spectrum(power)
        out[~readable] = np.nan
    own = (starts >= chunk.core.start) & (starts < chunk.core.stop)
    return Windows(chunk.segment, chunk.start_s + starts[own] / RATE_HZ, out[own])
