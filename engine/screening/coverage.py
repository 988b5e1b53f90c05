"""Sum up what could not be read, so that the reader knows what was really screened."""

from bisect import bisect
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Ints
from engine.recording.model import Recording
from engine.screening.result import Coverage
from engine.text import clock
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.quality import Quality

_FULL_MONTAGE = 16
_NOTABLE_SHARE = 0.05
_SPOILT = "are flat, clipped or noisy"
_CALIBRATING = "show one wave on every channel, as in a calibration, and were left out"


@dataclass(frozen=True)
class ChunkQuality:
    seconds: Ints
    """(electrode, `Quality`): how many of the seconds that were screened."""
    unreadable_s: list[tuple[float, float]]
    calibrating_s: list[float]
    """The start of each second that holds a calibration signal."""


def chunk_quality(chunk: Chunk, grades: Ints) -> ChunkQuality:
    core = slice(chunk.core.start // RATE_HZ, -(-chunk.core.stop // RATE_HZ))
    readable = chunk.usable[:, core].any(axis=0)
    seconds = (grades[:, core][:, readable, None] == np.arange(len(Quality))).sum(axis=1)
    edges = np.flatnonzero(np.diff(~readable, prepend=False, append=False)) + core.start
    edges_s = chunk.start_s + np.minimum(edges, chunk.core.stop / RATE_HZ)
    unreadable_s = list(zip(edges_s[::2].tolist(), edges_s[1::2].tolist(), strict=True))
    calibrating_s = chunk.start_s + core.start + np.flatnonzero(grades[0, core] == Quality.CALIBRATION)
    return ChunkQuality(seconds, unreadable_s, calibrating_s.tolist())


@dataclass
class Tally:
    recording: Recording
    _seconds: Ints = field(init=False)
    _unreadable_s: list[tuple[float, float]] = field(default_factory=list)
    _calibrating_s: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._seconds = np.zeros((len(self.recording.electrodes), len(Quality)), dtype=int)

    def add(self, quality: ChunkQuality) -> None:
        self._seconds += quality.seconds
        self._calibrating_s += quality.calibrating_s
        for start_s, end_s in quality.unreadable_s:
            if self._unreadable_s and abs(start_s - self._unreadable_s[-1][1]) < 0.01:
                start_s = self._unreadable_s.pop()[0]
            self._unreadable_s.append((round(start_s, 3), round(end_s, 3)))

    def _spoilt(self) -> list[tuple[str, str, float]]:
        """Each electrode with its commonest fault, and the share of the time that it had any."""
        return [
            (name, Quality(1 + int(row[1:].argmax())).name.lower(), float(row[1:].sum() / max(row.sum(), 1)))
            for name, row in zip(self.recording.electrodes, self._seconds, strict=True)
        ]

    def _unreadable_by_cause(self) -> dict[str, list[tuple[float, float]]]:
        found: dict[str, list[tuple[float, float]]] = {}
        for start_s, end_s in self._unreadable_s:
            seconds = bisect(self._calibrating_s, end_s - 0.01) - bisect(self._calibrating_s, start_s - 0.01)
            # A square wave is flat between its steps, and the seconds beside it are left out with it.
            cause = _CALIBRATING if 4 * seconds >= end_s - start_s else _SPOILT
            found.setdefault(cause, []).append((start_s, end_s))
        return found

    def coverage(self) -> Coverage:
        lost_s = sum(end_s - start_s for start_s, end_s in self._unreadable_s)
        screened_s = max(round(self.recording.duration_s - lost_s, 2), 0.0)
        left_out = tuple((name, fault) for name, fault, share in self._spoilt() if share > 0.5)
        share = min(screened_s / self.recording.duration_s, 1.0)
        return Coverage(screened_s, share, left_out, tuple(self._unreadable_s))

    def warnings(self) -> tuple[str, ...]:
        found, coverage = [], self.coverage()
        for name, fault, share in self._spoilt():
            if share > 0.95:
                found.append(f"{name} is {fault} throughout and was left out.")
            elif share >= _NOTABLE_SHARE:
                found.append(f"{name} is {fault} for {share:.0%} of the study and was left out there.")
        for cause, spans_s in self._unreadable_by_cause().items():
            found.append(
                f"{sum(end_s - start_s for start_s, end_s in spans_s):,.0f} s of the EEG {cause}, first at "
                f"{clock(spans_s[0][0], tenths=False)}; {int(100 * coverage.share)}% was screened."
            )
        count = len(self.recording.electrodes) - len(coverage.left_out)
        if count < _FULL_MONTAGE:
            found.append(
                f"Only {count} of the electrodes can be used, so fields are judged less surely "
                "and discharges elsewhere are missed."
            )
        return tuple(found)
