"""The rows of a store of version 1, which had a table of entries and no checksums."""

import sqlite3
from datetime import datetime

from engine.events import Kind
from engine.review.decisions import Choice, Wave
from engine.review.storage.log import Action, Entry, Subject


def verify(connection: sqlite3.Connection) -> None:
    for texts in connection.execute("SELECT head_digest, digest FROM studies"):
        _check_text(*texts)
    read_actions(connection)


def read_actions(connection: sqlite3.Connection) -> list[Action]:
    """Whatever that version would not have written counts as damage."""
    entries: dict[int, list[Entry]] = {}
    try:
        for _, action, subject, value, kind, *wave in connection.execute("SELECT * FROM entries ORDER BY id"):
            entries.setdefault(action, []).append(_entry(Subject(subject), value, kind, *wave))
        actions = [
            Action(number, study, reader, datetime.fromisoformat(at), tuple(entries.get(number, ())), undoes)
            for number, study, reader, at, undoes in connection.execute("SELECT * FROM actions ORDER BY id")
        ]
        _check_text(*(action.reader for action in actions))
    except (ValueError, TypeError) as error:
        raise sqlite3.DataError("a row makes no sense") from error
    return actions


def _entry(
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
