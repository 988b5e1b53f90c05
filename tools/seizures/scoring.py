"""Score a seizure model on whole studies, and fit its levels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.models.networks import Networks
from engine.rhythms.seizures.model import Levels, leading_mean, log_odds_of
from engine.rhythms.seizures.queue import Block
from engine.rhythms.seizures.runs import Run, RunFinder
from engine.traces.spectra import WINDOW_S
from tools.seizures.labels import Case

_FALSE_PER_HOUR = 0.25
"""Our bound, in studies without a seizure: six false flags in a day."""
_LOG_ODDS = np.arange(-3, 6, 0.1).round(1)


def _overlap_s(run: Run, span_s: tuple[float, float]) -> float:
    return max(0, min(run.end_s, span_s[1]) - max(run.start_s, span_s[0]))


@dataclass(frozen=True)
class Scored:
    case: Case
    blocks: list[tuple[Ints, Floats, Floats]]
    """Segments, starts, and each derivation's log-odds."""

    def runs(self, levels: Levels) -> list[Run]:
        finder = RunFinder(levels)
        for block in self.blocks:
            finder.add(*block)
        return finder.runs

    def found(self, levels: Levels) -> list[tuple[int, float]]:
        """For each marked seizure: how many runs overlap it, and the share of it that they cover."""
        runs, found = self.runs(levels) if self.case.seizures_s else [], []
        for span_s in self.case.seizures_s:
            overlaps_s = [overlap_s for run in runs if (overlap_s := _overlap_s(run, span_s))]
            found.append((len(overlaps_s), sum(overlaps_s) / (span_s[1] - span_s[0])))
        return found

    def missed(self, levels: Levels) -> int:
        return sum(not count for count, _ in self.found(levels))

    def false(self, levels: Levels) -> int:
        runs = self.runs(levels) if self.case.complete else []
        return sum(not any(_overlap_s(run, span_s) for span_s in self.case.seizures_s) for run in runs)

    @property
    def calm_hours(self) -> float:
        ictal_s = sum(end_s - start_s for start_s, end_s in self.case.seizures_s)
        return self.case.complete * (self.case.study.seconds - ictal_s) / 3600


def score(case: Case, blocks: Sequence[Block], model: Networks) -> Scored:
    return Scored(case, [(b.segments, b.start_s, log_odds_of(model, b.inputs)) for b in blocks])


def _fit_threshold(left_out: Sequence[Scored]) -> float:
    """Where missed seizures and false flags are fewest together, if that keeps false flags in bounds.

    So few errors have no sharp minimum, and all thresholds within one error of it are averaged.
    """
    calm = [scored for scored in left_out if not scored.case.seizures_s]
    allowed = _FALSE_PER_HOUR * sum(scored.calm_hours for scored in calm)
    tried = [Levels(threshold, threshold) for threshold in _LOG_ODDS.tolist()]
    errors = np.array([sum(scored.missed(t) + scored.false(t) for scored in left_out) for t in tried])
    best = _LOG_ODDS[errors <= errors.min() + 1].mean().round(1)
    bounded = (t for t in tried if t.threshold >= best and sum(s.false(t) for s in calm) <= allowed)
    return float(next(bounded, tried[-1]).threshold)


def _fit_edge(left_out: Sequence[Scored]) -> float:
    """The level that best tells a marked seizure's windows from the same people's others (Youden's index)."""
    windows = [
        (scored.case.ictal(start_s + WINDOW_S / 2), log_odds)
        for scored in left_out
        if scored.case.study.seizures_s
        for _, starts_s, derivation_log_odds in scored.blocks
        for start_s, log_odds in zip(starts_s, leading_mean(derivation_log_odds), strict=True)
    ]
    ictal, calm = (np.array([v for inside, v in windows if inside == due]) for due in (True, False))
    return float(max(_LOG_ODDS.tolist(), key=lambda level: np.mean(ictal >= level) - np.mean(calm >= level)))


def fit_levels(left_out: Sequence[Scored]) -> Levels:
    threshold = _fit_threshold(left_out)
    return Levels(threshold, min(_fit_edge(left_out), threshold))


def figures(studies: Sequence[Scored], levels: Levels) -> Iterator[str]:
    """A line for each source and group."""
    for source, group in sorted({(s.case.study.source, s.case.study.group) for s in studies}):
        own = [s for s in studies if (s.case.study.source, s.case.study.group) == (source, group)]
        marked = [outcome for scored in own for outcome in scored.found(levels)]
        false, hours = sum(s.false(levels) for s in own), sum(s.calm_hours for s in own)
        line = f"{source:10} {group:10} {false} false in {hours:.2f} h (n = {len(own)})"
        found = np.array([outcome for outcome in marked if outcome[0]])
        line += f"; found {len(found)} of {len(marked)}" * bool(marked)
        if len(found):
            line += f", {np.sum(found[:, 0] > 1)} in pieces, covering {np.median(found[:, 1]):.0%} (median)"
        yield line


def curve(studies: Sequence[Scored], levels: Levels) -> Iterator[str]:
    """What a lower or higher threshold would give."""
    marked = sum(len(scored.case.seizures_s) for scored in studies)
    groups = [[s for s in studies if bool(s.case.seizures_s) is beside] for beside in (False, True)]
    for step in (-1, -0.5, 0, 0.5, 1, 2):
        moved = Levels(levels.threshold + step, levels.edge + step)
        found = marked - sum(scored.missed(moved) for scored in studies)
        without, between = (
            f"{sum(s.false(moved) for s in group)} in {sum(s.calm_hours for s in group):.1f} h"
            for group in groups
        )
        false = f"false {without} without seizures, {between} between them"
        yield f"{moved.threshold:4.1f}: found {found} of {marked}; {false}"
