"""The store's tables, their rows as objects, and the migration from earlier versions. See docs/privacy.md."""

import sqlite3
import zlib
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from engine.review.storage import entries, version_1
from engine.review.storage.log import Action, Subject

VERSION = 3
_FIRST_WITH_NAMES = 3
APPLICATION_ID = int.from_bytes(b"2ndR")
_TABLES = (
    """CREATE TABLE studies (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        length_s REAL NOT NULL, digest TEXT NOT NULL,
        head_s REAL, head_digest TEXT,
        rate_hz REAL, first_place INTEGER, first_sketch BLOB, layout TEXT, sketch BLOB,
        checksum INTEGER NOT NULL)""",
    """CREATE TABLE actions (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        study INTEGER NOT NULL REFERENCES studies,
        reader TEXT NOT NULL, made_at TEXT NOT NULL, undoes INTEGER, screened_by TEXT NOT NULL,
        entries TEXT NOT NULL,
        checksum INTEGER NOT NULL)""",
    "CREATE INDEX actions_by_study ON actions (study)",
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {VERSION}",
)


class StudyRow(NamedTuple):
    """One copy of a study at one length. From version 1 it has a head; with EEG that varies, a sketch."""

    id: int | None
    length_s: float
    digest: str
    head_s: float | None = None
    head_digest: str | None = None
    rate_hz: float | None = None
    first_place: int | None = None
    first_sketch: bytes | None = None
    layout: str | None = None
    sketch: bytes | None = None


def create(connection: sqlite3.Connection) -> None:
    for statement in _TABLES:
        connection.execute(statement)


def migrate(connection: sqlite3.Connection, version: int) -> None:
    """Within the caller's transaction. Studies and actions keep their numbers."""
    if version == 2:
        # Its rows are valid as they stand; the number keeps an older release from misreading new ones.
        connection.execute(f"PRAGMA user_version = {VERSION}")
        return
    studies = connection.execute("SELECT id, length_s, digest, head_s, head_digest FROM studies").fetchall()
    actions = version_1.read_actions(connection)
    for table in ("entries", "actions", "studies"):
        connection.execute(f"DROP TABLE {table}")
    create(connection)
    for study in studies:
        write_study(connection, StudyRow(*study))
    for action in actions:
        write_action(connection, action)


def verify(connection: sqlite3.Connection, version: int) -> None:
    """Raises sqlite3.DatabaseError. SQLite checks its own structure, but not what the rows hold."""
    if connection.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
        raise sqlite3.DatabaseError("its structure is broken")
    if connection.execute("PRAGMA foreign_key_check").fetchone():
        raise sqlite3.DatabaseError("rows are missing")
    if version == 1:
        version_1.verify(connection)
        return
    for table in ("studies", "actions"):
        if any(_checksum(row[1:-1]) != row[-1] for row in connection.execute(f"SELECT * FROM {table}")):
            raise sqlite3.DatabaseError("a row has been altered")


def read_study(connection: sqlite3.Connection, number: int) -> StudyRow:
    return StudyRow(*connection.execute("SELECT * FROM studies WHERE id = ?", (number,)).fetchone()[:-1])


def write_study(connection: sqlite3.Connection, row: StudyRow) -> int:
    return _write(connection, "studies", row)


def read_actions(connection: sqlite3.Connection, studies: Collection[int], after: int = 0) -> list[Action]:
    query = f"SELECT * FROM actions WHERE study IN ({_listed(studies)}) AND id > ? ORDER BY id"
    return [
        Action(number, study, reader, datetime.fromisoformat(at), entries.from_json(text, by), undoes, by)
        for number, study, reader, at, undoes, by, text, _ in connection.execute(query, (after,))
    ]


def count_actions(connection: sqlite3.Connection, studies: Collection[int], up_to: int) -> int:
    query = f"SELECT count(*) FROM actions WHERE study IN ({_listed(studies)}) AND id <= ?"
    return int(connection.execute(query, (up_to,)).fetchone()[0])


def write_action(connection: sqlite3.Connection, action: Action) -> int:
    """One whose number is 0 gets the next."""
    made_at, text = action.made_at.isoformat(timespec="seconds"), entries.as_json(action.entries)
    row = (
        action.study,
        _storable(action.reader),
        made_at,
        action.undoes,
        action.screened_by,
        _storable(text),
    )
    return _write(connection, "actions", (action.number or None, *row))


def erase(connection: sqlite3.Connection, studies: Collection[int]) -> None:
    """In a store of any version."""
    actions = f"FROM actions WHERE study IN ({_listed(studies)})"
    if connection.execute("PRAGMA user_version").fetchone()[0] == 1:
        connection.execute(f"DELETE FROM entries WHERE action IN (SELECT id {actions})")
    connection.execute(f"DELETE {actions}")
    connection.execute(f"DELETE FROM studies WHERE id IN ({_listed(studies)})")


def erase_patient(connection: sqlite3.Connection, studies: Collection[int]) -> None:
    """The actions that hold a typed name and identifier. They hold nothing else."""
    if connection.execute("PRAGMA user_version").fetchone()[0] >= _FIRST_WITH_NAMES:
        query = f"DELETE FROM actions WHERE study IN ({_listed(studies)}) AND entries LIKE ?"
        connection.execute(query, (f'[["{Subject.NAME}",%',))


def _write(connection: sqlite3.Connection, table: str, row: Sequence[object]) -> int:
    marks = ", ".join("?" * (len(row) + 1))
    return (
        connection.execute(f"REPLACE INTO {table} VALUES ({marks})", (*row, _checksum(row[1:]))).lastrowid
        or 0
    )


def _checksum(values: Iterable[object]) -> int:
    return zlib.crc32(b"|".join(v if isinstance(v, bytes) else str(v).encode() for v in values))


def _listed(numbers: Collection[int]) -> str:
    return ", ".join(map(str, numbers))


def _storable(text: str) -> str:
    """A login or a pasted note may hold bytes that are not UTF-8."""
    return text.encode(errors="replace").decode()
