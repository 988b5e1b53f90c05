"""Dismiss what follows each flash: driving, a muscle's twitch, or the light on an electrode."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.findings.deciding import VERDICTS, is_flagged
from engine.findings.mimics.kinds import Mimic
from engine.findings.waves import Waves
from engine.notes.noted import Note
from engine.recording.electrodes import ELECTRODES
from engine.recording.model import Recording
from engine.rhythms.burst import Burst
from engine.rhythms.grounds import FlashLocked
from engine.traces.filtering import RATE_HZ
from engine.traces.reading import read_chunk, span_around

MOST_TRAINS = 200
LATENCY_S = 0.2
"""The response to a flash is over by then."""
_NOTE_ERROR_S = 1.0
_HALF_WAVE = round(0.06 * RATE_HZ)
_FLASHES_COMPARED, _FEWEST_COMPARED = 8, 3
_LOCKED_SHARE = 0.5
"""Our choice: the flashes around a wave account for it if they bring this share of it."""
_SAME_RATE = 0.06
_EDGE_S = 2.5
"""A note can be a second off, and the edges of a rhythm are told by windows."""
_LIT_REGIONS = ("occipital", "parietal", "posterior temporal", "frontopolar")
"""Driving lies behind, and the twitch of the eyelids in front."""
_UNDER_THE_FLAG_ODDS = 4.0


def _share_in_step(trace_uv: Floats, peak: int, period: float, lit: range) -> float:
    """How much of the wave at `peak` the flashes before it bring too. A negative period tries those after."""
    others = [at for step in range(1, _FLASHES_COMPARED + 1) if (at := round(peak - step * period)) in lit]
    if len(others) < _FEWEST_COMPARED or peak not in lit:
        return 0.0
    half = min(_HALF_WAVE, max(round(abs(period) / 2), 2))
    waves_uv = trace_uv[np.add.outer([peak, *others], np.arange(-half, half + 1))]
    waves_uv -= waves_uv.mean(axis=1, keepdims=True)
    # The lower third, since a run of discharges can keep the flashes' pace for a few cycles.
    return float(np.quantile(waves_uv[1:] @ waves_uv[0], 1 / 3) / (waves_uv[0] @ waves_uv[0] + 1e-9))


def _locked_rows(waves: Waves, recording: Recording, train: Note, rate_hz: float) -> list[int]:
    start_s, end_s = train.time_s - _NOTE_ERROR_S, train.end_s + _NOTE_ERROR_S
    rows = np.arange(*waves.times_s.searchsorted([start_s, end_s]))
    rows = rows[is_flagged(waves.judged[rows])]
    span = span_around(recording, float(waves.times_s[rows[0]]), end_s) if len(rows) else None
    if span is None:
        return []
    chunk = read_chunk(recording, span)

    def sample(time_s: float) -> int:
        return round((time_s - chunk.start_s) * RATE_HZ)

    slack_s = _NOTE_ERROR_S if train.assumed_length else LATENCY_S
    first, last = sample(train.time_s - slack_s), sample(train.end_s + slack_s)
    lit = range(max(first, _HALF_WAVE), min(last, chunk.eeg_uv.shape[1] - _HALF_WAVE))
    traces_uv, period = chunk.eeg_uv[waves.measured["channel"][rows]], RATE_HZ / rate_hz
    peaks = map(sample, waves.times_s[rows].tolist())
    return [
        row
        for row, trace_uv, peak in zip(rows.tolist(), traces_uv, peaks, strict=True)
        if any(_share_in_step(trace_uv, peak, step, lit) >= _LOCKED_SHARE for step in (period, -period))
    ]


def _dismissed(burst: Burst, trains: Sequence[Note]) -> Burst:
    """It must keep to a train and its rate. What is largest elsewhere than flashes act stays flagged."""
    if not burst.verdict.flagged or ELECTRODES[burst.channel].region not in _LIT_REGIONS:
        return burst
    for train in trains:
        rate_hz = train.rate_hz or 0.0
        within = train.time_s - _EDGE_S <= burst.time_s and burst.end_s <= train.end_s + _EDGE_S
        if within and abs(burst.frequency_hz / rate_hz - 1) <= _SAME_RATE:
            return burst.as_benign("flash-locked rhythm", FlashLocked(rate_hz))
    return burst


def without_driving(waves: Waves, recording: Recording, trains: Sequence[Note]) -> Waves:
    trains, judged = trains[:MOST_TRAINS], waves.judged
    for train in trains:
        if train.rate_hz and (rows := _locked_rows(waves, recording, train, train.rate_hz)):
            judged = judged.copy() if judged is waves.judged else judged
            fall = judged["odds"][rows] - (waves.context.weights.flag_odds - _UNDER_THE_FLAG_ODDS)
            judged["terms"]["timing"][rows] -= fall
            judged["odds"][rows] -= fall
            judged["mimic"][rows], judged["pulse_hz"][rows] = Mimic.FLASH, train.rate_hz
            judged["verdict"][rows] = VERDICTS.index(Mimic.FLASH.verdict)
    if not trains:
        return waves
    bursts = tuple(_dismissed(burst, trains) for burst in waves.context.bursts)
    return replace(waves, judged=judged, context=replace(waves.context, bursts=bursts))
