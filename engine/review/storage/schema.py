"""The store's tables, their rows as objects, and the migration from version 1. See docs/privacy.md."""

import json
import sqlite3
import zlib
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from engine.events import Kind
from engine.review.decisions import Choice, Wave
from engine.review.storage.log import Action, Entry, Subject

VERSION = 2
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
_SUBJECTS = {subject.value: subject for subject in Subject}
_KINDS = {kind.value: kind for kind in Kind}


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


def migrate(connection: sqlite3.Connection) -> None:
    """From version 1, within the caller's transaction. Studies and actions keep their numbers."""
    studies = connection.execute("SELECT id, length_s, digest, head_s, head_digest FROM studies").fetchall()
    actions = _version_1_actions(connection)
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
        for texts in connection.execute("SELECT head_digest, digest FROM studies"):
            _check_text(*texts)
        _version_1_actions(connection)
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
        Action(number, study, reader, datetime.fromisoformat(at), _entries(json.loads(entries)), undoes, by)
        for number, study, reader, at, undoes, by, entries, _ in connection.execute(query, (after,))
    ]


def count_actions(connection: sqlite3.Connection, studies: Collection[int], up_to: int) -> int:
    query = f"SELECT count(*) FROM actions WHERE study IN ({_listed(studies)}) AND id <= ?"
    return int(connection.execute(query, (up_to,)).fetchone()[0])


def write_action(connection: sqlite3.Connection, action: Action) -> int:
    """One whose number is 0 gets the next."""
    entries = [(subject, value, unseen, *(wave or ())) for subject, value, wave, unseen in action.entries]
    made_at, text = action.made_at.isoformat(timespec="seconds"), json.dumps(entries, ensure_ascii=False)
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
    """In a store of either version."""
    actions = f"FROM actions WHERE study IN ({_listed(studies)})"
    if connection.execute("PRAGMA user_version").fetchone()[0] == 1:
        connection.execute(f"DELETE FROM entries WHERE action IN (SELECT id {actions})")
    connection.execute(f"DELETE {actions}")
    connection.execute(f"DELETE FROM studies WHERE id IN ({_listed(studies)})")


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


def _entries(rows: Iterable[Sequence[Any]]) -> tuple[Entry, ...]:
    return tuple(
        Entry(_SUBJECTS[row[0]], row[1], Wave(_KINDS[row[3]], *row[4:]) if len(row) > 3 else None, row[2])
        for row in rows
    )


def _version_1_actions(connection: sqlite3.Connection) -> list[Action]:
    """It has no checksums, so whatever that version would not have written counts as damage."""
    entries: dict[int, list[Entry]] = {}
    try:
        for _, action, subject, value, kind, *wave in connection.execute("SELECT * FROM entries ORDER BY id"):
            entries.setdefault(action, []).append(_version_1_entry(Subject(subject), value, kind, *wave))
        actions = [
            Action(number, study, reader, datetime.fromisoformat(at), tuple(entries.get(number, ())), undoes)
            for number, study, reader, at, undoes in connection.execute("SELECT * FROM actions ORDER BY id")
        ]
        _check_text(*(action.reader for action in actions))
    except (ValueError, TypeError) as error:
        raise sqlite3.DataError("a row makes no sense") from error
    return actions


def _version_1_entry(
    subject: Subject, value: str, kind: str | None, time_s: float, duration_s: float, channel: str,
    amplitude_uv: float, frequency_hz: float | None,
) -> Entry:  # fmt: skip
    _check_text(value, channel if kind else "")
    if subject is Subject.CHOICE:
        Choice(value)
    elif subject is Subject.AGE:
        int(value or 0)
    if kind is None:
        return Entry(subject, value)
    wave = Wave(Kind(kind), float(time_s), float(duration_s), channel, float(amplitude_uv), frequency_hz)
    return Entry(subject, value, wave)


def _check_text(*texts: object) -> None:
    if not all(isinstance(text, str) and "\0\0" not in text for text in texts):
        raise sqlite3.DataError("some text has been zeroed")
