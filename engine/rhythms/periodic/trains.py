"""The chains of one chunk that look like periodic discharges, and the peak of each of their cycles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.models.networks import Inputs, Networks, load_networks
from engine.rhythms.heart import on_heartbeats
from engine.rhythms.periodic.measures import (
    FEWEST_ON_A_PAGE,
    field_of,
    likeness_of,
    measure,
    times_the_pauses,
)
from engine.rhythms.periodic.search import (
    PAGE,
    PAGE_RATE_HZ,
    PAGE_S,
    REACH,
    STEP,
    Chain,
    downsampled,
    find_chains,
)
from engine.traces.chunks import GRID_S, Chunk
from engine.traces.fields import Field, place_of
from engine.traces.filtering import RATE_HZ
from engine.traces.heartbeats import find_qrs
from engine.traces.series import highest_within

SAME_CYCLE_S = 0.25
"""Two pages may mark one discharge at different phases. Under the shortest interval that is searched for."""
LEAST_LOG_ODDS = -1.0
"""Our choice: a doubtful page may lengthen a run, though it cannot make one."""
OVERLAPPING_PAGES = PAGE_S // GRID_S - 1
"""Either side of a page. A page begins every `GRID_S`."""
_LEAST_LIKENESS, _LEAST_TIMES_PAUSES = 0.12, 1.7
"""They save measuring most pages of background. Few of the discharges in training fall below."""
_SHORTEST_S, _FEWEST_ELECTRODES = 8, 8
"""The networks were shown little less, and take noise for discharges far below that."""
_POSITIVE_WEIGHT = 0.6
"""Our choice: most discharges are surface-negative, so a positive phase must be far the sharper to count."""
_FLANK = 4
"""Samples: a peak's sharpness is its height over the signal 60 ms to either side."""


@dataclass(frozen=True, slots=True, eq=False)
class Train:
    """The discharges of one page."""

    segment: int
    page_s: float
    """When the page starts."""
    peaks_s: Floats
    channel: int
    negative: bool
    field: Field
    log_odds: float


@dataclass(frozen=True)
class CyclePeaks:
    """In time order. `sample` counts from the chunk's start."""

    sample: Ints
    channel: Ints
    negative: Bools


def worth_measuring(chain: Chain) -> bool:
    fewest = min(len(chain.cycles), len(chain.discharges))
    return (
        fewest >= FEWEST_ON_A_PAGE
        and likeness_of(chain) >= _LEAST_LIKENESS
        and times_the_pauses(chain) >= _LEAST_TIMES_PAUSES
    )


def searched_first(page_s: Floats) -> Bools:
    """Every third page; these cover the study. For speed, the rest are searched only beside a train."""
    return np.asarray(np.floor(page_s / GRID_S + 1e-3) % (OVERLAPPING_PAGES + 1) == 0)


def find_trains(chunk: Chunk, networks: Networks | None = None) -> list[Train]:
    """On the pages that touch the chunk's core, so a neighbouring chunk finds some of the same."""
    if chunk.eeg_uv.shape[1] < _SHORTEST_S * RATE_HZ or len(chunk.electrodes) < _FEWEST_ELECTRODES:
        return []
    networks = networks or load_networks("periodic")
    eeg_uv, grid = downsampled(chunk.eeg_uv), GRID_S * PAGE_RATE_HZ
    earliest = max(0, chunk.core.start // STEP + grid - PAGE)
    starts = np.arange(earliest, min(chunk.core.stop // STEP, max(1, len(eeg_uv) + grid - PAGE)), grid)
    pages_s = chunk.start_s + starts / PAGE_RATE_HZ
    first = searched_first(pages_s)
    # The train that calls for an outer page may lie in the next chunk.
    first[:OVERLAPPING_PAGES] = first[-OVERLAPPING_PAGES:] = True
    trains = _trains(chunk, eeg_uv, starts[first], networks)
    beside = (np.abs(pages_s[:, None] - [train.page_s for train in trains]) < PAGE_S - 1).any(axis=1)
    trains += _trains(chunk, eeg_uv, starts[beside & ~first], networks)
    return sorted(trains, key=lambda train: train.page_s)


def _trains(chunk: Chunk, eeg_uv: Floats, starts: Ints, networks: Networks) -> list[Train]:
    """A segment's last page is filled up with zeros."""
    if not len(starts):
        return []
    pages_uv = np.zeros((len(starts), PAGE, eeg_uv.shape[1]), dtype=np.float32)
    for page_uv, start in zip(pages_uv, starts, strict=True):
        page_uv[: len(eeg_uv) - start] = eeg_uv[start : start + PAGE]
    trains, qrs = [], None
    for start, chain in zip(starts.tolist(), find_chains(pages_uv), strict=True):
        if not worth_measuring(chain):
            continue
        repeating = field_of(chain, chunk.electrodes)
        measures = measure(chain, repeating)
        log_odds = networks.logits(Inputs(tuple(measures), np.array([[*measures.values()]]))).item()
        if log_odds < LEAST_LOG_ODDS:
            continue
        field = Field.of(repeating.covariance, chunk.electrodes)
        channel = chunk.electrodes.index(place_of(field).electrode)
        peaks, negative = _peaks(chain, channel)
        samples = (start + peaks) * STEP
        if chunk.ecg_uv is not None:
            qrs = find_qrs(chunk.ecg_uv, RATE_HZ) if qrs is None else qrs
            if on_heartbeats(qrs, chunk.eeg_uv[channel], samples).mean() > 0.5:
                continue
        page_s, peaks_s = chunk.start_s + start / PAGE_RATE_HZ, chunk.start_s + samples / RATE_HZ
        trains.append(Train(chunk.segment, page_s, peaks_s, channel, negative, field, log_odds))
    return trains


def _peaks(chain: Chain, channel: int) -> tuple[Ints, bool]:
    """Each cycle at the sharpest phase of their average, and whether that is negative."""
    around = np.arange(-REACH - _FLANK, REACH + _FLANK)
    wave_uv = chain.page_uv[:, channel].take(chain.cycles[:, None] + around, mode="clip").mean(axis=0)
    sharp_uv = wave_uv[_FLANK:-_FLANK] - (wave_uv[: -2 * _FLANK] + wave_uv[2 * _FLANK :]) / 2
    phase = int(np.maximum(-sharp_uv, _POSITIVE_WEIGHT * sharp_uv).argmax())
    return chain.discharges + phase - REACH, bool(sharp_uv[phase] < 0)


def each_cycle_once(trains: Sequence[Train]) -> tuple[Floats, Ints]:
    """The time of every cycle, and the index of the surest of the overlapping trains that hold it."""
    times_s = np.concatenate([np.empty(0), *(train.peaks_s for train in trains)])
    owner = np.repeat(np.arange(len(trains)), [len(train.peaks_s) for train in trains])
    order = np.argsort(times_s, kind="stable")
    log_odds = np.array([train.log_odds for train in trains])
    kept = order[highest_within(times_s[order], log_odds[owner[order]], SAME_CYCLE_S)]
    return times_s[kept], owner[kept]


def cycle_peaks(chunk: Chunk, trains: Sequence[Train]) -> CyclePeaks:
    """Those of the chunk's own trains that lie in its core."""
    times_s, owner = each_cycle_once(trains)
    sample = np.rint((times_s - chunk.start_s) * RATE_HZ).astype(np.intp)
    inside = (sample >= chunk.core.start) & (sample < chunk.core.stop)
    channel = np.array([train.channel for train in trains], dtype=np.intp)
    negative = np.array([train.negative for train in trains], dtype=bool)
    return CyclePeaks(sample[inside], channel[owner[inside]], negative[owner[inside]])
