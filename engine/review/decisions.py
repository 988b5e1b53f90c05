"""What the reader has said of a study. It never changes the product's verdicts."""

import bisect
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import cache, cached_property
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats
from engine.events import Event, Kind
from engine.recording.electrodes import ELECTRODES, Side, arc_deg

SAME_WAVE_S = 0.1
"""A better detector may place the same peak a little differently. Screening lists no two this close."""
_ACROSS_MIDLINE_DEG = 60
"""One wave's maximum may move from Fp1 to Fp2 or from F3 to F4, but not from C3 to C4."""
_TIME = attrgetter("time_s")


class Choice(StrEnum):
    EPILEPTIFORM = "epileptiform"
    WICKET = "wicket"
    REJECTED = "rejected"
    UNSURE = "unsure"


class Wave(NamedTuple):
    """What is stored of the wave or burst that a decision is about."""

    kind: Kind
    time_s: float
    duration_s: float
    channel: str
    amplitude_uv: float
    frequency_hz: float | None

    @classmethod
    def of(cls, event: Event) -> "Wave":
        hz = None if event.frequency_hz is None else float(event.frequency_hz)
        time_s, duration_s = float(event.time_s), float(event.duration_s)
        return cls(event.kind, time_s, duration_s, event.channel, float(event.amplitude_uv), hz)


@dataclass(frozen=True, slots=True)
class Decision:
    """The reader's word on one wave or burst. Without a choice it is only a note, or an added event."""

    kind: Kind
    time_s: float
    duration_s: float
    channel: str
    choice: Choice | None
    note: str
    reader: str
    decided_at: datetime
    amplitude_uv: float = 0.0
    frequency_hz: float | None = None
    """With the amplitude, describes a wave that a later screening no longer lists."""
    unseen: bool = False
    """The choice was made for a whole cluster, without this wave having been shown."""


class Chosen(NamedTuple):
    """A choice to be stored."""

    event: Event
    choice: Choice
    unseen: bool = False


@dataclass(frozen=True)
class Review:
    """The decisions in force, with what the reader entered about the study as a whole."""

    decisions: tuple[Decision, ...] = ()
    impression: str = ""
    age_years: int | None = None
    unconfirmed_impression: str = ""
    """Written on another length of the study, or under other labels. No report prints it."""
    warnings: tuple[str, ...] = ()
    """What was held back or carried over, and why."""

    @cached_property
    def _index(self) -> "DecisionIndex":
        return DecisionIndex(self.decisions)

    @cached_property
    def _by_time(self) -> dict[float, Decision]:
        return dict(zip(map(_TIME, self.decisions), self.decisions, strict=True))

    def decision_on(self, event: Event) -> Decision | None:
        if not self.decisions:
            return None
        # Nearly every decision lies just where its wave does, and a long study asks for each several times.
        exact = self._by_time.get(event.time_s)
        if exact and exact.channel == event.channel and exact.kind is event.kind is Kind.TRANSIENT:
            return exact
        return self._index.find(event)

    def choice_on(self, event: Event) -> Choice | None:
        decision = self.decision_on(event)
        return decision.choice if decision else None

    def count_undecided(self, events: Iterable[Event]) -> int:
        return sum(self.choice_on(event) is None for event in events)


class DecisionIndex:
    """Decisions in time order, found by the wave that they are about."""

    def __init__(self, decisions: Iterable[Decision] = ()) -> None:
        ordered = sorted(decisions, key=_TIME)
        self._decisions = {kind: [d for d in ordered if d.kind is kind] for kind in Kind}
        # Searched in place of the decisions, since a long study asks tens of thousands of times.
        self._times_s = {kind: list(map(_TIME, self._decisions[kind])) for kind in Kind}

    def __iter__(self) -> Iterator[Decision]:
        return chain.from_iterable(self._decisions.values())

    def find(self, wave: Event | Wave) -> Decision | None:
        kind, time_s = wave.kind, wave.time_s
        times_s, reach_s = self._times_s[kind], wave.duration_s if kind is Kind.BURST else SAME_WAVE_S
        nearest, least_s = None, math.inf
        at = bisect.bisect_left(times_s, time_s - reach_s)
        while at < len(times_s) and times_s[at] <= time_s + reach_s:
            decision, apart_s = self._decisions[kind][at], abs(times_s[at] - time_s)
            if apart_s < least_s and same_wave(decision, wave):
                nearest, least_s = decision, apart_s
            at += 1
        return nearest

    def add(self, decision: Decision) -> None:
        at = bisect.bisect(self._times_s[decision.kind], decision.time_s)
        self._times_s[decision.kind].insert(at, decision.time_s)
        self._decisions[decision.kind].insert(at, decision)

    def lone_transients(self, times_s: Floats) -> Bools:
        """Which of these sorted times have neither another of them nor a decided transient within reach."""
        known_s = np.sort(np.concatenate([times_s, self._times_s[Kind.TRANSIENT]]))
        near = known_s.searchsorted(times_s + SAME_WAVE_S, "right") - known_s.searchsorted(
            times_s - SAME_WAVE_S
        )
        lone: Bools = (near == 1) & ~np.isnan(times_s)
        return lone

    def add_transients(self, decisions: Iterable[Decision]) -> None:
        self._decisions[Kind.TRANSIENT] = merged = sorted(
            [*self._decisions[Kind.TRANSIENT], *decisions], key=_TIME
        )
        self._times_s[Kind.TRANSIENT] = list(map(_TIME, merged))

    def remove(self, decision: Decision) -> None:
        times_s, decisions = self._times_s[decision.kind], self._decisions[decision.kind]
        at = decisions.index(decision, bisect.bisect_left(times_s, decision.time_s))
        del times_s[at], decisions[at]


def same_wave(a: Event | Decision | Wave, b: Event | Decision | Wave) -> bool:
    """Transients at one moment and not on opposite sides; bursts that share half of the longer one's time."""
    if a.kind is not b.kind:
        return False
    if a.kind is Kind.TRANSIENT:
        return abs(a.time_s - b.time_s) < SAME_WAVE_S and not on_opposite_sides(a.channel, b.channel)
    shared_s = min(a.time_s + a.duration_s, b.time_s + b.duration_s) - max(a.time_s, b.time_s)
    return shared_s >= max(a.duration_s, b.duration_s) / 2


@cache
def on_opposite_sides(a: str, b: str) -> bool:
    sides = {ELECTRODES[name].side for name in (a, b) if name in ELECTRODES}
    return sides == {Side.LEFT, Side.RIGHT} and arc_deg(a, b) > _ACROSS_MIDLINE_DEG
