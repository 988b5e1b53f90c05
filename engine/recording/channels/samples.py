"""A file's stored values as electrode potentials in µV."""

import hashlib
from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Floats
from engine.recording.channels.resampling import read_resampled
from engine.recording.formats.source import Source

DIGEST_PLACES, DIGEST_SAMPLES, _DIGEST_SIGNALS = 32, 128, 64


def digested_signals(source: Source) -> list[int]:
    """Stores of decisions hold digests of just these, so the choice can never change."""
    rates_hz = [signal.rate_hz for signal in source.signals]
    rate_hz = max(rates_hz, key=lambda hz: (rates_hz.count(hz), hz), default=None)
    return [index for index, hz in enumerate(rates_hz) if hz == rate_hz][:_DIGEST_SIGNALS]


class FileSamples:
    def __init__(
        self,
        source: Source,
        rate_hz: float,
        eeg: Sequence[int],
        ecg: Sequence[int],
        uv_per_unit: Mapping[int, float],
        weights: Floats | None,
    ) -> None:
        self._source, self._rate_hz, self._weights = source, rate_hz, weights
        self._signals, self._eeg_count = (*eeg, *ecg), len(eeg)
        scaled = [(source.signals[index], uv_per_unit[index]) for index in self._signals]
        self._gains_uv = np.array([[signal.gain * uv] for signal, uv in scaled], np.float32)
        self._offsets_uv = np.array([[signal.offset * uv] for signal, uv in scaled], np.float32)
        self._native = [row for row, (signal, _) in enumerate(scaled) if signal.rate_hz == rate_hz]
        self._fingerprint: str | None = None

    def read_uv(self, segment: int, start: int, stop: int) -> Floats:
        if not self._signals or stop <= start:
            rows = self._eeg_count if self._weights is None else len(self._weights)
            return np.zeros((rows + (len(self._signals) > self._eeg_count), max(stop - start, 0)), np.float32)
        rows_uv = self._stored(segment, start, stop)
        rows_uv *= self._gains_uv
        rows_uv += self._offsets_uv
        if len(rows_uv) == self._eeg_count + 2:
            rows_uv[-2] -= rows_uv[-1]
            rows_uv = rows_uv[:-1]
        if self._weights is None:
            return rows_uv
        # Unlike a matrix product, einsum rounds each sample the same way whatever the span's length.
        eeg_uv = np.einsum("ec,cs->es", self._weights, rows_uv[: self._eeg_count])
        return np.concatenate([eeg_uv, rows_uv[self._eeg_count :]])

    def _stored(self, segment: int, start: int, stop: int) -> Floats:
        native = self._source.store.read([self._signals[row] for row in self._native], segment, start, stop)
        if len(native) == len(self._signals):
            return native
        rows = np.empty((len(self._signals), stop - start), np.float32)
        rows[self._native] = native
        for row, signal in enumerate(self._signals):
            if row not in self._native:
                rows[row] = read_resampled(self._source, signal, segment, start, stop, self._rate_hz)
        return rows

    def digest(self, seconds: float) -> str:
        source, found = self._source, hashlib.sha256()
        if not (signals := digested_signals(source)):
            return self.fingerprint()
        rate_hz = source.signals[signals[0]].rate_hz
        ends = np.cumsum([source.sample_count(signals[0], at) for at in range(len(source.segments))])
        total = min(round(seconds * rate_hz), int(ends[-1]))
        for place in sorted({total * step // DIGEST_PLACES for step in range(DIGEST_PLACES)}):
            segment = int(np.searchsorted(ends, place, side="right"))
            first = int(ends[segment - 1]) if segment else 0
            stop = min(place + DIGEST_SAMPLES, total, int(ends[segment]))
            found.update(source.store.read(signals, segment, place - first, stop - first).tobytes())
        return found.hexdigest()

    def fingerprint(self) -> str:
        self._fingerprint = self._fingerprint or self._source.store.fingerprint()
        return self._fingerprint
