"""The header's fields, and where they put each signal in a record."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from engine.errors import RecordingError
from engine.recording.formats.limits import EXPORT_AGAIN, check_signal_count
from engine.recording.formats.openfile import OpenFile
from engine.recording.formats.text import unpadded

BLOCK_BYTES = 256
_SIGNAL_FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_SAMPLES_FIELD = 8
_TEXT_END = 168
"""Of the patient's and the recording's fields, which are the ones that writers let overflow."""
_OVERFLOWS = sorted(range(-16, 161), key=abs)
_MAX_CHARACTER_BYTES = 3
_NUMBER = re.compile(rb"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_ANNOTATION_LABEL = re.compile(rb"[EB]DF\+?[ _]?Annotation", re.IGNORECASE)


@dataclass(frozen=True)
class SignalHeader:
    label: bytes
    unit: bytes
    physical: tuple[float | None, float | None]
    digital: tuple[float | None, float | None]
    samples: int
    """In each record."""
    transducer: bytes = b""
    prefiltering: bytes = b""

    @property
    def holds_annotations(self) -> bool:
        return bool(_ANNOTATION_LABEL.match(self.label))


@dataclass(frozen=True)
class Header:
    family: str
    """'EDF' or 'BDF'."""
    patient: bytes
    recording: bytes
    date: bytes
    time: bytes
    variant: str
    """'+C', '+D', or nothing."""
    data_start: int
    records: int | None
    """As declared; None while the recorder has not filled it in."""
    record_s: float
    signals: tuple[SignalHeader, ...]
    slips: tuple[tuple[int, int], ...] = ()
    """After damage: each record from which on all lie later in the file, and by how many bytes more."""

    @property
    def sample_bytes(self) -> int:
        return 3 if self.family == "BDF" else 2

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """Of each signal in a record, in bytes, and last of the record's end."""
        return tuple(accumulate((signal.samples * self.sample_bytes for signal in self.signals), initial=0))

    @property
    def record_bytes(self) -> int:
        return self.offsets[-1]

    def position(self, record: int, signal: int = 0) -> int:
        slipped = sum(count for first, count in self.slips if first <= record)
        return self.data_start + slipped + record * self.record_bytes + self.offsets[signal]

    def batches(self, first: int, end: int, most: int) -> Iterator[tuple[int, int]]:
        """These records in runs that lie together in the file: the first of each, and its length."""
        edges = [first, *(record for record, _ in self.slips if first < record < end), end]
        for start, stop in pairwise(edges):
            yield from ((record, min(most, stop - record)) for record in range(start, stop, most))


def is_edf(head: bytes) -> bool:
    """Judge by a file's first bytes. Exporters leave the version blank, or misspell it or BioSemi's mark."""
    if head[1:8].upper() == b"BIOSEMI" or (head[:1] == b"0" and head[1:8] in (b" " * 7, bytes(7))):
        return True
    if _is_self_consistent(head):
        return True
    numbers = (head[:8].strip(b"\0 ") or b"0", head[184:192], head[244:252], head[252:256])
    return all(_number(field) is not None for field in numbers) and _number(numbers[0]) in (0, 1)


def _is_self_consistent(head: bytes) -> bool:
    """The header's size is the one that its number of signals makes."""
    count = _count(head[252:256])
    return count is not None and _count(head[184:192]) == BLOCK_BYTES * (count + 1)


def _number(field: bytes) -> float | None:
    """Exporters write numbers in their PC's locale, with a decimal comma."""
    text = unpadded(field).replace(b",", b".").replace(b" ", b"")
    return float(text) if _NUMBER.fullmatch(text) and math.isfinite(float(text)) else None


def _count(field: bytes) -> int | None:
    value = _number(field)
    return int(value) if value is not None and value.is_integer() and 0 <= value < 1e9 else None


def _damaged(what: str, field: bytes) -> RecordingError:
    shown = ascii(unpadded(field).decode("latin-1"))
    return RecordingError(f"The EDF header is damaged: it gives {shown} as {what}. {EXPORT_AGAIN}")


def _overflow(start: bytes) -> int:
    """By how many bytes the fields after the text lie too late, as when a name was padded by its letters."""

    def fits(shift: int) -> bool:
        head = start[:_TEXT_END] + start[_TEXT_END + shift :]
        return head[184:185].isdigit() and head[252:253].isdigit() and _is_self_consistent(head)

    return next(filter(fits, _OVERFLOWS), 0)


def _columns(raw: bytes, count: int) -> tuple[list[list[bytes]], int]:
    """Each field of each signal, and the bytes that they take.

    Some writers pad by characters, so that each µ or é in UTF-8 pushes all that follows.
    """
    edges = list(pairwise(accumulate((w for w in _SIGNAL_FIELD_BYTES for _ in range(count)), initial=0)))
    fields = [raw[start:end] for start, end in edges]

    def in_place(found: list[bytes]) -> bool:
        return all(re.fullmatch(rb"\d+ *", field) for field in found[_SAMPLES_FIELD * count :][:count])

    if not in_place(fields):
        text = raw.decode("utf-8", "surrogateescape")
        by_character = [text[start:end].encode("utf-8", "surrogateescape") for start, end in edges]
        fields = by_character if in_place(by_character) else fields
    return [fields[index::count] for index in range(count)], sum(map(len, fields))


def _signal_headers(file: OpenFile, start: int, count_field: bytes) -> tuple[tuple[SignalHeader, ...], int]:
    """And where they end."""
    count = _count(count_field)
    if not count:
        raise _damaged("the number of signals", count_field)
    check_signal_count(count)
    if file.size < start + BLOCK_BYTES * count:
        raise RecordingError(
            f"The file is cut short inside its header, which lists {count} signals. Copy or export it again."
        )
    most = min(_MAX_CHARACTER_BYTES * BLOCK_BYTES * count, file.size - start)
    columns, size = _columns(file.read(start, most), count)
    found = []
    for index, column in enumerate(columns):
        label, transducer, unit, low, high, low_count, high_count, filters, samples_field, _ = column
        samples = _count(samples_field)
        if samples is None:
            raise _damaged(f"the samples per record of signal {index + 1}", samples_field)
        physical, digital = (_number(low), _number(high)), (_number(low_count), _number(high_count))
        texts = unpadded(transducer), unpadded(filters)
        found.append(SignalHeader(unpadded(label), unpadded(unit), physical, digital, samples, *texts))
    return tuple(found), start + size


def read_header(file: OpenFile) -> Header:
    if file.size < BLOCK_BYTES:
        raise RecordingError("The file is too short to hold an EDF header. Copy or export it again.")
    start = file.read(0, min(file.size, 2 * BLOCK_BYTES))
    overflow = _overflow(start)
    head = start[:_TEXT_END] + start[_TEXT_END + overflow :]
    texts = start[8 : _TEXT_END + overflow]
    # Without EDF+'s opening word to tell, the patient's field is the likelier to have overflowed.
    patient_bytes = texts.find(b"Startdate", 64) if overflow and b"Startdate" in texts[64:] else 80 + overflow
    signals, data_start = _signal_headers(file, BLOCK_BYTES + overflow, head[252:256])
    record_s = _number(head[244:252])
    # Only a file of annotations, with at most a checksum beside them, may give its records no length.
    timeless = record_s == 0 and all(signal.holds_annotations or signal.samples <= 1 for signal in signals)
    if record_s is None or (record_s < 1e-6 and not timeless):
        raise _damaged("the length of a record", head[244:252])
    variant = re.match(rb"[EB]DF(\+[CD])", unpadded(head[192:236]).upper())
    header = Header(
        family="BDF" if head[1:8].upper() == b"BIOSEMI" else "EDF",
        patient=texts[:patient_bytes],
        recording=texts[patient_bytes:],
        date=unpadded(head[168:176]),
        time=unpadded(head[176:184]),
        variant=variant[1].decode() if variant else "",
        data_start=data_start,
        records=_count(head[236:244]) or None,
        record_s=record_s,
        signals=signals,
    )
    return _fitted(
        header, file.size, _count(head[184:192]) or 0, says_24_bit=head[192:195] in (b"24B", b"BDF")
    )


def _fitted(header: Header, file_bytes: int, declared_start: int, *, says_24_bit: bool) -> Header:
    """Where fields disagree on the layout, the one that explains the file's size to the byte is right."""
    layouts = [header]
    if declared_start > header.data_start:
        layouts.append(replace(header, data_start=declared_start))
    if says_24_bit:
        layouts.append(replace(header, family="BDF"))
    return next((h for h in layouts if h.records and h.position(h.records) == file_bytes), header)
