"""Find the wave that each mark points at. A mark changes no verdict."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.errors import SettingsError
from engine.events import Event, Kind, Span, Verdict
from engine.findings.deciding import score_of
from engine.notes.noted import Note
from engine.notes.vocabulary import Topic
from engine.screening.explain import explain
from engine.screening.noted import MARK_REACH_S, MOST_JUDGED, Opinion, PatientEvent
from engine.screening.result import Screening

MARKS = (Topic.SEIZURE, Topic.DISCHARGE, Topic.WICKET)
EVENT_REACH_S = (60.0, 30.0)
"""Before and after a patient's event. A button is often pressed only once a seizure is over."""
MOST_PATIENT_EVENTS = 200
_SEIZURE_REACH_S = 10.0
_ON_THE_WAVE_S, _CLEARLY_BESIDE_S = 0.15, 0.5
_NOTABLE_SCORE = 0.15
_MOST_MEASURED = 40
"""Each reads the file anew, and a wave that no detector proposed is background in any case."""


class Listed:
    """A screening's events, by time."""

    def __init__(self, screening: Screening) -> None:
        self.events = screening.events
        self.starts_s = np.array([event.time_s for event in self.events])
        self.ends_s = np.array([Span.of(event).end_s for event in self.events])

    def within(self, start_s: float, end_s: float) -> list[Event]:
        found = np.flatnonzero((self.ends_s >= start_s) & (self.starts_s <= end_s))
        return [self.events[at] for at in found.tolist()]


def _apart_s(event: Event, mark: Note) -> float:
    return max(-Span.of(event).shared_s(Span(mark.time_s, mark.end_s)), 0.0)


def _is_readable(screening: Screening, start_s: float, end_s: float) -> bool:
    recorded = any(part.start_s <= end_s and start_s < part.end_s for part in screening.recording.segments)
    return recorded and not any(a <= start_s and end_s <= b for a, b in screening.coverage.unreadable_s)


def _wave_at(screening: Screening, listed: Listed, mark: Note) -> Event | None:
    """What would catch a reader's eye comes first: a flag, a sharp variant, a near miss, then an artifact."""
    start_s, end_s = mark.time_s - MARK_REACH_S, mark.end_s + MARK_REACH_S
    near = sorted(listed.within(start_s, end_s), key=lambda event: _apart_s(event, mark))
    flagged = next((event for event in near if event.verdict.flagged), None)
    variant = next((event for event in near if event.verdict in (Verdict.WICKET, Verdict.BENIGN)), None)
    if variant and flagged:
        on_variant = _apart_s(variant, mark) <= _ON_THE_WAVE_S and _apart_s(flagged, mark) > _CLEARLY_BESIDE_S
        return variant if on_variant else flagged
    if found := flagged or variant:
        return found
    waves = screening._waves
    rows = waves.near((start_s + end_s) / 2, (end_s - start_s) / 2)
    rows = rows[waves.shown[rows]]
    scores = score_of(waves.judged["odds"][rows])
    if len(rows) and (not near or scores.max() >= _NOTABLE_SCORE):
        best = waves.events(rows[[scores.argmax()]])[0]
        return next((event for event in near if event.time_s == best.time_s), best)
    return next(iter(near), None)


def _opinion(screening: Screening, listed: Listed, mark: Note) -> Opinion:
    if mark.topic is not Topic.SEIZURE:
        wave = _wave_at(screening, listed, mark)
        return Opinion(mark, wave, wave is not None or _is_readable(screening, mark.time_s, mark.end_s))
    near = listed.within(
        mark.time_s - _SEIZURE_REACH_S, mark.end_s + _SEIZURE_REACH_S * (not mark.assumed_length)
    )
    bursts = (e for e in near if e.kind is Kind.BURST and (e.verdict.flagged or not _apart_s(e, mark)))
    best = max(bursts, key=lambda e: (e.possible_seizure, e.verdict.flagged, e.duration_s), default=None)
    return Opinion(mark, best, _is_readable(screening, mark.time_s, mark.end_s))


def _measured(screening: Screening, opinion: Opinion) -> Opinion:
    """Screening proposed no wave near this mark, so the one under it is judged."""
    try:
        return replace(opinion, event=explain(screening, (opinion.mark.time_s + opinion.mark.end_s) / 2))
    except SettingsError:
        return replace(opinion, readable=False)


def judge_marks(
    screening: Screening, listed: Listed, notes: Sequence[Note]
) -> tuple[tuple[Opinion, ...], int]:
    """The opinions in time order, and how many marks were past the limit."""
    marks = [note for note in notes if note.topic in MARKS]
    chosen = sorted(marks, key=lambda mark: (mark.by_detector, mark.topic is not Topic.SEIZURE))[:MOST_JUDGED]
    opinions = [_opinion(screening, listed, mark) for mark in sorted(chosen, key=lambda mark: mark.time_s)]
    bare = [
        at
        for at, each in enumerate(opinions)
        if each.readable and not (each.event or each.mark.by_detector or each.mark.topic is Topic.SEIZURE)
    ]
    for at in bare[:_MOST_MEASURED]:
        opinions[at] = _measured(screening, opinions[at])
    return tuple(opinions), len(marks) - len(chosen)


def count_unmarked(listed: Listed, notes: Sequence[Note]) -> int:
    """Flags within reach of no person's mark, judged or not."""
    marks = [n for n in notes if n.topic in (Topic.SEIZURE, Topic.DISCHARGE) and not n.by_detector]
    flagged = np.array([event.verdict.flagged for event in listed.events], dtype=bool)
    reach_s = np.array([_SEIZURE_REACH_S if n.topic is Topic.SEIZURE else MARK_REACH_S for n in marks])
    starts_s = np.sort([mark.time_s for mark in marks] - reach_s)
    ends_s = np.sort([mark.end_s for mark in marks] + reach_s)
    begun, over = starts_s.searchsorted(listed.ends_s, "right"), ends_s.searchsorted(listed.starts_s)
    return int((flagged & (begun <= over)).sum())


def patient_events(screening: Screening, listed: Listed, notes: Sequence[Note]) -> tuple[PatientEvent, ...]:
    """The first `MOST_PATIENT_EVENTS`."""
    found = []
    for note in [note for note in notes if note.topic is Topic.EVENT][:MOST_PATIENT_EVENTS]:
        near = listed.within(note.time_s - EVENT_REACH_S[0], note.end_s + EVENT_REACH_S[1])
        flagged = sorted(
            (event for event in near if event.verdict.flagged),
            key=lambda e: (not e.possible_seizure, e.kind is not Kind.BURST, _apart_s(e, note)),
        )
        found.append(PatientEvent(note, tuple(flagged), _is_readable(screening, note.time_s, note.end_s)))
    return tuple(found)
