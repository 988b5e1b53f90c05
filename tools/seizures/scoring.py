"""Score a seizure model on whole studies, and fit its levels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.models.networks import Networks
from engine.rhythms.seizures.runs import Levels, Run, Scorer, Scores, plain_runs
from engine.traces.chains import chains_of
from tools.seizures.labels import Case

_FALSE_PER_HOUR = 0.25
"""Our bound, in studies without a seizure: six false flags in a day."""
_LOG_ODDS = np.arange(-2, 4, 0.1).round(1)
_CONTRASTS = np.arange(3, 6.1, 0.5)
_ONE_FLAG_S = 30
"""False runs this close are mostly followed into one."""


def _overlaps(run: Run, span_s: tuple[float, float]) -> bool:
    return run.start_s < span_s[1] and span_s[0] < run.end_s


@dataclass(frozen=True)
class Scored:
    case: Case
    scores: Scores

    def missed(self, levels: Levels) -> int:
        runs = plain_runs(self.scores, levels)
        return sum(not any(_overlaps(run, span_s) for run in runs) for span_s in self.case.seizures_s)

    def false(self, levels: Levels) -> int:
        runs = plain_runs(self.scores, levels) if self.case.complete else []
        runs = [run for run in runs if not any(_overlaps(run, span_s) for span_s in self.case.seizures_s)]
        return sum(not n or run.start_s - runs[n - 1].end_s > _ONE_FLAG_S for n, run in enumerate(runs))


def score(case: Case, model: Networks) -> Scored:
    """A person who was trained on is scored by the networks that never saw them."""
    scorer = Scorer(chains_of(case.recording), case.unseen(model))
    for windows in case.windows:
        scorer.add(windows)
    return Scored(case, scorer.finish())


def fit_levels(left_out: Sequence[Scored]) -> Levels:
    """Where missed seizures and false flags are fewest together, if that keeps false flags in bounds.

    So few errors have no sharp minimum, and all levels within one error of it are averaged.
    """
    calm = [scored for scored in left_out if not scored.case.seizures_s]
    allowed = _FALSE_PER_HOUR * sum(scored.case.calm_hours for scored in calm)
    tried = [Levels(t, contrast) for t in _LOG_ODDS.tolist() for contrast in _CONTRASTS.tolist()]
    errors = np.array([sum(scored.missed(t) + scored.false(t) for scored in left_out) for t in tried])
    best, contrast = np.array(tried)[errors <= errors.min() + 1].mean(axis=0).round(1).tolist()
    higher = [Levels(threshold, contrast) for threshold in _LOG_ODDS.tolist() if threshold >= best]
    return next((t for t in higher if sum(scored.false(t) for scored in calm) <= allowed), higher[-1])


def curve(studies: Sequence[Scored], levels: Levels) -> Iterator[str]:
    """What this threshold, or a lower or higher one, would give."""
    marked = sum(len(scored.case.seizures_s) for scored in studies)
    groups = [[s for s in studies if bool(s.case.seizures_s) is beside] for beside in (False, True)]
    for step in (-1, -0.5, 0, 0.5, 1, 2):
        moved = levels._replace(threshold=levels.threshold + step)
        found = marked - sum(scored.missed(moved) for scored in studies)
        without, between = (
            f"{sum(s.false(moved) for s in group)} in {sum(s.case.calm_hours for s in group):.1f} h"
            for group in groups
        )
        false = f"false {without} without seizures, {between} between them"
        yield f"{moved.threshold:4.1f}: found {found} of {marked}; {false}"
