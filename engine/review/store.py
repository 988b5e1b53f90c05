"""Save and load the reader's decisions. Actions are only ever appended, so none overwrites another."""

import getpass
import os
import sqlite3
from collections.abc import Iterable
from datetime import datetime
from itertools import starmap

from engine.errors import SettingsError
from engine.events import Event, Kind
from engine.recording.model import MAX_AGE_YEARS, Recording
from engine.review import database
from engine.review.decisions import Choice, Chosen, Review, Wave
from engine.review.identity import StudyIdentity
from engine.review.log import Action, Entry, Replay, Subject

AGE_RANGE = f"Give the age in whole years, from 0 to {MAX_AGE_YEARS}."
_UNSEEN = "unseen choice"
_WAVE_COLUMNS = "kind, time_s, duration_s, channel, amplitude_uv, frequency_hz"


def load_review(recording: Recording) -> Review:
    """The decisions in force on this recording. Creates nothing. Raises StoreError."""
    return ReviewStore(recording).review


def reader_name() -> str:
    """SECONDREAD_READER, for those who share a login; else the login."""
    try:
        return os.environ.get("SECONDREAD_READER") or getpass.getuser()
    except (KeyError, OSError):
        return f"user {os.getuid()}"


class ReviewStore:
    """One terminal's access to one study's decisions. A method that saves returns once that is on the disk.

    Every method raises StoreError, and has then changed nothing.
    """

    def __init__(self, recording: Recording, reader: str | None = None) -> None:
        self.reader = reader or reader_name()
        self.review = Review()
        self.others_seen = 0
        """Grows whenever the review changes through anything but this terminal's own actions."""
        self._identity = StudyIdentity(recording)
        self._actions: list[Action] = []
        self._replay = Replay()
        self._own: set[int] = set()
        self.refresh()
        # What another terminal does from now on is not this one's to undo.
        self._own = {action.number for action in self._actions if action.reader == self.reader}

    def refresh(self) -> None:
        """Take in what any terminal has stored since the last look."""
        last = self._actions[-1].number if self._actions else 0
        with database.reading() as connection:
            stored = _count_actions(connection, self._identity, last) if connection else 0
            erased = stored != len(self._actions)
            fresh = _read_actions(connection, self._identity, 0 if erased else last) if connection else []
        if erased:
            self._actions, self._replay = [], Replay()
            self.others_seen += 1
        elif not fresh:
            return
        self._actions += fresh
        self.others_seen += sum(action.number not in self._own for action in fresh)
        if any(action.undoes is not None for action in fresh):
            self._replay = Replay(self._in_force())
        else:
            for action in fresh:
                self._replay.apply(action)
        self.review = self._replay.review()

    def decide(self, events: Iterable[Event], choice: Choice) -> None:
        self.decide_each(Chosen(event, choice) for event in events)

    def decide_each(self, chosen: Iterable[Chosen]) -> None:
        """Several events, each with a choice of its own, which one undo takes back."""
        self._append(
            [Entry(Subject.CHOICE, choice.value, _wave(event), unseen) for event, choice, unseen in chosen]
        )

    def note(self, event: Event, text: str) -> None:
        self._append([Entry(Subject.NOTE, text, _wave(event))])

    def add(self, event: Event) -> None:
        """Keep a wave in the list without deciding on it."""
        self._append([Entry(Subject.ADDED, "", _wave(event))])

    def set_impression(self, text: str) -> None:
        self._append([Entry(Subject.IMPRESSION, text)])

    def set_age(self, years: int | None) -> None:
        if years is not None and not 0 <= years <= MAX_AGE_YEARS:
            raise SettingsError(AGE_RANGE)
        self._append([Entry(Subject.AGE, "" if years is None else str(years))])

    def undo(self) -> Action | None:
        """Take back this reader's latest action on a wave, and return it; None if there is none."""
        self.refresh()
        own = (action for action in reversed(self._in_force()) if action.number in self._own)
        action = next((action for action in own if any(entry.wave for entry in action.entries)), None)
        if action is not None:
            self._append([], undoes=action.number)
        return action

    def erase(self) -> None:
        """Remove all that any reader stored about this study, its history too. It cannot be undone."""
        with database.writing() as connection:
            for study in self._identity.stored_ids(connection):
                for statement in (
                    "DELETE FROM entries WHERE action IN (SELECT id FROM actions WHERE study = ?)",
                    "DELETE FROM actions WHERE study = ?",
                    "DELETE FROM studies WHERE id = ?",
                ):
                    connection.execute(statement, (study,))
        self.refresh()

    def _in_force(self) -> list[Action]:
        undone = {action.undoes for action in self._actions}
        return [a for a in self._actions if a.undoes is None and a.number not in undone]

    def _append(self, entries: list[Entry], undoes: int | None = None) -> None:
        made_at = datetime.now().astimezone().isoformat(timespec="seconds")
        no_wave = (None,) * len(Wave._fields)
        with database.writing() as connection:
            connection.execute(
                "INSERT INTO actions (study, reader, made_at, undoes) VALUES (?, ?, ?, ?)",
                (self._identity.register(connection), _storable(self.reader), made_at, undoes),
            )
            (number,) = connection.execute("SELECT last_insert_rowid()").fetchone()
            connection.executemany(
                f"INSERT INTO entries (action, subject, value, {_WAVE_COLUMNS}) VALUES (?,?,?,?,?,?,?,?,?)",
                (
                    (number, _UNSEEN if unseen else subject, _storable(value), *(wave or no_wave))
                    for subject, value, wave, unseen in entries
                ),
            )
        self._own.add(number)
        self.refresh()


def _storable(text: str) -> str:
    """A login or a pasted note may hold bytes that are not UTF-8."""
    return text.encode(errors="replace").decode()


def _wave(event: Event) -> Wave:
    hz = None if event.frequency_hz is None else float(event.frequency_hz)
    return Wave(
        event.kind, float(event.time_s), float(event.duration_s), event.channel, float(event.amplitude_uv), hz
    )


def _of_study(connection: sqlite3.Connection, identity: StudyIdentity) -> str:
    return f"FROM actions WHERE study IN ({', '.join(map(str, identity.stored_ids(connection)))})"


def _count_actions(connection: sqlite3.Connection, identity: StudyIdentity, up_to: int) -> int:
    query = f"SELECT count(*) {_of_study(connection, identity)} AND id <= ?"
    return int(connection.execute(query, (up_to,)).fetchone()[0])


def _read_actions(connection: sqlite3.Connection, identity: StudyIdentity, after: int) -> list[Action]:
    query = f"SELECT id, reader, made_at, undoes {_of_study(connection, identity)} AND id > ? ORDER BY id"
    rows = connection.execute(query, (after,)).fetchall()
    try:
        return [
            Action(number, reader, datetime.fromisoformat(made_at), _read_entries(connection, number), undoes)
            for number, reader, made_at, undoes in rows
        ]
    except (ValueError, TypeError) as error:
        raise sqlite3.DataError(error) from error


def _read_entries(connection: sqlite3.Connection, action: int) -> tuple[Entry, ...]:
    rows = connection.execute(
        f"SELECT subject, value, {_WAVE_COLUMNS} FROM entries WHERE action = ? ORDER BY id", (action,)
    )
    return tuple(starmap(_entry, rows))


def _entry(
    subject: str, value: str, kind: str | None, time_s: float, duration_s: float, channel: str,
    amplitude_uv: float, frequency_hz: float | None,
) -> Entry:  # fmt: skip
    """Raises ValueError or TypeError on anything that this release would not have written."""
    unseen = subject == _UNSEEN
    subject = Subject.CHOICE if unseen else subject
    if subject == Subject.CHOICE:
        Choice(value)
    elif subject == Subject.AGE:
        int(value or 0)
    if kind is None:
        return Entry(Subject(subject), value)
    wave = Wave(Kind(kind), float(time_s), float(duration_s), channel, float(amplitude_uv), frequency_hz)
    return Entry(Subject(subject), value, wave, unseen)
