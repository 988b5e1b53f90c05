"""Find records that bytes lost or added have put out of step, and get back in step where that is certain."""

import bisect
import math
import re
from dataclasses import replace

import numpy as np

from engine.errors import RecordingError
from engine.recording.formats.edf.annotations import annotation_signals
from engine.recording.formats.edf.header import Header
from engine.recording.formats.edf.records import decode_counts
from engine.recording.formats.openfile import OpenFile
from engine.text import clock, counted

_ONSET = re.compile(rb"[+-]\d{1,20}(?:[.,]\d{0,20})?\x14\x14")
_ONSET_BYTES = 48
_MAX_SLIPS = 8
_SEARCH_BYTES = 4 << 20
_MAX_RECORD_BYTES = 1 << 20
_TEXT_PROBE_BYTES, _FEWEST_LINE_ENDS = 256 << 10, 16
_SEAM_VALUES = 150
_SMOOTHER = math.log(1.6)
_COPY_AGAIN = "Copy it again, in binary mode, or export it again."


def _check_not_text(file: OpenFile, header: Header) -> None:
    raw = file.read(header.data_start, min(_TEXT_PROBE_BYTES, file.size - header.data_start))
    if _FEWEST_LINE_ENDS <= raw.count(b"\n") == raw.count(b"\r\n"):
        raise RecordingError(
            f"The file was copied as text, which added bytes and shifted its samples. {_COPY_AGAIN}"
        )


class _Stamps:
    """EDF+ opens each record's annotations with its onset, which shows where the record lies."""

    def __init__(self, file: OpenFile, header: Header, signal: int) -> None:
        self._file, self._size, self._offset = file, header.record_bytes, header.offsets[signal]

    def at(self, start: int) -> bool:
        position = start + self._offset
        raw = self._file.read(position, min(_ONSET_BYTES, self._file.size - position))
        return bool(_ONSET.match(raw.removeprefix(b" ")))

    def first_unstamped(self, start: int) -> int | None:
        """Counted from the record at `start`; None if the last whole record is in step with that."""
        starts = range(start, self._file.size - self._size + 1, self._size)
        if not starts or self.at(starts[-1]):
            return None
        return bisect.bisect(starts, False, key=lambda start: not self.at(start))

    def next_record(self, position: int) -> int | None:
        """The start of the first record whose onset lies past here, and which the next record bears out."""
        raw = self._file.read(position, min(_SEARCH_BYTES, self._file.size - position))
        for start in (position + found.start() - self._offset for found in _ONSET.finditer(raw)):
            after = start + self._size
            if after == self._file.size or (after + self._size <= self._file.size and self.at(after)):
                return start
        return None


def _by_onsets(file: OpenFile, header: Header, signal: int) -> tuple[Header, list[str]]:
    stamps, size, declared = _Stamps(file, header, signal), header.record_bytes, header.records
    # The damage lies between two onsets, so a record with samples on that side of its onset may hold it.
    samples_after, samples_before = header.offsets[signal + 1] < size, header.offsets[signal] > 0
    first = 0
    for _ in range(_MAX_SLIPS + 1):
        sound = stamps.first_unstamped(header.position(first))
        if sound is None:
            break
        bad = first + sound
        found = stamps.next_record(header.position(bad - 1, signal) + 1 if bad else header.data_start)
        if found is None or (found - header.position(bad)) % size == 0:
            break
        if not bad and declared and found > header.data_start and found + declared * size == file.size:
            return replace(header, data_start=found), [_skipped(found - header.data_start)]
        first = max(bad - samples_after, first)
        slip = first, found + size * samples_before - header.position(first)
        header = replace(header, slips=(*header.slips, slip))
    else:
        raise RecordingError(
            f"The file is damaged in many places, and its samples are shifted. {_COPY_AGAIN}"
        )
    if not header.slips:
        return header, []
    warning = (
        f"The file is damaged in {counted(len(header.slips), 'place')}, first about "
        f"{clock(header.slips[0][0] * header.record_s, tenths=False)} into its data: bytes were lost or "
        "added. The records there were left out, and the rest were read. Copy it again."
    )
    return replace(header, records=first + (file.size - header.position(first)) // size), [warning]


def _skipped(count: int) -> str:
    return f"The header is {counted(count, 'byte')} longer than it says; those were skipped."


def _steps(file: OpenFile, header: Header, start: int) -> tuple[float, float]:
    """How far the signals jump from the record at `start` to the next, and just before, as logarithms."""
    counts = decode_counts(file.read(start, 2 * header.record_bytes), header.sample_bytes).astype(float)
    edges = np.unique(header.offsets) // header.sample_bytes
    last = counts[edges[1:] - 1]
    across, within = np.log1p(np.abs([counts[edges[-1] + edges[:-1]] - last, counts[edges[1:] - 2] - last]))
    return float(across.mean()), float(within.mean())


def _by_seams(file: OpenFile, header: Header) -> tuple[Header, list[str]]:
    """Without onsets, see whether the signals join better if the records are counted from the file's end."""
    whole, spare = divmod(file.size - header.data_start, header.record_bytes)
    seams, needed = min(whole, header.records or whole) - 1, math.ceil(_SEAM_VALUES / len(header.signals))

    def is_shifted(records: range) -> bool:
        starts = [header.position(record) for record in records]
        own, shifted = (np.array([_steps(file, header, at + by) for at in starts]) for by in (0, spare))
        # Under strong hum any two samples differ, so the seam must also be rougher than the signal itself.
        smoothest = np.minimum(own[:, 1], shifted[:, 1])
        return all(np.median(own[:, 0] - other) > _SMOOTHER for other in (shifted[:, 0], smoothest))

    if seams < needed or not is_shifted(range(seams - needed, seams)):
        return header, []
    if whole == header.records and is_shifted(range(1)) and is_shifted(range(needed)):
        return replace(header, data_start=header.data_start + spare), [_skipped(spare)]
    raise RecordingError(
        f"The file is damaged: bytes were lost or added inside it, so its samples are shifted. {_COPY_AGAIN}"
    )


def realigned(file: OpenFile, header: Header) -> tuple[Header, list[str]]:
    """The header with each record's true place, and warnings. Raises RecordingError."""
    size, data_bytes = header.record_bytes, file.size - header.data_start
    if not header.record_s or not 0 < size < data_bytes or data_bytes % size == 0:
        return header, []
    _check_not_text(file, header)
    if size > _MAX_RECORD_BYTES:
        return header, []
    signals = annotation_signals(header)
    return _by_onsets(file, header, signals[0]) if signals else _by_seams(file, header)
