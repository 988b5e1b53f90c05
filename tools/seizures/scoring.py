"""Score a seizure model on whole studies, and fit its threshold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.rhythms.seizures.model import SeizureModel
from engine.rhythms.seizures.queue import Block
from engine.rhythms.seizures.runs import Run, RunFinder
from tools.seizures.labels import Case

FALSE_PER_HOUR = 0.25
"""The threshold is the lowest that stays within this on people left out: six false flags in a day's study."""
_THRESHOLDS = np.arange(0, 12, 0.1).round(1).tolist()


def _overlap(run: Run, span_s: tuple[float, float]) -> bool:
    return run.start_s < span_s[1] and span_s[0] < run.end_s


@dataclass(frozen=True)
class Scored:
    case: Case
    blocks: list[tuple[Ints, Floats, Floats]]
    """Segments, starts, and each derivation's log-odds."""

    def runs(self, threshold: float) -> list[Run]:
        finder = RunFinder(threshold)
        for block in self.blocks:
            finder.add(*block)
        return finder.runs

    def found(self, threshold: float) -> list[bool]:
        runs = self.runs(threshold)
        return [any(_overlap(run, span_s) for run in runs) for span_s in self.case.seizures_s]

    def false(self, threshold: float) -> int:
        runs = self.runs(threshold) if self.case.complete else []
        return sum(not any(_overlap(run, span_s) for span_s in self.case.seizures_s) for run in runs)

    @property
    def calm_hours(self) -> float:
        ictal_s = sum(end_s - start_s for start_s, end_s in self.case.seizures_s)
        return self.case.complete * (self.case.study.seconds - ictal_s) / 3600


def score(case: Case, blocks: Sequence[Block], model: SeizureModel) -> Scored:
    return Scored(case, [(block.segments, block.start_s, model.log_odds(block.inputs)) for block in blocks])


def fit_threshold(left_out: Sequence[Scored]) -> float:
    """On studies without a seizure, since what follows one is often flagged as more of it."""
    calm = [scored for scored in left_out if not scored.case.seizures_s]
    allowed = FALSE_PER_HOUR * sum(scored.calm_hours for scored in calm)
    calm = [scored for scored in calm if scored.false(_THRESHOLDS[0])]
    enough = (t for t in _THRESHOLDS if sum(scored.false(t) for scored in calm) <= allowed)
    return float(next(enough, _THRESHOLDS[-1]))


def figures(studies: Sequence[Scored], threshold: float) -> Iterator[str]:
    """A line for each source and group."""
    for source, group in sorted({(s.case.study.source, s.case.study.group) for s in studies}):
        own = [s for s in studies if (s.case.study.source, s.case.study.group) == (source, group)]
        found = [outcome for scored in own for outcome in scored.found(threshold)]
        false, hours = sum(s.false(threshold) for s in own), sum(s.calm_hours for s in own)
        yield f"{source:10} {group:10} found {sum(found)} of {len(found)}, false {false} in {hours:.2f} h"
