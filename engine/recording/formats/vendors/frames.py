"""A data file that is a bare array of samples, in binary or as lines of text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import RecordingError
from engine.recording.formats.limits import EXPORT_AGAIN
from engine.recording.formats.openfile import OpenFile

_PROBES, _PROBE_FRAMES = 3, 128
_CLEARLY_SMOOTHER = 0.75
_ALONG_A_SIGNAL, _EVEN_ACROSS_THE_FRAME = 0.6, 1.4
"""Along one signal the next value is much the likest, and equally so wherever a frame is taken to begin."""
_BLOCK_BYTES = 4 << 20


class Frames(Protocol):
    """A frame is one sample of every signal. They are counted without the pauses."""

    def read(self, signals: Sequence[int], start: int, stop: int) -> Floats:
        """A row per signal, of any numeric type. Safe to use from several threads."""


@dataclass(frozen=True)
class BinaryFrames:
    file: OpenFile
    value_type: str
    """As numpy names it."""
    signal_count: int
    by_signal: bool = False
    """Each signal is stored whole, and not frame by frame."""
    header_bytes: int = 0
    trailer_bytes: int = 0

    @property
    def value_bytes(self) -> int:
        return np.dtype(self.value_type).itemsize

    @property
    def data_bytes(self) -> int:
        return max(self.file.size - self.header_bytes - self.trailer_bytes, 0)

    @property
    def count(self) -> int:
        return self.data_bytes // (self.signal_count * self.value_bytes)

    @property
    def spare_bytes(self) -> int:
        return self.data_bytes % (self.signal_count * self.value_bytes)

    def _values(self, first: int, count: int) -> Floats:
        raw = self.file.read(self.header_bytes + first * self.value_bytes, count * self.value_bytes)
        return np.frombuffer(raw, self.value_type)

    def read(self, signals: Sequence[int], start: int, stop: int) -> Floats:
        if self.by_signal:
            return np.array([self._values(signal * self.count + start, stop - start) for signal in signals])
        frames = self._values(start * self.signal_count, (stop - start) * self.signal_count)
        return frames.reshape(-1, self.signal_count).T[list(signals)]

    def check_layout(self) -> None:
        """A value is most like the one a frame later, which tells a frame's true length from the data."""
        count = self.signal_count
        if self.by_signal or count < 6 or self.count < _PROBE_FRAMES:
            return
        firsts = np.linspace(0, self.count - _PROBE_FRAMES, _PROBES + 2, dtype=int)[1:-1] * count
        with np.errstate(all="ignore"):
            values = np.array([self._values(first, _PROBE_FRAMES * count) for first in firsts], float)
        values = np.where(np.isfinite(values), values, 0)
        # Two frames are no candidate: under hum near half the rate, a value is most like the next but one.
        lags = range(max(count // 2, count - 40) - 2, min(2 * count, count + 40) + 2)
        steps = {lag: float(np.median(np.abs(values[:, lag:] - values[:, :-lag]))) for lag in (1, *lags)}
        to_next = np.abs(np.diff(values))[:, : 1 - count].reshape(-1, count).mean(axis=0)
        if (
            steps[1] < _ALONG_A_SIGNAL * steps[count]
            and to_next.max() < _EVEN_ACROSS_THE_FRAME * to_next.min()
        ):
            raise RecordingError(
                "The header says that the channels are interleaved, but the data file holds one after "
                "another. Export the study again."
            )
        best = min(lags[2:-2], key=steps.__getitem__)
        rivals = (count, best - 2, best - 1, best + 1, best + 2)
        if steps[best] < _CLEARLY_SMOOTHER * min(steps[lag] for lag in rivals):
            raise RecordingError(
                f"The header lists {count} channels, but the data file holds {best}, or values of another "
                "type. Copy or export the study again."
            )


class TextFrames:
    """A line per frame."""

    def __init__(
        self, file: OpenFile, signal_count: int, skip_lines: int, skip_columns: int, *, decimal_comma: bool
    ) -> None:
        self._file, self._columns = file, slice(skip_columns, skip_columns + signal_count)
        self._decimal_comma = decimal_comma
        ends: list[Ints] = [np.zeros(1, int)]
        for at in range(0, file.size, _BLOCK_BYTES):
            block = np.frombuffer(file.read(at, min(_BLOCK_BYTES, file.size - at)), np.uint8)
            ends.append(np.flatnonzero(block == ord("\n")) + at + 1)
        edges = np.concatenate([*ends, [file.size]])[skip_lines:]
        # Blank lines are too short to hold a value of each signal, and so is a last line cut off early.
        full = np.flatnonzero(np.diff(edges) > max(2, 2 * signal_count - 2))
        self._starts, self._ends, self.count = edges[full], edges[full + 1], len(full)

    def read(self, signals: Sequence[int], start: int, stop: int) -> Floats:
        first = int(self._starts[start])
        text = self._file.read(first, int(self._ends[stop - 1]) - first).decode("utf-8-sig", "replace")
        text = re.sub("[,;]", " ", text.replace(",", ".") if self._decimal_comma else text)
        rows = [words for line in text.split("\n") if (words := line.split())]
        try:
            if len(rows) == stop - start and all(len(row) == self._columns.stop for row in rows):
                return np.array([row[self._columns] for row in rows], float).T[list(signals)]
        except ValueError:
            pass
        raise RecordingError(
            "This BrainVision study is stored as text, and its lines are not one number per channel, as its "
            f"header says. {EXPORT_AGAIN}"
        )
