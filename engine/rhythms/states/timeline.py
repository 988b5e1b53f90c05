"""A study's states over time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.events import PosteriorRhythm, State

STATES = tuple(State)
"""A state's code is its place here."""


@dataclass(frozen=True)
class States:
    spans: tuple[tuple[float, float, State], ...] = ()
    """Start, end and state, in time order. They cover the recorded time."""
    spindles_s: tuple[tuple[float, float], ...] = ()
    """The start and end of each spindle in sleep."""
    posterior_rhythm: PosteriorRhythm | None = None

    def codes_at(self, times_s: Floats) -> Ints:
        """The state at each time, as its place in `STATES`; unknown where nothing was recorded."""
        codes = np.array([*(STATES.index(state) for *_, state in self.spans), STATES.index(State.UNKNOWN)])
        found: Ints = codes[_span_at([span[:2] for span in self.spans], times_s)].astype(np.uint8)
        return found

    def within(self, state: State, times_s: Floats) -> Bools:
        """Which of the times lie in this state."""
        inside: Bools = self.codes_at(times_s) == STATES.index(state)
        return inside

    def in_spindle(self, times_s: Floats) -> Bools:
        return _span_at(list(self.spindles_s), times_s) >= 0


def _span_at(spans_s: list[tuple[float, float]], times_s: Floats) -> Ints:
    """The number of the span that holds each time, or -1."""
    starts_s, ends_s = np.array(spans_s).reshape(-1, 2).T
    number = np.searchsorted(starts_s, times_s, side="right") - 1
    return np.where(times_s <= np.append(ends_s, -np.inf)[number], number, -1)
