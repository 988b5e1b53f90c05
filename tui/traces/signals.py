"""Filtered traces for the screen, kept in tiles so that scrolling and redrawing do not filter again."""

from collections.abc import Collection
from functools import lru_cache

import numpy as np

from engine.arrays import Floats, Ints
from engine.events import Event, Kind
from engine.recording.model import Recording
from engine.traces.filtering import BLOCK_S, RATE_HZ, Filters, Traces, read_traces
from engine.traces.montage import Derivation, Montage, derivations, derive_uv
from tui.traces.overlay import AFTER_S, BEFORE_S

_TILES_KEPT = 12
_HOP_REACH_S = 2.0
_SMOOTHING = np.hanning(9) / np.hanning(9).sum()


class Signals:
    def __init__(self, recording: Recording, left_out: Collection[str]) -> None:
        self._recording, self._left_out = recording, left_out
        self._tile = lru_cache(_TILES_KEPT)(self._read_tile)

    def traces(self, start_s: float, span_s: float, filters: Filters) -> Traces:
        size = BLOCK_S * RATE_HZ
        start, count = round(start_s * RATE_HZ), round(span_s * RATE_HZ)
        parts = [
            (self._tile(tile, filters), slice(max(start - tile * size, 0), start + count - tile * size))
            for tile in range(start // size, (start + count - 1) // size + 1)
        ]
        eeg_uv = np.concatenate([tile.eeg_uv[:, part] for tile, part in parts], axis=1)
        ecg = [tile.ecg_uv[part] for tile, part in parts if tile.ecg_uv is not None]
        return Traces(
            start / RATE_HZ, self._recording.electrodes, eeg_uv, np.concatenate(ecg) if ecg else None
        )

    def next_peak_s(self, time_s: float, on: str | Derivation, direction: int, filters: Filters) -> float:
        """The next crest or trough that stands out from the ripple; a short step where there is none.

        An electrode is taken against the average. On a trace, for measuring, smaller waves count too.
        """
        traces = self.traces(time_s - _HOP_REACH_S, 2 * _HOP_REACH_S, filters)
        row_uv = self._against_average(traces, on) if isinstance(on, str) else derive_uv(traces, [on])[0]
        peaks = _peaks(np.nan_to_num(row_uv), 1.0 if isinstance(on, str) else 0.5)
        ahead_s = (traces.start_s + peaks / RATE_HZ - time_s) * direction
        ahead_s = ahead_s[ahead_s > 0.025]
        return time_s + direction * (float(ahead_s.min()) if len(ahead_s) else _HOP_REACH_S / 4)

    def aligned(self, event: Event, electrode: str, filters: Filters) -> Floats:
        """The wave with its peak `BEFORE_S` in. A burst gives the sharpest peak of its first second."""
        search_s = min(event.duration_s, 1.0) if event.kind is Kind.BURST else 0.0
        # Read past the tiles, which a cluster's far-flung members would flush.
        stop_s = event.time_s + search_s + AFTER_S + 0.1
        row_uv = self._against_average(
            read_traces(self._recording, event.time_s - BEFORE_S, stop_s, filters), electrode
        )
        searched = round(BEFORE_S * RATE_HZ) + np.arange(int(search_s * RATE_HZ) + 1)
        sharpness = row_uv[searched - 6] + row_uv[searched + 6] - 2 * row_uv[searched]
        shift = int(np.nan_to_num(sharpness).argmax())
        return row_uv[shift : shift + round((BEFORE_S + AFTER_S) * RATE_HZ)]

    def _against_average(self, traces: Traces, electrode: str) -> Floats:
        left_out = [name for name in self._left_out if name != electrode]
        shown = derivations(self._recording, Montage.AVERAGE, left_out, electrode)
        row_uv: Floats = derive_uv(traces, [d for d in shown if d.electrode == electrode]).sum(axis=0)
        return row_uv

    def _read_tile(self, tile: int, filters: Filters) -> Traces:
        return read_traces(self._recording, tile * BLOCK_S, (tile + 1) * BLOCK_S, filters)


def _peaks(row_uv: Floats, share_of_median: float) -> Ints:
    """Found on the smoothed row, and moved to the very tip, which smoothing shifts."""
    wave_uv = np.convolve(row_uv, _SMOOTHING, "same")
    turns = np.flatnonzero(np.diff(np.sign(np.diff(wave_uv)))) + 1
    swings_uv = np.diff(wave_uv[turns])
    heights_uv = np.minimum(np.abs(swings_uv[:-1]), np.abs(swings_uv[1:]))
    if not len(heights_uv):
        return turns
    kept = heights_uv >= share_of_median * np.median(heights_uv)
    near = (turns[1:-1][kept, None] + np.arange(-2, 3)).clip(0, len(row_uv) - 1)
    tips = (row_uv[near] * np.sign(swings_uv[:-1][kept, None])).argmax(axis=1)
    return np.asarray(near[np.arange(len(near)), tips])
