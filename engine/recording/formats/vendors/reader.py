"""Open a vendor's study, and keep its pauses on the clock."""

import bisect
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from engine.arrays import Floats
from engine.errors import RecordingError
from engine.recording.formats import limits
from engine.recording.formats.edf.timeline import CLOCK_SET_BACK
from engine.recording.formats.kinds import FileKind
from engine.recording.formats.source import Source
from engine.recording.formats.text import TextDecoder
from engine.recording.formats.vendors import brainvision, eeglab, nihon_kohden, persyst
from engine.recording.formats.vendors.study import VendorStudy
from engine.recording.model import Segment

_BATCH_VALUES = 1 << 21
_READERS = {
    FileKind.BRAINVISION: brainvision.read,
    FileKind.EEGLAB: eeglab.read,
    FileKind.NIHON_KOHDEN: nihon_kohden.read,
    FileKind.PERSYST: persyst.read,
}


class _FrameStore:
    def __init__(self, study: VendorStudy, firsts: Sequence[int]) -> None:
        self._frames, self._file, self._firsts = study.frames, study.data, firsts
        self._batch = _BATCH_VALUES // len(study.signals)
        # MNE opens the file anew for each read, so what counts is whatever bears its name.
        self._file.watch(self._file.size, by_name=True)

    def read(self, signals: Sequence[int], segment: int, start: int, stop: int) -> Floats:
        rows, first = np.empty((len(signals), stop - start), np.float32), self._firsts[segment] + start
        for at in range(0, stop - start, self._batch):
            end = min(at + self._batch, stop - start)
            try:
                values = self._frames.read(signals, first + at, first + end)
            finally:
                self._file.check_unchanged()
            # Editors blank rejected stretches with NaN. As zeros they are flat, and so are not screened.
            with np.errstate(all="ignore"):
                rows[:, at:end] = np.where(np.abs(values) < limits.MAX_VALUE, values, 0)
        return rows

    def fingerprint(self) -> str:
        return self._file.sha256()

    def check_unchanged(self, *, thorough: bool = False) -> None:
        self._file.check_unchanged(thorough=thorough)


def _source(kind: FileKind, study: VendorStudy, text_warnings: Sequence[str]) -> Source:
    count = int(study.sample_count)
    if count <= 0 or not study.signals or not study.signals[0].rate_hz > 0:
        raise RecordingError(f"The file has a header but no data. {limits.EXPORT_AGAIN}")
    rate_hz = study.signals[0].rate_hz
    pauses = [(sample, seconds) for sample, seconds in sorted(study.pauses) if 0 < sample < count]
    set_back = [CLOCK_SET_BACK] if any(seconds < 0 for _, seconds in pauses) else []
    lost_s = {0: 0.0} | {sample: max(seconds, 0.0) for sample, seconds in pauses}
    limits.check_pause_count(len(lost_s) - 1)
    firsts, delays_s = list(lost_s), np.cumsum(list(lost_s.values())).tolist()
    segments = tuple(
        Segment(round(first / rate_hz + delay_s, 9), (end - first) / rate_hz)
        for (first, end), delay_s in zip(pairwise([*firsts, count]), delays_s, strict=True)
    )
    notes = [
        replace(
            note,
            time_s=float(note.time_s)
            + delays_s[bisect.bisect(firsts, note.time_s * rate_hz + 1e-6, lo=1) - 1],
            duration_s=float(note.duration_s),
            text=note.text[: limits.MAX_ANNOTATION_CHARACTERS],
        )
        for note in sorted(study.notes, key=lambda note: note.time_s)[: limits.MAX_ANNOTATIONS]
        if note.text and max(abs(note.time_s), abs(note.duration_s)) <= limits.MAX_SPAN_S
    ]
    too_many = [limits.TOO_MANY_ANNOTATIONS] if len(study.notes) > limits.MAX_ANNOTATIONS else []
    return Source(
        format=kind.value,
        signals=study.signals,
        segments=segments,
        store=_FrameStore(study, firsts),
        patient=study.patient,
        start_date=study.start.date() if study.start else None,
        start_time=study.start.time() if study.start else None,
        annotations=tuple(notes),
        warnings=(*study.warnings, *set_back, *too_many, *text_warnings),
    )


def read_vendor(path: Path, kind: FileKind, encoding: str | None) -> Source:
    decoder = TextDecoder(encoding)
    study = _READERS[kind](path, decoder)
    return _source(kind, study, decoder.warnings)
