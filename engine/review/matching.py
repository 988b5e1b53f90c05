"""Which wave or burst a decision is about."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Bools, Floats
from engine.events import Event, FindingKind, Kind, Span
from engine.recording.electrodes import ELECTRODES, Side, arc_deg

if TYPE_CHECKING:
    from engine.review.decisions import Decision, Wave

SAME_WAVE_S = 0.1
"""A better detector may place the same peak a little differently. Screening lists no two this close."""
_ACROSS_MIDLINE_DEG = 60
"""One wave's maximum may move from Fp1 to Fp2 or from F3 to F4, but not from C3 to C4."""
_TIME = attrgetter("time_s")


class DecisionIndex:
    """Decisions in time order, found by the wave that they are about."""

    def __init__(self, decisions: Iterable[Decision] = ()) -> None:
        ordered = sorted(decisions, key=_TIME)
        self._decisions = {kind: [d for d in ordered if d.kind is kind] for kind in Kind}
        # Searched in place of the decisions, since a long study asks tens of thousands of times.
        self._times_s = {kind: list(map(_TIME, self._decisions[kind])) for kind in Kind}

    def __iter__(self) -> Iterator[Decision]:
        return chain.from_iterable(self._decisions.values())

    @property
    def bursts(self) -> list[Decision]:
        return self._decisions[Kind.BURST]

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
    """Whether a decision on one is a decision on the other.

    So it is for transients at one moment and not on opposite sides, for bursts of one kind that share half of
    the longer one's time, and for the examples of one finding of the background.
    """
    if a.kind is not b.kind:
        return False
    if a.kind is Kind.TRANSIENT:
        return abs(a.time_s - b.time_s) < SAME_WAVE_S and not on_opposite_sides(a.channel, b.channel)
    if not shown_alike(a.finding_kind, b.finding_kind):
        return False
    if a.finding_kind and a.finding_kind.of_background:
        return _side(a) is _side(b)
    return Span.of(a).shared_s(Span.of(b)) >= max(a.duration_s, b.duration_s) / 2


@cache
def shown_alike(a: FindingKind | None, b: FindingKind | None) -> bool:
    """Whether the reader was asked the same of both bursts. Of a mimic too, it is: is this epileptiform?"""
    if any(kind and kind.of_background for kind in (a, b)):
        return a is b
    return a is None or b is None or (a is FindingKind.SEIZURE) == (b is FindingKind.SEIZURE)


def _side(example: Event | Decision | Wave) -> Side | None:
    return example.place.side if isinstance(example, Event) else example.side


@cache
def on_opposite_sides(a: str, b: str) -> bool:
    sides = {ELECTRODES[name].side for name in (a, b) if name in ELECTRODES}
    return sides == {Side.LEFT, Side.RIGHT} and arc_deg(a, b) > _ACROSS_MIDLINE_DEG
