"""Tell whether a wave is one of a run of like waves, at whatever rhythm. The numbers are our choice."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.traces.bands import BAND_RATE_HZ
from engine.traces.series import pick

_PERIODS = ((0.95, 1), (1.4, 1), (0.62, 3), (2.0, 3))
"""Periods to try, in durations of the wave, each with the like waves that it needs.

A sine's period is its duration, and arches have flat troughs between them.
The last two fit by chance more often.
"""
_STEPS_PER_PERIOD = np.linspace(0.7, 1.3, 9)
_LIKE_HEIGHTS = (0.4, 0.33, 0.33, 0.33, 0.33, 0.33)
"""The share of the wave's height that each next one must have, since a run waxes and wanes."""
_SHORTEST_PERIOD, _LONGEST_PERIOD = BAND_RATE_HZ / 30, BAND_RATE_HZ / 2.5


@dataclass(frozen=True)
class Runs:
    waves: Ints
    """The like waves that lead up to each wave or follow on from it."""
    hz: Floats
    """0 where there are none."""
    onward_s: Floats
    """From the wave to the last of them."""


def find_runs(trace_uv: Floats, peak: int, duration_ms: Floats) -> Runs:
    """`trace_uv` has a row per wave at `BAND_RATE_HZ`, with the wave's peak upwards in column `peak`."""
    waves, length, onward = np.zeros((3, len(trace_uv)), dtype=int)
    for factor, least in _PERIODS:
        period = np.clip(duration_ms * (factor * BAND_RATE_HZ / 1000), _SHORTEST_PERIOD, _LONGEST_PERIOD)
        before, back = _follow(trace_uv, peak, period, -1)
        after, ahead = _follow(trace_uv, peak, period, 1)
        longer = (before + after > waves) & (before + after >= least)
        waves[longer], length[longer], onward[longer] = np.array([before + after, back + ahead, ahead])[
            :, longer
        ]
    return Runs(waves, BAND_RATE_HZ * waves / np.maximum(length, 1), onward / BAND_RATE_HZ)


def _follow(trace_uv: Floats, peak: int, period: Floats, direction: int) -> tuple[Ints, Ints]:
    """Step from peak to peak while a like wave lies one period on: how many steps, and how far."""
    count, at = np.zeros(len(period), dtype=int), np.full(len(period), peak)
    half = np.rint(period / 2).astype(int)[:, None]
    steps = direction * np.rint(period[:, None] * _STEPS_PER_PERIOD).astype(int)
    own_uv = trace_uv[:, peak] - pick(trace_uv, peak + half * np.array([-1, 1])).mean(axis=1)
    going = np.flatnonzero(own_uv > 0)
    for like_share in _LIKE_HEIGHTS:
        going = going[np.abs(at[going] - peak) + 2 * period[going] < peak]
        if not len(going):
            break
        rows, ahead = going[:, None], at[going, None] + steps[going]
        top_uv, left_uv, right_uv = (trace_uv[rows, ahead + side * half[going]] for side in (0, -1, 1))
        # A step in the baseline has one flank only, so the lower flank counts for more.
        height_uv = top_uv - (2 * np.maximum(left_uv, right_uv) + np.minimum(left_uv, right_uv)) / 3
        best = height_uv.argmax(axis=1)
        like = height_uv.max(axis=1) >= like_share * own_uv[going]
        like &= (best > 0) & (best < len(_STEPS_PER_PERIOD) - 1) | (period[going] < 10)
        going = going[like]
        at[going] = pick(ahead, best)[like, 0]
        count[going] += 1
    return count, np.abs(at - peak)
