"""Generalized spike-and-wave of any length, regular or not: a network judges two complexes at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from engine.arrays import Floats
from engine.detectors import ggd, kendall
from engine.detectors.cycles import LEAD_IN
from engine.events import Detector, Verdict
from engine.models.networks import Inputs, Networks
from engine.rhythms.burst import Burst, Opinion, Stretch, burst_of, episodes, typical, usable_at
from engine.rhythms.grounds import Irregular
from engine.rhythms.heart import on_heartbeats
from engine.rhythms.regions import field_of, locate, swing_uv
from engine.rhythms.spike_wave.pairs import Pairs, measure_pairs
from engine.rhythms.spike_wave.terms import (
    FREQUENCY_HZ,
    LONGEST_PAUSE_S,
    PATTERN,
    POLYSPIKE_PATTERN,
)
from engine.settings import KendallSettings
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.heartbeats import find_qrs
from engine.traces.series import local_maxima
from engine.traces.sides import halves

LEAST_LOG_ODDS = 0.0
"""Even odds: a less likely pair takes no part in a burst."""
SURE_LOG_ODDS, _PAIRS_WEIGHED = 4.0, 2
"""The sum over a burst's two surest pairs. Our choice, on the people left out in training."""
_LEAST_AMPLITUDE_UV = 100.0
"""Peak to peak. The network was shown no smaller burst, and sharp vertex waves are often smaller."""
_LEAST_BREADTH = 0.2
"""Our choice: four of 19 electrodes. A focus at the vertex or over both central regions covers fewer."""
_FEWEST_ON_A_SIDE = 3
"""Electrodes. Training had no fewer."""
_POLYSPIKE_COUNT = 2
"""In the mean complex. By the usual definition, a polyspike has two or more."""
_SPIKE_WIDTH_S, _SHARE_OF_TALLEST = 0.06, 0.25
"""A spike is narrower than the first at half its height, and at least the second beside its neighbours."""
_POLYSPIKE_REACH_S = 0.22
"""Either side of the tallest spike."""
_IRREGULAR_CHANGE = 0.15
"""Our choice of the change between intervals at which a reader would call a burst irregular."""
_LOWEST_SCORE, _SCORE_RANGE = 0.88, 0.1
"""The scores of regular generalized spike-and-wave."""


@dataclass(frozen=True)
class Pair(Stretch):
    """Two complexes in a row."""

    spikes_s: tuple[float, float]
    log_odds: float
    tau: float
    ggd_votes: float
    times_background: float
    spike_count: float
    """In one complex."""
    negative: tuple[bool, ...]
    """For each electrode."""
    side_powers: tuple[float, float]
    breadth: float


def find_pairs(
    chunk: Chunk, smooth_uv: Floats, matcher: kendall.Matcher, classifier: ggd.Classifier, networks: Networks
) -> list[Pair]:
    """The likely ones that begin in the chunk's core."""
    if halves(chunk.electrodes)[0].sum() < _FEWEST_ON_A_SIDE:
        return []
    pairs = measure_pairs(chunk, smooth_uv, matcher, classifier)
    if pairs is None:
        return []
    log_odds = networks.logits(Inputs.of(pairs.measures))[:, 0]
    likely = np.flatnonzero(log_odds >= LEAST_LOG_ODDS).tolist()
    if likely and chunk.ecg_uv is not None:
        qrs = find_qrs(chunk.ecg_uv, RATE_HZ)
        likely = [
            n for n in likely if not on_heartbeats(qrs, smooth_uv[pairs.lead[n]], pairs.samples[n]).all()
        ]
    return [_pair(chunk, smooth_uv, pairs, n, float(log_odds[n])) for n in likely]


def _spike_count(row_uv: Floats, spike: int, period: int) -> float:
    """The mean of the narrow peaks and troughs, since the polarity may be wrong."""
    # scipy's find_peaks would do, but takes half a second to import.
    reach, flank = min(period // 2, round(_POLYSPIKE_REACH_S * RATE_HZ)), round(_SPIKE_WIDTH_S * RATE_HZ)
    part_uv, narrow_uv = row_uv[max(0, spike - reach) : spike + reach], []
    for signed_uv in (part_uv, -part_uv):
        for peak in local_maxima(signed_uv, -np.inf).tolist():
            sides_uv = [signed_uv[peak::-1][: flank + 1], signed_uv[peak:][: flank + 1]]
            # Each flank ends where a higher peak begins.
            sides_uv = [side[np.maximum.accumulate(side) <= side[0]] for side in sides_uv]
            height_uv = signed_uv[peak] - max(side.min() for side in sides_uv)
            width = sum(int((side > side[0] - height_uv / 2).argmin()) - 0.5 for side in sides_uv)
            narrow_uv += [height_uv] * bool(height_uv > 0 and width <= _SPIKE_WIDTH_S * RATE_HZ)
    heights_uv = np.array(narrow_uv)
    return float((heights_uv >= _SHARE_OF_TALLEST * heights_uv.max(initial=0)).sum() / 2)


def _pair(chunk: Chunk, smooth_uv: Floats, pairs: Pairs, n: int, log_odds: float) -> Pair:
    (first, second), period = pairs.samples[n].tolist(), int(pairs.periods[n])
    cycles_uv, usable = pairs.cycles_uv[n], usable_at(chunk, first)
    sizes_uv = np.ptp(cycles_uv, axis=2)
    field_uv = swing_uv(cycles_uv[sizes_uv.sum(axis=1).argmax()], usable, pairs.negative[n], chunk.electrodes)
    return Pair(
        segment=chunk.segment,
        start_s=chunk.start_s + max(0, first - LEAD_IN * period) / RATE_HZ,
        end_s=chunk.start_s + min(chunk.eeg_uv.shape[1], second + (1 - LEAD_IN) * period) / RATE_HZ,
        frequency_hz=RATE_HZ / (second - first),
        amplitudes_uv=tuple(sizes_uv.mean(axis=0).tolist()),
        field_uv=tuple(np.where(usable, field_uv, np.nan).tolist()),
        spikes_s=(chunk.start_s + first / RATE_HZ, chunk.start_s + second / RATE_HZ),
        log_odds=log_odds,
        tau=float(pairs.measures["kendall_tau_max"][n]),
        ggd_votes=float(pairs.measures["ggd_votes"][n]),
        times_background=float(np.exp(pairs.measures["wave_over_background_max"][n])),
        spike_count=sum(_spike_count(smooth_uv[pairs.lead[n]], at, period) for at in (first, second)) / 2,
        negative=tuple(pairs.negative[n].tolist()),
        side_powers=tuple(pairs.side_powers[n].tolist()),
        breadth=float(pairs.breadth[n]),
    )


def _judge(run: Sequence[Pair], electrodes: Sequence[str]) -> Burst | None:
    """None leaves the spikes to be judged one by one."""
    log_odds = sum(sorted(pair.log_odds for pair in run)[-_PAIRS_WEIGHED:])
    field = field_of(run, electrodes, np.sum([pair.side_powers for pair in run], axis=0))
    if log_odds < SURE_LOG_ODDS or field.side or not field.wide:
        return None
    negative = np.mean([pair.negative for pair in run], axis=0) > 0.5
    spread = locate(run, field, list(compress(electrodes, negative)))
    if typical(run, lambda p: p.breadth) < _LEAST_BREADTH or spread.amplitude_uv < _LEAST_AMPLITUDE_UV:
        return None
    hz, count = typical(run, lambda p: p.frequency_hz), len({at_s for pair in run for at_s in pair.spikes_s})
    changes = np.abs(np.diff(np.log([pair.frequency_hz for pair in run])))
    uneven = bool(len(changes) and np.median(changes) > _IRREGULAR_CHANGE)
    tau, votes = typical(run, lambda p: p.tau), max(pair.ggd_votes for pair in run)
    detectors = tuple(
        compress((Detector.KENDALL, Detector.GGD), (tau > KendallSettings.min_tau, votes > 0.5))
    )
    polyspikes = bool(np.mean([pair.spike_count for pair in run]) >= _POLYSPIKE_COUNT)
    times_background = typical(run, lambda p: p.times_background)
    grounds = Irregular(count, hz, uneven, polyspikes, times_background, tau, votes)
    score = _LOWEST_SCORE + _SCORE_RANGE * (1 - SURE_LOG_ODDS / log_odds)
    opinion = Opinion(
        Verdict.SPIKE_WAVE, POLYSPIKE_PATTERN if polyspikes else PATTERN, score, grounds, detectors
    )
    doubtful = hz < FREQUENCY_HZ[0] and typical(run, lambda p: p.log_odds) < SURE_LOG_ODDS
    return replace(burst_of(run, hz, spread, opinion), counted_cycles=count, may_be_periodic=doubtful)


def link_pairs(pairs: Sequence[Pair], electrodes: Sequence[str]) -> list[Burst]:
    return [burst for run in episodes(pairs, LONGEST_PAUSE_S) if (burst := _judge(run, electrodes))]
