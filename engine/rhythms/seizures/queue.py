"""Hold a study's windows until their background is known: never more than ten minutes of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.rhythms.seizures.context import REACH, at_usual_gain, background_of, model_inputs
from engine.rhythms.seizures.windows import MEASURES, Windows
from engine.traces.chains import Chains

BLOCK = 60
"""Windows that share a background: two minutes, counted in recorded time, so chunks do not matter."""
_BEFORE, _AFTER = 3 * BLOCK, BLOCK
"""The background's reach: longer than most seizures, and short enough to follow waking and sleep."""


@dataclass(frozen=True)
class Block:
    """Consecutive windows, ready for the model."""

    segments: Ints
    start_s: Floats
    inputs: Floats
    background: Floats


class WindowQueue:
    """`judge` is given each block, and tells whether it holds a seizure. Such a block is no background, and
    the next is judged against the same one, or a long seizure would become its own.
    """

    def __init__(
        self, chains: Chains, judge: Callable[[Block], bool | None], *, gain_known: bool = True
    ) -> None:
        self._chains, self._judge, self._gain_known = chains, judge, gain_known
        self._segments: Ints = np.zeros(0, dtype=int)
        self._start_s: Floats = np.zeros(0)
        self._measures: Floats = np.zeros((0, len(chains.weights), MEASURES), dtype=np.float32)
        self._calm, self._given = self._measures, 0
        self._kept: Floats | None = None

    def add(self, windows: Windows) -> None:
        self._segments = np.r_[self._segments, np.full(len(windows.start_s), windows.segment)]
        self._start_s = np.r_[self._start_s, windows.start_s]
        self._measures = np.concatenate([self._measures, windows.measures])
        self._give(BLOCK + _AFTER)

    def finish(self) -> None:
        self._give(1)

    def _give(self, least_waiting: int) -> None:
        while len(self._start_s) - self._given >= least_waiting:
            own, seen = slice(self._given, self._given + BLOCK), slice(self._given + BLOCK + REACH)
            background = self._kept
            if background is None:
                background = background_of(
                    np.concatenate([self._calm, self._measures[own.start :][: BLOCK + _AFTER]])
                )
            measures, quiet = self._measures[seen], background
            if not self._gain_known:
                measures, quiet = at_usual_gain(measures, quiet)
            inputs = model_inputs(measures, self._segments[seen], quiet, self._chains)
            ictal = self._judge(Block(self._segments[own], self._start_s[own], inputs[own], background))
            self._kept = background if ictal else None
            if not ictal:
                self._calm = np.concatenate([self._calm, self._measures[own]])[-_BEFORE:]
            old = own.stop - REACH
            self._segments, self._start_s = self._segments[old:], self._start_s[old:]
            self._measures, self._given = self._measures[old:], REACH
