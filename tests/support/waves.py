"""Waves of known shape on a quiet head, measured without the verifier."""

import numpy as np

from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.simulation.head import place_of, spot_field
from engine.simulation.shapes import hump
from engine.traces.bands import split_bands
from engine.traces.chunks import plan_spans
from engine.traces.reading import read_chunk
from engine.waves.candidates import propose
from engine.waves.clinical import examine
from engine.waves.criteria import ifcn_criteria
from engine.waves.evidence import measures_of
from engine.waves.measures import amplitude_uv
from tests.support.studies import RATE_HZ

PEAK_S = 10
TIME_S = np.arange(2 * PEAK_S * RATE_HZ) / RATE_HZ - PEAK_S
SCALP = np.array([place_of(name) for name in TEN_TWENTY])
SLOW_WAVE_UV = 60 * hump(TIME_S - 0.24, 0.15, 0.15)


def triangle_uv(rise_ms, fall_ms, size_uv=100, at_s=0):
    return np.interp(TIME_S - at_s, [-rise_ms / 1000, 0, fall_ms / 1000], [0, size_uv, 0])


def rhythm_uv(hz, waves, size_uv=50):
    return size_uv * np.cos(2 * np.pi * hz * TIME_S) * (np.abs(TIME_S) < (waves / 2 - 0.25) / hz)


DISCHARGE_UV = triangle_uv(25, 35) - triangle_uv(25, 60, 60, at_s=0.05) + SLOW_WAVE_UV
"""A spike, a deep after-phase and a slow wave."""


def on_head(wave_uv, channel="T4", width_deg=35):
    """Surface-negative where `wave_uv` is above zero."""
    quiet = np.random.default_rng(0).normal(0, 0.8, (len(SCALP), len(TIME_S)))
    return quiet - np.outer(spot_field(SCALP, place_of(channel), width_deg), wave_uv)


def examined(recording, time_s=PEAK_S, reach_s=0.08):
    """A row for each candidate near this time."""
    spans = plan_spans(recording)
    chunk = read_chunk(recording, next(span for span in spans if span.stop > time_s * RATE_HZ))
    bands = split_bands(chunk)
    waves = propose(chunk, bands, {})
    return examine(chunk, bands, waves[np.abs(chunk.start_s + waves.sample / RATE_HZ - time_s) <= reach_s])[1]


def rows_of(eeg_uv, reach_s=0.08):
    return examined(recording_from_array(eeg_uv, RATE_HZ, TEN_TWENTY), reach_s=reach_s)


def largest(rows, wicket_runs=0):
    row = amplitude_uv(rows).argmax()
    return measures_of(rows, row, ifcn_criteria(rows)[row].tolist(), look_alikes=0, wicket_runs=wicket_runs)


def measured(wave_uv, channel="T4", width_deg=35):
    return largest(rows_of(on_head(wave_uv, channel, width_deg)))


def met(wave):
    return {criterion.name for criterion in wave.ifcn if criterion.met}
