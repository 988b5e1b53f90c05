"""The SQLite file that holds decisions: its privacy, its backup and its errors. See docs/privacy.md."""

import os
import shlex
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from engine.errors import StoreError
from engine.home import data_folder, make_private, whole_file
from engine.recording.formats.openfile import settled, stamp
from engine.review.storage import schema
from engine.review.storage.scratch import remove_abandoned

_LOCK_WAIT_S = 5.0
_BACKUP_EVERY_S = 60
_LOCK_FAILURES = (
    sqlite3.SQLITE_IOERR_LOCK,
    sqlite3.SQLITE_IOERR_RDLOCK,
    sqlite3.SQLITE_IOERR_CHECKRESERVEDLOCK,
)
_DAMAGED = "decisions.damaged"
_EARLIER_VERSIONS = range(1, schema.VERSION)
# Closing any descriptor of a file drops the whole process's locks on it, so threads take turns.
_TURN = threading.RLock()
_verified: dict[Path, tuple[tuple[int, ...], bool]] = {}
"""Each file's stamp when it was last known to be sound, and whether it had settled by then."""
Remove = Callable[[sqlite3.Connection, Collection[int]], None]


def store_path() -> Path:
    return data_folder() / "decisions.sqlite3"


def backup_path() -> Path:
    return data_folder() / "decisions.backup.sqlite3"


def version_path(version: int) -> Path:
    """Where a store of an earlier version is kept as it was before its migration."""
    return data_folder() / f"decisions.version-{version}.sqlite3"


def _copies() -> list[Path]:
    """The latest first."""
    return [backup_path(), *map(version_path, reversed(_EARLIER_VERSIONS))]


@contextmanager
def reading(*, afresh: bool = False) -> Iterator[sqlite3.Connection | None]:
    """One consistent view of the store; None while nothing has been stored. It creates no store.

    `afresh` does not rely on a check for damage that a write could have followed unseen.
    """
    path = store_path()
    with _explained("read", path), _TURN:
        if not path.exists():
            yield None
            return
        with closing(_connect(path)) as connection:
            connection.execute("BEGIN")
            if _sound_version(connection, path, afresh=afresh) in _EARLIER_VERSIONS:
                connection.execute("ROLLBACK")
                with suppress(StoreError), writing():
                    pass
                connection.execute("BEGIN")
            if (version := _sound_version(connection, path)) not in _EARLIER_VERSIONS:
                yield connection if version else None
                return
            # Where the file cannot be migrated, as on a read-only disk, a copy in memory is.
            with closing(_migrated_in_memory(connection, version)) as copy:
                yield copy


@contextmanager
def writing(*, back_up: bool = False) -> Iterator[sqlite3.Connection]:
    """One transaction, which is on the disk when the block ends or else has left no trace."""
    path = store_path()
    with _explained("saved", path), _TURN:
        _prepare(path)
        with path.open("rb") as file, closing(_connect(path)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            if (version := _sound_version(connection, path)) == 0:
                schema.create(connection)
            elif version in _EARLIER_VERSIONS:
                _copy(file, version_path(version))
                schema.migrate(connection, version)
            yield connection
            connection.execute("COMMIT")
            # The decision is safe by now, whatever becomes of the backup.
            with suppress(OSError, sqlite3.Error):
                _verified[path] = stamp(path.stat()), False
                if back_up or not 0 <= time.time() - _saved_at(backup_path()) < _BACKUP_EVERY_S:
                    connection.execute("BEGIN IMMEDIATE")
                    _copy(file, backup_path())


def erase(find: Callable[[sqlite3.Connection], Collection[int]], remove: Remove = schema.erase) -> list[Path]:
    """Remove the studies that `find` gives from the store and from every copy that we made of it.

    Returns the copies that are too damaged to be searched.
    """
    damaged = []
    with writing(back_up=True) as connection:
        studies = find(connection)
        remove(connection, studies)
        backup_path().unlink(missing_ok=True)
        _remove_partial_copies()
        remove_abandoned()
        for copy in sorted({*data_folder().glob("decisions.*.sqlite3"), *data_folder().glob(_DAMAGED)}):
            if not _is_sound(copy):
                damaged.append(copy)
                continue
            with _explained("erased", copy), closing(_connect(copy)) as old:
                # A copy that was set aside belongs to another store, whose studies have other numbers.
                with closing(_migrated_in_memory(old, _sound_version(old, copy))) as searchable:
                    numbers = {*find(searchable), *(studies if copy in _copies() else ())}
                old.execute("BEGIN IMMEDIATE")
                remove(old, numbers)
                old.execute("COMMIT")
    return damaged


def missing_store_warning() -> str:
    """Empty unless the store has gone while a sound copy of it is left."""
    path = store_path()
    if os.path.lexists(path) or not (offer := _offer(path, "")):
        return ""
    return f"The store of decisions is missing, so studies look unreviewed. {offer}"


def _migrated_in_memory(connection: sqlite3.Connection, version: int) -> sqlite3.Connection:
    copy = sqlite3.connect(":memory:", isolation_level=None)
    connection.backup(copy)
    if version in _EARLIER_VERSIONS:
        schema.migrate(copy, version)
    return copy


def _remove_partial_copies() -> None:
    """Those of a process that was killed. Copies are made under the store's lock, so call this under it."""
    for partial in data_folder().glob("decisions.*.part"):
        partial.unlink(missing_ok=True)


def _prepare(path: Path) -> None:
    make_private(path.parent)
    if not path.exists():
        # They belong to a store that was moved away, and may be all that is left of it.
        for copy in _copies():
            _set_aside(copy)
        # SQLite would create the file readable by all, and gives its journal the file's mode.
        os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
    if path.stat().st_mode & 0o077:
        path.chmod(path.stat().st_mode & 0o600)


def _connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=_LOCK_WAIT_S, isolation_level=None)
    try:
        # A commit is the removal of the journal, which only EXTRA syncs.
        connection.execute("PRAGMA synchronous = EXTRA")
        connection.execute("PRAGMA secure_delete = ON")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _sound_version(connection: sqlite3.Connection, path: Path, *, afresh: bool = False) -> int:
    """0 for a store that has yet to be filled. Call it within a transaction."""
    tables, status = connection.execute("SELECT 1 FROM sqlite_master").fetchone(), path.stat()
    if tables is None:
        if status.st_size or backup_path().exists():
            raise sqlite3.DatabaseError("it has been emptied")
        return 0
    owner, version, pages, page_bytes = (
        int(connection.execute(f"PRAGMA {name}").fetchone()[0])
        for name in ("application_id", "user_version", "page_count", "page_size")
    )
    if owner != schema.APPLICATION_ID:
        raise StoreError(f"{path} is not a store of SecondRead's. Move it away, or set SECONDREAD_HOME.")
    if version > schema.VERSION:
        raise StoreError(f"The decisions in {path} were saved by a newer SecondRead. Upgrade to open them.")
    if _verified.get(path) not in ((stamp(status), True), (stamp(status), afresh)):
        if status.st_size < pages * page_bytes:
            raise sqlite3.DatabaseError("it is cut short")
        schema.verify(connection, version)
        _verified[path] = stamp(status), settled(status)
    return version


def _copy(file: BinaryIO, target: Path) -> None:
    _remove_partial_copies()
    with whole_file(target, "decisions.", ".part") as partial, partial.open("wb") as out:
        file.seek(0)
        shutil.copyfileobj(file, out)


def _saved_at(path: Path) -> float:
    return path.stat().st_mtime if path.exists() else 0.0


def _set_aside(path: Path) -> None:
    with suppress(FileNotFoundError):
        path.rename(path.with_stem(f"{path.stem}.{datetime.fromtimestamp(_saved_at(path)):%Y%m%d-%H%M%S}"))


@contextmanager
def _explained(verb: str, path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error, UnicodeDecodeError) as error:
        raise StoreError(f"Decisions cannot be {verb}: {_cause_and_remedy(error, path)}") from error


def _cause_and_remedy(error: Exception, path: Path) -> str:
    elsewhere = "or set SECONDREAD_HOME to another folder."
    if isinstance(error, OSError):
        return f"{error.strerror or error} ({path.parent}). Put that right, {elsewhere}"
    no_locks = f"{path.parent} is on a network disk without file locks"
    local = "set SECONDREAD_HOME to a folder on a local disk."
    if (code := getattr(error, "sqlite_errorcode", 0)) in _LOCK_FAILURES:
        return f"{path} cannot be locked. If {no_locks}, {local}"
    match code & 0xFF:
        case sqlite3.SQLITE_FULL:
            return f"the disk that holds {path.parent} is full. Free some space, {elsewhere}"
        case sqlite3.SQLITE_IOERR:
            return f"the disk that holds {path.parent} is full or failing. Free some space, {elsewhere}"
        case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
            return f"{path} is read-only or not yours. Make it and its folder writable, {elsewhere}"
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            # SQLite reports ENOLCK as if the lock were taken.
            return f"another program has locked {path}: close it and try again. Or {no_locks}: {local}"
    # Python's own errors quote the text that it could not decode, which may be a note on a patient.
    cause = "" if "decode" in str(error) else f" ({error})"
    offer = _offer(path, f"mv {path.name} {_DAMAGED} && ")
    own = "Restore it from a backup of your own, or move it away to start afresh."
    return f"{path} is damaged{cause}, and was left as it is. {offer or own}"


def _offer(path: Path, first: str) -> str:
    """The command that restores the latest sound copy, after `first`; empty if there is none."""
    for copy in _copies() if path == store_path() else ():
        if _is_sound(copy):
            folder = shlex.quote(str(path.parent))
            return (
                f"To go back to the backup of {datetime.fromtimestamp(_saved_at(copy)):%Y-%m-%d %H:%M}, run: "
                f"cd {folder} && {first}cp {copy.name} {path.name}"
            )
    return ""


def _is_sound(copy: Path) -> bool:
    with suppress(OSError, sqlite3.Error, UnicodeDecodeError, StoreError), _TURN:
        if copy.exists():
            with closing(_connect(copy)) as connection:
                return _sound_version(connection, copy, afresh=True) > 0
    return False
