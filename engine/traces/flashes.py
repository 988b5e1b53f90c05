"""Trains of flashes, from the photic stimulator's own channel."""

import numpy as np

from engine.arrays import Floats
from engine.notes.noted import Note
from engine.notes.vocabulary import Topic
from engine.recording.model import Recording, Role
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.stage import Stage

_SLOWEST_CHANNEL_HZ = 100
_TIMES_NOISE = 12
"""Of the median deviation. Noise and hum on an open input stay under this."""
_FASTEST_HZ, _SLOWEST_HZ = 70, 0.9
_JITTER_SHARE, _JITTER_SAMPLES = 0.02, 1.5
_FEWEST_FLASHES, _SHORTEST_TRAIN_S = 4, 1.0
_FASTER_THAN_A_HEART_HZ = 3.5


class FlashFinder(Stage[Floats]):
    def __init__(self, recording: Recording) -> None:
        super().__init__()
        photic = (c for c in recording.others if c.role is Role.PHOTIC and c.rate_hz >= _SLOWEST_CHANNEL_HZ)
        self._channel, self._segments = next(photic, None), recording.segments

    def measure(self, chunk: Chunk) -> Floats:
        """The time of each flash."""
        if (channel := self._channel) is None:
            return np.zeros(0)
        segment = self._segments[chunk.segment]
        first = round((chunk.start_s - segment.start_s) * channel.rate_hz)
        count = round(chunk.eeg_uv.shape[1] / RATE_HZ * channel.rate_hz)
        row = channel.read(
            chunk.segment, first, min(first + count, round(segment.duration_s * channel.rate_hz))
        )
        if len(row) < channel.rate_hz:
            return np.zeros(0)
        row = row - np.median(row)
        row *= 1 if row.max() >= -row.min() else -1
        # The few largest samples may be a plug's, and not a flash.
        height = float(np.partition(row, -_FEWEST_FLASHES)[-_FEWEST_FLASHES])
        if height <= _TIMES_NOISE * np.median(np.abs(row)):
            return np.zeros(0)
        times_s = np.flatnonzero(np.diff((row > 0.4 * height).astype(int)) > 0) + 1.0
        times_s = segment.start_s + (first + times_s) / channel.rate_hz
        times_s = times_s[np.diff(times_s, prepend=-np.inf) > 1 / _FASTEST_HZ - 1 / channel.rate_hz]
        start_s, stop_s = (chunk.start_s + at / RATE_HZ for at in (chunk.core.start, chunk.core.stop))
        return np.asarray(times_s[(start_s <= times_s) & (times_s < stop_s)])

    def finish(self) -> tuple[Note, ...]:
        if self._channel is None:
            return ()
        times_s, trains, first = np.concatenate(self.measures).tolist(), [], 0
        while first < len(times_s) - 1:
            last = self._last_in_step(times_s, first, _JITTER_SAMPLES / self._channel.rate_hz)
            span_s = times_s[last] - times_s[first]
            rate_hz = (last - first) / span_s
            if last - first + 1 >= _FEWEST_FLASHES and span_s >= _SHORTEST_TRAIN_S and rate_hz >= _SLOWEST_HZ:
                trains.append(Note(Topic.PHOTIC, times_s[first], span_s, rate_hz=round(rate_hz, 1)))
                first = last
            first += 1
        # An open input picks up the ECG, and no stimulation keeps to rates as slow as that.
        flashed = any((train.rate_hz or 0) >= _FASTER_THAN_A_HEART_HZ for train in trains)
        return tuple(trains) if flashed or all(self._is_exact(train) for train in trains) else ()

    @staticmethod
    def _is_exact(train: Note) -> bool:
        return float(train.rate_hz or 0).is_integer()

    @staticmethod
    def _last_in_step(times_s: list[float], first: int, jitter_s: float) -> int:
        last = first + 1
        while last + 1 < len(times_s):
            period_s = (times_s[last] - times_s[first]) / (last - first)
            if abs(times_s[last + 1] - times_s[last] - period_s) > max(jitter_s, _JITTER_SHARE * period_s):
                break
            last += 1
        return last
