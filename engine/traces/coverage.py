"""Sum up what could not be read, so that the reader knows what was really screened."""

from bisect import bisect
from dataclasses import dataclass

import numpy as np

from engine.arrays import Ints
from engine.recording.model import Recording
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.quality import Quality
from engine.traces.stage import Stage


@dataclass(frozen=True)
class Coverage:
    """What was and was not screened."""

    screened_s: float
    share: float
    """Of the recorded time, 0 to 1."""
    left_out: tuple[tuple[str, str], ...] = ()
    """Electrodes that were unusable for most of the study, each with the cause: 'flat' or 'noisy'."""
    unreadable_s: tuple[tuple[float, float], ...] = ()
    calibrating_s: tuple[tuple[float, float], ...] = ()
    """Those of `unreadable_s` that hold a calibration signal."""
    faults: tuple[tuple[str, str, float], ...] = ()
    """Each electrode with its commonest fault, and the share of the screened time that it had any."""

    @property
    def left_out_electrodes(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.left_out)


@dataclass(frozen=True)
class ChunkQuality:
    seconds: Ints
    """(electrode, `Quality`): how many of the seconds that were screened."""
    unreadable_s: list[tuple[float, float]]
    calibrating_s: list[float]
    """The start of each second that holds a calibration signal."""


class CoverageTally(Stage[ChunkQuality]):
    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._seconds = np.zeros((len(recording.electrodes), len(Quality)), dtype=int)
        self._unreadable_s: list[tuple[float, float]] = []
        self._calibrating_s: list[float] = []

    def measure(self, chunk: Chunk) -> ChunkQuality:
        assert chunk.grades is not None
        core = slice(chunk.core.start // RATE_HZ, -(-chunk.core.stop // RATE_HZ))
        readable, grades = chunk.usable[:, core].any(axis=0), chunk.grades[:, core]
        seconds = (grades[:, readable, None] == np.arange(len(Quality))).sum(axis=1)
        edges = np.flatnonzero(np.diff(~readable, prepend=False, append=False)) + core.start
        edges_s = chunk.start_s + np.minimum(edges, chunk.core.stop / RATE_HZ)
        unreadable_s = list(zip(edges_s[::2].tolist(), edges_s[1::2].tolist(), strict=True))
        calibrating_s = chunk.start_s + core.start + np.flatnonzero(grades[0] == Quality.CALIBRATION)
        return ChunkQuality(seconds, unreadable_s, calibrating_s.tolist())

    def add(self, measure: ChunkQuality) -> None:
        self._seconds += measure.seconds
        self._calibrating_s += measure.calibrating_s
        for start_s, end_s in measure.unreadable_s:
            if self._unreadable_s and abs(start_s - self._unreadable_s[-1][1]) < 0.01:
                start_s = self._unreadable_s.pop()[0]
            self._unreadable_s.append((round(start_s, 3), round(end_s, 3)))

    def finish(self) -> Coverage:
        faults = tuple(
            (name, Quality(1 + int(row[1:].argmax())).name.lower(), float(row[1:].sum() / max(row.sum(), 1)))
            for name, row in zip(self._recording.electrodes, self._seconds, strict=True)
        )
        lost_s = sum(end_s - start_s for start_s, end_s in self._unreadable_s)
        screened_s = max(round(self._recording.duration_s - lost_s, 2), 0.0)
        return Coverage(
            screened_s=screened_s,
            share=min(screened_s / self._recording.duration_s, 1.0),
            left_out=tuple((name, fault) for name, fault, share in faults if share > 0.5),
            unreadable_s=tuple(self._unreadable_s),
            calibrating_s=tuple(span_s for span_s in self._unreadable_s if self._calibrates(*span_s)),
            faults=faults,
        )

    def _calibrates(self, start_s: float, end_s: float) -> bool:
        seconds = bisect(self._calibrating_s, end_s - 0.01) - bisect(self._calibrating_s, start_s - 0.01)
        # A square wave is flat between its steps, and the seconds beside it are left out with it.
        return 4 * seconds >= end_s - start_s
