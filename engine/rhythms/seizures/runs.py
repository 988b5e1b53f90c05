"""Join windows into seizures: the score must stay high for a while, and the edges lie where it falls away."""

import math
from collections import deque
from dataclasses import dataclass, replace

from engine.arrays import Floats, Ints
from engine.rhythms.seizures.model import leading, leading_mean
from engine.rhythms.seizures.windows import STEP_S, WINDOW_S

SHORTEST_S = 10
"""Of an electrographic seizure (ACNS 2021)."""
_HELD = (SHORTEST_S - WINDOW_S) // STEP_S + 1
"""The windows that span it."""
_EDGE_LOG_ODDS = 0.0
"""A seizure goes on while a window is more like one than not."""
_MAX_DIP_S = 4
_SAME_SEIZURE_S = 30
"""Our choice: muscle or a change of rhythm may hide a seizure this long, and two seldom come closer."""


@dataclass(frozen=True, eq=False)
class Run:
    segment: int
    start_s: float
    end_s: float
    log_odds: float
    """The highest mean over `SHORTEST_S`."""
    votes: Ints
    """For each derivation, in how many windows it was among the most seizure-like."""

    def joined(self, later: "Run") -> "Run":
        log_odds = max(self.log_odds, later.log_odds)
        return replace(self, end_s=later.end_s, log_odds=log_odds, votes=self.votes + later.votes)


class RunFinder:
    """Takes scores in time order. `runs` are the seizures so far; the last may still grow."""

    def __init__(self, threshold: float) -> None:
        self.runs: list[Run] = []
        self._threshold = threshold
        self._recent: deque[float] = deque(maxlen=_HELD)
        self._segment = -1
        self._rising: Run | None = None

    def add(self, segments: Ints, starts_s: Floats, derivation_log_odds: Floats) -> None:
        votes = leading(derivation_log_odds).astype(int)
        columns = (segments.tolist(), starts_s.tolist(), leading_mean(derivation_log_odds).tolist(), votes)
        for segment, start_s, log_odds, own_votes in zip(*columns, strict=True):
            if segment != self._segment:
                self._recent.clear()
                self._segment, self._rising = segment, None
            self._recent.append(log_odds)
            if log_odds > min(_EDGE_LOG_ODDS, self._threshold):
                held = sum(self._recent) / _HELD
                # An unreadable window is NaN, and no comparison with that holds.
                whole = len(self._recent) == _HELD and held >= self._threshold
                self._extend(
                    Run(segment, start_s, start_s + WINDOW_S, held if whole else -math.inf, own_votes)
                )

    def _extend(self, window: Run) -> None:
        rising = self._rising
        goes_on = rising is not None and window.start_s - rising.end_s <= _MAX_DIP_S
        run = self._rising = rising.joined(window) if rising and goes_on else window
        if run.log_odds < self._threshold:
            return
        last = self.runs[-1] if self.runs else None
        if last and last.segment == run.segment and run.start_s - last.end_s <= _SAME_SEIZURE_S:
            run = self.runs.pop().joined(run)
        self.runs.append(run)
        self._rising = replace(run, votes=0 * run.votes)
