"""Read one chunk: filter it, leave out what is unreadable, and take the average reference."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.recording.model import Recording
from engine.traces.chunks import GRID_S, MARGIN_S, Chunk, Span
from engine.traces.filtering import (
    BLOCK_S,
    RATE_HZ,
    STANDARD_FILTERS,
    ReadStored,
    read_filtered,
    working_count,
)
from engine.traces.montage import average_of
from engine.traces.quality import grade_seconds, usable_seconds


def read_chunk(recording: Recording, span: Span) -> Chunk:
    start = max(span.start - MARGIN_S * RATE_HZ, 0)
    stop = min(span.stop + MARGIN_S * RATE_HZ, working_count(recording, span.segment))
    count = len(recording.electrodes)
    read_uv = _read_once(recording, span.segment, start / RATE_HZ, stop / RATE_HZ)
    rows = read_filtered(recording, span.segment, start, stop, read_uv=read_uv)
    stored = read_uv(*(round(sample / RATE_HZ * recording.rate_hz) for sample in (start, stop)))
    reference = recording.electrodes.index(recording.flat_reference) if recording.flat_reference else None
    grades = grade_seconds(
        stored[:count], recording.rate_hz, rows[:count], recording.calibration_field, reference
    )
    usable = usable_seconds(grades)
    return Chunk(
        segment=span.segment,
        start_s=recording.segments[span.segment].start_s + start / RATE_HZ,
        core=slice(span.start - start, span.stop - start),
        electrodes=recording.electrodes,
        eeg_uv=_to_average_reference(rows[:count], recording.electrodes, usable),
        ecg_uv=rows[count] if recording.has_ecg else None,
        usable=usable,
        grades=grades,
    )


def _read_once(recording: Recording, segment: int, start_s: float, stop_s: float) -> ReadStored:
    """All that the filter's blocks will ask for between these times of a segment."""
    reach_s = STANDARD_FILTERS.settling_s + 1
    first = max(round((start_s // BLOCK_S * BLOCK_S - reach_s) * recording.rate_hz), 0)
    last = round((-(-stop_s // BLOCK_S) * BLOCK_S + reach_s) * recording.rate_hz)
    stored_uv = recording.samples.read_uv(segment, first, min(last, recording.sample_count(segment)))
    return lambda start, stop: stored_uv[:, start - first : stop - first]


def span_around(recording: Recording, start_s: float, stop_s: float) -> Span | None:
    """The shortest span on the chunks' grid that holds these times; None if the start was not recorded."""
    for number, segment in enumerate(recording.segments):
        if segment.start_s <= start_s < segment.end_s:
            grid, count = GRID_S * RATE_HZ, working_count(recording, number)
            first, last = (int((time_s - segment.start_s) // GRID_S) for time_s in (start_s, stop_s))
            stop = min((last + 1) * grid, count)
            return Span(number, first * grid, stop) if first * grid < stop else None
    return None


def _to_average_reference(eeg_uv: Floats, electrodes: tuple[str, ...], usable: Bools) -> Floats:
    """Works in place."""
    averaged = np.isin(electrodes, average_of(electrodes))
    spoilt = np.flatnonzero(~usable.all(axis=1))
    fades = {row: _fade(usable[row], eeg_uv.shape[1]) for row in spoilt}
    total, weight = np.zeros((2, eeg_uv.shape[1]), dtype=np.float32)
    for row in np.flatnonzero(averaged):
        total += eeg_uv[row] * fades[row] if row in fades else eeg_uv[row]
        weight += fades.get(row, 1)
    eeg_uv -= total / np.maximum(weight, 1) * np.clip(weight - 2, 0, 1)
    for row, fade in fades.items():
        eeg_uv[row] *= fade
    return eeg_uv


def _fade(usable: Bools, count: int) -> Floats:
    """1 in usable seconds, falling to 0 within the unusable second beside them, so that no step is made."""
    before, after = np.r_[False, usable[:-1]], np.r_[usable[1:], False]
    falling = np.clip(1 - np.arange(RATE_HZ, dtype=np.float32) / (RATE_HZ / 2), 0, 1) ** 2
    fade: Floats = np.maximum(np.outer(before, falling), np.outer(after, falling[::-1]))
    fade[usable] = 1
    return fade.ravel()[:count]
