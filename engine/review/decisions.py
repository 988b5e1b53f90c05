"""What the reader has said of a study. It never changes the product's verdicts."""

import bisect
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from functools import cache, cached_property
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats
from engine.events import Event, FindingKind, Kind
from engine.places import Place
from engine.recording.electrodes import ELECTRODES, Side, arc_deg
from engine.review.covers import Cover, Covers
from engine.review.marks import Mark, MarkKind, Span
from engine.review.passages import Passage, Section
from engine.review.reader_event import ReaderEvent

SAME_WAVE_S = 0.1
"""A better detector may place the same peak a little differently. Screening lists no two this close."""
_ACROSS_MIDLINE_DEG = 60
"""One wave's maximum may move from Fp1 to Fp2 or from F3 to F4, but not from C3 to C4."""
_TIME = attrgetter("time_s")


class Choice(StrEnum):
    EPILEPTIFORM = "epileptiform"
    """On a possible seizure or a finding of the background, it confirms that finding."""
    WICKET = "wicket"
    REJECTED = "rejected"
    UNSURE = "unsure"


class Wave(NamedTuple):
    """What is stored of the wave or burst that a decision is about."""

    kind: Kind
    time_s: float
    duration_s: float
    channel: str
    amplitude_uv: float
    frequency_hz: float | None
    finding_kind: FindingKind | None = None
    """What a burst was shown as; None where version 2 of the store did not say."""
    side: Side | None = None
    """Of the finding, if this is an example of the background."""

    @classmethod
    def of(cls, event: Event) -> "Wave":
        hz = None if event.frequency_hz is None else float(event.frequency_hz)
        time_s, duration_s = float(event.time_s), float(event.duration_s)
        shown = event.finding_kind if event.kind is Kind.BURST else None
        side = event.place.side if shown and shown.of_background else None
        return cls(event.kind, time_s, duration_s, event.channel, float(event.amplitude_uv), hz, shown, side)


@dataclass(frozen=True, slots=True)
class Decision:
    """The reader's word on one wave or burst. Without a choice: a note, a correction or an added event."""

    kind: Kind
    time_s: float
    duration_s: float
    channel: str
    choice: Choice | None
    note: str
    reader: str
    decided_at: datetime
    amplitude_uv: float = 0.0
    frequency_hz: float | None = None
    """With the amplitude, describes a wave that a later screening no longer lists."""
    unseen: bool = False
    """The choice was made without this wave having been on the screen, as for a whole cluster."""
    finding_kind: FindingKind | None = None
    side: Side | None = None
    """Both as in `Wave`."""
    called: str = ""
    """The reader's name for it, such as 'vertex wave', where they gave another than SecondRead's."""
    place: Place | None = None
    span: Span | None = None
    """Both are the reader's corrections."""

    @property
    def dismisses(self) -> bool:
        return self.choice in (Choice.REJECTED, Choice.WICKET)

    @property
    def own_seizure(self) -> Span | None:
        """Its span, if the reader has moved this seizure's edges or called this burst one."""
        if self.dismisses or (self.called or MarkKind.SEIZURE) != MarkKind.SEIZURE:
            return None
        return self.span or (Span(self.time_s, self.time_s + self.duration_s) if self.called else None)


class Chosen(NamedTuple):
    """A choice to be stored."""

    event: Event
    choice: Choice
    unseen: bool = False


@dataclass(frozen=True)
class Review:
    """The decisions in force, with what the reader entered about the study as a whole."""

    decisions: tuple[Decision, ...] = ()
    background: tuple[Decision, ...] = ()
    """One for each kind and side of finding, with the example on which it was made."""
    marks: tuple[Mark, ...] = ()
    """In time order."""
    passages: tuple[Passage, ...] = ()
    """A section has several if they were typed unaware of each other; the last of them holds."""
    order: tuple[Section, ...] = tuple(Section)
    """The report's sections, as the reader has moved or deleted them."""
    accepted_text: str = ""
    accepted_by: str = ""
    age_years: int | None = None
    patient_name: str = ""
    patient_identifier: str = ""
    """Both as the reader typed them."""
    warnings: tuple[str, ...] = ()
    """What was held back or carried over, and why."""

    @cached_property
    def _index(self) -> "DecisionIndex":
        return DecisionIndex(self.decisions)

    @cached_property
    def _by_time(self) -> dict[float, Decision]:
        return dict(zip(map(_TIME, self.decisions), self.decisions, strict=True))

    @property
    def count(self) -> int:
        return len(self.decisions) + len(self.background) + len(self.marks)

    def versions(self, section: Section) -> list[Passage]:
        return [passage for passage in self.passages if passage.section is section]

    def passage(self, section: Section) -> Passage | None:
        """The one that holds, unless it leaves the section as SecondRead proposes it."""
        return next((passage for passage in self.versions(section)[-1:] if passage.edited), None)

    @property
    def impression(self) -> str:
        passage = self.passage(Section.IMPRESSION)
        return passage.text if passage and not passage.unconfirmed else ""

    @property
    def unconfirmed_impression(self) -> str:
        passage = self.passage(Section.IMPRESSION)
        return passage.text if passage and passage.unconfirmed else ""

    @cached_property
    def corrections(self) -> list[Decision]:
        return [d for d in (*self.decisions, *self.background) if d.called or d.place or d.span]

    @property
    def corrects(self) -> bool:
        """Whether the reader's findings differ from SecondRead's by more than choices."""
        return bool(self.marks or self.corrections)

    @cached_property
    def covers(self) -> Covers:
        taking = (MarkKind.SEIZURE, MarkKind.SPIKE_WAVE, MarkKind.ARTIFACT)
        marked = [Cover(mark.span, mark.kind) for mark in self.marks if mark.kind in taking]
        moved = (span for decision in self._index.bursts if (span := decision.own_seizure))
        return Covers([*marked, *(Cover(span, MarkKind.SEIZURE, marked=False) for span in moved)])

    def cover_of(self, event: Event) -> Cover | None:
        """The reader's span that takes in this listed event."""
        if not self.covers or event.finding_kind.of_background:
            return None
        decision = self.decision_on(event) if event.kind is Kind.BURST else None
        own = decision and decision.own_seizure
        covers = self.covers.over(event, own or Span.of(event))
        if own or (event.possible_seizure and decision and decision.choice is Choice.EPILEPTIFORM):
            # What the reader has called a seizure gives way only to another seizure of theirs.
            covers = [c for c in covers if c.kind is MarkKind.SEIZURE and (c.marked or not own)]
        return next(iter(covers), None)

    def decision_on(self, event: Event) -> Decision | None:
        if isinstance(event, ReaderEvent):
            return self._decision_on_own(event)
        if event.kind is Kind.BURST and event.finding_kind.of_background:
            return next((decision for decision in self.background if same_wave(decision, event)), None)
        if not self.decisions:
            return None
        # Nearly every decision lies just where its wave does, and a long study asks for each several times.
        exact = self._by_time.get(event.time_s)
        if exact and exact.channel == event.channel and exact.kind is event.kind is Kind.TRANSIENT:
            return exact
        return self._index.find(event)

    def _decision_on_own(self, event: ReaderEvent) -> Decision | None:
        """To mark a span is to confirm it, and one confirmed seizure confirms those joined to it."""
        if mark := event.mark:
            made_at = mark.made_at or datetime.fromtimestamp(0, UTC)
            where = event.kind, event.time_s, event.duration_s, event.channel
            return Decision(*where, Choice.EPILEPTIFORM, mark.note, mark.reader, made_at)
        decisions = [decision for source in event.sources if (decision := self.decision_on(source))]
        return min(decisions, key=lambda d: (d.choice is not Choice.EPILEPTIFORM, d.dismisses), default=None)

    def choice_on(self, event: Event) -> Choice | None:
        decision = self.decision_on(event)
        return decision.choice if decision else None

    def earlier_words(self, event: Event) -> list[Decision]:
        """Choices on this burst's time that were made when it was shown as another kind of finding."""
        if event.kind is not Kind.BURST or event.finding_kind.of_background or isinstance(event, ReaderEvent):
            return []
        span = Span.of(event)
        return [
            decision
            for decision in self._index.bursts
            if decision.choice
            and span.shared_s(Span(decision.time_s, decision.time_s + decision.duration_s)) > 0
            and not shown_alike(decision.finding_kind, event.finding_kind)
        ]


class DecisionIndex:
    """Decisions in time order, found by the wave that they are about."""

    def __init__(self, decisions: Iterable[Decision] = ()) -> None:
        ordered = sorted(decisions, key=_TIME)
        self._decisions = {kind: [d for d in ordered if d.kind is kind] for kind in Kind}
        # Searched in place of the decisions, since a long study asks tens of thousands of times.
        self._times_s = {kind: list(map(_TIME, self._decisions[kind])) for kind in Kind}

    def __iter__(self) -> Iterator[Decision]:
        return chain.from_iterable(self._decisions.values())

    @property
    def bursts(self) -> list[Decision]:
        return self._decisions[Kind.BURST]

    def find(self, wave: Event | Wave) -> Decision | None:
        kind, time_s = wave.kind, wave.time_s
        times_s, reach_s = self._times_s[kind], wave.duration_s if kind is Kind.BURST else SAME_WAVE_S
        nearest, least_s = None, math.inf
        at = bisect.bisect_left(times_s, time_s - reach_s)
        while at < len(times_s) and times_s[at] <= time_s + reach_s:
            decision, apart_s = self._decisions[kind][at], abs(times_s[at] - time_s)
            if apart_s < least_s and same_wave(decision, wave):
                nearest, least_s = decision, apart_s
            at += 1
        return nearest

    def add(self, decision: Decision) -> None:
        at = bisect.bisect(self._times_s[decision.kind], decision.time_s)
        self._times_s[decision.kind].insert(at, decision.time_s)
        self._decisions[decision.kind].insert(at, decision)

    def lone_transients(self, times_s: Floats) -> Bools:
        """Which of these sorted times have neither another of them nor a decided transient within reach."""
        known_s = np.sort(np.concatenate([times_s, self._times_s[Kind.TRANSIENT]]))
        near = known_s.searchsorted(times_s + SAME_WAVE_S, "right") - known_s.searchsorted(
            times_s - SAME_WAVE_S
        )
        lone: Bools = (near == 1) & ~np.isnan(times_s)
        return lone

    def add_transients(self, decisions: Iterable[Decision]) -> None:
        self._decisions[Kind.TRANSIENT] = merged = sorted(
            [*self._decisions[Kind.TRANSIENT], *decisions], key=_TIME
        )
        self._times_s[Kind.TRANSIENT] = list(map(_TIME, merged))

    def remove(self, decision: Decision) -> None:
        times_s, decisions = self._times_s[decision.kind], self._decisions[decision.kind]
        at = decisions.index(decision, bisect.bisect_left(times_s, decision.time_s))
        del times_s[at], decisions[at]


def same_wave(a: Event | Decision | Wave, b: Event | Decision | Wave) -> bool:
    """Whether a decision on one is a decision on the other.

    So it is for transients at one moment and not on opposite sides, for bursts of one kind that share half of
    the longer one's time, and for the examples of one finding of the background.
    """
    if a.kind is not b.kind:
        return False
    if a.kind is Kind.TRANSIENT:
        return abs(a.time_s - b.time_s) < SAME_WAVE_S and not on_opposite_sides(a.channel, b.channel)
    if not shown_alike(a.finding_kind, b.finding_kind):
        return False
    if a.finding_kind and a.finding_kind.of_background:
        return _side(a) is _side(b)
    shared_s = min(a.time_s + a.duration_s, b.time_s + b.duration_s) - max(a.time_s, b.time_s)
    return shared_s >= max(a.duration_s, b.duration_s) / 2


@cache
def shown_alike(a: FindingKind | None, b: FindingKind | None) -> bool:
    """Whether the reader was asked the same of both bursts. Of a mimic too, it is: is this epileptiform?"""
    if any(kind and kind.of_background for kind in (a, b)):
        return a is b
    return a is None or b is None or (a is FindingKind.SEIZURE) == (b is FindingKind.SEIZURE)


def _side(example: Event | Decision | Wave) -> Side | None:
    return example.place.side if isinstance(example, Event) else example.side


@cache
def on_opposite_sides(a: str, b: str) -> bool:
    sides = {ELECTRODES[name].side for name in (a, b) if name in ELECTRODES}
    return sides == {Side.LEFT, Side.RIGHT} and arc_deg(a, b) > _ACROSS_MIDLINE_DEG
