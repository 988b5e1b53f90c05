"""Single spikes by Walsh operators.

Sanchez, Adjouadi, Barreto, Jayakar and Yaylali (2001): "Application of the Walsh transform in an integrated
algorithm for the detection of interictal spikes". Equation numbers and the letters R, P and F (a spike's
start, peak and end) are the paper's; docs/methods.md lists the departures.
"""

import math
from functools import lru_cache

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.detectors.found import Peaks
from engine.settings import WalshSettings
from engine.traces.heartbeats import HEARTBEAT_SHARE, find_qrs, locked_share
from engine.traces.series import correlate_each, in_blocks, with_neighbours

PAPER_RATE_HZ = 500
LENGTHS = (4, 8, 16)
DERIVATIVES = {1: (1.0, -1.0), 2: (1.0, -2.0, 1.0)}
"""Eq. 2 and 3."""
DURATION_S = (0.020, 0.200)
_MATCHED_BAND_HZ = 90
_PEAK_TO_PEAK_PER_SD = 2 * math.sqrt(2)
"""A spike's amplitude is peak to peak, so the background's is too."""
_SPENT_SLOPE = 0.1


def walsh_operator(order: int, length: int) -> Floats:
    """Eq. 2 and 3 at any length: the Walsh function with `order` changes of sign."""
    signs = (1.0, -1.0) if order == 1 else (1.0, -1.0, -1.0, 1.0)
    return np.repeat(signs, length // len(signs))


def summed_operator(order: int) -> Floats:
    """Eq. 4: the operators of the three lengths, centred on each other and added."""
    return np.asarray(sum(np.pad(walsh_operator(order, n), (max(LENGTHS) - n) // 2) for n in LENGTHS))


@lru_cache(maxsize=32)
def _kernel_at(taps: tuple[float, ...], rate_hz: float) -> Floats:
    """A centred kernel whose response at `rate_hz` is that of convolving with `taps` at 500 Hz."""
    hz = np.linspace(0, rate_hz / 2, 400)[1:, None]
    reach = max(5, round(rate_hz / 50))
    lag_s = ((len(taps) - 1) / 2 - np.arange(len(taps))) / PAPER_RATE_HZ
    wanted = np.exp(2j * np.pi * hz * lag_s) @ taps
    basis = np.exp(2j * np.pi * hz * np.arange(-reach, reach + 1) / rate_hz)
    # The operators are small at low frequencies, where EEG is large, so the fit is weighted towards them.
    weight = np.where(hz < min(_MATCHED_BAND_HZ, 0.35 * rate_hz), 1, 1e-3) / hz
    basis, wanted = basis * weight, wanted * weight[:, 0]
    kernel = np.linalg.lstsq(np.vstack([basis.real, basis.imag]), np.r_[wanted.real, wanted.imag])[0]
    return np.asarray(kernel - kernel.mean())


def reinforced(eeg_uv: Floats, rate_hz: float, order: int) -> tuple[Floats, Floats]:
    """Eq. 6 and 7: the derivative (eq. 5) times the Walsh sum (eq. 1 and 4).

    Also returns the sum, which keeps the sign of the slope (order 1) or of the curvature (order 2).
    """
    operators = (DERIVATIVES[order], tuple(summed_operator(order)))
    w, summed = correlate_each(eeg_uv, [_kernel_at(taps, rate_hz) for taps in operators])
    w *= summed
    return w, summed


def _local_mean_and_sd(seconds: Floats) -> tuple[Floats, Floats]:
    """For each second, over the 3 s of local background that are centred on it."""
    size = seconds.shape[-1]
    mean = with_neighbours(np.einsum("...i->...", seconds), 1).mean(axis=-1) / size
    square = with_neighbours(np.vecdot(seconds, seconds), 1).mean(axis=-1) / size
    return mean, np.sqrt(np.maximum(square - mean**2, 0))


def temporal_threshold(seconds: Floats, times_sd: float) -> Floats:
    """Fig. 2c: the mean plus two standard deviations of a channel's local background, for each second."""
    mean, sd = _local_mean_and_sd(seconds)
    return mean + times_sd * sd


def spatial_threshold(w: Floats, times_sd: float) -> Floats:
    """Fig. 2d: the same across electrodes at each instant. Electrodes that were left out are not counted."""
    count = np.maximum(np.add.reduce((w != 0).view(np.uint8), axis=0, dtype=np.uint8), 1).astype(np.float32)
    mean = w.sum(axis=0) / count
    sd = np.sqrt(np.maximum(np.einsum("ct,ct->t", w, w) / count - mean**2, 0))
    # One of n values lies at most √(n - 1) deviations above their mean: with few electrodes none could pass.
    return np.where(count - 1 > times_sd**2, mean + times_sd * sd, 0)


def _prominent(w: Floats, rate_hz: float, times_sd: float) -> tuple[Ints, Floats]:
    """Where W passes both thresholds, as indices into the flattened rows, and its ratio to the temporal."""
    second, count = round(rate_hz), w.shape[1]
    seconds = in_blocks(w, second)
    temporal = np.maximum(temporal_threshold(seconds, times_sd), 1e-6)
    passes = w > spatial_threshold(w, times_sd)
    passes &= (seconds > temporal[..., None]).reshape(len(w), -1)[:, :count]
    index = np.flatnonzero(passes)
    channel, sample = np.divmod(index, count)
    return index, w[channel, sample] / temporal[channel, sample // second]


def _peak_pairs(eeg_uv: Floats, rate_hz: float, times_sd: float) -> tuple[Ints, Ints, Floats]:
    """Waves with a W¹ peak on each flank and a W² peak between: channel, rows R, P and F, and W²'s height."""
    sharp, sharpness = _prominent(reinforced(eeg_uv, rate_hz, 2)[0], rate_hz, times_sd)
    w1, slope = reinforced(eeg_uv, rate_hz, 1)
    steep = _prominent(w1, rate_hz, times_sd)[0]
    del w1  # Its memory serves again, and is still in the cache.
    rising = slope > 0

    # W¹ falls to zero wherever the signal turns, so its lobes are the half waves RP and PF.
    turning = np.ones_like(rising)
    np.not_equal(rising[:, 1:-1], rising[:, :-2], out=turning[:, 1:-1])
    turns = np.flatnonzero(turning)
    after = np.searchsorted(turns, sharp).clip(1, len(turns) - 1)
    apex = (after - (sharp - turns[after - 1] < turns[after] - sharp)).clip(1, len(turns) - 2)
    # Most waves pass at several samples in a row, and one of them is enough.
    first = np.flatnonzero(np.diff(apex, prepend=-1))
    apex, sharpness = apex[first], np.maximum.reduceat(sharpness, first)
    corners = turns[apex + np.arange(-1, 2)[:, None]]

    paired = (np.diff(np.searchsorted(steep, corners), axis=0) > 0).all(axis=0)
    paired &= corners[0] // eeg_uv.shape[1] == corners[2] // eeg_uv.shape[1]
    channel, corners = np.divmod(corners[:, paired], eeg_uv.shape[1])
    return channel[1], _within_lobes(slope, rate_hz, channel[1], corners), sharpness[paired]


def _within_lobes(slope: Floats, rate_hz: float, channel: Ints, corners: Ints) -> Ints:
    """Bring R and F in to where each flank's slope is spent, since a slow wave can carry it on unturned."""
    start, peak, end = corners
    lengths = []
    for direction, first, length in ((-1, peak - 1, peak - start), (1, peak, end - peak)):
        steps = np.arange(min(round(DURATION_S[1] * rate_hz), length.max(initial=0)) + 1)
        samples = (first[:, None] + direction * steps).clip(0, slope.shape[1] - 1)
        flank = np.abs(slope[channel[:, None], samples]) * (steps < length[:, None])
        spent = (steps > flank.argmax(axis=1)[:, None]) & (flank < _SPENT_SLOPE * flank.max(axis=1)[:, None])
        lengths.append(np.where(spent.any(axis=1), spent.argmax(axis=1), length))
    return np.array([peak - lengths[0], peak, peak + lengths[1]])


def _nearest_extremes(eeg_uv: Floats, channel: Ints, corners: Ints) -> Ints:
    """A turn lies between two samples; take whichever of them makes the wave larger."""
    earlier = np.maximum(corners - 1, 0)
    at = eeg_uv[channel, corners]
    outwards = np.sign(2 * at[1] - at[0] - at[2]) * np.array([[-1], [1], [-1]])
    return np.where((eeg_uv[channel, earlier] - at) * outwards > 0, earlier, corners)


def _height_uv(eeg_uv: Floats, channel: Ints, corners: Ints) -> Floats:
    """The mean of the half waves RP and PF, with the sign of the peak."""
    start, peak, end = eeg_uv[channel, corners]
    return np.asarray(peak - (start + end) / 2)


def _is_heartbeat(eeg_uv: Floats, rate_hz: float, channel: Ints, corners: Ints, qrs: Ints) -> Bools:
    """Rule 4: the wave falls on a QRS complex, and the beats around it leave the same wave in its channel."""

    def size_uv(shifts: Ints) -> Floats:
        return _height_uv(
            eeg_uv, channel[:, None], (corners[..., None] + shifts).clip(0, eeg_uv.shape[1] - 1)
        )

    return locked_share(qrs, corners[1], rate_hz, size_uv) > HEARTBEAT_SHARE


def detect(eeg_uv: Floats, rate_hz: float, settings: WalshSettings, ecg_uv: Floats | None = None) -> Peaks:
    """The waves that pass both thresholds, the peak-pair rule and the four wave rules, a row per channel."""
    if eeg_uv.shape[1] <= DURATION_S[0] * rate_hz + 2:
        return Peaks(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0, np.float32))
    channel, corners, strength = _peak_pairs(eeg_uv, rate_hz, settings.threshold_sd)
    corners = _nearest_extremes(eeg_uv, channel, corners)

    duration_s = (corners[2] - corners[0]) / rate_hz
    amplitude_uv = np.abs(_height_uv(eeg_uv, channel, corners))
    second = round(rate_hz)
    background_sd_uv = _local_mean_and_sd(in_blocks(eeg_uv, second))[1][channel, corners[1] // second]
    spike = (
        (duration_s >= DURATION_S[0])
        & (duration_s <= DURATION_S[1])
        & (amplitude_uv > settings.min_amplitude_uv)
        & (amplitude_uv > settings.background_ratio * _PEAK_TO_PEAK_PER_SD * background_sd_uv)
    )
    if ecg_uv is not None:
        spike &= ~_is_heartbeat(eeg_uv, rate_hz, channel, corners, find_qrs(ecg_uv, rate_hz))
    return Peaks(corners[1, spike], channel[spike], strength[spike])
