"""A file held open for positioned reads, which threads can share."""

import hashlib
import os
import stat
import time
import weakref
from contextlib import suppress
from pathlib import Path

from engine.errors import RecordingError, StudyChanged

_HASH_BLOCK_BYTES = 1 << 23
"""Large, since after each block the hashing waits its turn behind any busy thread."""
_HEAD_BYTES, _PROBE_BYTES, _PROBES = 256, 256, 48
_COARSEST_TIMESTAMP_NS = 2 * 10**9
_DO_NOT_USE = "so it may now be another patient's. Open it again."
_SHORTER = f"The file became shorter after it was opened, {_DO_NOT_USE}"
_REWRITTEN = f"The file was rewritten after it was opened, {_DO_NOT_USE}"


def stamp(status: os.stat_result) -> tuple[int, ...]:
    """Differs after any write, provided that the one before it had `settled`."""
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def settled(status: os.stat_result) -> bool:
    """Two writes in quick succession can leave the same times on a file."""
    return time.time_ns() - status.st_ctime_ns > _COARSEST_TIMESTAMP_NS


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
        self._path, self._opened = path.absolute(), status
        self._head = self._pread(0, min(self.size, _HEAD_BYTES))
        self._watched_bytes, self._free, self._by_name = 0, slice(0), False
        self._probes = b""
        self._digests: tuple[str, str] | None = None
        self._probed = stamp(status) if settled(status) else None
        self._hashed = stamp(status)
        self._change: str | None = None

    def read(self, position: int, count: int) -> bytes:
        return self.read_spaced(position, count, count or 1, 1)[0]

    def read_spaced(self, position: int, count: int, spacing: int, times: int) -> list[bytes]:
        """`count` bytes at each of `times` evenly spaced positions."""
        pieces = [self._pread(at, count) for at in range(position, position + spacing * times, spacing)]
        self.check_unchanged()
        return pieces

    def sha256(self) -> str:
        """Of the file as it was when opened."""
        if self._digests is None:
            digests = self._hash()
            self.check_unchanged(thorough=True)
            self._digests = digests
        return self._digests[1]

    def watch(self, count: int, *, free: slice = slice(0), by_name: bool = False) -> None:
        """From now on the first `count` bytes must stay as they are, but for those at `free` in the head.

        With `by_name`, a file that takes this one's name is held to that in its place.
        """
        self._watched_bytes, self._free, self._by_name = count, free, by_name
        self._probes = self._probe()

    def check_unchanged(self, *, thorough: bool = False) -> None:
        """Raises StudyChanged, and from then on always. It costs one `stat` while the file lies untouched.

        A file that is growing is compared at a few places only, unless `thorough`.
        """
        if self._watched_bytes and not self._change:
            self._change = self._find_change(thorough)
        if self._change:
            raise StudyChanged(self._change)

    def _find_change(self, thorough: bool) -> str | None:
        status = self._status()
        now = stamp(status)
        if status.st_size < self._watched_bytes:
            return _SHORTER
        if now != self._probed:
            head = bytearray(self._pread(0, len(self._head)))
            head[self._free] = self._head[self._free]
            if head != self._head or self._probe() != self._probes:
                return _REWRITTEN
            self._probed = now if settled(status) else None
        grown = status.st_size > self.size
        if self._digests is None:
            # With nothing more to compare, a write that added nothing must have altered something.
            written = not grown and status.st_mtime_ns != self._opened.st_mtime_ns
            return _REWRITTEN if written and self._pread(0, len(self._head)) == self._head else None
        if now != self._hashed and (thorough or not grown):
            if self._hash()[0] != self._digests[0]:
                return _REWRITTEN
            self._hashed = now
        return None

    def _status(self) -> os.stat_result:
        if self._by_name:
            with suppress(OSError):
                if not os.path.samestat(self._path.stat(), os.fstat(self._descriptor)):
                    successor = os.open(self._path, os.O_RDONLY | os.O_NONBLOCK)
                    os.dup2(successor, self._descriptor, inheritable=False)
                    os.close(successor)
        try:
            return os.fstat(self._descriptor)
        except OSError as error:
            raise _unreadable(error) from None

    def _probe(self) -> bytes:
        first = min(len(self._head), self._watched_bytes)
        count = min(_PROBE_BYTES, self._watched_bytes - first)
        room = self._watched_bytes - first - count
        return b"".join(self._pread(first + room * n // (_PROBES - 1), count) for n in range(_PROBES))

    def _hash(self) -> tuple[str, str]:
        """The SHA-256 of the watched bytes, and of all."""
        found, digests, start = hashlib.sha256(self._head), [], len(self._head)
        for end in (max(self._watched_bytes, start), self.size):
            for position in range(start, end, _HASH_BLOCK_BYTES):
                found.update(self._pread(position, min(_HASH_BLOCK_BYTES, end - position)))
            digests.append(found.hexdigest())
            start = end
        return digests[0], digests[1]

    def _pread(self, position: int, count: int) -> bytes:
        try:
            piece = os.pread(self._descriptor, count, position)
        except OSError as error:
            raise _unreadable(error) from None
        if len(piece) < count:
            raise StudyChanged(_SHORTER)
        return piece


def _unreadable(error: OSError) -> RecordingError:
    return RecordingError(f"The file cannot be read: {error.strerror}. Check the disk or network share.")
