"""A whole study, or a stretch of it, in columns of time: for the screen and the PDF alike."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.background.trends import EDGES_HZ, Trends
from engine.events import Event, FindingKind, State
from engine.review.findings import ReviewedFinding
from engine.screening.result import Screening
from engine.wording.terms import ROUND_TIMES_S

BANDS_HZ = (0.5, 4.0, 8.0, 13.0, 20.0)
"""Delta, theta, alpha and beta each take a quarter of a spectrogram's height."""
RANGE_DB = 24
ASYMMETRY_DB = 10
"""At full height."""
_FULL_QUANTILE, _LEAST_FULL_UV2 = 0.99, 50.0
"""A spectrogram's full scale suits the study, but never makes a flat one look lively."""
_SHORTEST_MEAN_S = 30.0
"""For the asymmetry and the suppression, which say nothing from second to second."""
_DISCHARGES = (FindingKind.DISCHARGES, FindingKind.PERIODIC, FindingKind.SPIKE_WAVE)


def aeeg_height(voltage_uv: Floats) -> Floats:
    """0 to 1 on the customary scale: linear up to 10 µV, and logarithmic from there to 100."""
    return np.asarray(np.where(voltage_uv < 10, voltage_uv / 20, np.log10(voltage_uv.clip(10, 100)) / 2))


def states_between(screening: Screening, edges_s: Floats) -> list[State | None]:
    """The state that fills most of each column; None in a gap."""
    spans = screening.states or [(s.start_s, s.end_s, State.UNKNOWN) for s in screening.recording.segments]
    held_s = np.array([time_within([(a, b) for a, b, s in spans if s is state], edges_s) for state in State])
    return [list(State)[column.argmax()] if column.max() > 1e-6 else None for column in held_s.T]


def time_within(spans_s: Sequence[tuple[float, float]], edges_s: Floats) -> Floats:
    """The seconds of each column that these spans cover."""
    starts_s, ends_s = np.sort(np.reshape(spans_s, (-1, 2)), axis=0).T

    def passed_s(times_s: Floats) -> Floats:
        count = np.searchsorted(times_s, edges_s)
        return np.asarray(count * edges_s - np.r_[0, times_s.cumsum()][count])

    return np.diff(passed_s(starts_s) - passed_s(ends_s))


class Overview:
    """What the reader has dismissed is left out, and what they have added is in."""

    def __init__(self, screening: Screening, trends: Trends, findings: Sequence[ReviewedFinding]) -> None:
        self.screening, self.trends, self.end_s = screening, trends, screening.recording.end_s
        seizures = (event for f in findings if f.kind is FindingKind.SEIZURE for event in f.kept)
        self.seizures: list[Event] = sorted(seizures, key=lambda event: event.time_s)
        self.discharges_s = np.sort([e.time_s for f in findings if f.kind in _DISCHARGES for e in f.kept])
        self.notes_s = np.sort([note.time_s for note in screening.recording.annotations])
        power_uv2 = _per_octave(trends.amplitude_uv(np.linspace(0, self.end_s, 501)))
        readable_uv2 = power_uv2[np.isfinite(power_uv2)]
        usual_uv2 = float(np.quantile(readable_uv2, _FULL_QUANTILE)) if readable_uv2.size else 0.0
        self.full_uv2 = max(usual_uv2, _LEAST_FULL_UV2)


@dataclass(frozen=True)
class Columns:
    """Each array has a value for each column, which is NaN where nothing can be read."""

    overview: Overview
    start_s: float
    stop_s: float
    count: int

    @cached_property
    def edges_s(self) -> Floats:
        return np.linspace(self.start_s, self.stop_s, self.count + 1)

    @property
    def step_s(self) -> float:
        return (self.stop_s - self.start_s) / self.count

    @cached_property
    def halves(self) -> "Columns":
        return replace(self, count=2 * self.count)

    def at(self, time_s: float) -> int:
        return min(max(int((time_s - self.start_s) / self.step_s), 0), self.count - 1)

    def ticks_s(self, most: float) -> range:
        step_s = next(
            (s for s in ROUND_TIMES_S if (self.stop_s - self.start_s) / s <= most), ROUND_TIMES_S[-1]
        )
        return range(int(np.ceil(self.start_s / step_s)) * step_s, int(self.stop_s) + 1, step_s)

    @cached_property
    def _power_uv2(self) -> Floats:
        return _per_octave(self.overview.trends.amplitude_uv(self.edges_s))

    def spectrogram(self, rows: int) -> Floats:
        """(side, row, column), 0 to 1, with the highest frequency on top. A row shows its strongest band."""
        edges_hz = np.interp(np.linspace(0, 4, rows + 1), range(5), BANDS_HZ)
        firsts = np.searchsorted(EDGES_HZ, edges_hz[:-1], side="right") - 1
        power_uv2 = np.maximum.reduceat(self._power_uv2, firsts, axis=2)
        levels = 1 + 10 * np.log10(power_uv2 / self.overview.full_uv2) / RANGE_DB
        return np.asarray(levels.clip(0, 1).transpose(1, 2, 0)[:, ::-1])

    @cached_property
    def aeeg_uv(self) -> Floats:
        """(side, margin, column)."""
        return self.overview.trends.aeeg_uv(self.edges_s).transpose(1, 2, 0)

    @cached_property
    def rightward_db(self) -> Floats:
        return self._smoothed(self.overview.trends.rightward_db(self.edges_s))

    @cached_property
    def suppressed_share(self) -> Floats:
        return self._smoothed(self.overview.trends.suppressed_share(self.edges_s))

    @cached_property
    def discharges_per_min(self) -> Floats:
        """Of the recorded time in the column, or in the minute around a shorter one."""
        reach_s, times_s = max(60 - self.step_s, 0) / 2, self.overview.discharges_s
        firsts_s, lasts_s = self.edges_s[:-1] - reach_s, self.edges_s[1:] + reach_s
        counts = np.searchsorted(times_s, lasts_s) - np.searchsorted(times_s, firsts_s)
        segments_s = [(s.start_s, s.end_s) for s in self.overview.screening.recording.segments]
        recorded_s = time_within(segments_s, np.c_[firsts_s, lasts_s].ravel())[::2]
        return np.where([state is None for state in self.states], np.nan, counts * 60 / recorded_s.clip(60))

    @property
    def busiest_per_min(self) -> float:
        return float(np.nanmax(self.discharges_per_min, initial=0))

    @cached_property
    def in_seizure(self) -> Bools:
        spans_s = [(event.time_s, event.time_s + event.duration_s) for event in self.overview.seizures]
        return np.asarray(time_within(spans_s, self.edges_s) > 1e-3)

    @cached_property
    def states(self) -> list[State | None]:
        return states_between(self.overview.screening, self.edges_s)

    @cached_property
    def note_counts(self) -> Ints:
        return np.histogram(self.overview.notes_s, self.edges_s)[0]

    def _smoothed(self, values: Floats) -> Floats:
        window, known = np.ones(int(_SHORTEST_MEAN_S / self.step_s) | 1), np.isfinite(values)
        total, count = (
            np.convolve(v, window)[len(window) // 2 :][: self.count] for v in (np.nan_to_num(values), known)
        )
        return np.where(known, total / count.clip(1), np.nan)


def _per_octave(amplitude_uv: Floats) -> Floats:
    """Power in proportion to the frequency, which levels the EEG's usual slope."""
    return np.asarray(amplitude_uv**2 * (EDGES_HZ[:-1] + EDGES_HZ[1:]) / 2 / np.diff(EDGES_HZ) * np.log(2))
