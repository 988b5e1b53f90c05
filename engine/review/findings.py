"""Each finding beside what the reader decided about its events."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import ArrayLike

from engine.events import Event, FindingKind, Verdict
from engine.findings.burden import Burden, seizure_burden
from engine.findings.conclusion import Conclusion, by_class, counts_by_itself
from engine.findings.finding import Finding
from engine.places import Place
from engine.review.corrections import corrected_findings, marked_findings, screened_findings
from engine.review.decisions import Choice, Review
from engine.rhythms.periodic.runs import FEWEST_CYCLES
from engine.screening.result import Screening

NOT_DISMISSED = (Choice.EPILEPTIFORM, Choice.UNSURE, None)


@dataclass(frozen=True, eq=False, kw_only=True)
class ReviewedFinding(Finding):
    label: str
    """The cluster's number; 'B1', 'B2', ... for the background's findings, and '+1', ... for the reader's."""
    choices: tuple[Choice | None, ...] = field(repr=False)
    """The reader's, for each event."""
    unseen: Counter[Choice] = field(repr=False)
    """How many got each choice with their whole cluster, without having been shown."""

    @cached_property
    def choice_counts(self) -> Counter[Choice | None]:
        return Counter(self.choices)

    def decided(self, choices: Collection[Choice | None]) -> list[Event]:
        return [event for event, choice in zip(self.events, self.choices, strict=True) if choice in choices]

    @property
    def undecided(self) -> int:
        """The decisions that it still needs."""
        waiting = sum(event.verdict.flagged for event in self.decided((None,)))
        return min(waiting, 1) if self.kind.of_background else waiting

    @cached_property
    def standing(self) -> list[Event]:
        """Flagged events that the reader has neither rejected nor called a wicket."""
        return [event for event in self.decided(NOT_DISMISSED) if event.verdict.flagged]

    @cached_property
    def kept(self) -> list[Event]:
        """Those that stand, and those that the reader confirmed or doubts though they were not flagged."""
        return [
            event
            for event, choice in zip(self.events, self.choices, strict=True)
            if choice in NOT_DISMISSED and (choice or event.verdict.flagged or self.kind.of_background)
        ]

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

    @property
    def standing_kind(self) -> FindingKind:
        """What is left of a periodic run that the reader broke up are single waves, as is a kept mimic."""
        broken = self.kind is FindingKind.PERIODIC and not self.standing_hz
        return FindingKind.DISCHARGES if broken or self.kind is FindingKind.MIMIC else self.kind


def cluster_numbers(finding: Finding) -> list[int]:
    """Its own, and those of the clusters from which the reader has moved events to it."""
    return sorted({each.number for each in (finding, *finding.corrects)} - {0})


def holds_a_run(times_s: ArrayLike, kept: ArrayLike) -> bool:
    """Whether six of a periodic pattern's members still follow each other, with none dropped between."""
    in_order = np.asarray(kept, dtype=bool)[np.argsort(times_s)]
    breaks = np.flatnonzero(np.r_[True, ~in_order, True])
    return bool(np.diff(breaks).max() > FEWEST_CYCLES)


def reviewed_findings(screening: Screening, review: Review) -> list[ReviewedFinding]:
    """As the reader corrected them: seizures, SecondRead's other findings in order, then their own."""
    return _reviewed([*corrected_findings(screening, review), *marked_findings(screening, review)], review)


def findings_as_screened(screening: Screening, review: Review) -> list[ReviewedFinding]:
    """With SecondRead's own kinds, places and spans, for what is printed under its name."""
    return _reviewed(screened_findings(screening, review), review)


def _reviewed(findings: Iterable[Finding], review: Review) -> list[ReviewedFinding]:
    added, of_background = count(1), count(1)

    def reviewed(finding: Finding) -> ReviewedFinding:
        decisions = list(map(review.decision_on, finding.events))
        choices = tuple(decision.choice if decision else None for decision in decisions)
        unseen = Counter(d.choice for d in decisions if d and d.choice and d.unseen)
        own = {each.name: getattr(finding, each.name) for each in fields(Finding)}
        label = f"+{next(added)}" if finding.by_reader else "+".join(map(str, cluster_numbers(finding)))
        label = label or f"B{next(of_background)}"
        return ReviewedFinding(**own, label=label, choices=choices, unseen=unseen)

    return sorted(map(reviewed, findings), key=lambda finding: finding.kind is not FindingKind.SEIZURE)


def standing_burden(
    findings: Iterable[ReviewedFinding], recorded_s: float, *, confirmed: bool = False
) -> Burden:
    """Of the seizures that the reader has not dismissed, or only of those that they confirmed."""
    bursts = (
        (f, f.decided((Choice.EPILEPTIFORM,)) if confirmed else f.kept) for f in findings if f.of_bursts
    )
    return seizure_burden(
        (Finding(f.kind, f.place, tuple(events)) for f, events in bursts if events), recorded_s
    )


def standing_conclusion(findings: Iterable[ReviewedFinding]) -> dict[Conclusion, list[Finding]]:
    """As the reader's decisions leave it. A wave that they confirmed counts, however uncertain it was."""
    counting = []
    for finding in findings:
        kind, kept = finding.standing_kind, set(map(id, finding.kept))
        events = [
            event
            for event, choice in zip(finding.events, finding.choices, strict=True)
            if choice is Choice.EPILEPTIFORM or (id(event) in kept and counts_by_itself(kind, event))
        ]
        for place, members in _located(finding, events, events).items():
            sure = finding.choice_counts[Choice.EPILEPTIFORM] >= len(events)
            counting.append(Finding(kind, place, tuple(members), measures=finding.measures, confirmed=sure))
    return by_class(counting)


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
    own = finding.placed_by_reader or finding.corrects
    if (
        finding.kind is FindingKind.DISCHARGES
        and place.one_sided
        and 0 < len(chosen) < len(finding.events)
        and not own
    ):
        place = place if peaks[finding.channel] else Place.at(peaks.most_common(1)[0][0])
    # Artifacts and most benign waves share only their cause, so each lies at its own electrode.
    placed = own or finding.of_bursts or finding.verdict.flagged or finding.verdict is Verdict.WICKET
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
