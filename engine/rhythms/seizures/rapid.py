"""Discharges that are a seizure by their rate alone: over 2.5 Hz for 10 s (ACNS 2021)."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.arrays import Floats
from engine.events import SHORTEST_SEIZURE_S, Verdict
from engine.recording.model import Recording
from engine.rhythms.burst import Burst
from engine.rhythms.periodic.runs import PeriodicRun
from engine.rhythms.seizures.runs import Run
from engine.traces.filtering import RATE_HZ
from engine.traces.reading import read_chunk, span_around

_RAPID_HZ = 2.5
_FILLED_SHARE = 1 / 3
"""Of a trace's range, what its middle half spans. Our choice: real periodic discharges, which rest between
each other, reach 0.27; simulated absences, whose wave fills the pause, start at 0.39; a real one has 0.53."""
_MEASURED_S, _PIECE_S = 20, 2


def rapid_runs(
    recording: Recording, bursts: Sequence[Burst], periodic: Sequence[PeriodicRun]
) -> Iterator[Run]:
    """They may overlap. An absence is left out, since it keeps the name of spike-and-wave."""
    spike_wave = [burst for burst in bursts if burst.verdict is Verdict.SPIKE_WAVE]
    for burst in spike_wave:
        rapid = burst.duration_s >= SHORTEST_SEIZURE_S and burst.frequency_hz > _RAPID_HZ
        if rapid and not _is_absence(recording, burst):
            yield Run(burst.time_s, burst.end_s, rapid_hz=burst.frequency_hz)
    for peaks_s in (part for run in periodic for part in _rapid_parts(np.array(run.peaks_s))):
        start_s, end_s = peaks_s[0], peaks_s[-1]
        shared_s = ((burst, min(end_s, burst.end_s) - max(start_s, burst.time_s)) for burst in spike_wave)
        absent_s = sum(s for burst, s in shared_s if s >= _PIECE_S + 1 and _is_absence(recording, burst))
        if 2 * absent_s < end_s - start_s:
            yield Run(start_s, end_s, rapid_hz=(len(peaks_s) - 1) / (end_s - start_s))


def _rapid_parts(peaks_s: Floats) -> Iterator[list[float]]:
    """The peaks of each stretch in which every 10 s from one peak to another keeps the rate."""
    lasts = peaks_s.searchsorted(peaks_s + SHORTEST_SEIZURE_S)
    firsts = np.flatnonzero(lasts < len(peaks_s))
    firsts = firsts[lasts[firsts] - firsts > _RAPID_HZ * (peaks_s[lasts[firsts]] - peaks_s[firsts])]
    for some in np.split(firsts, np.flatnonzero(firsts[1:] > lasts[firsts[:-1]]) + 1):
        if len(some):
            yield peaks_s[some[0] : lasts[some[-1]] + 1].tolist()


def _is_absence(recording: Recording, burst: Burst) -> bool:
    if burst.place.one_sided:
        return False
    start_s, count = burst.time_s + 0.5, int(min(burst.duration_s - 1, _MEASURED_S) // _PIECE_S)
    span = span_around(recording, start_s, start_s + count * _PIECE_S)
    assert span is not None
    chunk = read_chunk(recording, span)
    row_uv = chunk.eeg_uv[
        recording.electrodes.index(burst.channel), round((start_s - chunk.start_s) * RATE_HZ) :
    ]
    pieces_uv = row_uv[: count * _PIECE_S * RATE_HZ].reshape(count, -1)
    low, lower, upper, high = np.quantile(pieces_uv, [0.01, 0.25, 0.75, 0.99], axis=1)
    return bool(np.median((upper - lower) / (high - low + 1e-6)) >= _FILLED_SHARE)
