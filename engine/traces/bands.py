"""A chunk in the frequency bands that candidates are picked and verified in.

Nothing above 45 Hz is used, so a study sampled at 100 Hz is judged like one sampled at 2 kHz.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Floats, Ints
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ, low_pass_gain

BAND_RATE_HZ = RATE_HZ // 2
PAD_S = 2
"""Mirrored signal at each end, so that a wave at the edge of a segment has surroundings."""
_BLOCK = BAND_RATE_HZ // 2
_BACKGROUND_BLOCKS = 15
_QUIETEST_UV = 0.5


@dataclass(frozen=True)
class Bands:
    """Rows are electrodes, at `BAND_RATE_HZ`. Column 0 lies `PAD_S` before the chunk's first sample."""

    smooth_uv: Floats
    """1-32 Hz."""
    sharp_uv: Floats
    """4-28 Hz, where a spike or sharp wave stands out best."""
    muscle_uv: Floats
    """32-45 Hz."""
    smooth_level_uv: Floats
    """The background: the median, over 7.5 s, of the RMS of each half second."""
    sharp_level_uv: Floats

    @staticmethod
    def column(sample: Ints) -> Ints:
        return sample // 2 + PAD_S * BAND_RATE_HZ

    @staticmethod
    def block(column: Ints) -> Ints:
        return column // _BLOCK

    def sharpness(self) -> Floats:
        """The sharp band in multiples of its background, which counts as no less than most of the head's."""
        level = np.maximum(self.sharp_level_uv, 0.7 * self.sharp_level_uv.mean(axis=0))
        rows = len(level)
        by_block: Floats = self.sharp_uv.reshape(rows, -1, _BLOCK) / level[:, :, None]
        return by_block.reshape(rows, -1)


def split_bands(chunk: Chunk) -> Bands:
    from scipy import fft

    count, pad = chunk.eeg_uv.shape[1], PAD_S * RATE_HZ
    size = fft.next_fast_len(-(-(count + 2 * pad) // RATE_HZ), real=True) * RATE_HZ
    padded = np.pad(chunk.eeg_uv, ((0, 0), (pad, size - count - pad)), mode="symmetric")
    spectrum = fft.rfft(padded, overwrite_x=True)[:, : size // 4 + 1]
    del padded
    smooth, sharp, muscle = (fft.irfft(spectrum * gain, overwrite_x=True) for gain in _gains(size))
    return Bands(smooth, sharp, muscle, _background_level(smooth), _background_level(sharp))


@lru_cache(maxsize=8)
def _gains(size: int) -> Floats:
    hz = np.arange(size // 4 + 1) * (RATE_HZ / size)
    smooth = low_pass_gain(hz, 32) * (1 - (hz / hz[-1]) ** 8)
    sharp = smooth * low_pass_gain(hz, 30) * (1 - np.exp(-((hz / 4) ** 2))) ** 1.5
    muscle = np.exp(-(((hz - 38) / 6.5) ** 4))
    return np.array([smooth / 2, sharp / 2, muscle / 2], dtype=np.float32)


def _background_level(band_uv: Floats) -> Floats:
    blocks = band_uv.reshape(len(band_uv), -1, _BLOCK)
    power = np.einsum("ebs,ebs->eb", blocks, blocks) / _BLOCK
    half = _BACKGROUND_BLOCKS // 2
    around = sliding_window_view(np.pad(power, ((0, 0), (half, half)), "reflect"), 2 * half + 1, axis=1)
    level: Floats = np.maximum(np.sqrt(np.sort(around, axis=2)[:, :, half]), _QUIETEST_UV)
    return level


def windows(signal: Floats, row: Ints, column: Ints, before: int, after: int) -> Floats:
    """One row's samples around each column: (wave, time)."""
    return sliding_window_view(signal, before + after, axis=1)[row, column - before]


def patches(signal: Floats, column: Ints, before: int, after: int) -> Floats:
    """Every row's samples around each column: (wave, electrode, time)."""
    return sliding_window_view(signal, before + after, axis=1).transpose(1, 0, 2)[column - before]
