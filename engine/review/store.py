"""Save and load the reader's decisions. Actions are only ever appended, so none overwrites another."""

import getpass
import os
import secrets
import sqlite3
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from engine.errors import SettingsError, StoreError
from engine.events import Event, Span
from engine.places import Place
from engine.recording.model import MAX_AGE_YEARS, Recording
from engine.review.decisions import Choice, Chosen, Review, Wave
from engine.review.marks import Mark, check_span
from engine.review.passages import Passage, Section
from engine.review.patient import LONGEST_TYPED
from engine.review.reader_event import sources_of
from engine.review.storage import database, schema
from engine.review.storage.caveats import qualified
from engine.review.storage.following import followed
from engine.review.storage.identity import Found, StudyIdentity
from engine.review.storage.log import Action, Entry, Replay, Subject
from engine.version import __version__

if TYPE_CHECKING:
    from engine.screening.result import Screening

AGE_RANGE = f"Give the age in whole years, from 0 to {MAX_AGE_YEARS}."


def load_review(recording: Recording, screening: "Screening | None" = None) -> Review:
    """The decisions in force on this recording, on the waves of `screening` if given. Raises StoreError."""
    return ReviewStore(recording, screening=screening).review


def check_store() -> None:
    """Raise StoreError now, so that a store that cannot be read is known before a long screening."""
    with database.reading(afresh=True):
        pass


def reader_name() -> str:
    """SECONDREAD_READER, for those who share a login; else the login."""
    try:
        return os.environ.get("SECONDREAD_READER") or getpass.getuser()
    except (KeyError, OSError):
        return f"user {os.getuid()}"


class ReviewStore:
    """One terminal's access to one study's decisions. A method that saves returns once that is on the disk.

    Every method raises StoreError, or StudyChanged for a rewritten file, or SettingsError for an impossible
    span or age, and has then stored nothing.
    """

    def __init__(
        self, recording: Recording, reader: str | None = None, *, screening: "Screening | None" = None
    ) -> None:
        self.reader = reader or reader_name()
        self.review = Review()
        self.others_seen = 0
        """Grows whenever the review changes through anything but this terminal's own actions."""
        self._recording, self._identity, self._found = recording, StudyIdentity(recording), Found()
        self._events = screening.events if screening else ()
        self._screened_by = f"{__version__} {screening.model_version}" if screening else ""
        self._actions: list[Action] = []
        self._standing: list[Action] = []
        """Those in force, as they lie on this copy of the study and on this screening's waves."""
        self._unplaced = False
        self._replay = Replay()
        self._own: set[int] = set()
        self.typed_here: set[int] = set()
        """The numbers of the passages that this terminal stored."""
        self._wrote = False
        self.refresh(afresh=True)
        # What another terminal does from now on is not this one's to undo.
        self._own = {action.number for action in self._actions if action.reader == self.reader}
        if self._found.unsketched:
            with suppress(StoreError), database.writing() as connection:
                self._identity.sketch_legacy(connection)

    def refresh(self, *, afresh: bool = False) -> None:
        """Take in what any terminal has stored since the last look."""
        self._recording.check_unchanged()
        last, known, fresh = self._actions[-1].number if self._actions else 0, 0, []
        with database.reading(afresh=afresh) as connection:
            self._found = self._identity.find(connection) if connection else Found()
            if connection:
                known = schema.count_actions(connection, self._found.placements, last)
                after = last if known == len(self._actions) else 0
                fresh = schema.read_actions(connection, self._found.placements, after)
        if erased := known != len(self._actions):
            self._actions = []
        self._actions += fresh
        self.others_seen += erased + sum(action.number not in self._own for action in fresh)
        if erased or any(a.undoes is not None or a.screened_by != self._screened_by for a in fresh):
            undone = {action.undoes for action in self._actions}
            self._standing, self._unplaced, self._replay = [], False, Replay()
            self._take_in([a for a in self._actions if a.undoes is None and a.number not in undone])
        elif fresh:
            self._take_in(fresh)
        if connection is None and (erased or afresh):
            self.review = Review(warnings=tuple(filter(None, [database.missing_store_warning()])))
        elif erased or fresh or afresh:
            self.review = qualified(
                self._replay.review(),
                self._standing,
                self._found,
                self._identity.length_s,
                unplaced=self._unplaced,
            )

    def decide(self, events: Iterable[Event], choice: Choice) -> None:
        self.decide_each(Chosen(event, choice) for event in events)

    def decide_each(self, chosen: Iterable[Chosen]) -> None:
        """Several events, each with a choice of its own, which one undo takes back."""
        self._append(_choices(chosen))

    def note(self, event: Event, text: str) -> None:
        self._append([Entry(Subject.NOTE, text, wave) for wave in _waves([event])])

    def add(self, event: Event) -> None:
        """Keep a wave in the list without deciding on it."""
        self._append([Entry(Subject.ADDED, "", Wave.of(event))])

    def call(self, chosen: Sequence[Chosen], name: str, mark: Mark | None = None) -> None:
        """Say that these are another kind, such as vertex waves, with the choice and mark that follow."""
        called = (Entry(Subject.CALLED, name, wave) for wave in _waves(one.event for one in chosen))
        self._append([*_choices(chosen), *called, *([self._marking(mark)] if mark else [])])

    def set_place(self, events: Iterable[Event], place: Place | None) -> None:
        """None gives them SecondRead's place again."""
        self._append([Entry(Subject.PLACE, "", wave, place=place) for wave in _waves(events)])

    def set_span(self, seizures: Iterable[Event], span: Span | None) -> None:
        """Seizures with one span are one. None gives them SecondRead's onset and end again."""
        if span:
            check_span(self._recording, span, whole=True)
        self._append([Entry(Subject.SPAN, "", wave, span=span) for wave in _waves(seizures)])

    def mark(self, mark: Mark, joining: Iterable[Mark] = ()) -> Mark:
        """Store a new mark, or a change to one that has its key. Those that it joins are removed."""
        entry = self._marking(mark)
        self._append([entry, *map(_unmarking, joining)])
        return replace(mark, key=entry.key)

    def unmark(self, mark: Mark) -> None:
        self._append([_unmarking(mark)])

    def set_text(
        self,
        passages: Iterable[Passage],
        seen: Mapping[Section, Sequence[int]],
        order: Sequence[Section] | None = None,
    ) -> int:
        """Returns the passages' number. `seen` has those of the versions that the writer had before them."""
        entries = [
            Entry(
                Subject.TEXT,
                p.text,
                key=p.section.value,
                text=p.draft,
                replaces=tuple(seen.get(p.section, ())),
            )
            for p in passages
        ]
        ordered = [] if order is None else [Entry(Subject.ORDER, "\n".join(order))]
        self.typed_here.add(number := self._append(entries + ordered))
        return number

    def accept(self, text: str) -> None:
        """The report is no draft while its text is this one. Empty makes it a draft again."""
        self._append([Entry(Subject.ACCEPTED, text)])

    def set_patient(self, name: str, identifier: str) -> None:
        if max(len(name), len(identifier)) > LONGEST_TYPED:
            raise SettingsError(
                f"A name or an identifier holds at most {LONGEST_TYPED} characters. Shorten it."
            )
        self._append([Entry(Subject.NAME, name), Entry(Subject.IDENTIFIER, identifier)])

    def set_age(self, years: int | None) -> None:
        if years is not None and not 0 <= years <= MAX_AGE_YEARS:
            raise SettingsError(AGE_RANGE)
        self._append([Entry(Subject.AGE, "" if years is None else str(years))])

    def undo(self) -> Action | None:
        """Take back this reader's latest action, other than typing, and return it; None if there is none."""
        self.refresh()
        own = (action for action in reversed(self._standing) if action.number in self._own)
        action = next((action for action in own if any(e.can_be_undone for e in action.entries)), None)
        if action is not None:
            self._append([], undoes=action.number)
        return action

    def erase(self, *, only_patient: bool = False) -> list[Path]:
        """Remove all that any reader stored about this study, or only the typed names, with the history.

        It cannot be undone. Returns the copies of the store that are too damaged to erase it from.
        """

        def stored(connection: sqlite3.Connection) -> Collection[int]:
            return StudyIdentity(self._recording).find(connection).placements

        self.refresh()
        damaged = database.erase(stored, schema.erase_patient if only_patient else schema.erase)
        self.refresh()
        return damaged

    def close(self) -> None:
        """Bring the backup up to date. It raises nothing, since all is saved already."""
        if self._wrote and database.store_path().exists():
            with suppress(StoreError), database.writing(back_up=True):
                self._wrote = False

    def _marking(self, mark: Mark) -> Entry:
        check_span(self._recording, mark.span, whole=mark.kind.is_timed)
        key = mark.key or secrets.token_hex(8)
        return Entry(Subject.MARK, mark.kind.value, place=mark.place, span=mark.span, key=key, text=mark.note)

    def _take_in(self, actions: list[Action]) -> None:
        placed = [replace(a, entries=self._found.placements[a.study].place(a.entries)) for a in actions]
        self._unplaced |= any(len(a.entries) < len(b.entries) for a, b in zip(placed, actions, strict=True))
        for action in followed(placed, self._events, self._screened_by):
            self._standing.append(action)
            self._replay.apply(action)

    def _append(self, entries: list[Entry], undoes: int | None = None) -> int:
        self._recording.check_unchanged()
        made_at = datetime.now().astimezone()
        with database.writing() as connection:
            study = self._identity.register(connection)
            action = Action(0, study, self.reader, made_at, tuple(entries), undoes, self._screened_by)
            number = schema.write_action(connection, action)
        self._own.add(number)
        self._wrote = True
        self.refresh()
        return number


def _waves(events: Iterable[Event]) -> list[Wave]:
    return [Wave.of(source) for event in events for source in sources_of(event)]


def _choices(chosen: Iterable[Chosen]) -> list[Entry]:
    return [
        Entry(Subject.CHOICE, choice.value, Wave.of(source), unseen)
        for event, choice, unseen in chosen
        for source in sources_of(event)
    ]


def _unmarking(mark: Mark) -> Entry:
    return Entry(Subject.MARK, "", span=mark.span, key=mark.key)
