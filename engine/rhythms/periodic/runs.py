"""Link a study's trains into runs, and keep those that are periodic discharges by ACNS 2021.

Hirsch et al. (2021): "American Clinical Neurophysiology Society's standardized critical care EEG
terminology: 2021 version".
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, groupby
from operator import itemgetter

import numpy as np

from engine.arrays import Floats
from engine.places import Place
from engine.recording.electrodes import Side
from engine.recording.model import Recording
from engine.rhythms.periodic.measures import steady_share
from engine.rhythms.periodic.search import PAGE_S
from engine.rhythms.periodic.trains import (
    LEAST_LOG_ODDS,
    OVERLAPPING_PAGES,
    Train,
    each_cycle_once,
    searched_first,
)
from engine.traces.chunks import GRID_S
from engine.traces.fields import Field, place_of

FEWEST_CYCLES = 6
"""ACNS 2021."""
_LEAST_STEADY_SHARE = 0.5
"""ACNS 2021: in most cycles, the interval differs from the one before by less than half."""
_LONGEST_PAUSE_INTERVALS = 3.5
"""Our choice: a run goes on over two missed discharges, and no more."""
SURE_LOG_ODDS = 1.0
"""Our choice, on the people left out in training. A run's pages must be as sure as this on average."""
_PAGES_WEIGHED = 7
"""36 s. Our choice: a long study has many pages to be wrong on, so a brief run must be the clearer."""
_SAME_FIELD = 0.9
"""The cosine between two runs' sizes over the head. Our choice: foci a lobe apart fall below it."""
_SIGNS: dict[Side | None, int] = {Side.LEFT: -1, Side.RIGHT: 1}


@dataclass(frozen=True)
class PeriodicRun:
    start_s: float
    end_s: float
    """The first peak and the last."""
    rate_hz: float
    place: Place
    """Runs of one field have one place."""
    peaks_s: tuple[float, ...]
    strength: float
    """0 to 1: how sure the networks are of its pages."""


@dataclass(frozen=True)
class _Run:
    peaks_s: Floats
    trains: list[Train]


def link_trains(trains: Sequence[Train], recording: Recording) -> tuple[PeriodicRun, ...]:
    """The study's periodic discharges, in time order. `trains` are those of every chunk."""
    once = {(train.segment, round(train.page_s, 3)): train for train in trains}
    runs = []
    for segment, keys in groupby(sorted(once), key=itemgetter(0)):
        pages = 1 + math.ceil(max(0, recording.segments[segment].duration_s - PAGE_S) / GRID_S)
        found_there = [once[key] for key in keys]
        called_for = _called_for(found_there) if pages > OVERLAPPING_PAGES else found_there
        runs += [run for run in _runs(called_for) if _is_periodic(run, pages)]
    found = []
    for run, place in zip(runs, _places(runs), strict=True):
        log_odds = np.mean([train.log_odds for train in run.trains])
        peaks_s = tuple(run.peaks_s.round(4).tolist())
        rate_hz = round(1 / float(np.median(np.diff(run.peaks_s))), 2)
        strength = round(float(1 / (1 + np.exp(LEAST_LOG_ODDS - log_odds))), 3)
        found.append(PeriodicRun(peaks_s[0], peaks_s[-1], rate_hz, place, peaks_s, strength))
    return tuple(found)


def _called_for(trains: Sequence[Train]) -> list[Train]:
    """Without those that were searched for only because a chunk ended there."""
    page_s = np.array([train.page_s for train in trains])
    first_s = np.r_[page_s[searched_first(page_s)], np.inf]
    return list(
        compress(trains, first_s[np.searchsorted(first_s, page_s - PAGE_S + 1)] < page_s + PAGE_S - 1)
    )


def _runs(trains: Sequence[Train]) -> Iterator[_Run]:
    """Cycles in a row within one segment. A long pause or a change of side ends a run."""
    if not trains:
        return
    times_s, owner = each_cycle_once(trains)
    interval_s = np.array([np.median(np.diff(train.peaks_s)) for train in trains])[owner]
    side = np.array([_SIGNS.get(train.field.side, 0) for train in trains])[owner]
    paused = np.diff(times_s) > np.minimum(_LONGEST_PAUSE_INTERVALS * interval_s[1:], PAGE_S / 2)
    ends = np.flatnonzero(paused | (side[1:] * side[:-1] < 0)) + 1
    for peaks_s, owners in zip(np.split(times_s, ends), np.split(owner, ends), strict=True):
        yield _Run(peaks_s, list(trains[owners.min() : owners.max() + 1]))


def _surest_log_odds(trains: Sequence[Train], pages: int) -> float:
    """The best mean over so many pages in a row. A page without a train counts as `LEAST_LOG_ODDS`."""
    page_s, log_odds = np.array([(train.page_s, train.log_odds - LEAST_LOG_ODDS) for train in trains]).T
    totals = np.r_[0, np.cumsum(log_odds)]
    sums = totals[np.searchsorted(page_s, page_s + (pages - 0.5) * GRID_S)] - totals[:-1]
    return float(sums.max()) / pages + LEAST_LOG_ODDS


def _is_periodic(run: _Run, recorded_pages: int) -> bool:
    return (
        len(run.peaks_s) >= FEWEST_CYCLES
        and steady_share(run.peaks_s) > _LEAST_STEADY_SHARE
        and _surest_log_odds(run.trains, min(_PAGES_WEIGHED, recorded_pages)) >= SURE_LOG_ODDS
    )


def _places(runs: Sequence[_Run]) -> list[Place]:
    """Runs of like field are named together, lest one pattern be listed under several places."""
    pools: list[list[Field]] = []
    first_sizes: list[Floats] = []
    pool_of = {}
    for n in sorted(range(len(runs)), key=lambda n: -len(runs[n].peaks_s)):
        fields = [train.field for train in runs[n].trains]
        sizes = Field.average(fields).sizes
        sizes /= np.linalg.norm(sizes)
        cosines = [own @ sizes for own in first_sizes]
        if max(cosines, default=0) < _SAME_FIELD:
            pool_of[n] = len(pools)
            pools.append(fields)
            first_sizes.append(sizes)
        else:
            pool_of[n] = int(np.argmax(cosines))
            pools[pool_of[n]] += fields
    places = [place_of(Field.average(pool)).by_lobe() for pool in pools]
    # ACNS counts any bilaterally synchronous pattern as generalized, also one with a restricted field.
    places = [place if place.one_sided else Place.generalized(place.electrode) for place in places]
    return [places[pool_of[n]] for n in range(len(runs))]
