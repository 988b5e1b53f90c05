"""The verifier: small scikit-learn networks, kept as plain arrays and run with numpy.

`tools/train_verifier.py` makes them. Each gives a wave's log-odds of being a discharge, and a wicket.
"""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from engine.arrays import Floats

MODEL_PATH = Path(__file__).with_name("verifier.npz")
OTHER, DISCHARGE, WICKET = range(3)


@dataclass(frozen=True)
class Verifier:
    mean: Floats
    scale: Floats
    weights: tuple[Floats, ...]
    """Per layer: (network, inputs, outputs)."""
    biases: tuple[Floats, ...]

    def log_odds(self, features: Floats) -> tuple[Floats, Floats]:
        """Of a discharge, and of a wicket, each against its being neither."""
        values = np.clip((features - self.mean) / self.scale, -6, 6)
        for layer, (weights, bias) in enumerate(zip(self.weights, self.biases, strict=True)):
            values = (np.maximum(values, 0) if layer else values) @ weights + bias[:, None]
        other, discharge, wicket = values.mean(axis=0).T
        return discharge - other, wicket - other

    def part(self, networks: slice) -> "Verifier":
        """Some of the networks alone, to measure them on people that they were not trained on."""
        weights, biases = (
            tuple(layer[networks] for layer in layers) for layers in (self.weights, self.biases)
        )
        return Verifier(self.mean, self.scale, weights, biases)

    def save(self, path: Path) -> None:
        layers = {f"weights_{n}": w.astype(np.float16) for n, w in enumerate(self.weights)}
        layers |= {f"biases_{n}": b.astype(np.float16) for n, b in enumerate(self.biases)}
        np.savez(path, allow_pickle=False, mean=self.mean, scale=self.scale, **layers)


@cache
def load_verifier(path: Path = MODEL_PATH) -> Verifier:
    with np.load(path) as stored:
        layers = range(sum(name.startswith("weights") for name in stored))
        weights, biases = (
            tuple(stored[f"{kind}_{n}"].astype(np.float32) for n in layers) for kind in ("weights", "biases")
        )
        return Verifier(stored["mean"], stored["scale"], weights, biases)


@cache
def model_version() -> str:
    return hashlib.sha256(MODEL_PATH.read_bytes()).hexdigest()[:12]
