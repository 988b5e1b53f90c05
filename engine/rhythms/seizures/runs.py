"""Score a study's windows, and find the runs of them that are plainly a seizure."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.events import SHORTEST_SEIZURE_S
from engine.models.networks import Networks
from engine.rhythms.seizures.model import leading, leading_mean, log_odds_of
from engine.rhythms.seizures.queue import BLOCK, Block, WindowQueue
from engine.rhythms.seizures.windows import Windows
from engine.traces.chains import Chains
from engine.traces.spectra import STEP_S, WINDOW_S

HELD = (SHORTEST_SEIZURE_S - WINDOW_S) // STEP_S + 1
"""The windows that span the shortest seizure."""
_AROUND, _USUAL_QUANTILE = 150, 0.25
"""Windows to each side: five minutes."""
_SCORE_AT_THRESHOLD, _LOG_ODDS_PER_SCORE_LOGIT = 0.7, 3.0
_PLAINLY_CALM = 2
"""Our choice, in log-odds under the threshold. EEG that usually scores higher may be all one seizure."""


class Levels(NamedTuple):
    """In log-odds."""

    threshold: float
    """What a seizure must hold."""
    contrast: float
    """By how much it must pass the EEG around it, as a crest of a rhythmic background does not."""


@dataclass(frozen=True, eq=False)
class Scores:
    """For each window of a study."""

    segments: Ints
    start_s: Floats
    log_odds: Floats
    """NaN where nothing could be read."""
    leading: Bools
    """(window, derivation): the most seizure-like."""
    backgrounds: list[Floats]
    """One for each block."""

    def background_at(self, window: int) -> Floats:
        return self.backgrounds[window // BLOCK]

    def usual_log_odds(self, first: int, last: int) -> float:
        """Around these windows."""
        around = self.log_odds[max(first - _AROUND, 0) : last + _AROUND]
        known = np.sort(around[~np.isnan(around)])
        return float(known[int(_USUAL_QUANTILE * len(known))])

    def within(self, start_s: float, end_s: float) -> range:
        """The windows whose middles lie between these times."""
        return range(*(self.start_s + WINDOW_S / 2).searchsorted([start_s, end_s]).tolist())


@dataclass(frozen=True)
class Run:
    start_s: float
    end_s: float
    score: float = _SCORE_AT_THRESHOLD
    """0 to 1, from the highest mean over the shortest seizure."""
    rapid_hz: float | None = None
    """Of discharges that are a seizure by their rate alone."""


class Scorer:
    """Takes a study's windows in time order."""

    def __init__(self, chains: Chains, networks: Networks, *, gain_known: bool = True) -> None:
        self._networks, self._queue = networks, WindowQueue(chains, self._judge, gain_known=gain_known)
        none = np.zeros((0, len(chains.weights)), dtype=bool)
        self._parts: list[tuple[Ints, Floats, Floats, Bools]] = [
            (np.zeros(0, np.int32), np.zeros(0), np.zeros(0, np.float32), none)
        ]
        self._backgrounds: list[Floats] = []

    def add(self, windows: Windows) -> None:
        self._queue.add(windows)

    def finish(self) -> Scores:
        self._queue.finish()
        segments, start_s, log_odds, leads = map(np.concatenate, zip(*self._parts, strict=True))
        return Scores(segments, start_s, log_odds, leads, self._backgrounds)

    def _judge(self, block: Block) -> bool:
        each = log_odds_of(self._networks, block.inputs)
        log_odds = leading_mean(each).astype(np.float32)
        self._parts.append((block.segments.astype(np.int32), block.start_s.copy(), log_odds, leading(each)))
        self._backgrounds.append(block.background.astype(np.float16))
        return bool((_held(block.segments, log_odds) > 0).any())


def _held(segments: Ints, log_odds: Floats) -> Floats:
    """The mean of each window and those after it in the shortest seizure; NaN if a gap comes first."""
    if len(log_odds) < HELD:
        return log_odds[:0]
    means = np.convolve(log_odds, np.full(HELD, 1 / HELD), "valid")
    return np.where(segments[HELD - 1 :] == segments[: len(means)], means, np.nan)


def plain_runs(scores: Scores, levels: Levels) -> list[Run]:
    """Where the score holds the threshold for as long as the shortest seizure."""
    held, runs = _held(scores.segments, scores.log_odds), []
    firsts = np.flatnonzero(held >= levels.threshold)
    apart = (np.diff(firsts) > HELD) | (np.diff(scores.segments[firsts]) > 0)
    for some in filter(len, np.split(firsts, np.flatnonzero(apart) + 1)):
        first, last, log_odds = some[0], some[-1] + HELD - 1, float(held[some].max())
        usual = scores.usual_log_odds(first, last)
        if log_odds - usual >= levels.contrast or usual > levels.threshold - _PLAINLY_CALM:
            beyond = (log_odds - levels.threshold) / _LOG_ODDS_PER_SCORE_LOGIT
            score = round(1 / (1 + (1 / _SCORE_AT_THRESHOLD - 1) * math.exp(-beyond)), 3)
            runs.append(Run(float(scores.start_s[first]), float(scores.start_s[last]) + WINDOW_S, score))
    return runs
