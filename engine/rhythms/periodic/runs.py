"""Link a study's trains into runs, and keep those that are periodic discharges by ACNS 2021.

Hirsch et al. (2021): "American Clinical Neurophysiology Society's standardized critical care EEG
terminology: 2021 version".
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.recording.electrodes import Side
from engine.rhythms.periodic.places import place_of, side_of
from engine.rhythms.periodic.search import PAGE_S
from engine.rhythms.periodic.trains import LEAST_LOG_ODDS, Train, each_cycle_once
from engine.traces.chunks import GRID_S

FEWEST_CYCLES = 6
"""ACNS 2021."""
_MOST_CHANGE = 0.5
"""ACNS 2021: in most cycles, the interval differs from the one before by less than half."""
_LONGEST_PAUSE_INTERVALS = 3.5
"""Our choice: a run goes on over two missed discharges, and no more."""
SURE_LOG_ODDS = 1.0
"""Our choice, on the people left out in training. A run needs one page as sure as this."""
_SAME_FIELD = 0.9
"""The cosine between two runs' sizes over the head. Our choice: foci a lobe apart fall below it."""
_SIGNS: dict[Side | None, int] = {Side.LEFT: -1, Side.RIGHT: 1}


@dataclass(frozen=True)
class PeriodicRun:
    start_s: float
    end_s: float
    """The first peak and the last."""
    rate_hz: float
    place: str
    """'generalized', or a side and lobe such as 'left temporal'. Runs of one field have one place."""
    channel: str
    peaks_s: tuple[float, ...]
    strength: float
    """0 to 1: how sure the networks are of its pages."""

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "PeriodicRun":
        return cls(**{**stored, "peaks_s": tuple(stored["peaks_s"])})


@dataclass(frozen=True)
class _Run:
    peaks_s: Floats
    trains: list[Train]

    @property
    def field(self) -> tuple[Floats, Floats]:
        """The electrodes' sizes and the two sides' powers, each summed over the trains as shares."""
        sizes, powers = (
            np.array([getattr(t, name) for t in self.trains]) for name in ("sizes", "side_powers")
        )
        sizes, powers = (v / (np.linalg.norm(v, axis=1, keepdims=True) + 1e-9) for v in (sizes, powers))
        return sizes.sum(axis=0), powers.sum(axis=0)


def link_trains(trains: Sequence[Train], electrodes: Sequence[str]) -> tuple[PeriodicRun, ...]:
    """The study's periodic discharges, in time order. `trains` are those of every chunk."""
    once = {(train.segment, round(train.page_s, 3)): train for train in trains}
    runs = [run for run in _runs([once[key] for key in sorted(once)]) if _is_periodic(run)]
    found = []
    for run, (place, channel) in zip(runs, _places(runs, electrodes), strict=True):
        log_odds = np.mean([train.log_odds for train in run.trains])
        peaks_s = tuple(run.peaks_s.round(4).tolist())
        rate_hz = round(1 / float(np.median(np.diff(run.peaks_s))), 2)
        strength = round(float(1 / (1 + np.exp(LEAST_LOG_ODDS - log_odds))), 3)
        found.append(PeriodicRun(peaks_s[0], peaks_s[-1], rate_hz, place, channel, peaks_s, strength))
    return tuple(found)


def _runs(trains: Sequence[Train]) -> Iterator[_Run]:
    """Cycles in a row. A long pause, a gap in the recording or a change of side ends a run."""
    times_s, owner = each_cycle_once(trains)
    if not trains:
        return
    interval_s = np.array([np.median(np.diff(train.peaks_s)) for train in trains])[owner]
    segment = np.array([train.segment for train in trains])[owner]
    side = np.array([_SIGNS.get(side_of(train.side_powers), 0) for train in trains])[owner]
    paused = np.diff(times_s) > np.minimum(_LONGEST_PAUSE_INTERVALS * interval_s[1:], PAGE_S / 2)
    ends = np.flatnonzero(paused | (np.diff(segment) != 0) | (side[1:] * side[:-1] < 0)) + 1
    for peaks_s, owners in zip(np.split(times_s, ends), np.split(owner, ends), strict=True):
        yield _Run(peaks_s, list(trains[owners.min() : owners.max() + 1]))


def _surest_log_odds(trains: Sequence[Train]) -> float:
    """The mean over a page and its two neighbours, since a long study has many pages to be wrong on."""
    page_s, log_odds = np.array([(train.page_s, train.log_odds - LEAST_LOG_ODDS) for train in trains]).T
    totals = np.r_[0, np.cumsum(log_odds)]
    first, last = np.searchsorted(page_s, (page_s - 1.5 * GRID_S, page_s + 1.5 * GRID_S))
    means = (totals[last] - totals[first]) / [1 + train.neighbours for train in trains]
    return float(means.max()) + LEAST_LOG_ODDS


def _is_periodic(run: _Run) -> bool:
    if len(run.peaks_s) < FEWEST_CYCLES or _surest_log_odds(run.trains) < SURE_LOG_ODDS:
        return False
    intervals_s = np.diff(run.peaks_s)
    steady = np.abs(np.diff(intervals_s)) < _MOST_CHANGE * intervals_s[:-1]
    return bool(2 * steady.sum() > len(steady))


def _places(runs: Sequence[_Run], electrodes: Sequence[str]) -> list[tuple[str, str]]:
    """Runs of like field are named together, lest one pattern be listed under several places."""
    pooled: list[tuple[Floats, Floats]] = []
    pool_of = {}
    for n in sorted(range(len(runs)), key=lambda n: -len(runs[n].peaks_s)):
        sizes, powers = runs[n].field
        cosines = [own @ sizes / np.linalg.norm(own) / np.linalg.norm(sizes) for own, _ in pooled]
        if max(cosines, default=0) < _SAME_FIELD:
            pool_of[n] = len(pooled)
            pooled.append((sizes, powers))
        else:
            pool_of[n] = best = int(np.argmax(cosines))
            pooled[best] = pooled[best][0] + sizes, pooled[best][1] + powers
    places = [place_of(sizes, powers, electrodes) for sizes, powers in pooled]
    return [places[pool_of[n]] for n in range(len(runs))]
