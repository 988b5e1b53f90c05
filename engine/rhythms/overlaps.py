"""Spike-and-wave or periodic discharges, where both searches claim the same waves."""

from collections.abc import Sequence

import numpy as np

from engine.rhythms.burst import Burst
from engine.rhythms.periodic.runs import PeriodicRun
from engine.rhythms.spike_wave.terms import FREQUENCY_HZ


def _overlaps_s(spans_s: Sequence[tuple[float, float]], start_s: float, end_s: float) -> float:
    starts_s, ends_s = np.reshape(spans_s, (-1, 2)).T
    return float(np.maximum(np.minimum(ends_s, end_s) - np.maximum(starts_s, start_s), 0).sum())


def one_name_each(
    bursts: Sequence[Burst], runs: Sequence[PeriodicRun]
) -> tuple[list[Burst], tuple[PeriodicRun, ...]]:
    """A run that is mostly bursts gives way to them; any other takes in the slow bursts within it."""
    bursts_s = [(burst.time_s, burst.end_s) for burst in bursts if not burst.may_be_periodic]
    kept = tuple(r for r in runs if 2 * _overlaps_s(bursts_s, r.start_s, r.end_s) < r.end_s - r.start_s)
    runs_s = [(run.start_s, run.end_s) for run in kept]
    return [
        b for b in bursts if b.frequency_hz >= FREQUENCY_HZ[0] or not _overlaps_s(runs_s, b.time_s, b.end_s)
    ], kept
