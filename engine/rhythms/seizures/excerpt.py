"""A seizure's signal, read again: what its description and its trend both rest on."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats
from engine.recording.model import Recording
from engine.rhythms.seizures.windows import LEAST_READABLE_S, derived_uv
from engine.traces.chunks import Chunk
from engine.traces.reading import read_chunk, span_around
from engine.traces.spectra import STEP_S, WINDOW_S, squared

BEFORE_S = 30
LONGEST_S = 300
"""So much of a seizure is described and drawn: by then it is status epilepticus (ILAE 2015)."""


@dataclass(frozen=True, eq=False)
class Excerpt:
    chunk: Chunk
    windows: slice
    """Of the chunk's spectra."""

    @property
    def time_s(self) -> Floats:
        """The middle of each window."""
        numbers = np.arange(self.windows.start, self.windows.stop, dtype=float)
        return np.asarray(self.chunk.start_s + WINDOW_S / 2 + STEP_S * numbers)

    def readable(self, weights: Floats) -> Bools:
        return self.chunk.spectra.readable(weights, LEAST_READABLE_S)[self.windows]

    def waves_uv(self, weights: Floats) -> Floats:
        """(window, derivation, `windows.HZ`), complex; 0 where a derivation could not be read."""
        return np.asarray(derived_uv(self.chunk, weights, self.windows) * self.readable(weights)[..., None])

    def power_uv2(self, weights: Floats) -> Floats:
        return squared(self.waves_uv(weights))


def read_excerpt(recording: Recording, onset_s: float, end_s: float, after_s: float = 0) -> Excerpt:
    """From `BEFORE_S` before the onset, but never across a gap. The onset must have been recorded."""
    segment = next(segment for segment in recording.segments if onset_s < segment.end_s)
    start_s = max(onset_s - BEFORE_S, segment.start_s)
    stop_s = min(end_s + after_s, onset_s + LONGEST_S, segment.end_s)
    span = span_around(recording, start_s, stop_s)
    assert span is not None
    chunk = read_chunk(recording, span)
    first, last = (int((time_s - chunk.start_s + 1e-3) // STEP_S) for time_s in (start_s, stop_s - WINDOW_S))
    return Excerpt(chunk, slice(first, max(first, last) + 1))
