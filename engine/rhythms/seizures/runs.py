"""Join windows into seizures: the score must stay high for a while, and the edges lie where it falls away."""

import math
from collections import deque
from dataclasses import dataclass

from engine.arrays import Floats, Ints
from engine.rhythms.seizures.model import Levels, leading, leading_mean
from engine.traces.spectra import STEP_S, WINDOW_S

SHORTEST_S = 10
"""Of an electrographic seizure (ACNS 2021)."""
_HELD = (SHORTEST_S - WINDOW_S) // STEP_S + 1
"""The windows that span it."""
_MAX_DIP_S = 4
_REACH_S = 30
"""Our choice: muscle or a change of rhythm may hide a seizure this long, and two seldom come closer.
Nor does an edge lie further from where the score held, so a suspect background cannot draw a seizure out."""


@dataclass(eq=False)
class Run:
    segment: int
    start_s: float
    end_s: float
    log_odds: float
    """The highest mean over `SHORTEST_S`."""
    votes: Ints
    """For each derivation, in how many windows it was among the most seizure-like."""
    plain_s: list[float]
    """The middle of each window that passes the threshold by itself."""

    def take_in(self, later: "Run") -> None:
        self.end_s, self.log_odds = later.end_s, max(self.log_odds, later.log_odds)
        self.votes = self.votes + later.votes
        self.plain_s += later.plain_s


class RunFinder:
    """Takes scores in time order. `runs` are the seizures so far; the last may still grow."""

    def __init__(self, levels: Levels) -> None:
        self.runs: list[Run] = []
        self._levels = levels
        self._recent: deque[float] = deque(maxlen=_HELD)
        self._rising: deque[Run] = deque(maxlen=_REACH_S // STEP_S)
        self._segment, self._held_s = -1, -math.inf

    def add(self, segments: Ints, starts_s: Floats, derivation_log_odds: Floats) -> None:
        votes = leading(derivation_log_odds).astype(int)
        columns = (segments.tolist(), starts_s.tolist(), leading_mean(derivation_log_odds).tolist(), votes)
        for segment, start_s, log_odds, own_votes in zip(*columns, strict=True):
            if segment != self._segment:
                self._recent.clear()
                self._rising.clear()
                self._segment, self._held_s = segment, -math.inf
            self._recent.append(log_odds)
            # An unreadable window is NaN: it passes no level, and no mean that takes it in does.
            if log_odds >= self._levels.edge:
                held = sum(self._recent) / _HELD if len(self._recent) == _HELD else math.nan
                held = -math.inf if math.isnan(held) else held
                plain_s = [start_s + WINDOW_S / 2] * (log_odds >= self._levels.threshold)
                self._extend(Run(segment, start_s, start_s + WINDOW_S, held, own_votes, plain_s))

    def _extend(self, window: Run) -> None:
        if self._rising and window.start_s - self._rising[-1].end_s > _MAX_DIP_S:
            self._rising.clear()
        self._rising.append(window)
        ongoing = self.runs and self.runs[-1].segment == window.segment
        pause_s = self._rising[0].start_s - self.runs[-1].end_s if ongoing else math.inf
        if window.log_odds >= self._levels.threshold:
            self._held_s = window.end_s
            if pause_s > _REACH_S:
                self.runs.append(self._rising.popleft())
        else:
            goes_on = pause_s <= _MAX_DIP_S or window.log_odds >= self._levels.edge
            if not goes_on or window.end_s - self._held_s > _REACH_S:
                return
        while self._rising:
            self.runs[-1].take_in(self._rising.popleft())
