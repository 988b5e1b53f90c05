"""Seizures of known course. They share no code with the simulator that the model was trained on."""

import numpy as np

from engine.rhythms.seizures.finder import SeizureFinder
from engine.traces.chunks import plan_spans
from engine.traces.reading import read_chunk
from tests.support.bursts import add, background, field


def rhythm(course_hz, duration_s, rate_hz=256):
    """Pointed waves, 1 from peak to peak, that pass through these frequencies at even steps."""
    at = np.linspace(0, len(course_hz) - 1, round(duration_s * rate_hz))
    cycles = np.cumsum(np.interp(at, np.arange(len(course_hz)), course_hz)) / rate_hz
    return np.abs(np.sin(np.pi * cycles)) - 2 / np.pi


def with_seizure(rows_uv=None, *, onset_s=40, seconds=110, rate_hz=256):
    """By default, 30 s at T4 that slow from 7 to 3 Hz."""
    if rows_uv is None:
        rows_uv = 200 * field("T4", 50) * rhythm((7, 3), 30, rate_hz)
    return add(background(np.random.default_rng(3), seconds, rate_hz), rate_hz, onset_s, rows_uv)


def seizures_of(recording, chunk_s=224):
    finder = SeizureFinder(recording)
    for span in plan_spans(recording, chunk_s):
        finder.add(finder.measure(read_chunk(recording, span)))
    return finder.finish([])
