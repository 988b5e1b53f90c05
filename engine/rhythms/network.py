"""Small networks that weigh a run's measures, fitted by scikit-learn and kept as plain arrays."""

from dataclasses import dataclass, fields, replace
from functools import cache
from pathlib import Path

import numpy as np

from engine.arrays import Floats

FARTHEST_SD = 4
"""A measure counts as no further than this from its mean in training, beyond which nothing was learnt."""


@dataclass(frozen=True)
class Networks:
    """One hidden layer each. The first axis of the weights is the fold of people that was left out."""

    mean: Floats
    scale: Floats
    hidden: Floats
    """(fold, measure, unit)."""
    hidden_bias: Floats
    """(fold, 1, unit)."""
    output: Floats
    """(fold, 1, unit)."""
    output_bias: Floats
    """(fold, 1)."""

    def log_odds(self, measures: Floats) -> Floats:
        """For each row of measures, the mean opinion of the networks."""
        standard = np.clip((measures - self.mean) / self.scale, -FARTHEST_SD, FARTHEST_SD)
        units = np.maximum(standard @ self.hidden + self.hidden_bias, 0)
        return np.asarray((np.vecdot(units, self.output) + self.output_bias).mean(axis=0))

    def judge(self, measures: dict[str, float]) -> float:
        return float(self.log_odds(np.array([list(measures.values())]))[0])

    def left_out(self, fold: int) -> "Networks":
        """Only the network that never saw this fold's people."""
        return replace(self, **{f.name: getattr(self, f.name)[[fold]] for f in fields(self)[2:]})

    def save(self, path: Path) -> None:
        np.savez(path, allow_pickle=False, **{name: v.astype(np.float32) for name, v in vars(self).items()})


@cache
def load_networks(path: Path) -> Networks:
    with np.load(path) as stored:
        return Networks(**stored)
