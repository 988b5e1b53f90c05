"""A burst as plain data, and the pieces that it is linked from."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from engine.arrays import Bools
from engine.events import Cut, Detector, FindingKind, Verdict
from engine.places import Place
from engine.rhythms.grounds import Grounds, Tuning
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ


@dataclass(frozen=True)
class Stretch:
    """A part of a burst. It rests on nearby signal only, so where chunks fall does not matter."""

    segment: int
    start_s: float
    end_s: float
    frequency_hz: float
    amplitudes_uv: tuple[float, ...]
    """Peak to peak, for each electrode; 0 where it does not take part."""
    field_uv: tuple[float, ...]
    """For the head map: each electrode's voltage at a peak, or its swing. NaN where it was left out."""


P = TypeVar("P", bound=Stretch)


def usable_at(chunk: Chunk, sample: int) -> Bools:
    return chunk.usable[:, min(sample // RATE_HZ, chunk.usable.shape[1] - 1)]


def field_at(chunk: Chunk, sample: int) -> tuple[float, ...]:
    return tuple(np.where(usable_at(chunk, sample), chunk.eeg_uv[:, sample], np.nan).tolist())


def episodes(pieces: Iterable[P], max_pause_s: float) -> list[list[P]]:
    """Group the pieces that overlap or nearly touch. No group crosses a gap in the recording."""
    groups: list[list[P]] = []
    end_s = 0.0
    for piece in sorted(pieces, key=lambda p: (p.segment, p.start_s, p.end_s)):
        if groups and piece.segment == groups[-1][0].segment and piece.start_s <= end_s + max_pause_s:
            groups[-1].append(piece)
            end_s = max(end_s, piece.end_s)
        else:
            groups.append([piece])
            end_s = piece.end_s
    return groups


def typical(pieces: Sequence[P], measure: Callable[[P], float]) -> float:
    """The median of a measure over the pieces that have it, or NaN."""
    values = [value for value in map(measure, pieces) if not math.isnan(value)]
    return float(np.median(values)) if values else math.nan


@dataclass(frozen=True)
class Burst:
    time_s: float
    duration_s: float
    frequency_hz: float
    amplitude_uv: float
    place: Place
    electrodes: tuple[str, ...]
    field_uv: tuple[tuple[str, float], ...]
    verdict: Verdict
    pattern: str
    score: float
    detectors: tuple[Detector, ...]
    grounds: Grounds
    counted_cycles: int | None = None
    """Where they keep no time, so that the rate does not tell."""
    may_be_periodic: bool = False
    """Slow, and not so plainly spike-and-wave as to rule out periodic discharges."""
    clearest_s: float | None = None
    """How much of it `grounds` were measured on, if not on all."""
    tuning: Tuning = field(default_factory=Tuning)
    kind: FindingKind = FindingKind.SPIKE_WAVE
    cut: Cut = Cut.NEITHER
    spreads_to: Place | None = None

    @property
    def channel(self) -> str:
        return self.place.electrode

    @property
    def end_s(self) -> float:
        return self.time_s + self.duration_s

    @property
    def cycles(self) -> int:
        return self.counted_cycles or round(self.duration_s * self.frequency_hz)

    def as_benign(self, pattern: str, grounds: Grounds) -> "Burst":
        """For what the circumstances explain."""
        benign = replace(self, kind=FindingKind.MIMIC, verdict=Verdict.BENIGN, score=0.0)
        return replace(benign, pattern=pattern, grounds=grounds)

    def overlap_s(self, other: "Burst") -> float:
        return max(0.0, min(self.end_s, other.end_s) - max(self.time_s, other.time_s))


@dataclass(frozen=True)
class Spread:
    place: Place
    electrodes: tuple[str, ...]
    """Those that show the burst, strongest first."""
    amplitude_uv: float
    field_uv: tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Opinion:
    verdict: Verdict
    pattern: str
    score: float
    grounds: Grounds
    detectors: tuple[Detector, ...] = ()


def burst_of(pieces: Sequence[Stretch], frequency_hz: float, spread: Spread, opinion: Opinion) -> Burst:
    start_s, end_s = min(piece.start_s for piece in pieces), max(piece.end_s for piece in pieces)
    return Burst(
        time_s=round(start_s, 3),
        duration_s=round(end_s - start_s, 3),
        frequency_hz=round(frequency_hz, 2),
        **vars(spread),
        **vars(opinion),
        kind=FindingKind.SPIKE_WAVE if opinion.verdict.flagged else FindingKind.MIMIC,
    )
