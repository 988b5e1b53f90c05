"""Learn this patient: rank the study's other waves by their likeness to those that the reader decided."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints, Table
from engine.events import Event, Kind
from engine.findings.deciding import score_of
from engine.findings.waves import Waves
from engine.screening.result import Screening
from engine.waves.signatures import likeness_to, unit_signatures

_MOST_TEMPLATES = 64
_MOST_FOUND = 2000
_CHANCE_LIKENESS = 0.3
_ODDS_PER_LIKENESS = 14.0


def find_similar(
    screening: Screening, confirmed: Sequence[Event], rejected: Sequence[Event] = ()
) -> tuple[tuple[Event, float], ...]:
    """Undecided waves like the confirmed ones, background too, each with a new score; the best first.

    The events keep the product's own verdicts and scores.
    """
    waves = screening._waves
    liked, disliked = rows_of(waves, confirmed), rows_of(waves, rejected)
    gain = likeness_odds(waves, waves.measured[liked])
    gain -= np.maximum(likeness_odds(waves, waves.measured[disliked]) - gain, 0)
    scores = score_of(waves.judged["odds"] + gain)
    undecided = waves.shown & (gain > 0)
    undecided[liked] = undecided[disliked] = False
    rows = np.flatnonzero(undecided)
    rows = rows[np.argsort(-scores[rows], kind="stable")[:_MOST_FOUND]]
    listed = {event.time_s: event for event in screening.events if event.kind is Kind.TRANSIENT}
    events = (listed.get(event.time_s, event) for event in waves.events(rows))
    return tuple(zip(events, scores[rows].tolist(), strict=True))


def rows_of(waves: Waves, events: Sequence[Event]) -> Ints:
    found = []
    for event in events:
        near = waves.near(event.time_s, 0.05)
        if len(near) and event.kind is Kind.TRANSIENT:
            found.append(near[np.abs(waves.times_s[near] - event.time_s).argmin()])
    return np.array(found, dtype=int)


def likeness_odds(waves: Waves, decided: Table) -> Floats:
    """By the best of the templates, each blended with its look-alikes among them to cancel background."""
    if len(decided) == 0:
        return np.zeros(len(waves.measured))
    whitening = waves.recurrence.foci.whitening
    templates = unit_signatures(decided[:: -(-len(decided) // _MOST_TEMPLATES)], whitening)
    templates = np.maximum(templates @ templates.T, 0) @ templates
    templates /= np.linalg.norm(templates, axis=1, keepdims=True) + 1e-6
    likeness = likeness_to(waves.measured, templates, whitening)
    odds: Floats = _ODDS_PER_LIKENESS * np.maximum(likeness - _CHANCE_LIKENESS, 0)
    return odds
