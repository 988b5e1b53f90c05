"""A span of an eye, muscle, photic or breathing channel at the working rate, for drawing."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from engine.arrays import Floats
from engine.recording.model import OtherChannel, Recording, Role, Samples
from engine.traces.filtering import RATE_HZ, Filters, read_traces, segments_in

# The AASM's bands for eye and muscle leads.
_FILTERS = {Role.EYE: Filters(0.3, 35.0), Role.MUSCLE: Filters(10.0, 100.0)}
_LOWEST_FILTERED_HZ = 64
"""A slower channel holds an envelope or a trend, which the band would remove."""


@dataclass(frozen=True)
class _OneRow:
    channel: OtherChannel

    def read_uv(self, segment: int, start: int, stop: int) -> Floats:
        return self.channel.read(segment, start, stop)[None]


def read_other(recording: Recording, channel: OtherChannel, start_s: float, stop_s: float) -> Floats:
    """NaN where nothing was recorded. Raises RecordingError."""
    samples = cast(Samples, _OneRow(channel))
    alone = replace(recording, rate_hz=channel.rate_hz, electrodes=("",), samples=samples, has_ecg=False)
    if channel.role in _FILTERS and channel.rate_hz >= _LOWEST_FILTERED_HZ:
        return np.asarray(read_traces(alone, start_s, stop_s, _FILTERS[channel.role]).eeg_uv[0])
    row = np.full(round((stop_s - start_s) * RATE_HZ), np.nan, np.float32)
    for number in segments_in(recording, start_s, stop_s):
        at = (start_s - recording.segments[number].start_s + np.arange(len(row)) / RATE_HZ) * channel.rate_hz
        inside = (at >= 0) & (at < alone.sample_count(number))
        if inside.any():
            first, last = int(at[inside][0]), int(at[inside][-1] + channel.rate_hz / RATE_HZ) + 2
            stored = channel.read(number, first, min(last, alone.sample_count(number)))
            row[inside] = _resampled(stored, at[inside] - first, thinning=channel.rate_hz >= RATE_HZ)
    return row


def _resampled(stored: Floats, at: Floats, *, thinning: bool) -> Floats:
    """Of several samples the one farthest from the baseline is kept, since a flash may last only one."""
    if not thinning:
        return np.interp(at, np.arange(len(stored)), stored)
    high, low = (extreme.reduceat(stored, at.astype(int)) for extreme in (np.maximum, np.minimum))
    return np.where(high + low >= 2 * np.median(stored), high, low)
