"""The verdict on any wave that the reader doubts, flagged or not."""

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from engine.arrays import Table
from engine.errors import SettingsError
from engine.events import Event, Kind
from engine.findings.deciding import judge, score_of
from engine.findings.waves import Waves
from engine.recording.typed import parse_electrode
from engine.screening.result import Screening
from engine.text import clock
from engine.traces.bands import Bands, split_bands, windows
from engine.traces.filtering import RATE_HZ
from engine.traces.reading import read_chunk, span_around
from engine.waves.candidates import at_apex, credited, run_detectors
from engine.waves.table import rows_for
from engine.waves.verifier.network import Verifier

_REACH_S = 0.15


def explain(screening: Screening, time_s: float, channel: str | None = None) -> Event:
    """The event within 0.15 s of this time, or else the sharpest wave there, judged like any other.

    With `channel`, the wave as that electrode shows it. Raises SettingsError where nothing can be read.
    """
    channel = channel and parse_electrode(channel)
    if channel and channel not in screening.recording.electrodes:
        raise SettingsError(
            f"This study has no {channel}; choose {', '.join(screening.recording.electrodes)}."
        )
    if event := _listed(screening, time_s, channel):
        return event
    waves = screening._waves
    near = waves.near(time_s, _REACH_S)
    if channel:
        near = near[waves.measured["channel"][near] == waves.context.electrodes.index(channel)]
    if len(near):
        # A lesser phase of a complex answers only where the main one is out of reach.
        rank = score_of(waves.judged["odds"][near]) + waves.shown[near] + (waves.judged["mimic"][near] > 0)
        return waves.events(near[[rank.argmax()]])[0]
    return _judged_in_study(waves, _measured(screening, time_s, channel))


def _listed(screening: Screening, time_s: float, channel: str | None) -> Event | None:
    first, last = (
        bisect_left(screening.events, time_s + s, key=lambda e: e.time_s) for s in (-_REACH_S, _REACH_S)
    )
    near = [
        e for e in screening.events[first:last] if e.kind is Kind.TRANSIENT and channel in (None, e.channel)
    ]
    bursts = (f.events for f in screening.findings if f.of_bursts and not f.kind.of_background)
    spanning = [e for events in bursts for e in events if -_REACH_S <= time_s - e.time_s <= e.duration_s]
    spanning = [e for e in spanning if e.verdict.flagged or channel in (None, e.channel)]
    return min(near, key=lambda e: abs(e.time_s - time_s), default=None) or next(iter(spanning), None)


def _measured(screening: Screening, time_s: float, channel: str | None) -> Table:
    recording = screening.recording
    span = span_around(recording, time_s, time_s)
    if span is None:
        ends = f"from {clock(recording.segments[0].start_s)} to {clock(recording.end_s)}"
        ends += ", outside the gaps" if recording.gaps_s else ""
        raise SettingsError(f"Nothing was recorded at {clock(time_s)}; give a time {ends}.")
    chunk = read_chunk(recording, span)
    bands, reach, count = split_bands(chunk), round(_REACH_S * RATE_HZ / 2), chunk.eeg_uv.shape[1]
    sample = np.array([min(round((time_s - chunk.start_s) * RATE_HZ), count - 1)])
    wanted = np.array([channel in (None, name) for name in chunk.electrodes])
    rows = np.flatnonzero(wanted & chunk.usable[:, sample[0] // RATE_HZ])
    if len(rows) == 0:
        raise SettingsError(
            f"{channel or 'The EEG'} is unreadable at {clock(time_s)}; choose another time or channel."
        )
    around_uv = windows(bands.sharp_uv, rows, Bands.column(sample), reach, reach + 1)
    nearness = np.hanning(4 * reach + 1)[reach:-reach]
    row, step = np.unravel_index(
        (np.maximum(-around_uv, 0.7 * around_uv) * nearness).argmax(), around_uv.shape
    )
    peak = np.clip(sample + 2 * (step - reach), 6, count - 6)
    wave = at_apex(bands, peak, around_uv[row, [step]] < 0, rows[[row]])
    found = run_detectors(chunk, replace(screening.settings, only=None))
    odds = Verifier.of().weigh(chunk, bands, wave)
    return rows_for(chunk, bands, credited(wave, found), odds, in_place=channel is not None)


def _judged_in_study(waves: Waves, measured: Table) -> Event:
    judged, _ = judge(measured, waves.context, waves.recurrence)
    return replace(waves, measured=measured, judged=judged, shown=np.ones(1, dtype=bool)).events(
        np.zeros(1, dtype=int)
    )[0]
