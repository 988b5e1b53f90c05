"""Read any span of any signals out of the data records."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.recording.formats.edf.header import Header, SignalHeader
from engine.recording.formats.openfile import OpenFile

_LARGE_RECORD_BYTES = 256 << 10
_BATCH_BYTES = 4 << 20


def _unsigned(signal: SignalHeader, sample_bytes: int) -> bool:
    """Some converters store counts from 0 to 65,535, although EDF asks for signed ones."""
    low, high = signal.digital
    return low is not None and high is not None and low >= 0 and 0.5 < high / (1 << 8 * sample_bytes) < 1


def decode_counts(raw: bytes, sample_bytes: int) -> Ints:
    if sample_bytes == 2:
        return np.frombuffer(raw, "<i2")
    # Each 24-bit sample is read with the byte before it, which the shift drops while it extends the sign.
    overlapping: Ints = np.ndarray((len(raw) // 3,), "<i4", b"\0" + raw, strides=(3,))
    return overlapping >> 8


@dataclass(frozen=True)
class RecordStore:
    file: OpenFile
    header: Header
    indices: tuple[int, ...]
    """The place in the header of each signal that holds samples."""
    first_records: tuple[int, ...]

    def read(self, signals: Sequence[int], segment: int, start: int, stop: int) -> Floats:
        header = self.header
        indices = [self.indices[signal] for signal in signals]
        skipped = self.first_records[segment] * header.signals[indices[0]].samples
        read = self._read_by_signal if header.record_bytes > _LARGE_RECORD_BYTES else self._read_by_record
        rows = read(indices, skipped + start, skipped + max(start, stop))
        for row, index in zip(rows, indices, strict=True):
            if _unsigned(header.signals[index], header.sample_bytes):
                row[row < 0] += 1 << 8 * header.sample_bytes
        return rows

    def fingerprint(self) -> str:
        return self.file.sha256()

    def check_unchanged(self, *, thorough: bool = False) -> None:
        self.file.check_unchanged(thorough=thorough)

    def _read_by_record(self, indices: Sequence[int], start: int, stop: int) -> Floats:
        header = self.header
        per_record = header.signals[indices[0]].samples
        first, end = start // per_record, -(-stop // per_record)
        rows = np.empty((len(indices), end - first, per_record), np.float32)
        for record, count in header.batches(first, end, _BATCH_BYTES // header.record_bytes):
            position = header.position(record)
            size = count * header.record_bytes
            # The only record of a file that was cut short lacks its last signals.
            raw = self.file.read(position, min(size, self.file.size - position)).ljust(size, b"\0")
            counts = decode_counts(raw, header.sample_bytes).reshape(count, -1)
            for row, index in zip(rows[:, record - first : record - first + count], indices, strict=True):
                at = header.offsets[index] // header.sample_bytes
                row[:] = counts[:, at : at + per_record]
        return rows.reshape(len(indices), -1)[:, start - first * per_record : stop - first * per_record]

    def _read_by_signal(self, indices: Sequence[int], start: int, stop: int) -> Floats:
        """For records too large to read whole, as when a converter puts the entire study in one."""
        header = self.header
        per_record, width = header.signals[indices[0]].samples, header.sample_bytes
        rows = np.empty((len(indices), stop - start), np.float32)
        for record in range(start // per_record, -(-stop // per_record)):
            low, high = max(start, record * per_record), min(stop, (record + 1) * per_record)
            for row, index in zip(rows, indices, strict=True):
                position = header.position(record, index) + (low - record * per_record) * width
                raw = self.file.read(position, (high - low) * width)
                row[low - start : high - start] = decode_counts(raw, width)
        return rows
