"""The trends by which a long study is read: each side's spectrogram and amplitude-integrated EEG (aEEG)."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Floats, Table
from engine.background.voltage import SUPPRESSED_UV
from engine.background.windows import quantile_of_readable
from engine.recording.electrodes import ELECTRODES, Side
from engine.recording.model import Recording
from engine.traces.chains import chains_of
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.series import in_blocks
from engine.traces.spectra import SLOW_RATE_HZ, STEP_S, in_bands
from engine.traces.stage import Stage

EDGES_HZ = np.arange(0.5, 20.5, 0.5)
"""Of the spectrogram's bands."""
EPOCH = np.dtype(
    [
        ("start_s", "f8"),
        ("length_s", "f4"),
        # Left, then right. Where a side cannot be read, its steps are 0 and its aEEG is NaN.
        ("steps", "u1", (2, len(EDGES_HZ) - 1)),  # of power, on the scale below
        ("aeeg_uv", "f2", (2, 2)),  # the lower and the upper margin
    ]
)
_LOWEST_DB, _STEP_DB = -40.0, 0.4
_EPOCHS_S, _MOST_EPOCHS = (2, 4, 8, 16, 32), 20_000
"""Epochs lengthen with the study, so that a week's take 2 MB. Each length divides a chunk."""
_AEEG_HZ, _AEEG_SLOPE = (2.0, 15.0), 0.6
"""The gain rises by 12 dB a decade within the band, and is 1 at 10 Hz."""
_MARGIN_S, _MARGINS = 15, (0.1, 0.9)
"""The margins are these quantiles of each second's peak-to-peak voltage, over this long."""


class TrendMeasurer(Stage[Table]):
    def __init__(self, recording: Recording) -> None:
        super().__init__()
        chains = chains_of(recording)
        self._weights = chains.weights
        self._sides = np.array([chains.on(Side.LEFT), chains.on(Side.RIGHT)], np.float32)
        centres = [
            np.add(ELECTRODES[a].position, ELECTRODES[b].position) / 2
            for a, b in (("C3", "P3"), ("C4", "P4"))
        ]
        self._nearness = np.array(centres) @ chains.middle.T
        self._epoch_s = next(
            (s for s in _EPOCHS_S if recording.duration_s / s <= _MOST_EPOCHS), _EPOCHS_S[-1]
        )

    def measure(self, chunk: Chunk) -> Table:
        core = chunk.core_windows
        firsts = np.arange(0, core.stop - core.start, self._epoch_s // STEP_S)
        found = np.zeros(len(firsts), EPOCH)
        starts_s = STEP_S * (core.start + firsts)
        found["start_s"] = chunk.start_s + starts_s
        found["length_s"] = np.diff(starts_s, append=chunk.core.stop / RATE_HZ)
        found["aeeg_uv"] = np.nan
        if chunk.usable.shape[1] >= STEP_S:
            readable = chunk.spectra.readable(self._weights, min(chunk.usable.shape[1], 3))[core]
            counted = self._sides * readable[:, None]
            power_uv2 = counted @ (chunk.spectra.power_uv2(self._weights, core) @ _bands())
            counts = np.add.reduceat(counted.sum(axis=2, keepdims=True), firsts)
            power_db = 10 * np.log10(np.add.reduceat(power_uv2, firsts) / np.maximum(counts, 1) + 1e-9)
            found["steps"] = np.rint((power_db - _LOWEST_DB) / _STEP_DB).clip(1, 255) * (counts > 0)
            found["aeeg_uv"] = self._aeeg_uv(chunk, (starts_s + found["length_s"] / 2).astype(int))
        return found

    def _aeeg_uv(self, chunk: Chunk, seconds: Floats) -> Floats:
        """(second, side, margin), of C3-P3 and C4-P4 or else the nearest derivations that can be read."""
        from scipy import fft

        whole = min(chunk.spectra.thinned_uv.shape[1] // SLOW_RATE_HZ, chunk.usable.shape[1])
        readable = np.abs(self._weights) @ ~chunk.usable[:, :whole] == 0
        rows = (self._nearness + 4 * self._sides + 2 * (readable.mean(axis=1) > 0.5)).argmax(axis=1)
        rows_uv = self._weights[rows] @ chunk.spectra.thinned_uv[:, : whole * SLOW_RATE_HZ]
        size = fft.next_fast_len(whole + 2, real=True) * SLOW_RATE_HZ
        filtered_uv = fft.irfft(fft.rfft(rows_uv, size) * _aeeg_gain(size))[:, : rows_uv.shape[1]]
        swings_uv, known = (
            sliding_window_view(np.pad(values, ((0, 0), (_MARGIN_S // 2,) * 2)), _MARGIN_S, axis=1)[
                :, np.minimum(seconds, whole - 1)
            ]
            for values in (
                np.ptp(in_blocks(filtered_uv, SLOW_RATE_HZ), axis=2),
                readable[rows] & self._sides.any(axis=1, keepdims=True),
            )
        )
        margins_uv = [quantile_of_readable(swings_uv, known, share, 2) for share in _MARGINS]
        return np.asarray(np.minimum(margins_uv, 1e4).transpose(2, 1, 0))

    def finish(self) -> Table:
        """An `EPOCH` after another."""
        return np.concatenate(self.measures)


@lru_cache(1)
def _bands() -> Floats:
    return in_bands(*pairwise(EDGES_HZ))


@lru_cache(8)
def _aeeg_gain(size: int) -> Floats:
    hz = np.maximum(np.fft.rfftfreq(size, 1 / SLOW_RATE_HZ), 1e-3)
    band = 1 / (1 + (_AEEG_HZ[0] / hz) ** 8) / (1 + (hz / _AEEG_HZ[1]) ** 16)
    return np.asarray(band * (hz / 10) ** _AEEG_SLOPE, np.float32)


@dataclass(frozen=True, eq=False)
class Trends:
    """Each method averages between `edges_s`, and gives NaN for a column in which nothing can be read."""

    epochs: Table
    windows: Table | None
    """The background's, if it was measured."""

    @property
    def epoch_s(self) -> float:
        return float(self.epochs["length_s"].max())

    def amplitude_uv(self, edges_s: Floats) -> Floats:
        """(column, side, band). Averaged as power, one artifact would fill its column."""
        epochs = _within(self.epochs, edges_s)
        of_step = np.r_[np.nan, 10 ** ((_LOWEST_DB + _STEP_DB * np.arange(1, 256)) / 20)].astype(np.float32)
        sides = (
            _means(epochs["start_s"], epochs["length_s"], of_step[epochs["steps"][:, n]], edges_s)
            for n in (0, 1)
        )
        return np.stack(list(sides), axis=1)

    def aeeg_uv(self, edges_s: Floats) -> Floats:
        """(column, side, margin)."""
        epochs = _within(self.epochs, edges_s)
        logs = np.log(epochs["aeeg_uv"].astype(np.float32).clip(0.1)).reshape(-1, 4)
        return np.asarray(
            np.exp(_means(epochs["start_s"], epochs["length_s"], logs, edges_s)).reshape(-1, 2, 2)
        )

    def rightward_db(self, edges_s: Floats) -> Floats:
        """How much higher the right side is than the left, in what is faster than delta."""
        if self.windows is None:
            return np.full(len(edges_s) - 1, np.nan)
        windows = _within(self.windows, edges_s)
        return _means(windows["start_s"], STEP_S, windows["rightward_db"][:, None], edges_s)[:, 0]

    def suppressed_share(self, edges_s: Floats) -> Floats:
        if self.windows is None:
            return np.full(len(edges_s) - 1, np.nan)
        windows = _within(self.windows, edges_s)
        seconds_uv = windows["voltage_uv"].reshape(-1, 1)
        starts_s = (windows["start_s"][:, None] + np.arange(STEP_S)).ravel()
        return _means(
            starts_s, 1, np.where(np.isnan(seconds_uv), np.nan, seconds_uv < SUPPRESSED_UV), edges_s
        )[:, 0]


def _within(table: Table, edges_s: Floats) -> Table:
    """With one more at each end, so never none."""
    first, last = np.searchsorted(table["start_s"], edges_s[[0, -1]])
    return table[max(first - 1, 0) : last + 1]


def _means(starts_s: Floats, lengths_s: Floats | float, values: Floats, edges_s: Floats) -> Floats:
    """(column, value), each row weighed by the time that it shares with the column."""
    lengths_s = np.broadcast_to(lengths_s, starts_s.shape)[:, None]
    at = (np.searchsorted(starts_s, edges_s, side="right") - 1).clip(0)
    left_s = (starts_s[at, None] + lengths_s[at] - edges_s[:, None]).clip(0, lengths_s[at])

    def integral(rows: Floats) -> Floats:
        so_far: Floats = np.cumsum(rows * lengths_s, axis=0, dtype=float)[at] - rows[at] * left_s
        return so_far[1:] - so_far[:-1]

    known_s = integral(~np.isnan(values))
    return np.asarray(
        integral(np.nan_to_num(values).astype(np.float32)) / np.where(known_s > 1e-3, known_s, np.nan)
    )
