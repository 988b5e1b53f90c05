"""The seizure model: small scikit-learn networks, kept as plain arrays and run with numpy.

`tools/seizures/train.py` makes them and fits their levels.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats

MODEL_PATH = Path(__file__).with_name("model.npz")
_MAX_DEVIATIONS = 5
_LEADING, _ONE_IN = 3, 4
"""A window is judged by its three likeliest derivations, since one bad electrode spoils two; but by no more
than a quarter of them, or a focal seizure would be lost on a few electrodes."""


def standardised(inputs: Floats, mean: Floats, scale: Floats) -> Floats:
    return np.clip((inputs - mean) / scale, -_MAX_DEVIATIONS, _MAX_DEVIATIONS)


def leading(log_odds: Floats) -> Bools:
    """(window, derivation): those by which each window is judged."""
    readable = ~np.isnan(log_odds)
    count = np.minimum(-(-readable.sum(axis=1, keepdims=True) // _ONE_IN), _LEADING)
    return np.asarray((-log_odds).argsort(axis=1).argsort(axis=1) < count)


def leading_mean(log_odds: Floats) -> Floats:
    chosen = leading(log_odds)
    count = chosen.sum(axis=1)
    return np.asarray(log_odds.sum(axis=1, where=chosen) / np.where(count, count, np.nan))


class Levels(NamedTuple):
    """In log-odds."""

    threshold: float
    """What a seizure must hold."""
    edge: float
    """What it falls below before its onset and after its end."""


@dataclass(frozen=True)
class SeizureModel:
    mean: Floats
    scale: Floats
    weights: tuple[Floats, ...]
    """Per layer: (network, inputs, outputs)."""
    biases: tuple[Floats, ...]
    levels: Levels

    def log_odds(self, inputs: Floats) -> Floats:
        """That each derivation shows a seizure; NaN where its inputs are."""
        values = standardised(inputs.reshape(-1, len(self.mean)), self.mean, self.scale)
        for layer, (weights, bias) in enumerate(zip(self.weights, self.biases, strict=True)):
            values = (np.maximum(values, 0, out=values) if layer else values) @ weights
            values += bias[:, None]
        return np.asarray(values.mean(axis=0).reshape(inputs.shape[:-1]))

    def save(self, path: Path) -> None:
        arrays = {"mean": self.mean, "scale": self.scale, "levels": np.array(self.levels)}
        for layer, (weights, bias) in enumerate(zip(self.weights, self.biases, strict=True)):
            arrays |= {f"weights_{layer}": weights, f"biases_{layer}": bias}
        np.savez_compressed(path, allow_pickle=False, **arrays)


@cache
def load_seizure_model(path: Path = MODEL_PATH) -> SeizureModel:
    with np.load(path) as stored:
        layers = range(sum(name.startswith("weights") for name in stored))
        weights, biases = (tuple(stored[f"{kind}_{n}"] for n in layers) for kind in ("weights", "biases"))
        levels = Levels(*stored["levels"].tolist())
        return SeizureModel(stored["mean"], stored["scale"], weights, biases, levels)
