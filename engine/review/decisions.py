"""What the reader has said of a study. It never changes the product's verdicts."""

from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from engine.events import SHORTEST_SEIZURE_S, Event, FindingKind, Kind, Span
from engine.places import Place
from engine.recording.electrodes import Side
from engine.review.covers import Cover, Covers
from engine.review.marks import Mark, MarkKind
from engine.review.matching import DecisionIndex, same_wave, shown_alike
from engine.review.passages import Passage, Section
from engine.review.reader_event import ReaderEvent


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
    def corrects(self) -> bool:
        return bool(self.called or self.place or self.span)

    @property
    def shown_as(self) -> FindingKind:
        """Version 2 did not store it, but its release timed only possible seizures in whole seconds."""
        if self.kind is Kind.TRANSIENT:
            return FindingKind.DISCHARGES
        timed_so = self.duration_s >= SHORTEST_SEIZURE_S and self.duration_s % 1 == 0
        return self.finding_kind or (FindingKind.SEIZURE if timed_so else FindingKind.SPIKE_WAVE)

    @property
    def confirms_seizure(self) -> bool:
        return self.choice is Choice.EPILEPTIFORM and self.shown_as is FindingKind.SEIZURE

    @property
    def own_seizure(self) -> Span | None:
        """Its span, if the reader has moved this seizure's edges or called this burst one."""
        if self.dismisses or (self.called or MarkKind.SEIZURE) != MarkKind.SEIZURE:
            return None
        return self.span or (Span.of(self) if self.called else None)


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
    def _index(self) -> DecisionIndex:
        return DecisionIndex(self.decisions)

    @cached_property
    def _by_time(self) -> dict[float, Decision]:
        return {decision.time_s: decision for decision in self.decisions}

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
        return [d for d in (*self.decisions, *self.background) if d.corrects]

    @property
    def corrects(self) -> bool:
        """Whether the reader's findings differ from SecondRead's by more than choices."""
        return bool(self.marks or self.corrections)

    @cached_property
    def _own_seizures(self) -> dict[Decision, Span]:
        """Also one confirmed over a piece that an earlier screening showed, which is no second seizure."""
        bursts = self._index.bursts
        confirmed = [decision for decision in bursts if decision.confirms_seizure]
        wholes = {d: Span.of(d) for d in confirmed if any(_is_piece(piece, d) for piece in confirmed)}
        return wholes | {decision: span for decision in bursts if (span := decision.own_seizure)}

    @cached_property
    def covers(self) -> Covers:
        taking = (MarkKind.SEIZURE, MarkKind.SPIKE_WAVE, MarkKind.ARTIFACT)
        marked = [Cover(mark.span, mark.kind) for mark in self.marks if mark.kind in taking]
        own = (Cover(span, MarkKind.SEIZURE, marked=False) for span in self._own_seizures.values())
        return Covers([*marked, *own])

    def cover_of(self, event: Event) -> Cover | None:
        """The reader's span that takes in this listed event."""
        if not self.covers or event.finding_kind.of_background:
            return None
        decision = self.decision_on(event) if event.kind is Kind.BURST else None
        own = decision and self._own_seizures.get(decision)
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

    def lets_stand(self, event: Event) -> bool:
        """Unless the reader has dismissed it, or a span of theirs takes it in."""
        decision = self.decision_on(event)
        return not (decision and decision.dismisses) and not self.cover_of(event)

    def earlier_words(self, event: Event) -> list[Decision]:
        """Choices on this burst's time that were made when it was shown as another kind, or only in part."""
        if event.kind is not Kind.BURST or event.finding_kind.of_background or isinstance(event, ReaderEvent):
            return []
        span = Span.of(event)
        return [
            decision
            for decision in self._index.bursts
            if decision.choice
            and span.shared_s(Span.of(decision)) > 0
            and (
                not same_wave(decision, event)
                if event.possible_seizure
                else not shown_alike(decision.finding_kind, event.finding_kind)
            )
        ]


def _is_piece(piece: Decision, whole: Decision) -> bool:
    shared_s = Span.of(piece).shared_s(Span.of(whole))
    return piece.duration_s < whole.duration_s and 2 * shared_s >= piece.duration_s
