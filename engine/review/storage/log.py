"""The log of what readers did to a study, and the review that results from replaying it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.events import FindingKind, Kind, Span
from engine.places import Place
from engine.recording.electrodes import Side
from engine.review.decisions import Choice, Decision, Review, Wave
from engine.review.marks import Mark, MarkKind
from engine.review.matching import DecisionIndex
from engine.review.passages import Passage, Section

_MANY = 50
"""Entries of one action, from which matching them all at once is quicker."""
_CHOICES = {choice.value: choice for choice in Choice}


class Subject(StrEnum):
    """What an entry sets. These words are stored, so none may change."""

    CHOICE = "choice"
    NOTE = "note"
    ADDED = "added"
    CALLED = "called"
    PLACE = "place"
    SPAN = "span"
    MARK = "mark"
    IMPRESSION = "impression"
    """Up to version 2. It reads as the text of that section."""
    TEXT = "text"
    ORDER = "order"
    ACCEPTED = "accepted"
    AGE = "age"
    NAME = "name"
    IDENTIFIER = "identifier"


class Entry(NamedTuple):
    """One fact. A choice and a note are separate facts, so that neither overwrites the other."""

    subject: Subject
    value: str
    wave: Wave | None = None
    unseen: bool = False
    place: Place | None = None
    span: Span | None = None
    key: str = ""
    """Which mark, or which section of the text."""
    text: str = ""
    """A mark's note, or the draft that a section's text was typed over."""
    replaces: tuple[int, ...] | None = None
    """The actions whose text of this section the writer had before them; None stands for all."""

    @property
    def can_be_undone(self) -> bool:
        """Text is left to the editor's own undo."""
        return self.wave is not None or self.subject in (Subject.MARK, Subject.NAME, Subject.IDENTIFIER)


@dataclass(frozen=True)
class Action:
    """What one key press stored; it is undone as a whole."""

    number: int
    study: int
    reader: str
    made_at: datetime
    entries: tuple[Entry, ...]
    undoes: int | None = None
    screened_by: str = ""
    """The release and the model that listed its waves, if known."""


class Replay:
    """Applies actions in the order in which they were stored: the latest word on each fact holds."""

    def __init__(self, actions: Iterable[Action] = ()) -> None:
        self._decisions = DecisionIndex()
        self._added: set[tuple[Kind, float, str]] = set()
        self._background: dict[tuple[FindingKind, Side | None], Decision] = {}
        self._marks: dict[str, Mark] = {}
        self._passages: list[Passage] = []
        self._on_study = Review()
        for action in actions:
            self.apply(action)

    def review(self) -> Review:
        return replace(
            self._on_study,
            decisions=tuple(self._decisions),
            background=tuple(self._background.values()),
            marks=tuple(sorted(self._marks.values(), key=lambda mark: mark.span)),
            passages=tuple(self._passages),
        )

    def apply(self, action: Action) -> None:
        for entry in self._apply_lone_choices(action) if len(action.entries) >= _MANY else action.entries:
            if entry.wave is not None:
                self._apply_to_wave(action, entry, entry.wave)
            elif entry.subject is Subject.MARK:
                self._apply_mark(action, entry)
            elif entry.subject in (Subject.TEXT, Subject.IMPRESSION):
                self._apply_text(action, entry)
            else:
                self._on_study = _with_fact(self._on_study, action, entry)

    def _apply_mark(self, action: Action, entry: Entry) -> None:
        self._marks.pop(entry.key, None)
        if entry.value and entry.span:
            named = MarkKind(entry.value), entry.span, entry.place, entry.text
            self._marks[entry.key] = Mark(*named, entry.key, action.reader, action.made_at)

    def _apply_text(self, action: Action, entry: Entry) -> None:
        """A version that its writer had not seen stays beside theirs, unless it says the same."""
        section = Section(entry.key or entry.subject)

        def stays(old: Passage) -> bool:
            unseen = entry.replaces is not None and old.number not in entry.replaces
            return old.section is not section or (unseen and old.edited and old.text != entry.value)

        self._passages = list(filter(stays, self._passages))
        self._passages.append(Passage(section, entry.value, entry.text, action.reader, action.number))

    def _apply_lone_choices(self, action: Action) -> list[Entry]:
        """Take at once the choices on transients that no other decision is near, and return the rest."""
        entries, choice, transient = action.entries, Subject.CHOICE, Kind.TRANSIENT
        times_s = np.array(
            [
                e.wave.time_s if e.wave and e.subject is choice and e.wave.kind is transient else np.nan
                for e in entries
            ]
        )
        order = times_s.argsort()
        lone = self._decisions.lone_transients(times_s[order])
        if chosen := [entries[place] for place in order[lone].tolist()]:
            made = partial(Decision, note="", reader=action.reader, decided_at=action.made_at)
            self._decisions.add_transients(
                [
                    made(**e.wave._asdict(), choice=_CHOICES[e.value], unseen=e.unseen)
                    for e in chosen
                    if e.wave
                ]
            )
        return [entries[place] for place in np.sort(order[~lone]).tolist()]

    def _apply_to_wave(self, action: Action, entry: Entry, wave: Wave) -> None:
        if wave.finding_kind and wave.finding_kind.of_background:
            key = wave.finding_kind, wave.side
            decision = _updated(self._background.pop(key, None), action, entry, wave)
            if _says_something(decision):
                self._background[key] = decision
            return
        added = entry.subject is Subject.ADDED
        if earlier := self._decisions.find(wave):
            self._decisions.remove(earlier)
            added |= (earlier.kind, earlier.time_s, earlier.channel) in self._added
        if added:
            self._added.add((wave.kind, wave.time_s, wave.channel))
        if _says_something(decision := _updated(earlier, action, entry, wave)) or added:
            self._decisions.add(decision)


def _updated(earlier: Decision | None, action: Action, entry: Entry, wave: Wave) -> Decision:
    choice, note, called, place, span = None, "", "", None, None
    reader, decided_at, unseen = action.reader, action.made_at, entry.unseen
    if earlier:
        choice, note, called = earlier.choice, earlier.note, earlier.called
        place, span = earlier.place, earlier.span
        # A colleague's note must not put their name to the choice.
        if choice is not None and entry.subject is not Subject.CHOICE:
            reader, decided_at, unseen = earlier.reader, earlier.decided_at, earlier.unseen
    match entry.subject:
        case Subject.CHOICE:
            # What was called an artifact and is then confirmed is an artifact no more.
            choice, called = Choice(entry.value), called if entry.value == choice else ""
        case Subject.NOTE:
            note = entry.value
        case Subject.CALLED:
            called = entry.value
        case Subject.PLACE:
            place = entry.place
        case Subject.SPAN:
            span = entry.span
    kind, time_s, duration_s, channel, amplitude_uv, hz, shown, side = wave
    return Decision(
        kind, time_s, duration_s, channel, choice, note, reader, decided_at, amplitude_uv, hz, unseen, shown,
        side, called, place, span,
    )  # fmt: skip


def _says_something(decision: Decision) -> bool:
    return bool(decision.choice or decision.note or decision.place or decision.span)


def _with_fact(review: Review, action: Action, entry: Entry) -> Review:
    match entry.subject:
        case Subject.AGE:
            return replace(review, age_years=int(entry.value) if entry.value else None)
        case Subject.NAME:
            return replace(review, patient_name=entry.value)
        case Subject.IDENTIFIER:
            return replace(review, patient_identifier=entry.value)
        case Subject.ORDER:
            return replace(review, order=tuple(map(Section, entry.value.splitlines())))
        case Subject.ACCEPTED:
            return replace(
                review, accepted_text=entry.value, accepted_by=action.reader if entry.value else ""
            )
    return review
