"""Where on a trace an event lies, and what was measured of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.events import Event, Kind
from engine.traces.filtering import RATE_HZ
from engine.traces.montage import Derivation


def extent_s(event: Event) -> tuple[float, float]:
    """When the burst, or the wave without its slow wave, begins and ends."""
    if event.kind is Kind.BURST:
        return event.time_s, event.time_s + event.duration_s
    if wave := event.evidence.wave:
        return wave.onset_s, wave.end_s
    return event.time_s - event.duration_s / 2, event.time_s + event.duration_s / 2


@dataclass(frozen=True)
class MeasuredPoints:
    """Samples of one drawn trace."""

    row: int
    onset: int
    peak: int
    end: int
    slow_wave: range
    """Empty where none stood out. It stops at the edge of the traces."""
    upward: bool
    """Whether the peak points up on this trace."""


def measured_points(
    event: Event | None, rows_uv: Floats, shown: Sequence[Derivation], start_s: float
) -> MeasuredPoints | None:
    """On that trace of the event's electrode in which the peak is tallest. None if it is not in sight."""
    if event is None or (wave := event.evidence.wave) is None:
        return None

    def sample(time_s: float) -> int:
        return round((time_s - start_s) * RATE_HZ)

    onset, peak, end = map(sample, (wave.onset_s, wave.peak_s, wave.end_s))
    if onset < 0 or end >= rows_uv.shape[1]:
        return None
    heights_uv = rows_uv[:, peak] - (rows_uv[:, onset] + rows_uv[:, end]) / 2
    rows = [
        row for row, trace in enumerate(shown) if trace.shows(event.channel) and np.isfinite(heights_uv[row])
    ]
    if not rows:
        return None
    row = max(rows, key=lambda row: abs(heights_uv[row]))
    slow_wave = range(0)
    if slow := wave.slow_wave_s:
        first, last = max(sample(slow.start_s), 0), sample(slow.end_s)
        slow_wave = range(first, first + int(np.isfinite(rows_uv[row, first : last + 1]).cumprod().sum()))
    return MeasuredPoints(row, onset, peak, end, slow_wave, bool(heights_uv[row] < 0))
