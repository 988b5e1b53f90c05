"""An ensemble of small neural networks, kept as plain arrays and run with numpy."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Bools, Floats, Ints
from engine.models.files import FOLDER, Card, load_model, save_model

STRIDE = 2
"""Of every convolution."""


@dataclass(frozen=True)
class Inputs:
    names: tuple[str, ...]
    """Of the features, and then of the traces."""
    features: Floats
    """(row, feature)."""
    traces: Floats | None = None
    """(row, time, trace), for networks with convolutions."""

    @staticmethod
    def of(features: Mapping[str, Floats | Bools]) -> "Inputs":
        """Each has a value for each row, or several."""
        widths = tuple((name, part.shape[1] if part.ndim == 2 else 1) for name, part in features.items())
        columns = [part if part.ndim == 2 else part[:, None] for part in features.values()]
        return Inputs(_numbered(widths), np.concatenate(columns, axis=1, dtype=np.float32))

    def __getitem__(self, rows: Ints | Bools) -> "Inputs":
        return Inputs(self.names, self.features[rows], None if self.traces is None else self.traces[rows])


@lru_cache(maxsize=16)
def _numbered(widths: tuple[tuple[str, int], ...]) -> tuple[str, ...]:
    return tuple(f"{name}[{n}]" if width > 1 else name for name, width in widths for n in range(width))


@dataclass(frozen=True)
class Networks:
    """The first axis of each array is the network. The nth never saw the people of fold n modulo `folds`."""

    card: Card
    folds: int
    mean: Floats
    """Of each feature in training. One row may serve all networks."""
    scale: Floats
    limit_sd: float
    """A feature counts as no further than this from its mean, beyond which nothing was learnt."""
    weights: tuple[Floats, ...]
    """Any convolutions, as (network, taps, inputs, outputs); then dense layers, without the taps."""
    biases: tuple[Floats, ...]

    def __len__(self) -> int:
        return len(self.weights[0])

    def __getitem__(self, some: slice) -> "Networks":
        own = some if len(self.mean) > 1 else slice(None)
        weights, biases = (tuple(layer[some] for layer in part) for part in (self.weights, self.biases))
        return replace(self, mean=self.mean[own], scale=self.scale[own], weights=weights, biases=biases)

    def left_out(self, fold: int | None) -> "Networks":
        """Those that never saw this fold's people; all of them for None."""
        return self if fold is None else self[fold :: self.folds]

    def standardised(self, features: Floats) -> Floats:
        """(network, row, feature)."""
        return np.clip((features - self.mean[:, None]) / self.scale[:, None], -self.limit_sd, self.limit_sd)

    def logits(self, inputs: Inputs) -> Floats:
        """(row, output): the networks' mean. Raises ModelError if they were trained on other inputs."""
        self.card.check(inputs.names)
        standard, count = self.standardised(inputs.features), len(inputs.features)
        values = standard if inputs.traces is None else inputs.traces[None]
        for layer, (weights, bias) in enumerate(zip(self.weights, self.biases, strict=True)):
            if layer:
                np.maximum(values, 0, out=values)
            if weights.ndim == 4:
                _, taps, width, outputs = weights.shape
                steps = sliding_window_view(values.reshape(len(values), count, -1), taps * width, axis=2)
                values = steps[:, :, :: STRIDE * width].reshape(len(values), -1, taps * width)
                weights = weights.reshape(len(self), -1, outputs)
            elif layer and self.weights[layer - 1].ndim == 4:
                values = np.concatenate([values.reshape(len(self), count, -1), standard], axis=2)
            values = values @ weights
            values += bias[:, None]
        mean: Floats = values.mean(axis=0)
        return mean

    def save(self, folder: Path = FOLDER) -> None:
        arrays = {name: np.asarray(getattr(self, name)) for name in ("folds", "mean", "scale", "limit_sd")}
        for layer, (weights, bias) in enumerate(zip(self.weights, self.biases, strict=True)):
            arrays |= {f"weights_{layer}": weights, f"biases_{layer}": bias}
        save_model(self.card, arrays, folder)


@cache
def load_networks(name: str, folder: Path = FOLDER) -> Networks:
    card, stored = load_model(name, folder)
    layers = range(sum(key.startswith("weights") for key in stored))
    weights, biases = (
        tuple(stored[f"{part}_{n}"].astype(np.float32) for n in layers) for part in ("weights", "biases")
    )
    folds, limit_sd = int(stored["folds"]), float(stored["limit_sd"])
    return Networks(card, folds, stored["mean"], stored["scale"], limit_sd, weights, biases)
