"""How many records a file really holds, whatever its header says."""

import bisect
import math

import numpy as np

from engine.errors import RecordingError
from engine.recording.formats.edf.annotations import annotation_signals, record_onset_s
from engine.recording.formats.edf.header import Header
from engine.recording.formats.edf.records import decode_counts
from engine.recording.formats.limits import EXPORT_AGAIN
from engine.recording.formats.openfile import OpenFile
from engine.text import clock

_PROBE_SAMPLES = 8192
_LIKE_ROUGHNESS = 10


def _probe(file: OpenFile, header: Header, record: int) -> bytes:
    return file.read(header.position(record), min(header.record_bytes, _PROBE_SAMPLES * header.sample_bytes))


def _roughness(file: OpenFile, header: Header, record: int) -> float:
    steps = np.abs(np.diff(decode_counts(_probe(file, header, record), header.sample_bytes).astype(np.int32)))
    return float(np.median(steps)) if len(steps) else 0.0


def _has_onset(file: OpenFile, header: Header, record: int) -> bool:
    signal = annotation_signals(header)[0]
    width = min(64, header.signals[signal].samples * header.sample_bytes)
    return not math.isnan(record_onset_s(file.read(header.position(record, signal), width)))


def _end_of_data(file: OpenFile, header: Header, trusted: int, whole: int) -> int:
    """Past the first `trusted` records, tell more of the recording from padding or a vendor's trailer."""
    stamped = bool(annotation_signals(header)) and _has_onset(
        file, header, min(max(trusted - 1, 1), whole - 1)
    )
    # A trailer would fill a whole number of records only by chance.
    exact = header.position(whole) == file.size
    known = {0, trusted // 2, trusted - 1} if trusted and not stamped and not exact else ()
    roughest = _LIKE_ROUGHNESS * max((_roughness(file, header, r) + 1 for r in known), default=math.inf)

    def is_trailer(record: int) -> bool:
        if stamped:
            return not _has_onset(file, header, record)
        raw = _probe(file, header, record)
        return len(set(raw)) == 1 or _roughness(file, header, record) > roughest

    return whole if not is_trailer(whole - 1) else bisect.bisect(range(whole), False, trusted, key=is_trailer)


def count_records(file: OpenFile, header: Header) -> tuple[int, list[str]]:
    """The number of records to read, and what to tell the user of it."""
    data_bytes = file.size - header.data_start - sum(count for _, count in header.slips)
    whole = data_bytes // header.record_bytes if header.record_bytes else 0
    declared = header.records

    def length(records: int) -> str:
        return clock(records * header.record_s, tenths=False)

    if whole == 0 and declared == 1 and 0 < header.offsets[1] <= data_bytes:
        return 1, ["The file is cut short, and its last signals are missing. Copy it again to get them."]
    if whole and declared is None:
        whole = _end_of_data(file, header, 0, whole)
    if whole == 0:
        raise RecordingError(f"The file has a header but no data. {EXPORT_AGAIN}")
    if declared is None:
        return whole, [
            "The header gives no length: the recording is still running or was not closed. "
            f"The {length(whole)} in the file so far were read."
        ]
    if whole < declared:
        return whole, [
            f"The file is cut short: it ends after {length(whole)} of the {length(declared)} that its header "
            "promises. Copy it again to get the rest."
        ]
    found = _end_of_data(file, header, declared, whole) if whole > declared else declared
    warnings = []
    if found > declared:
        warnings.append(
            f"The header gives a length of {length(declared)}, but {length(found)} were found and read."
        )
    if found < whole:
        warnings.append(f"{file.size - header.position(found):,} bytes after the last record were ignored.")
    return found, warnings
