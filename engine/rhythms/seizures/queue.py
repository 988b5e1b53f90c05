"""Hold a study's windows until their background is known: never more than ten minutes of them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.rhythms.seizures.context import REACH, background_of, model_inputs
from engine.rhythms.seizures.windows import MEASURES, Windows
from engine.traces.chains import Chains

_BLOCK = 60
"""Windows that share a background: two minutes, counted in recorded time, so chunks do not matter."""
_BEFORE, _AFTER = 3 * _BLOCK, _BLOCK
"""The background's reach: longer than most seizures, and short enough to follow waking and sleep."""


@dataclass(frozen=True)
class Block:
    """Consecutive windows, ready for the model."""

    segments: Ints
    start_s: Floats
    inputs: Floats


class WindowQueue:
    def __init__(self, chains: Chains) -> None:
        self._chains = chains
        self._segments: Ints = np.zeros(0, dtype=int)
        self._start_s: Floats = np.zeros(0)
        self._measures: Floats = np.zeros((0, len(chains.weights), MEASURES), dtype=np.float32)
        self._given = 0

    def add(self, windows: Windows) -> list[Block]:
        """Take the next windows, and give those whose background is now known."""
        self._segments = np.r_[self._segments, np.full(len(windows.start_s), windows.segment)]
        self._start_s = np.r_[self._start_s, windows.start_s]
        self._measures = np.concatenate([self._measures, windows.measures])
        return list(self._blocks(_BLOCK + _AFTER))

    def finish(self) -> list[Block]:
        return list(self._blocks(1))

    def _blocks(self, least_waiting: int) -> Iterator[Block]:
        while len(self._start_s) - self._given >= least_waiting:
            start, stop = self._given, self._given + _BLOCK
            seen = slice(max(start - REACH, 0), stop + REACH)
            background = background_of(self._measures[: stop + _AFTER])
            inputs = model_inputs(self._measures[seen], self._segments[seen], background, self._chains)
            own = slice(start - seen.start, stop - seen.start)
            yield Block(self._segments[seen][own], self._start_s[seen][own], inputs[own])
            old = max(stop - _BEFORE, 0)
            self._segments, self._start_s = self._segments[old:], self._start_s[old:]
            self._measures, self._given = self._measures[old:], stop - old
