"""The findings as the reader corrected and completed them. This is the one place where that happens."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from functools import cache

from engine.events import BurstMeasures, Cut, Event, Evidence, FindingKind, Kind, Span, State, Verdict
from engine.findings.finding import Finding
from engine.places import Place
from engine.review.calling import kind_called
from engine.review.decisions import Choice, Decision, Review
from engine.review.marks import Mark, MarkKind
from engine.review.merge import listed_events, no_longer_found
from engine.review.reader_event import ReaderEvent
from engine.screening.result import Screening

_MARKED_KINDS = {MarkKind.SEIZURE: FindingKind.SEIZURE, MarkKind.SPIKE_WAVE: FindingKind.SPIKE_WAVE}


def screened_findings(screening: Screening, review: Review) -> list[Finding]:
    """SecondRead's and those that the reader added or keeps, without what the reader's spans take in."""
    screening = screening.at_age(review.age_years)
    lost = (
        Finding(e.finding_kind, e.place, (e,), by_reader=True) for e in no_longer_found(screening, review)
    )
    findings = [*screening.findings, *lost, *_added(screening, review)]
    if not review.covers:
        return findings
    kept = ((f, tuple(event for event in f.events if not review.cover_of(event))) for f in findings)
    return [f if len(events) == len(f.events) else replace(f, events=events) for f, events in kept if events]


def corrected_findings(screening: Screening, review: Review) -> list[Finding]:
    """With the reader's kinds, places and spans. Their marks are in `marked_findings`."""
    findings = screened_findings(screening, review)
    if not review.corrections:
        return findings
    changed = [
        (finding, _corrected(screening, event, decision))
        for finding in findings
        for event in finding.events
        if (decision := review.decision_on(event)) and decision.corrects
    ]
    gone = {id(event.sources[0]) for _, event in changed}
    members = {f: [event for event in f.events if id(event) not in gone] for f in findings}
    origins: defaultdict[Finding, dict[Finding, None]] = defaultdict(dict)
    homes = {_likeness(f): f for f in reversed(findings) if not f.kind.of_background}
    for origin, event in _joined(screening, changed):
        home = origin
        if moved := _moved(origin, event):
            home = homes.setdefault(_likeness(moved), moved)
            origins[home][origin] = None
        members.setdefault(home, []).append(event)
    rank = {finding: at for at, finding in enumerate(findings)}
    order = sorted(members, key=lambda f: min(rank.get(each, len(rank)) for each in (f, *origins.get(f, ()))))
    return [_with(f, members[f], tuple(origins.get(f, ()))) for f in order if members[f]]


def marked_findings(screening: Screening, review: Review) -> list[Finding]:
    """One to a kind and place. An artifact or a clinical event is no finding of the EEG."""
    alike: defaultdict[tuple[FindingKind, Place], list[Event]] = defaultdict(list)
    for mark in review.marks:
        if mark.place and (mark.kind in _MARKED_KINDS or mark.kind is MarkKind.SLOWING):
            kind = _MARKED_KINDS.get(mark.kind) or _slowing(mark.place)
            alike[kind, mark.place].append(mark_event(screening, mark))
    return [
        Finding(kind, replace(place, electrode=""), tuple(events), by_reader=True, placed_by_reader=True)
        for (kind, place), events in alike.items()
    ]


def reader_spans(screening: Screening, review: Review) -> list[Mark]:
    """In time order: the marks, and the confirmed seizures whose onset or end the reader has moved."""
    moved = any(decision.span for decision in review.corrections)
    own = [
        Mark(MarkKind.SEIZURE, Span.of(event), event.place)
        for finding in (corrected_findings(screening, review) if moved else ())
        for event in finding.events
        if event.possible_seizure
        and (decision := review.decision_on(event))
        and decision.span
        and decision.choice is Choice.EPILEPTIFORM
    ]
    return sorted([*review.marks, *own], key=lambda mark: mark.span)


def mark_event(screening: Screening, mark: Mark) -> ReaderEvent:
    """So that a mark is listed and drawn as a burst is. Nothing was measured of it."""
    place, recorded = mark.place or Place.generalized(), screening.recording.electrodes
    channel = place.electrode if place.electrode in recorded else recorded[0]
    evidence = Evidence((), (), burst=BurstMeasures(place, (), 0))
    state = next((s for a, b, s in screening.states if a <= mark.span.start_s < b), State.UNKNOWN)
    return ReaderEvent(
        Kind.BURST, mark.span.start_s, mark.span.duration_s, channel, 0.0, None, 0.0, Verdict.BACKGROUND,
        mark.kind.value, (), None, lambda: evidence, state,
        finding_kind=_MARKED_KINDS.get(mark.kind, FindingKind.MIMIC),
        cut=Cut.of(screening.recording.segments, *mark.span), mark=mark, own_place=place,
    )  # fmt: skip


def _added(screening: Screening, review: Review) -> Iterator[Finding]:
    """The listed events that belong to none of SecondRead's findings, by electrode."""
    loose: defaultdict[tuple[FindingKind, str, Verdict], list[Event]] = defaultdict(list)
    for event in listed_events(screening, review):
        if event.cluster is None:
            loose[event.finding_kind, event.channel, event.verdict].append(event)
    for members in loose.values():
        events = tuple(sorted(members, key=lambda event: -event.score))
        yield Finding(events[0].finding_kind, events[0].place, events, by_reader=True)


def _slowing(place: Place) -> FindingKind:
    return FindingKind.DIFFUSE_SLOWING if place.on_both_sides else FindingKind.FOCAL_SLOWING


def _corrected(screening: Screening, event: Event, decision: Decision) -> ReaderEvent:
    own = {each.name: getattr(event, each.name) for each in fields(Event)}
    corrected = ReaderEvent(**own, sources=(event,), own_place=decision.place)
    if decision.called and not event.finding_kind.of_background:
        kind = kind_called(decision.called) if event.kind is Kind.BURST else event.finding_kind
        corrected = replace(corrected, pattern=decision.called, finding_kind=kind)
    if (place := decision.place) and event.kind is Kind.BURST:

        @cache
        def describe() -> Evidence:
            burst = event.evidence.burst
            return replace(event.evidence, burst=burst and replace(burst, place=place, spread=None))

        corrected = replace(corrected, _describe=describe)
    return _spanning(screening, corrected, decision.span) if decision.span else corrected


def _spanning(screening: Screening, event: ReaderEvent, span: Span) -> ReaderEvent:
    cut = Cut.of(screening.recording.segments, *span)
    return replace(event, time_s=span.start_s, duration_s=span.duration_s, cut=cut)


def _joined(
    screening: Screening, corrected: Iterable[tuple[Finding, ReaderEvent]]
) -> list[tuple[Finding, ReaderEvent]]:
    """Seizures whose spans have come to overlap are one, which begins as the earliest did."""
    others: list[tuple[Finding, ReaderEvent]] = []
    seizures: list[tuple[Finding, ReaderEvent]] = []
    for origin, event in sorted(corrected, key=lambda pair: (pair[1].time_s, pair[1].sources[0].time_s)):
        if not event.possible_seizure:
            others.append((origin, event))
        elif seizures and event.time_s < (end_s := Span.of(last := seizures[-1][1]).end_s):
            whole = _spanning(screening, last, Span(last.time_s, max(end_s, Span.of(event).end_s)))
            seizures[-1] = seizures[-1][0], replace(whole, sources=(*last.sources, *event.sources))
        else:
            seizures.append((origin, event))
    return seizures + others


def _moved(origin: Finding, event: ReaderEvent) -> Finding | None:
    """The finding that a corrected event makes; None if it stays in its own."""
    kind, renamed = origin.kind, event.pattern != event.sources[0].pattern
    if renamed and not (
        kind is FindingKind.PERIODIC and kind_called(event.pattern) is FindingKind.DISCHARGES
    ):
        kind = kind_called(event.pattern)
    if kind is origin.kind and not event.own_place and not (renamed and kind is FindingKind.MIMIC):
        return None
    # Mimics share only their cause, so their finding's place says nothing of one of them.
    place = event.own_place or (event.place if origin.kind is FindingKind.MIMIC else origin.place)
    moved = replace(origin, kind=kind, place=place, events=(event,), placed_by_reader=bool(event.own_place))
    if kind in (FindingKind.FOCAL_SLOWING, FindingKind.DIFFUSE_SLOWING) and kind is not _slowing(place):
        return Finding(_slowing(place), place, (event,), by_reader=True, placed_by_reader=True)
    # A confidence was for SecondRead's own focus.
    return replace(moved, confidence=None, periodic_hz=origin.periodic_hz if kind is origin.kind else None)


def _likeness(finding: Finding) -> tuple[FindingKind, Place, str]:
    return finding.kind, finding.place, finding.pattern if finding.kind is FindingKind.MIMIC else ""


def _with(finding: Finding, events: Sequence[Event], origins: tuple[Finding, ...]) -> Finding:
    place = finding.place
    # The reader named a region, and did not say that anything is largest at its electrode.
    if finding.placed_by_reader and all(event.channel != place.electrode for event in events):
        place = replace(place, electrode="")
    ranked = events if finding.kind.of_background else sorted(events, key=lambda event: -event.score)
    return replace(finding, place=place, events=tuple(ranked), corrects=origins)
