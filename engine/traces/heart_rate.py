"""The heart rate, and long pauses to look at. It times the QRS complexes and is no reading of the ECG."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.heartbeats import qrs_peaks, slope_energy
from engine.traces.rows import Rows
from engine.traces.series import in_blocks, with_neighbours
from engine.traces.stage import Stage

PAUSE_S = 3.0
"""The usual limit of a sinus pause."""
WINDOW_S = 10
_LONGEST_PAUSE_S = 60
"""Our choice, as are the limits below. A line that stays quiet for longer is a lost lead."""
_BLOCKS_PER_S = 16
_BLOCK = np.dtype([("energy", "f4")])
_FEWEST_INTERVALS = 3
_LEAST_COVER = 0.6
"""Of a window, which beats at its rate must fill."""
_MOST_SCATTER = 0.25
"""The median deviation of a window's intervals, over their median. Fibrillation stays under it; noise not."""
_LEAST_SHARE = 0.1
_QUIET = 0.05
"""Of the energy of the beats before. A P wave stays under it."""
_LIKE_A_BEAT = 0.2, 5.0
_BEATS_BEFORE = 12


@dataclass(frozen=True)
class HeartRate:
    bpm: float
    """The median of the windows that could be read."""
    lowest_bpm: float
    highest_bpm: float
    """Both were kept up for two of three windows in a row, so that no lone misreading sets them."""
    share: float
    """Of the windows, those that could be read."""
    pauses_s: tuple[tuple[float, float], ...]
    """From the beat before to the beat after."""


class _Beats(NamedTuple):
    segment: int
    start_s: float
    times_s: Floats
    energy: Floats
    """The highest in each block; infinite where no electrode is usable, as when the amplifier is off."""


class HeartRateMeter(Stage[_Beats | None]):
    def __init__(self) -> None:
        super().__init__()
        self._blocks, self._block_count = Rows(_BLOCK), 0
        self._segments: dict[int, tuple[float, int, list[Floats]]] = {}
        """Each one's start, first block, and beats."""

    def measure(self, chunk: Chunk) -> _Beats | None:
        if chunk.ecg_uv is None or len(chunk.ecg_uv) < RATE_HZ:
            return None
        # A tall T wave is as steep as a small QRS complex, and would double the rate; it bends far less.
        energy, core = slope_energy(np.gradient(chunk.ecg_uv), RATE_HZ), chunk.core
        qrs = qrs_peaks(energy, RATE_HZ)
        blocks = in_blocks(energy[core], RATE_HZ // _BLOCKS_PER_S).max(axis=-1)
        recording = chunk.usable.any(axis=0).take(
            core.start // RATE_HZ + np.arange(len(blocks)) // _BLOCKS_PER_S, mode="clip"
        )
        own = qrs[(qrs >= core.start) & (qrs < core.stop)]
        return _Beats(
            chunk.segment,
            chunk.start_s + core.start / RATE_HZ,
            chunk.start_s + own / RATE_HZ,
            np.where(recording, blocks, np.inf).astype(np.float32),
        )

    def add(self, beats: _Beats | None) -> None:
        if beats:
            *_, times_s = self._segments.setdefault(beats.segment, (beats.start_s, self._block_count, []))
            times_s.append(beats.times_s)
            self._blocks.add(beats.energy.view(_BLOCK))
            self._block_count += len(beats.energy)

    def finish(self) -> HeartRate | None:
        """None without an ECG, or if too little of it can be read."""
        rates_bpm: list[float] = []
        pauses_s: list[tuple[float, float]] = []
        segments = self._segments.values()
        energies = np.split(self._blocks.table()["energy"], [first for _, first, _ in segments])[1:]
        for (start_s, _, parts_s), energy in zip(segments, energies, strict=True):
            times_s = np.concatenate(parts_s) - start_s
            rates_bpm += _window_rates_bpm(times_s, len(energy) / _BLOCKS_PER_S)
            pauses_s += [(start_s + a, start_s + b) for a, b in _pauses_s(times_s, energy)]
        read_bpm = np.array([bpm for bpm in rates_bpm if bpm])
        if not len(read_bpm) or len(read_bpm) < _LEAST_SHARE * len(rates_bpm):
            return None
        held_bpm = np.median(with_neighbours(read_bpm, 1), axis=-1)[1:-1] if len(read_bpm) > 2 else read_bpm
        figures = (float(np.median(read_bpm)), float(held_bpm.min()), float(held_bpm.max()))
        bpm, lowest, highest = (round(figure, 1) for figure in figures)
        return HeartRate(
            bpm, min(lowest, bpm), max(highest, bpm), len(read_bpm) / len(rates_bpm), tuple(pauses_s)
        )


def _window_rates_bpm(times_s: Floats, length_s: float) -> list[float]:
    """0 for a window that cannot be read."""
    count = max(int(length_s // WINDOW_S), 1)
    window_s, intervals_s = min(length_s, WINDOW_S), np.diff(times_s)
    edges = times_s[:-1].searchsorted(WINDOW_S * np.arange(count + 1)).tolist()
    return [_rate_bpm(intervals_s[a:b].tolist(), window_s) for a, b in pairwise(edges)]


def _rate_bpm(intervals_s: Sequence[float], window_s: float) -> float:
    if len(intervals_s) < _FEWEST_INTERVALS:
        return 0.0
    usual_s = median(intervals_s)
    # A missed beat doubles an interval, and must not slow the rate.
    whole_s = [interval_s for interval_s in intervals_s if interval_s < 1.75 * usual_s]
    scatter = median(abs(interval_s - usual_s) for interval_s in intervals_s) / usual_s
    readable = scatter <= _MOST_SCATTER and sum(whole_s) >= _LEAST_COVER * window_s and usual_s < PAUSE_S
    return 60 * len(whole_s) / sum(whole_s) if readable else 0.0


def _pauses_s(times_s: Floats, energy: Floats) -> Iterator[tuple[float, float]]:
    """Stretches that are quiet, and that a beat begins and ends: a lead that comes off makes a jolt instead.

    Beats beside a pause may have gone unfound, so its ends are taken from the energy.
    """
    blocks = np.minimum((times_s * _BLOCKS_PER_S).astype(int), len(energy) - 1)
    for at in np.flatnonzero(np.diff(times_s) >= PAUSE_S).tolist():
        # In a stretch of artifact, the jolts would pass for beats and the true beats for quiet.
        leading = slice(max(at - _BEATS_BEFORE, 0), at + 1)
        usual, intervals_s = float(np.median(energy[blocks[leading]])), np.diff(times_s[leading])
        if not 0 < usual < np.inf or not _rate_bpm(intervals_s.tolist(), float(intervals_s.sum())):
            continue
        first = max(blocks[at] - 2, 0)
        shares = energy[first : blocks[at + 1] + 3] / usual
        loud = np.flatnonzero(shares > _QUIET)
        for gap in np.flatnonzero(np.diff(loud) > (PAUSE_S - 0.5) * _BLOCKS_PER_S).tolist():
            # A complex and its T wave are over within half a second.
            early, late = max(loud[gap] - _BLOCKS_PER_S // 2, 0), loud[gap + 1]
            before = early + int(shares[early : loud[gap] + 1].argmax())
            after = late + int(shares[late : late + _BLOCKS_PER_S // 4].argmax())
            beats = all(_LIKE_A_BEAT[0] < shares[end] < _LIKE_A_BEAT[1] for end in (before, after))
            if beats and PAUSE_S <= (after - before) / _BLOCKS_PER_S <= _LONGEST_PAUSE_S:
                yield float(first + before + 0.5) / _BLOCKS_PER_S, float(first + after + 0.5) / _BLOCKS_PER_S
