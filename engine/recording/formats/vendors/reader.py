"""Open a vendor's study through MNE, and keep its pauses on the clock."""

import bisect
import io
import logging
import shlex
import shutil
import sys
import tempfile
import threading
import warnings
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import numpy as np

from engine.arrays import Floats
from engine.errors import RecordingError
from engine.recording.formats import limits
from engine.recording.formats.kinds import FileKind
from engine.recording.formats.openfile import OpenFile
from engine.recording.formats.source import Source
from engine.recording.formats.text import TextDecoder
from engine.recording.formats.vendors.study import VendorStudy
from engine.recording.model import Segment

_BATCH_VALUES = 1 << 21
# Standard output, warning filters and MNE's log level belong to the whole process.
_OPENING = threading.Lock()


def _unreadable(kind: FileKind, error: Exception) -> RecordingError:
    cause = " ".join(str(error).split())[:120] or type(error).__name__
    return RecordingError(
        f"This {kind} file is damaged, or of a version that is not read ({cause}). {limits.EXPORT_AGAIN}"
    )


class _MneStore:
    def __init__(self, kind: FileKind, study: VendorStudy, firsts: Sequence[int]) -> None:
        self._kind, self._raw, self._firsts = kind, study.raw, firsts
        self._file, self._lock = OpenFile(study.data_path), threading.Lock()
        # MNE opens the file anew for each read, so what counts is whatever bears its name.
        self._file.watch(self._file.size, by_name=True)

    def read(self, signals: Sequence[int], segment: int, start: int, stop: int) -> Floats:
        rows = np.empty((len(signals), stop - start), np.float32)
        first, batch = self._firsts[segment] + start, _BATCH_VALUES // len(self._raw.ch_names)
        for at in range(0, stop - start, batch):
            end = min(at + batch, stop - start)
            try:
                with self._lock, np.errstate(all="ignore"):
                    values = self._raw.get_data(list(signals), first + at, first + end) * 1e6
            except Exception as error:
                raise _unreadable(self._kind, error) from None
            finally:
                self._file.check_unchanged()
            # Editors blank rejected stretches with NaN. As zeros they are flat, and so are not screened.
            rows[:, at:end] = np.where(np.abs(values) < limits.MAX_VALUE, values, 0)
        return rows

    def fingerprint(self) -> str:
        return self._file.sha256()

    def check_unchanged(self, *, thorough: bool = False) -> None:
        self._file.check_unchanged(thorough=thorough)


@contextmanager
def _quietly() -> Iterator[None]:
    """MNE prints and logs to standard output, which must hold results alone."""
    with _OPENING, redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        logger = logging.getLogger("mne")
        was_disabled, logger.disabled = logger.disabled, True
        try:
            yield
        finally:
            logger.disabled = was_disabled


def _require_mne(kind: FileKind) -> None:
    try:
        import_module("mne.io")
    except ImportError:
        raise RecordingError(
            f"{kind} files need the `vendors` extra. In SecondRead's source folder run `pipx install --force "
            f"'.[vendors]'`, or add MNE with `{shlex.quote(sys.executable)} -m pip install mne`. "
            "Or export the study as EDF+."
        ) from None


def _source(kind: FileKind, study: VendorStudy, text_warnings: Sequence[str]) -> Source:
    count = int(study.sample_count)
    if count <= 0 or not study.signals or not study.signals[0].rate_hz > 0:
        raise RecordingError(f"The file has a header but no data. {limits.EXPORT_AGAIN}")
    rate_hz = study.signals[0].rate_hz
    lost_s = {0: 0.0} | {sample: seconds for sample, seconds in sorted(study.pauses) if 0 < sample < count}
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
        store=_MneStore(kind, study, firsts),
        patient=study.patient,
        start_date=study.start.date() if study.start else None,
        start_time=study.start.time() if study.start else None,
        annotations=tuple(notes),
        warnings=(*study.warnings, *too_many, *text_warnings),
    )


def read_vendor(path: Path, kind: FileKind, encoding: str | None) -> Source:
    _require_mne(kind)
    decoder, stage = TextDecoder(encoding), Path(tempfile.mkdtemp(prefix="secondread-"))
    try:
        with _quietly():
            study = import_module(f".{kind.name.lower()}", __package__).read(path, stage, decoder)
        source = _source(kind, study, decoder.warnings)
    except BaseException as error:
        shutil.rmtree(stage, ignore_errors=True)
        # MNE reports a bad file with whatever exception its parsing happens to meet.
        if isinstance(error, Exception) and not isinstance(error, RecordingError):
            raise _unreadable(kind, error) from None
        raise
    weakref.finalize(source.store, shutil.rmtree, stage, ignore_errors=True)
    return source
