"""Flag a sharp or evolving rhythm that rises out of the background and lasts, as a seizure does.

This is no seizure detector. It needs background before the onset, and its verdict is always uncertain.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Bools, Floats
from engine.events import Verdict
from engine.recording.electrodes import ELECTRODES
from engine.rhythms.burst import Burst, Opinion, Stretch, burst_of
from engine.rhythms.levels import WINDOW_S, Levels
from engine.rhythms.regions import MAX_EYE_RATIO, away_from_jaw_and_eyes, eye_ratio, locate, one_sided

# Lengths are in windows.
_MIN_LENGTH = 5
"""10 s, the shortest electrographic seizure by convention."""
_MAX_LENGTH = 150
_MAX_PAUSE = 2
_BASELINE = 16
_MIN_BASELINE = 4
_BATCH = 2048
_MIN_BASELINE_UV = 4.0
_MIN_UV = 25.0
_TIMES_TO_START = 2.5
_TIMES_TO_GO_ON = 2.0
_TIMES_SLOW = 3.0
_TIMES_FAST = 2.3
_MIN_SHARED = 0.7
_MIN_FILLED = 0.72
_MAX_DELTA_SHARE = 0.3
_RHYTHMIC_SHARE = 0.45
_EVOLUTION_HZ = 1.5
_THETA_HZ = (4.0, 7.0)
_ALPHA_HZ = (7.0, 13.0)
_ALPHA_SHARE = 0.25


@dataclass(frozen=True)
class _Rise:
    start: int
    stop: int
    lead: int
    """The electrode at which it is largest at first."""

    @property
    def during(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def before(self) -> slice:
        return slice(max(0, self.start - 1 - _BASELINE), self.start - 1)


def _median(values: Floats) -> Floats:
    """Along the last axis, of the values that are there. `np.nanmedian` is slow, and warns where none is."""
    count = np.count_nonzero(~np.isnan(values), axis=-1, keepdims=True)
    return np.take_along_axis(np.sort(values, axis=-1), np.maximum(count - 1, 0) // 2, axis=-1)[..., 0]


def _rises(level_uv: Floats, may_lead: Bools) -> Iterator[_Rise]:
    """The stretches in which an electrode stays well above the median of the half minute before."""
    ahead = sliding_window_view(level_uv, _MIN_LENGTH, axis=0)
    padded = np.vstack([np.full((_BASELINE + 1, len(may_lead)), np.nan, np.float32), level_uv])
    earlier = sliding_window_view(padded, _BASELINE, axis=0)
    baseline_uv = np.full(ahead.shape[:2], np.nan, dtype=np.float32)
    for first in range(0, len(ahead), _BATCH):
        window, row = np.nonzero((ahead[first : first + _BATCH, :, 0] > _MIN_UV) & may_lead)
        before_uv = earlier[first + window, row]
        known = np.count_nonzero(~np.isnan(before_uv), axis=1) >= _MIN_BASELINE
        baseline_uv[first + window[known], row[known]] = np.maximum(
            _median(before_uv[known]), _MIN_BASELINE_UV
        )
    high = ahead > np.maximum(_TIMES_TO_START * baseline_uv, _MIN_UV)[..., None]
    starts = high[..., 0] & (high.sum(axis=2, dtype=np.uint8) >= _MIN_LENGTH - 1)
    stop = 0
    for start in np.flatnonzero(starts.any(axis=1)).tolist():
        if start < stop:
            continue
        lead = int(np.where(starts[start], _median(ahead[start]), 0).argmax())
        going = np.flatnonzero(
            level_uv[start : start + _MAX_LENGTH, lead] > _TIMES_TO_GO_ON * baseline_uv[start, lead]
        )
        stop = start + 1 + int(going[np.argmax(np.diff(going, append=2 * _MAX_LENGTH) > _MAX_PAUSE + 1)])
        if stop - start >= _MIN_LENGTH:
            yield _Rise(start, stop, lead)


def _column(levels: Levels, name: str, windows: slice = slice(None)) -> Floats:
    part = levels.table[windows]
    return np.where(np.isnan(part["slow_uv"]), np.nan, part[name]).astype(np.float32)


@dataclass(frozen=True)
class _Measures:
    """Of one rise. All but the last four are at its lead electrode."""

    times_slow: float
    times_fast: float
    frequency_hz: float
    thirds_hz: tuple[float, ...]
    peak_share: float
    delta_share: float
    filled: float
    shared: float
    eye_ratio: float
    gained_uv: Floats
    one_sided: bool

    @property
    def drifts(self) -> bool:
        first, middle, last = self.thirds_hz
        return abs(last - first) >= _EVOLUTION_HZ and min(first, last) < middle < max(first, last)

    @property
    def evolves(self) -> bool:
        return self.drifts and self.peak_share >= _RHYTHMIC_SHARE

    @property
    def sharp(self) -> bool:
        """Alpha and mu also come suddenly and stay, so a clear peak in their band does not count."""
        alpha = _ALPHA_HZ[0] <= self.frequency_hz <= _ALPHA_HZ[1] and self.peak_share >= _ALPHA_SHARE
        return self.times_slow >= _TIMES_SLOW and self.times_fast >= _TIMES_FAST and not alpha

    @property
    def one_sided_theta(self) -> bool:
        """The usual scalp rhythm of a temporal seizure, which need be neither sharp nor quick to evolve."""
        theta = _THETA_HZ[0] <= self.frequency_hz <= _THETA_HZ[1] and self.peak_share >= _RHYTHMIC_SHARE
        return theta and self.one_sided and self.times_slow >= _TIMES_SLOW

    @property
    def cerebral(self) -> bool:
        """Movement shakes electrodes one by one, so its field is patchy."""
        return self.shared >= _MIN_SHARED and self.eye_ratio <= MAX_EYE_RATIO

    @property
    def periodic(self) -> bool:
        """Periodic discharges leave pauses, or fill them with waves of 1-2 Hz."""
        return self.filled < _MIN_FILLED or self.delta_share > _MAX_DELTA_SHARE


def _measure(levels: Levels, rise: _Rise, electrodes: Sequence[str], scalp: Bools) -> _Measures:
    def usual(name: str, windows: slice = rise.during) -> Floats:
        return np.asarray(np.nan_to_num(_median(_column(levels, name, windows).T)) * scalp)

    bands = ("slow_shared_uv", "fast_shared_uv")
    now_uv, before_uv = (
        np.array([usual(band, when) for band in bands]) for when in (rise.during, rise.before)
    )
    times_slow, times_fast = (now_uv / np.maximum(before_uv, _MIN_BASELINE_UV))[:, rise.lead].tolist()
    peaks_hz, own_uv = _column(levels, "peak_hz", rise.during)[:, rise.lead], usual("slow_uv")
    gained_uv = np.sqrt(np.maximum((now_uv**2 - before_uv**2).sum(axis=0), 0))
    return _Measures(
        times_slow=times_slow,
        times_fast=times_fast,
        frequency_hz=float(_median(peaks_hz)),
        thirds_hz=tuple(float(_median(third)) for third in np.array_split(peaks_hz, 3)),
        peak_share=float(usual("peak_share")[rise.lead]),
        delta_share=float(usual("delta_share")[rise.lead]),
        filled=float(usual("filled")[rise.lead]),
        shared=float(now_uv[0] @ now_uv[0] / (own_uv @ own_uv + 1e-6)),
        eye_ratio=eye_ratio(own_uv, electrodes),
        gained_uv=gained_uv,
        one_sided=one_sided(gained_uv, electrodes),
    )


def _burst(levels: Levels, rise: _Rise, electrodes: Sequence[str], measures: _Measures) -> Burst:
    crests_uv, hz = _column(levels, "crest_uv", rise.during), measures.frequency_hz
    start_s, duration_s = levels.start_s + rise.start * WINDOW_S, (rise.stop - rise.start) * WINDOW_S
    field_uv = tuple(crests_uv[np.nanargmin(crests_uv[:, rise.lead])].tolist())
    whole = Stretch(
        levels.segment, start_s, start_s + duration_s, hz, tuple(measures.gained_uv.tolist()), field_uv
    )
    place = locate([whole], electrodes)
    lasting = f"{duration_s} s or more" if duration_s == _MAX_LENGTH * WINDOW_S else f"{duration_s} s"
    kind = "sharp" if measures.sharp else "rhythmic"
    course = "{:.1f}, {:.1f}, then {:.1f} Hz".format(*measures.thirds_hz)
    reasons = (
        f"{kind} activity near {hz:.0f} Hz for {lasting}: it may be a seizure",
        place.sentence,
        f"at {electrodes[rise.lead]}, slow waves are {measures.times_slow:.1f} times as large as before it, "
        f"and fast ones {measures.times_fast:.1f} times",
        f"its frequency evolves ({course})" if measures.drifts else f"no steady evolution ({course})",
        f"a field that a brain source could make (neighbours share {measures.shared:.0%} of its power)",
    )
    score = 0.7 + 0.04 * (measures.sharp and measures.drifts) + 0.05 * min(1, duration_s / 60)
    return burst_of([whole], hz, place, Opinion(Verdict.UNCERTAIN, "sustained rhythm", score, reasons))


def _bursts(levels: Levels, electrodes: Sequence[str]) -> Iterator[Burst]:
    scalp = away_from_jaw_and_eyes(electrodes)
    may_lead = scalp & [ELECTRODES[name].region != "frontopolar" for name in electrodes]
    for band in ("slow_shared_uv", "fast_shared_uv"):
        for rise in _rises(_column(levels, band), may_lead):
            measures = _measure(levels, rise, electrodes, scalp)
            suspect = measures.sharp or measures.evolves or measures.one_sided_theta
            if suspect and measures.cerebral and not measures.periodic:
                yield _burst(levels, rise, electrodes, measures)


def find_sustained(levels: Iterable[Levels], electrodes: Sequence[str]) -> list[Burst]:
    """One burst a rhythm, with edges to the nearest window. `levels` has one entry a segment."""
    long_enough = (part for part in levels if len(part.table) > _MIN_BASELINE + _MIN_LENGTH)
    found = [burst for segment in long_enough for burst in _bursts(segment, electrodes)]
    kept: list[Burst] = []
    for burst in sorted(found, key=lambda burst: -burst.duration_s):
        if not any(burst.overlap_s(other) for other in kept):
            kept.append(burst)
    return kept
