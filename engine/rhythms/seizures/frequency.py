"""Follow a seizure's rhythm through its spectra, and find how its frequency changes."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Bools, Floats, Ints
from engine.rhythms.grounds import Rates
from engine.rhythms.seizures.windows import HZ
from engine.traces.spectra import STEP_S

_OVERTONES = ((1, 1.0), (2, 0.6), (3, 0.3))
"""Spiky waves put much of their power in overtones, which count towards the rate at which they repeat."""
_JUMP_COST = 2.5 / STEP_S
"""For a change of frequency by a factor of e in one step, against a salience of at most 1 a window."""
_CLEAR_TIMES = 2.5
"""A rhythm is clear where its power is so many times that of the frequencies around it."""
_QUOTED_HZ = (1.5, 17)
"""Below, the filter's edge makes a peak of any slow artifact; above, motor units fire in a rhythm."""
_STEADY_WINDOWS, _STEADY_RATIO = 3, 1.3
"""A frequency is quoted only where it is mostly clear, and keeps within this ratio, for so many windows."""
_STEADY_S = _STEADY_WINDOWS * STEP_S
_CHANGE_HZ, _CHANGE_RATIO = 0.5, 1.15
"""ACNS 2021's least change of frequency; and our margin for the wander of a steady, faster rhythm."""
_MOST = 0.75


@dataclass(frozen=True, eq=False)
class Track:
    """For each window."""

    time_s: Floats
    bins: Ints
    clear: Bools

    @property
    def hz(self) -> Floats:
        return HZ[self.bins]

    @property
    def typical_hz(self) -> float:
        return float(np.quantile(self.hz[self.clear] if self.clear.any() else self.hz, 0.5, method="lower"))


@cache
def _matrices() -> tuple[Floats, Floats, Floats]:
    """Means over each frequency's own width and over its surroundings, and the sum over its overtones."""
    apart_hz = np.abs(HZ[:, None] - HZ)
    near = np.exp(-((apart_hz / (0.2 + 0.035 * HZ)) ** 2))
    around = (apart_hz <= 1 + 0.3 * HZ) & (near < 0.1)
    overtones = np.sum([weight * (HZ[:, None] == times * HZ) for times, weight in _OVERTONES], axis=0)
    return near / near.sum(axis=0), around / around.sum(axis=0), overtones


def _smoothest_path(salience: Floats) -> Ints:
    """Viterbi's algorithm."""
    cost = _JUMP_COST * np.abs(np.log(HZ[:, None] / HZ))
    best, came_from = salience[0], []
    for now in salience[1:]:
        ways = best - cost
        came_from.append(ways.argmax(axis=1))
        best = ways.max(axis=1) + now
    path = [int(best.argmax())]
    for earlier in reversed(came_from):
        path.append(int(earlier[path[-1]]))
    return np.array(path[::-1])


def follow(time_s: Floats, power_uv2: Floats) -> Track:
    """`power_uv2` is (window, frequency), of the derivations that show the seizure."""
    near, around, overtones = _matrices()
    # EEG power falls with frequency, so rhythms are sought against that slope.
    level = power_uv2 * HZ + 1e-6
    own, beside = level @ near, level @ around
    peaks = np.maximum(np.sqrt(own) - np.sqrt(beside), 0) / HZ**0.25
    salience = np.minimum(peaks @ overtones, 3 * peaks)
    bins = _smoothest_path(salience / (salience.max(axis=1, keepdims=True) + 1e-6))
    clear = (own > _CLEAR_TIMES * beside) & (_QUOTED_HZ[0] <= HZ) & (_QUOTED_HZ[1] >= HZ)
    return Track(time_s, bins, clear[np.arange(len(bins)), bins])


def _differ(first_hz: float, second_hz: float) -> bool:
    low, high = sorted((first_hz, second_hz))
    return high - low >= _CHANGE_HZ and high >= _CHANGE_RATIO * low


def _steady(track: Track) -> list[tuple[float, float]]:
    """The time and frequency of each stretch that can be quoted."""
    if len(track.bins) < _STEADY_WINDOWS:
        return []
    hz, clear = (sliding_window_view(values, _STEADY_WINDOWS) for values in (track.hz, track.clear))
    steady = (clear.mean(axis=1) > 0.5) & (hz.max(axis=1) <= _STEADY_RATIO * hz.min(axis=1))
    times_s = track.time_s[: len(hz)][steady] + (_STEADY_S - STEP_S) / 2
    return list(zip(times_s.tolist(), np.median(hz[steady], axis=1).tolist(), strict=True))


def _turns(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The first, the last, and between them the one that lies furthest beyond both, where they differ."""
    first, last = points[0], points[-1]
    low_hz, high_hz = sorted((first[1], last[1]))
    furthest = max(points, key=lambda point: max(point[1] / high_hz, low_hz / point[1]))
    turns = [first]
    for point in (furthest, last):
        if _differ(turns[-1][1], point[1]) and (point is last or not low_hz <= point[1] <= high_hz):
            turns.append(point)
    return turns


def rates_of(track: Track) -> Rates:
    points = _steady(track)
    if not points or len(turns := _turns(points)) > 1:
        return Rates(tuple(turns) if points else ())
    first_s, last_s = points[0][0] - _STEADY_S / 2, points[-1][0] + _STEADY_S / 2
    throughout = last_s - first_s >= _MOST * STEP_S * len(track.bins)
    usual_hz = float(np.median([hz for _, hz in points]))
    return Rates(((first_s, usual_hz),), None if throughout else (first_s, last_s))
