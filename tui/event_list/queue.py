"""The list that the reader steps through, and their place in it. Stepping stays quick however long it is."""

import bisect
from itertools import accumulate, compress

import numpy as np

from engine.arrays import Floats
from engine.events import Event, Kind, Span
from engine.review.decisions import Choice, Review, Wave
from engine.review.findings import NOT_DISMISSED, holds_a_run
from engine.review.matching import SAME_WAVE_S, same_wave
from engine.review.reader_event import ReaderEvent
from tui.event_list.groups import DISAGREEMENTS, Group, Part

_CHOICES = (None, *Choice)
_CODES = {choice: code for code, choice in enumerate(_CHOICES)}
_STANDS = np.array([choice in NOT_DISMISSED for choice in _CHOICES])


class Queue:
    def __init__(self, groups: list[Group], review: Review) -> None:
        self.groups = groups
        self.events = [event for group in groups for event in group.events]
        self.starts = list(accumulate((len(group.events) for group in groups), initial=0))
        self._first_mimic = sum(len(group.events) for group in groups if group.part is Part.FLAGGED)
        self._times_s = np.array([event.time_s for event in self.events])
        self._choices = np.array([_CODES[review.choice_on(event)] for event in self.events], dtype=int)
        self._own_bursts = {
            place: event
            for place, event in enumerate(self.events)
            if isinstance(event, ReaderEvent)
            and event.kind is Kind.BURST
            and not event.finding_kind.of_background
        }
        """Marks and corrected bursts, which their times do not tell."""
        self.at: int | None = None

    @property
    def current(self) -> Event | None:
        return None if self.at is None else self.events[self.at]

    @property
    def group_number(self) -> int | None:
        return None if self.at is None else bisect.bisect_right(self.starts, self.at) - 1

    @property
    def group(self) -> Group | None:
        number = self.group_number
        return None if number is None else self.groups[number]

    @property
    def part(self) -> Part:
        return Part.MIMICS if self.at is not None and self.at >= self._first_mimic else Part.FLAGGED

    def places(self, part: Part) -> range:
        return (
            range(self._first_mimic) if part is Part.FLAGGED else range(self._first_mimic, len(self.events))
        )

    def members(self, group_number: int) -> range:
        return range(self.starts[group_number], self.starts[group_number + 1])

    def times_s(self, part: Part) -> Floats:
        places = self.places(part)
        return self._times_s[places.start : places.stop]

    def undecided(self, places: range) -> list[int]:
        found: list[int] = (
            np.flatnonzero(self._choices[places.start : places.stop] == 0) + places.start
        ).tolist()
        return found

    def count_decided(self, places: range) -> int:
        return int(np.count_nonzero(self._choices[places.start : places.stop]))

    def outcome(self, places: range) -> Choice | None:
        """None while any is undecided. One confirmed wave makes a finding; else the commonest choice."""
        counts = np.bincount(self._choices[places.start : places.stop], minlength=len(_CHOICES))
        if counts[0]:
            return None
        return Choice.EPILEPTIFORM if counts[_CODES[Choice.EPILEPTIFORM]] else _CHOICES[int(counts.argmax())]

    def seizures(self) -> list[Span]:
        """As the reader has left them: moved, marked, and without the dismissed."""
        standing = compress(self.events, _STANDS[self._choices])
        return [Span.of(event) for event in standing if event.possible_seizure]

    def periodic_hz(self, group_number: int) -> float | None:
        """A periodic cluster's rate, unless the reader's dismissals have broken its run up."""
        finding, members = (
            self.groups[group_number].finding,
            slice(*self.starts[group_number : group_number + 2]),
        )
        if (
            finding
            and finding.periodic_hz
            and holds_a_run(self._times_s[members], _STANDS[self._choices[members]])
        ):
            return finding.periodic_hz
        return None

    def strongest(self) -> int | None:
        """Where a review opens: on the first possible seizure or disputed mark, else on the highest score."""
        if self.groups and (self.groups[0].of_seizures or self.groups[0].title == DISAGREEMENTS):
            return 0
        return max(self.places(Part.FLAGGED), key=lambda place: self.events[place].score, default=None)

    def next_undecided(self) -> int | None:
        """The next in this part that has no choice, coming round to the start."""
        waiting = self.undecided(self.places(self.part))
        return waiting[bisect.bisect_right(waiting, self.at or 0) % len(waiting)] if waiting else None

    def places_of(self, event: Event | Wave) -> list[int]:
        """Where this wave is listed, as any electrode of its side shows it.

        A mimic can stand in both parts.
        """
        if isinstance(event, ReaderEvent):
            if event.mark:
                return [] if (place := self.place_of_mark(event.mark.key)) is None else [place]
            event = event.sources[0]
        for place, own in self._own_bursts.items():
            if any(same_wave(source, event) for source in own.sources):
                return [place]
        apart_s = np.abs(self._times_s - event.time_s)
        near = sorted(np.flatnonzero(apart_s < SAME_WAVE_S).tolist(), key=apart_s.__getitem__)
        return [
            place for place in near if place not in self._own_bursts and same_wave(self.events[place], event)
        ]

    def place_of_mark(self, key: str) -> int | None:
        return next(
            (place for place, own in self._own_bursts.items() if own.mark and own.mark.key == key), None
        )

    def place_of(self, event: Event | Wave) -> int | None:
        return next(iter(self.places_of(event)), None)

    def between(self, start_s: float, stop_s: float) -> list[int]:
        found: list[int] = np.flatnonzero((self._times_s >= start_s) & (self._times_s < stop_s)).tolist()
        return found

    def mark_chosen(self, events: list[Event], review: Review) -> None:
        """Spares looking up every event's decision again after each key."""
        for place in np.flatnonzero(np.isin(self._times_s, [event.time_s for event in events])).tolist():
            self._choices[place] = _CODES[review.choice_on(self.events[place])]
