"""Set one study's events against its marks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.evaluation.labels import SCORED_KINDS, Labels, Mark, MarkKind
from engine.events import Event, Kind, Verdict
from engine.screening.result import Screening

REACH_S = {MarkKind.WICKET: 0.4, MarkKind.SEIZURE: 0.0}
"""How far from a mark an event may lie. A wicket's mark stands for a run of a few waves."""
WAVE_REACH_S = 0.15
"""For every other mark. Readers click within about 0.1 s of the peak."""
_ROUNDED_REACH_S = (0.5, 1.0)
"""Before and after a time in whole seconds, which may have been rounded or cut."""
_WAVE_KINDS = (MarkKind.IED, MarkKind.WICKET, MarkKind.UNSURE)
_EPILEPTIFORM = (Verdict.IED, Verdict.SPIKE_WAVE)


class Call(NamedTuple):
    """What is kept of an event. The event itself would keep its whole study in memory."""

    time_s: float
    channel: str
    verdict: Verdict
    pattern: str
    score: float


class Outcome(NamedTuple):
    mark: Mark
    found: bool
    call: Call | None
    """The event that answers the mark best; None if no wave was even proposed there."""
    called_ied: bool
    called_wicket: bool
    """And not flagged."""
    best_score: float


@dataclass(frozen=True, eq=False)
class StudyScore:
    person: str
    labels: Labels
    minutes: float
    """Screened."""
    outcomes: tuple[Outcome, ...]
    false_calls: dict[MarkKind, tuple[Call, ...]]
    """The strongest first."""
    right_flags: int
    unjudged_flags: int
    """Flags of which the labels say nothing, or are unsure."""
    false_scores: Floats
    """Of every candidate, flagged or not, that would be a false flag."""
    called_ied: bool

    def of(self, kind: MarkKind) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.mark.kind is kind]

    @property
    def has_discharges(self) -> bool | None:
        """None where the labels cannot tell."""
        if self.labels.shows_misses and self.of(MarkKind.IED):
            return True
        doubt = any(mark.kind in (MarkKind.SEIZURE, MarkKind.UNSURE) for mark in self.labels.marks)
        return False if MarkKind.IED in self.labels.complete and not doubt else None

    @property
    def right(self) -> bool | None:
        """Whether an IED or spike-and-wave was called in a study that has discharges, and only there."""
        return None if self.has_discharges is None else self.called_ied == self.has_discharges


class _Timeline:
    def __init__(self, events: Sequence[Event]) -> None:
        """`events` are in time order."""
        self._starts_s = np.array([event.time_s for event in events])
        self._bursts = np.flatnonzero([event.kind is Kind.BURST for event in events])
        self._ends_s = np.array([events[at].time_s + events[at].duration_s for at in self._bursts.tolist()])

    def at(self, mark: Mark, *, whole_seconds: bool) -> Ints:
        """The transients that peak in or near the mark, and the bursts that overlap it."""
        # The slack keeps an event that lies at the very limit from depending on how its time was rounded.
        reach_s = REACH_S.get(mark.kind, WAVE_REACH_S) + 1e-6
        start_s, end_s = mark.time_s - reach_s, mark.time_s + mark.duration_s + reach_s
        if whole_seconds and mark.kind in _WAVE_KINDS:
            start_s, end_s = mark.time_s - _ROUNDED_REACH_S[0], mark.end_s + _ROUNDED_REACH_S[1]
        begun = self._bursts[(self._starts_s[self._bursts] < start_s) & (self._ends_s > start_s)]
        return np.concatenate([begun, np.arange(*np.searchsorted(self._starts_s, [start_s, end_s]))])


def _answers(event: Event, kind: MarkKind) -> bool:
    if kind is MarkKind.WICKET:
        return event.verdict is Verdict.WICKET
    return event.verdict.flagged and (kind is MarkKind.IED or event.kind is Kind.BURST)


def _call(event: Event) -> Call:
    return Call(event.time_s, event.channel, event.verdict, event.pattern, event.score)


def _outcome(mark: Mark, near: Sequence[Event]) -> Outcome:
    verdicts = {event.verdict for event in near}
    wicket = Verdict.WICKET in verdicts and not any(verdict.flagged for verdict in verdicts)
    found = wicket if mark.kind is MarkKind.WICKET else any(_answers(event, mark.kind) for event in near)
    best = max(near, key=lambda e: (e.verdict.flagged, e.cluster is not None, e.score), default=None)
    score = max((event.score for event in near), default=-np.inf)
    call = _call(best) if best else None
    return Outcome(mark, found, call, not verdicts.isdisjoint(_EPILEPTIFORM), wicket, score)


def score_study(screening: Screening, labels: Labels, person: str) -> StudyScore:
    events = sorted((*screening.events, *screening.background()), key=lambda event: event.time_s)
    timeline, outcomes = _Timeline(events), []
    marked = {kind: np.zeros(len(events), dtype=bool) for kind in MarkKind}
    for mark in labels.marks:
        near = timeline.at(mark, whole_seconds=labels.whole_seconds)
        marked[mark.kind][near] = True
        if mark.kind in SCORED_KINDS:
            outcomes.append(_outcome(mark, [events[at] for at in near]))

    def which(outcome: Sequence[bool]) -> Bools:
        return np.array(outcome, dtype=bool)

    def false(kind: MarkKind, excused: Bools, denied: Bools) -> Bools:
        return ~excused & ~marked[MarkKind.UNSURE] & (denied | (kind in labels.complete))

    def calls(chosen: Bools) -> tuple[Call, ...]:
        return tuple(sorted((_call(events[at]) for at in np.flatnonzero(chosen)), key=lambda c: -c.score))

    flagged = which([event.verdict.flagged for event in events])
    seizure = which([event.possible_seizure for event in events])
    wicket = which([event.verdict is Verdict.WICKET for event in events])
    real = marked[MarkKind.IED] | marked[MarkKind.SEIZURE]
    no_discharge = ~seizure & false(MarkKind.IED, real, marked[MarkKind.OTHER] | marked[MarkKind.WICKET])
    denied = marked[MarkKind.OTHER] & ~real | marked[MarkKind.NO_SEIZURE]
    no_seizure = seizure & false(MarkKind.SEIZURE, marked[MarkKind.SEIZURE], denied)
    no_wicket = wicket & false(MarkKind.WICKET, marked[MarkKind.WICKET], marked[MarkKind.IED])
    right = flagged & real & ~no_seizure
    return StudyScore(
        person=person,
        labels=labels,
        minutes=screening.coverage.screened_s / 60,
        outcomes=tuple(outcomes),
        false_calls={
            MarkKind.IED: calls(flagged & no_discharge),
            MarkKind.WICKET: calls(no_wicket),
            MarkKind.SEIZURE: calls(no_seizure),
        },
        right_flags=int(right.sum()),
        unjudged_flags=int((flagged & ~right & ~no_discharge & ~no_seizure).sum()),
        false_scores=np.array([event.score for event in events])[no_discharge],
        called_ied=any(event.verdict in _EPILEPTIFORM for event in screening.events),
    )
