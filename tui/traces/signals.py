"""Filtered traces for the screen, kept in tiles so that scrolling and redrawing do not filter again."""

from functools import lru_cache

import numpy as np

from engine.arrays import Floats
from engine.events import Event, Kind
from engine.screening.result import Screening
from engine.traces.filtering import BLOCK_S, RATE_HZ, Filters, Traces, read_traces
from engine.traces.montage import Montage, derivations, derive_uv
from tui.traces.overlay import AFTER_S, BEFORE_S

_TILES_KEPT = 12
_HOP_REACH_S = 2.0
_SMOOTHING = np.hanning(9) / np.hanning(9).sum()


class Signals:
    def __init__(self, screening: Screening) -> None:
        self._recording, self._left_out = screening.recording, screening.coverage.left_out_electrodes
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

    def next_peak_s(self, time_s: float, electrode: str, direction: int, filters: Filters) -> float:
        """The next crest or trough that stands out from the ripple; a short step where there is none."""
        traces = self.traces(time_s - _HOP_REACH_S, 2 * _HOP_REACH_S, filters)
        wave_uv = np.convolve(np.nan_to_num(self._against_average(traces, electrode)), _SMOOTHING, "same")
        turns = np.flatnonzero(np.diff(np.sign(np.diff(wave_uv)))) + 1
        swings_uv = np.abs(np.diff(wave_uv[turns]))
        heights_uv = np.minimum(swings_uv[:-1], swings_uv[1:])
        peaks = turns[1:-1][heights_uv >= np.median(heights_uv)] if len(heights_uv) else turns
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
