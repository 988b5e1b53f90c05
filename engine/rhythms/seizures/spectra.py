"""A seizure's signal as spectra, second by second: what its description and its trend both rest on."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Bools, Floats
from engine.recording.model import Recording
from engine.rhythms.seizures.windows import BINS
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.reading import read_chunk, span_around
from engine.traces.spectra import SLOW_RATE_HZ, WINDOW_S, tapered_spectra, thinned_uv

BEFORE_S = 30
LONGEST_S = 300
"""So much of a seizure is described and drawn: by then it is status epilepticus (ILAE 2015)."""


@dataclass(frozen=True, eq=False)
class Spectra:
    chunk: Chunk
    time_s: Floats
    """The middle of each window."""
    waves_uv: Floats
    """(window, electrode, frequency), complex, in the average reference. The frequencies are `windows.HZ`."""
    readable: Bools
    """(window, electrode)."""

    def power_uv2(self, weights: Floats) -> Floats:
        """(window, derivation, frequency); 0 where a derivation could not be read."""
        derived = (weights @ self.waves_uv.view(np.float32)).view(np.complex64)
        return np.asarray((derived.real**2 + derived.imag**2) * self.readable_in(weights)[..., None])

    def readable_in(self, weights: Floats) -> Bools:
        return np.asarray(~self.readable @ np.abs(weights).T == 0)


def read_spectra(recording: Recording, onset_s: float, end_s: float, after_s: float = 0) -> Spectra:
    """From `BEFORE_S` before the onset, but never across a gap. The onset must have been recorded."""
    segment = next(segment for segment in recording.segments if onset_s < segment.end_s)
    start_s, stop_s = max(onset_s - BEFORE_S, segment.start_s), min(end_s + after_s, onset_s + LONGEST_S)
    span = span_around(recording, start_s, stop_s)
    assert span is not None
    chunk = read_chunk(recording, span)
    first = round(start_s - chunk.start_s)
    last = min(round(stop_s - chunk.start_s), chunk.eeg_uv.shape[1] // RATE_HZ)
    rows_uv = thinned_uv(chunk.eeg_uv, first * RATE_HZ, last * RATE_HZ)
    cut_uv = sliding_window_view(rows_uv, WINDOW_S * SLOW_RATE_HZ, axis=1)[:, ::SLOW_RATE_HZ]
    usable_s = sliding_window_view(chunk.usable[:, first:last], WINDOW_S, axis=1).sum(axis=2)
    time_s = chunk.start_s + first + WINDOW_S / 2 + np.arange(cut_uv.shape[1])
    return Spectra(
        chunk,
        time_s,
        np.ascontiguousarray(tapered_spectra(cut_uv.transpose(1, 0, 2))[..., BINS]),
        2 * usable_s.T > WINDOW_S,
    )
