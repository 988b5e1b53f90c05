"""A table that grows by chunks, and leaves the memory once it is large."""

import tempfile
from contextlib import suppress
from typing import IO

import numpy as np

from engine.arrays import Table

_MOST_IN_MEMORY_BYTES = 2 << 20
"""About three hours' waves."""


class Rows:
    """Past its limit it moves to a private file that has no name, and so ends with the process.

    The system can then give that memory to the workers, or to other users. Without room there, it stays.
    """

    def __init__(self, row_type: np.dtype[np.void]) -> None:
        self._type, self._recent = row_type, bytearray()
        self._file: IO[bytes] | None = None
        self._filed_bytes, self._may_file = 0, True

    def add(self, rows: Table) -> None:
        # One growing buffer, since joining a list of tables would briefly double the memory.
        self._recent += rows.tobytes()
        if self._may_file and (self._file or len(self._recent) > _MOST_IN_MEMORY_BYTES):
            self._may_file = self._file_recent()

    def table(self) -> Table:
        """It may be changed in place."""
        if self._file is None:
            return np.frombuffer(self._recent, dtype=self._type)
        with self._file as file:
            if self._may_file:
                return np.asarray(np.memmap(file, dtype=self._type, mode="r+"))
            file.seek(0)
            self._recent[:0] = file.read()[: self._filed_bytes]
        return np.frombuffer(self._recent, dtype=self._type)

    def _file_recent(self) -> bool:
        with suppress(OSError):
            self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (`table` closes it)
            if self._file.write(self._recent) == len(self._recent):
                self._filed_bytes += len(self._recent)
                self._recent = bytearray()
                return True
        return False
