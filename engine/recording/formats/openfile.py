"""A file held open for positioned reads, which threads can share."""

import hashlib
import os
import stat
import weakref
from pathlib import Path

from engine.errors import RecordingError

_HASH_BLOCK_BYTES = 1 << 20


class OpenFile:
    """Stays readable if the file is renamed. Its size is that at opening, even if it is still growing."""

    def __init__(self, path: Path) -> None:
        try:
            # Without O_NONBLOCK, opening a named pipe would wait for ever.
            self._descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
        except (FileNotFoundError, NotADirectoryError):
            raise RecordingError("There is no such file. Check the path.") from None
        except PermissionError:
            raise RecordingError("You may not read this file. Ask its owner for permission.") from None
        except OSError as error:
            raise RecordingError(f"The file cannot be opened: {error.strerror}. Check the path.") from None
        weakref.finalize(self, os.close, self._descriptor)
        status = os.fstat(self._descriptor)
        if stat.S_ISDIR(status.st_mode):
            raise RecordingError("This is a folder. Name one of the studies in it.")
        if not stat.S_ISREG(status.st_mode):
            raise RecordingError("This is a pipe or a device. Save the study as a file first.")
        self.size = status.st_size

    def read(self, position: int, count: int) -> bytes:
        return self.read_spaced(position, count, count or 1, 1)[0]

    def read_spaced(self, position: int, count: int, spacing: int, times: int) -> list[bytes]:
        """`count` bytes at each of `times` evenly spaced positions."""
        descriptor = self._descriptor
        try:
            pieces = [
                os.pread(descriptor, count, at) for at in range(position, position + spacing * times, spacing)
            ]
        except OSError as error:
            raise RecordingError(
                f"The file cannot be read: {error.strerror}. Check the disk or network share."
            ) from None
        if sum(map(len, pieces)) < count * times:
            raise RecordingError("The file became shorter while it was being read. Open it again.")
        return pieces

    def sha256(self) -> str:
        found = hashlib.sha256()
        for position in range(0, self.size, _HASH_BLOCK_BYTES):
            found.update(self.read(position, min(_HASH_BLOCK_BYTES, self.size - position)))
        return found.hexdigest()
