"""The log of what readers did to a study, and the review that results from replaying it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from itertools import repeat
from typing import NamedTuple

import numpy as np

from engine.bulk import from_columns
from engine.events import Kind
from engine.review.decisions import Choice, Decision, DecisionIndex, Review, Wave

_MANY = 50
"""Entries of one action, from which matching them all at once is quicker."""
_CHOICES = {choice.value: choice for choice in Choice}


class Subject(StrEnum):
    """What an entry sets. These words are stored, so none may change."""

    CHOICE = "choice"
    NOTE = "note"
    ADDED = "added"
    IMPRESSION = "impression"
    AGE = "age"


class Entry(NamedTuple):
    """One fact. A choice and a note are separate facts, so that neither overwrites the other."""

    subject: Subject
    value: str
    wave: Wave | None = None
    unseen: bool = False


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
        self._impression = ""
        self.impression_study: int | None = None
        """The stored study on which the impression was written."""
        self._age_years: int | None = None
        for action in actions:
            self.apply(action)

    def review(self) -> Review:
        return Review(tuple(self._decisions), self._impression, self._age_years)

    def apply(self, action: Action) -> None:
        for entry in self._apply_lone_choices(action) if len(action.entries) >= _MANY else action.entries:
            if entry.wave is not None:
                self._apply_to_wave(action, entry, entry.wave)
            elif entry.subject is Subject.IMPRESSION:
                self._impression, self.impression_study = entry.value, action.study
            elif entry.subject is Subject.AGE:
                self._age_years = int(entry.value) if entry.value else None

    def _apply_lone_choices(self, action: Action) -> list[Entry]:
        """Take at once the choices on transients that no other decision is near, and return the rest."""
        entries, choice, transient = action.entries, Subject.CHOICE, Kind.TRANSIENT
        times_s = np.array(
            [w.time_s if w and s is choice and w.kind is transient else np.nan for s, _, w, _ in entries]
        )
        order = times_s.argsort()
        lone = self._decisions.lone_transients(times_s[order])
        if chosen := [entries[place] for place in order[lone].tolist()]:
            _, values, waves, unseen = zip(*chosen, strict=True)
            self._decisions.add_transients(
                from_columns(
                    Decision,
                    len(chosen),
                    **dict(zip(Wave._fields, zip(*waves, strict=True), strict=True)),
                    choice=map(_CHOICES.__getitem__, values),
                    note=repeat(""),
                    reader=repeat(action.reader),
                    decided_at=repeat(action.made_at),
                    unseen=unseen,
                )
            )
        return [entries[place] for place in np.sort(order[~lone]).tolist()]

    def _apply_to_wave(self, action: Action, entry: Entry, wave: Wave) -> None:
        choice, note, added = None, "", entry.subject is Subject.ADDED
        reader, decided_at, unseen = action.reader, action.made_at, entry.unseen
        if earlier := self._decisions.find(wave):
            self._decisions.remove(earlier)
            choice, note = earlier.choice, earlier.note
            added |= (earlier.kind, earlier.time_s, earlier.channel) in self._added
            # A colleague's note must not put their name to the choice.
            if choice is not None and entry.subject is not Subject.CHOICE:
                reader, decided_at, unseen = earlier.reader, earlier.decided_at, earlier.unseen
        if entry.subject is Subject.CHOICE:
            choice = Choice(entry.value)
        elif entry.subject is Subject.NOTE:
            note = entry.value
        if added:
            self._added.add((wave.kind, wave.time_s, wave.channel))
        if choice or note or added:
            kind, time_s, duration_s, channel, amplitude_uv, hz = wave
            self._decisions.add(
                Decision(
                    kind,
                    time_s,
                    duration_s,
                    channel,
                    choice,
                    note,
                    reader,
                    decided_at,
                    amplitude_uv,
                    hz,
                    unseen,
                )
            )
