"""Figures over many studies. Each counts only the studies whose labels can show it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.evaluation.intervals import Figure, rate, share
from engine.evaluation.labels import MarkKind
from engine.evaluation.scoring import Outcome, StudyScore

FALSE_PER_MIN = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0)
FIGURE_NAMES = {
    "ieds_flagged": "Discharges flagged",
    "ieds_called_ied": "Discharges called IED",
    "ieds_called_wicket": "Discharges dismissed as wickets",
    "false_flags_per_min": "False flags a minute",
    "wickets_called_wicket": "Wickets called wicket",
    "wickets_called_ied": "Wickets called IED",
    "false_wickets_per_min": "False wickets a minute",
    "seizures_found": "Seizures found",
    "false_seizures_per_hour": "False seizures an hour",
    "flags_right": "Flags that were right",
    "positive_studies_right": "Studies with discharges, IED",
    "negative_studies_right": "Studies without, no IED",
}


class Point(NamedTuple):
    """Had every candidate that scores over `above_score` been flagged."""

    false_per_min: float
    above_score: float | None
    """None: every candidate."""
    found: Figure


def figures(studies: Sequence[StudyScore]) -> dict[str, Figure]:
    """By the keys of `FIGURE_NAMES`, without those that no study can show."""

    def marks(kind: MarkKind, test: Callable[[Outcome], bool]) -> Figure:
        # Decisions cannot show a wave that was never listed; but they can show a wicket called IED.
        shown = [study for study in studies if study.labels.shows_misses or kind is MarkKind.WICKET]
        return share((study.person, test(outcome), 1) for study in shown for outcome in study.of(kind))

    def false(kind: MarkKind, per_minutes: float = 1) -> Figure:
        complete = (study for study in studies if kind in study.labels.complete)
        return rate((s.person, len(s.false_calls[kind]), s.minutes / per_minutes) for s in complete)

    def right(*, positive: bool) -> Figure:
        return share((s.person, bool(s.right), 1) for s in studies if s.has_discharges is positive)

    def judged(study: StudyScore) -> int:
        return study.right_flags + sum(len(study.false_calls[k]) for k in (MarkKind.IED, MarkKind.SEIZURE))

    # Where only some discharges are marked, flags could be shown right but hardly ever wrong.
    both_ways = [s for s in studies if MarkKind.IED in s.labels.complete or not s.labels.shows_misses]
    found = {
        "ieds_flagged": marks(MarkKind.IED, lambda outcome: outcome.found),
        "ieds_called_ied": marks(MarkKind.IED, lambda outcome: outcome.called_ied),
        "ieds_called_wicket": marks(MarkKind.IED, lambda outcome: outcome.called_wicket),
        "false_flags_per_min": false(MarkKind.IED),
        "wickets_called_wicket": marks(MarkKind.WICKET, lambda outcome: outcome.found),
        "wickets_called_ied": marks(MarkKind.WICKET, lambda outcome: outcome.called_ied),
        "false_wickets_per_min": false(MarkKind.WICKET),
        "seizures_found": marks(MarkKind.SEIZURE, lambda outcome: outcome.found),
        "false_seizures_per_hour": false(MarkKind.SEIZURE, 60),
        "flags_right": share((study.person, study.right_flags, judged(study)) for study in both_ways),
        "positive_studies_right": right(positive=True),
        "negative_studies_right": right(positive=False),
    }
    return {key: figure for key, figure in found.items() if figure.out_of}


def curve(studies: Sequence[StudyScore], false_per_min: Sequence[float] = FALSE_PER_MIN) -> list[Point]:
    """The share of discharges found at each rate of false flags that the studies are long enough to show."""
    complete = [study for study in studies if MarkKind.IED in study.labels.complete]
    marks = [(s.person, o.best_score) for s in studies if s.labels.shows_misses for o in s.of(MarkKind.IED)]
    if not complete or not marks:
        return []
    false_scores = np.sort(np.concatenate([study.false_scores for study in complete]))[::-1]
    minutes, points = sum(study.minutes for study in complete), []
    for per_min in false_per_min:
        if allowed := int(per_min * minutes):
            cut = float(false_scores[allowed]) if allowed < len(false_scores) else None
            least = -np.inf if cut is None else cut
            points.append(Point(per_min, cut, share((person, score > least, 1) for person, score in marks)))
    return points
