"""The time-stamped annotation lists of EDF+: each record's onset, and the notes."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from engine.arrays import Floats
from engine.errors import RecordingError
from engine.recording.formats import limits
from engine.recording.formats.edf.header import Header
from engine.recording.formats.openfile import OpenFile
from engine.recording.formats.text import TextDecoder
from engine.recording.model import Annotation

_SECONDS = rb"(?:\d{1,30}(?:[.,]\d{0,30})?|[.,]\d{1,30})(?:[eE][+-]?\d{1,2})?"
_STAMP = re.compile(rb" ?([+-]?%b)(?:\x15(%b)?)?" % (_SECONDS, _SECONDS))
_TIME_KEEPING = re.compile(_STAMP.pattern + rb"\x14(?:\x14|\0|$)")
_LIST = re.compile(rb"[^\0]+")
_SEPARATOR = 0x14
_BARE_BYTES = 24
_BATCH_BYTES = 1 << 20
_BATCH_RECORDS = 4096


@dataclass(frozen=True)
class AnnotationTrack:
    onsets_s: Floats
    """One per record; NaN where a record gives none."""
    notes: list[Annotation]
    warnings: list[str]


def _seconds(text: bytes) -> float:
    return float(text.replace(b",", b"."))


def record_onset_s(raw: bytes) -> float:
    """The time that opens a record's first annotation signal, or NaN."""
    match = _TIME_KEEPING.match(raw)
    return _seconds(match[1]) if match else math.nan


def parse_notes(raw: bytes, decoder: TextDecoder) -> Iterator[Annotation]:
    """The notes in one record of one annotation signal. Lists that make no sense are skipped."""
    for entry in _LIST.finditer(raw):
        first, *texts = entry[0].split(b"\x14")
        stamp, previous = _STAMP.fullmatch(first), first
        for text in texts if stamp else ():
            # Nihon Kohden leaves out the NUL between the time-keeping list and the next.
            if not previous and text[:1] in (b"+", b"-") and (later := _STAMP.fullmatch(text)):
                stamp = later
            elif stamp and (note := decoder.decode(text[: 4 * limits.MAX_ANNOTATION_CHARACTERS])):
                time_s, duration_s = _seconds(stamp[1]), _seconds(stamp[2] or b"0")
                if max(abs(time_s), duration_s) <= 2 * limits.MAX_SPAN_S:
                    yield Annotation(time_s, duration_s, note[: limits.MAX_ANNOTATION_CHARACTERS])
            previous = text


def annotation_signals(header: Header) -> list[int]:
    return [i for i, signal in enumerate(header.signals) if signal.holds_annotations and signal.samples]


def _batches(file: OpenFile, header: Header, signal: int, records: int) -> Iterator[list[bytes]]:
    width = header.signals[signal].samples * header.sample_bytes
    if width > limits.MAX_ANNOTATION_RECORD_BYTES:
        raise RecordingError(
            f"Each record has {width >> 20} MB of annotations, and the limit is "
            f"{limits.MAX_ANNOTATION_RECORD_BYTES >> 20} MB. Export the study again without annotations."
        )
    batch = min(max(1, _BATCH_BYTES // width), _BATCH_RECORDS)
    for first, times in header.batches(0, records, batch):
        yield file.read_spaced(header.position(first, signal), width, header.record_bytes, times)


def _bare_onsets_s(stored: Sequence[bytes]) -> Floats:
    """The onset of each record that holds a plainly written onset and nothing else; NaN for the others.

    That is nearly every record, and a day has 86,400 of them, so they are parsed together.
    """
    rows = np.frombuffer(b"".join(stored), np.uint8).reshape(len(stored), -1)
    head = np.pad(rows[:, :_BARE_BYTES], ((0, 0), (0, 1)))
    end = (head == _SEPARATOR).argmax(axis=1)
    number = head * (np.arange(head.shape[1]) < end[:, None])
    digits, points = ((number - ord("0")) < 10).sum(axis=1), (number == ord(".")).sum(axis=1)
    bare = (head[:, 0] == ord("+")) & (digits > 0) & (points <= 1) & (1 + digits + points == end)
    bare &= (head[np.arange(len(head)), end + 1] == _SEPARATOR) & (np.count_nonzero(rows, axis=1) == end + 2)
    onsets_s = np.full(len(rows), np.nan)
    onsets_s[bare] = number[bare].view(f"S{head.shape[1]}")[:, 0].astype(float)
    return onsets_s


def read_annotations(file: OpenFile, header: Header, records: int, decoder: TextDecoder) -> AnnotationTrack:
    signals = annotation_signals(header)
    onsets_s: list[Floats] = [np.empty(0)]
    notes: list[Annotation] = []
    for signal in signals:
        for stored in _batches(file, header, signal, records):
            found_s = _bare_onsets_s(stored)
            for record in np.flatnonzero(np.isnan(found_s)).tolist():
                found_s[record] = record_onset_s(stored[record])
                notes += islice(parse_notes(stored[record], decoder), limits.MAX_ANNOTATIONS + 1 - len(notes))
            onsets_s += [found_s] if signal == signals[0] else []
    warnings = [limits.TOO_MANY_ANNOTATIONS] if len(notes) > limits.MAX_ANNOTATIONS else []
    return AnnotationTrack(np.concatenate(onsets_s), notes[: limits.MAX_ANNOTATIONS], warnings)
