"""What the reader corrected or marked, beside what SecondRead had said."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.events import Event, FindingKind, Span
from engine.review.covers import Cover
from engine.review.decisions import Choice, Decision, Review
from engine.review.findings import ReviewedFinding
from engine.review.marks import Mark, MarkKind
from engine.review.reader_event import ReaderEvent
from engine.screening.result import Screening
from engine.text import clock
from engine.wording.counts import shapes
from engine.wording.terms import from_to, length, series

_TIMES_NAMED = 3


class Correction(NamedTuple):
    time_s: float
    when: str
    screened: str
    """What SecondRead had said."""
    reader: str


def mark_name(mark: Mark) -> str:
    """'slowing, right temporal'."""
    return mark.kind.value + (f", {mark.place}" if mark.place else "")


def corrections_of(decision: Decision) -> list[str]:
    """The reader's kind, place and span, where they gave one."""
    parts = (
        decision.called,
        decision.place and decision.place.name,
        decision.span and from_to(decision.span),
    )
    return [part for part in parts if part]


def earlier_word(decision: Decision) -> str:
    """'rejected when shown as spike-and-wave, 03:12.0 to 03:20.5'."""
    what = "a possible seizure" if decision.shown_as is FindingKind.SEIZURE else "a burst"
    choice = "confirmed" if decision.choice is Choice.EPILEPTIFORM else decision.choice
    return f"{choice} when shown as {what}, {from_to(Span.of(decision))}"


def taken_in(screening: Screening, review: Review) -> dict[Cover, list[Event]]:
    """The flagged events that each of the reader's spans keeps out of the findings."""
    events: defaultdict[Cover, list[Event]] = defaultdict(list)
    for event in screening.flagged if review.covers else ():
        if cover := review.cover_of(event):
            events[cover].append(event)
    return events


def corrections(
    findings: Sequence[ReviewedFinding], screening: Screening, review: Review
) -> list[Correction]:
    """In time order."""
    within = taken_in(screening, review)
    rows = [_marked(mark, within.get(Cover(mark.span, mark.kind), [])) for mark in review.marks]
    if review.corrections:
        origins = {id(event): finding for finding in screening.findings for event in finding.events}
        alike: defaultdict[tuple[FindingKind, str, str], list[Event]] = defaultdict(list)
        for event in (e for finding in findings for e in finding.events if isinstance(e, ReaderEvent)):
            if event.sources and (decision := review.decision_on(event)):
                if decision.span:
                    rows.append(_moved(event, decision, within))
                else:
                    source = event.sources[0]
                    origin = origins.get(id(source))
                    placed = origin and origin.kind is not FindingKind.MIMIC and not source.possible_seizure
                    place = origin.place if origin and placed else source.place
                    alike[source.finding_kind, place.name, ", ".join(corrections_of(decision))].append(source)
        rows += _renamed(alike)
    return sorted(rows)


def _marked(mark: Mark, within: Sequence[Event]) -> Correction:
    said = f"marked {mark_name(mark)}, {length(mark.span.duration_s)}"
    if within:
        said += "; these are left out" if mark.kind is MarkKind.ARTIFACT else "; these are part of it"
    screened = shapes(within) if within else "–"
    return Correction(mark.span.start_s, from_to(mark.span), screened, said)


def _moved(seizure: ReaderEvent, decision: Decision, within: dict[Cover, list[Event]]) -> Correction:
    screened = "; ".join(f"{e.pattern}, {e.place}, {from_to(Span.of(e))}" for e in seizure.sources)
    parts = [decision.called, "joined as one" if len(seizure.sources) > 1 else "moved onset or end"]
    parts += [decision.place.name if decision.place else "", length(seizure.duration_s)]
    if waves := within.get(Cover(decision.span or Span.of(seizure), MarkKind.SEIZURE, marked=False)):
        parts.append(f"takes in {shapes(waves)}")
    return Correction(seizure.time_s, from_to(Span.of(seizure)), screened, ", ".join(filter(None, parts)))


def _renamed(alike: dict[tuple[FindingKind, str, str], list[Event]]) -> Iterator[Correction]:
    for (_, place, said), events in alike.items():
        times_s = sorted(event.time_s for event in events)
        when = series([clock(time_s) for time_s in times_s[:_TIMES_NAMED]], len(times_s))
        what = events[0].finding_kind.value if events[0].finding_kind.of_background else shapes(events)
        yield Correction(times_s[0], when, f"{what}, {place}", said)
