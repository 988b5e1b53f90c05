"""Each finding beside what the reader decided about its events."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.events import Event, FindingKind, Kind, Verdict
from engine.findings.burden import Burden, seizure_burden
from engine.findings.finding import Finding
from engine.places import Place
from engine.review.decisions import Choice, Review
from engine.review.merge import listed_events
from engine.rhythms.periodic.runs import FEWEST_CYCLES
from engine.screening.result import Screening

NOT_DISMISSED = (Choice.EPILEPTIFORM, Choice.UNSURE, None)


@dataclass(frozen=True, eq=False, kw_only=True)
class ReviewedFinding(Finding):
    label: str
    """The cluster's number; '+1', '+2', ... for the reader's own."""
    choices: tuple[Choice | None, ...] = field(repr=False)
    """The reader's, for each event."""
    unseen: Counter[Choice] = field(repr=False)
    """How many got each choice with their whole cluster, without having been shown."""

    @cached_property
    def choice_counts(self) -> Counter[Choice | None]:
        return Counter(self.choices)

    def decided(self, choices: Collection[Choice | None]) -> list[Event]:
        return [event for event, choice in zip(self.events, self.choices, strict=True) if choice in choices]

    @cached_property
    def standing(self) -> list[Event]:
        """Flagged events that the reader has neither rejected nor called a wicket."""
        return [event for event in self.decided(NOT_DISMISSED) if event.verdict.flagged]

    def periodic_hz_among(self, choices: Collection[Choice | None]) -> float | None:
        """The rate, if the members with these choices are enough to be called periodic."""
        if not self.periodic_hz:
            return None
        kept = [choice in choices for choice in self.choices]
        return self.periodic_hz if holds_a_run([event.time_s for event in self.events], kept) else None

    @cached_property
    def standing_hz(self) -> float | None:
        """The rate of periodic discharges, unless the reader's dismissals have broken them up."""
        return self.periodic_hz_among(NOT_DISMISSED)


def holds_a_run(times_s: ArrayLike, kept: ArrayLike) -> bool:
    """Whether six of a periodic pattern's members still follow each other, with none dropped between."""
    in_order = np.asarray(kept, dtype=bool)[np.argsort(times_s)]
    breaks = np.flatnonzero(np.r_[True, ~in_order, True])
    return bool(np.diff(breaks).max() > FEWEST_CYCLES)


def reviewed_findings(screening: Screening, review: Review) -> list[ReviewedFinding]:
    """Possible seizures, SecondRead's other findings in their order, then the reader's own."""

    def reviewed(label: str, finding: Finding) -> ReviewedFinding:
        decisions = list(map(review.decision_on, finding.events))
        choices = tuple(decision.choice if decision else None for decision in decisions)
        unseen = Counter(d.choice for d in decisions if d and d.choice and d.unseen)
        own = {each.name: getattr(finding, each.name) for each in fields(Finding)}
        return ReviewedFinding(**own, label=label, choices=choices, unseen=unseen)

    found = [reviewed(str(finding.number), finding) for finding in screening.findings]
    found.sort(key=lambda finding: finding.kind is not FindingKind.SEIZURE)
    return found + [reviewed(f"+{n}", own) for n, own in enumerate(_added(screening, review), start=1)]


def standing_burden(findings: Iterable[ReviewedFinding], recorded_s: float) -> Burden:
    """Of the seizures that the reader has not dismissed."""
    bursts = (finding for finding in findings if finding.of_bursts and finding.standing)
    return seizure_burden((Finding(f.kind, f.place, tuple(f.standing)) for f in bursts), recorded_s)


def _added(screening: Screening, review: Review) -> Iterator[Finding]:
    """The listed events that belong to none of SecondRead's findings, by electrode."""
    loose: defaultdict[tuple[Kind, str, Verdict], list[Event]] = defaultdict(list)
    for event in listed_events(screening, review):
        if event.cluster is None:
            loose[event.kind, event.channel, event.verdict].append(event)
    for members in loose.values():
        events = tuple(sorted(members, key=lambda event: -event.score))
        yield Finding(events[0].finding_kind, events[0].place, events, by_reader=True)


def by_place(
    findings: Iterable[ReviewedFinding],
    choices: Collection[Choice | None],
    wanted: Callable[[ReviewedFinding, Event], bool] = lambda finding, event: True,
) -> list[Finding]:
    """The findings cut down to the wanted events with these choices, one to a place; the largest first.

    Those that differ only in shape, or in who proposed them, are one finding to a reader.
    """
    alike: defaultdict[tuple[bool, str], list[Finding]] = defaultdict(list)
    for finding in findings:
        chosen = finding.decided(choices)
        events = [event for event in chosen if wanted(finding, event)]
        # Beside a focus's weaker members alone, its confidence would be read as theirs.
        strongest = any(event.verdict is finding.verdict for event in events)
        for place, members in _located(finding, chosen, events).items():
            part = Finding(finding.kind, place, tuple(members), finding.number)
            part = replace(part, periodic_hz=finding.periodic_hz_among(choices))
            alike[finding.of_bursts, place.name].append(
                replace(part, confidence=finding.confidence) if strongest else part
            )
    return sorted(map(_joined, alike.values()), key=lambda finding: -len(finding.events))


def _located(finding: Finding, chosen: Sequence[Event], events: Sequence[Event]) -> dict[Place, list[Event]]:
    """Where these of the `chosen` events lie."""
    place, peaks = finding.place, Counter(event.channel for event in chosen)
    # The waves that gave a focus its place may be the very ones that the reader left out.
    if finding.kind is FindingKind.DISCHARGES and place.one_sided and 0 < len(chosen) < len(finding.events):
        place = place if peaks[finding.channel] else Place.at(peaks.most_common(1)[0][0])
    # Artifacts and most benign waves share only their cause, so each lies at its own electrode.
    placed = finding.of_bursts or finding.verdict.flagged or finding.verdict is Verdict.WICKET
    parts: defaultdict[Place, list[Event]] = defaultdict(list)
    for event in events:
        parts[place if placed else event.place].append(event)
    return parts


def _joined(parts: Sequence[Finding]) -> Finding:
    rates_hz = [part.periodic_hz for part in parts if part.periodic_hz]
    return replace(
        max(parts, key=lambda part: len(part.events)),
        events=tuple(event for part in parts for event in part.events),
        periodic_hz=statistics.median(rates_hz) if rates_hz else None,
        confidence=max((part.confidence for part in parts if part.confidence is not None), default=None),
    )
