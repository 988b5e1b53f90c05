"""A chunk's short-time spectra, from 0.5 Hz. They are made once, and every stage that needs them shares them.

They are complex and of the electrodes, so those of any derivation are a weighted sum of them.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Bools, Floats
from engine.traces.filtering import RATE_HZ, STANDARD_FILTERS, high_pass_gain

WINDOW_S = 4
STEP_S = 2
SLOW_RATE_HZ = 64
HIGH_PASS_HZ = 0.5
_TOP_HZ = 28
"""Above this, recordings differ by their rate and filters."""
HZ = np.arange(_TOP_HZ * WINDOW_S, dtype=np.float32) / WINDOW_S
_BLOCK, _REACH = 64, 16
"""In samples at the working rate: how many are thinned at once, and half the low-pass filter's length."""
_SETTLING_S = 4


@dataclass(frozen=True, eq=False)
class Spectra:
    """Window `n` starts `n * STEP_S` after the chunk's first sample. The last run into a mirror image."""

    thinned_uv: Floats
    """(electrode, sample): the chunk's EEG at `SLOW_RATE_HZ`."""
    wide_uv: Floats
    """The same from `HIGH_PASS_HZ`, so with delta at its true size."""
    waves_uv: Floats
    """(window, electrode, `HZ`), complex, of `wide_uv`."""
    usable_s: Floats
    """(window, electrode): how many of the window's seconds can be read."""

    def derived_uv(self, weights: Floats, windows: slice = slice(None)) -> Floats:
        """(window, derivation, `HZ`), complex, for `weights` as (derivation, electrode)."""
        return np.asarray((weights @ self.waves_uv[windows].view(np.float32)).view(np.complex64))

    def power_uv2(self, weights: Floats, windows: slice = slice(None)) -> Floats:
        """(window, derivation, `HZ`). A band's bins add up to its mean square."""
        return squared(self.derived_uv(weights, windows))

    def readable(self, weights: Floats, least_s: int = WINDOW_S) -> Bools:
        """(window, derivation): each of its electrodes can be read for `least_s` of the window."""
        return np.asarray((self.usable_s < least_s) @ np.abs(weights).T == 0)


def spectra_of(eeg_uv: Floats, usable: Bools) -> Spectra:
    """Of a chunk's `eeg_uv` and `usable`."""
    count = -(-eeg_uv.shape[1] // (STEP_S * RATE_HZ))
    seconds = (count - 1) * STEP_S + WINDOW_S
    thin_uv = thinned_uv(eeg_uv, 0, -(-eeg_uv.shape[1] // _BLOCK) * _BLOCK)
    thin_uv = thin_uv[:, : -(-eeg_uv.shape[1] * SLOW_RATE_HZ // RATE_HZ)]
    wide_uv = _widened_uv(thin_uv)
    windows_uv = windows_of(wide_uv[:, : seconds * SLOW_RATE_HZ], WINDOW_S, STEP_S).transpose(1, 0, 2)
    waves_uv = np.ascontiguousarray(tapered_spectra(windows_uv)[..., : len(HZ)])
    recorded = np.pad(usable, ((0, 0), (0, seconds - usable.shape[1])))
    usable_s = sliding_window_view(recorded, WINDOW_S, axis=1)[:, ::STEP_S].sum(axis=2).T
    return Spectra(thin_uv, wide_uv[:, : thin_uv.shape[1]], waves_uv, usable_s)


def windows_of(rows_uv: Floats, window_s: float, step_s: float) -> Floats:
    """(..., window, sample), of rows at `SLOW_RATE_HZ`."""
    size, step = round(window_s * SLOW_RATE_HZ), round(step_s * SLOW_RATE_HZ)
    return sliding_window_view(rows_uv, size, axis=-1)[..., ::step, :]


def tapered_spectra(windows_uv: Floats) -> Floats:
    """Complex, from 0 Hz. Their squares add up to the mean square of the signal."""
    from scipy import fft

    return np.asarray(fft.rfft(np.multiply(windows_uv, _taper(windows_uv.shape[-1]), order="C")))


def squared(waves_uv: Floats) -> Floats:
    return np.asarray(waves_uv.real**2 + waves_uv.imag**2)


def in_bands(*bands_hz: tuple[float, float], hz: Floats = HZ) -> Floats:
    """(`hz`, band): a product with this sums power from each band's start to just under its end."""
    return np.array([(low <= hz) & (hz < high) for low, high in bands_hz], dtype=np.float32).T


def thinned_uv(eeg_uv: Floats, start: int, stop: int) -> Floats:
    """Working-rate samples `start` to `stop`, a whole number of quarter seconds, at `SLOW_RATE_HZ`."""
    first, last = max(start - _REACH, 0), min(stop + _REACH, eeg_uv.shape[1])
    padded = eeg_uv[:, first:last]
    if last - first < stop - start + 2 * _REACH:
        padded = np.pad(padded, ((0, 0), (first - start + _REACH, stop + _REACH - last)), mode="reflect")
    blocks = np.ascontiguousarray(sliding_window_view(padded, _BLOCK + 2 * _REACH, axis=1)[:, ::_BLOCK])
    return (blocks @ _thinning()).reshape(len(eeg_uv), -1)


@cache
def _thinning() -> Floats:
    """A low-pass filter that gives every fourth sample of a block, as a matrix: far quicker than a loop."""
    step = RATE_HZ // SLOW_RATE_HZ
    offsets = np.arange(_BLOCK + 2 * _REACH)[:, None] - _REACH - np.arange(0, _BLOCK, step)
    taps = np.sinc(offsets / (step + 0.3)) * np.cos(np.pi / 2 * np.clip(offsets / _REACH, -1, 1)) ** 2
    return np.asarray(taps / taps.sum(axis=0), dtype=np.float32)


@cache
def _taper(size: int) -> Floats:
    """A sine: in windows that overlap by half, every sample then counts alike."""
    taper = np.sin(np.pi * (np.arange(size) + 0.5) / size)
    return np.asarray(taper * np.sqrt(2 / size / np.sum(taper**2)), dtype=np.float32)


def _widened_uv(rows_uv: Floats) -> Floats:
    """Trade the standard high-pass for ours, which spares a second pass over the stored signal.

    At least `WINDOW_S` of mirror image follow the rows.
    """
    from scipy import fft

    count, pad = rows_uv.shape[1], _SETTLING_S * SLOW_RATE_HZ
    size = fft.next_fast_len(-(-(count + 2 * pad) // SLOW_RATE_HZ) + WINDOW_S, real=True) * SLOW_RATE_HZ
    spectrum = fft.rfft(np.pad(rows_uv, ((0, 0), (pad, size - count - pad)), mode="symmetric"))
    spectrum *= _widening(size)
    return np.asarray(fft.irfft(spectrum, overwrite_x=True)[:, pad:])


@lru_cache(maxsize=8)
def _widening(size: int) -> Floats:
    hz = np.maximum(np.arange(size // 2 + 1) * (SLOW_RATE_HZ / size), 1e-3)
    gain = high_pass_gain(hz, HIGH_PASS_HZ) / high_pass_gain(hz, STANDARD_FILTERS.high_pass_hz)
    return gain.astype(np.float32)
