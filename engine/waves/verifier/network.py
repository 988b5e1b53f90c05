"""The verifier: small convolutional networks, kept as plain arrays and run with numpy.

`tools.verifier.train` makes them. Each gives a wave's log-odds of being a discharge, a wicket, and a vertex
wave or K-complex, against its being none of these.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Floats
from engine.traces.bands import Bands
from engine.traces.chunks import Chunk
from engine.waves.candidates import Candidates
from engine.waves.verifier.features import describe
from engine.waves.verifier.glance import glance
from engine.waves.verifier.papers import paper_statistics
from engine.waves.verifier.views import sight_of, view_traces
from engine.waves.verifier.whitening import background_precision

MODEL_PATH = Path(__file__).with_name("networks.npz")
CLASSES = 4
OTHER, DISCHARGE, WICKET, SLEEP_WAVE = range(CLASSES)
_BATCH = 128
"""So many waves' arrays fit the processor's cache."""
STRIDE = 2
FEATURE_LIMIT_SD = 6
_SECOND_LOOK_ODDS, _THIRD_LOOK_ODDS = (-3.0, -1.5, -0.5), (-3.0, -1.0, 0.0)
"""Of a discharge, a wicket and a sleep wave. For speed, every candidate gets a glance; those in which
that sees so much get one convolutional network, and those that pass again get them all."""


@dataclass(frozen=True)
class Network:
    mean: Floats
    """Of each feature in training."""
    scale: Floats
    weights: tuple[Floats, ...]
    """Convolutions as (taps, inputs, outputs), then dense layers as (inputs, outputs)."""
    biases: tuple[Floats, ...]

    def log_odds(self, traces: Floats, features: Floats) -> Floats:
        """(wave, class), against `OTHER`. Without convolutions, the traces may be empty."""
        values, count = traces, len(traces)
        for weights, bias in zip(self.weights, self.biases, strict=True):
            if weights.ndim == 3:
                taps, inputs, outputs = weights.shape
                steps = sliding_window_view(values.reshape(count, -1), taps * inputs, axis=1)
                steps = steps[:, :: STRIDE * inputs].reshape(-1, taps * inputs)
                values = (steps @ weights.reshape(-1, outputs)).reshape(count, -1, outputs)
            else:
                if values.ndim == 3:
                    standard = np.clip(
                        (features - self.mean) / self.scale, -FEATURE_LIMIT_SD, FEATURE_LIMIT_SD
                    )
                    values = np.concatenate([values.reshape(count, -1), standard], axis=1)
                values = values @ weights
            values += bias
            if weights is not self.weights[-1]:
                np.maximum(values, 0, out=values)
        odds: Floats = values - values[:, [OTHER]]
        return odds


@dataclass(frozen=True)
class Verifier:
    glancing: tuple[Network, ...]
    """The nth never saw the people of fold n."""
    networks: tuple[Network, ...]
    """These go through the folds in the same way, and then again."""

    def weigh(self, chunk: Chunk, bands: Bands, waves: Candidates) -> Floats:
        """(wave, class): log-odds against `OTHER`."""
        if len(waves) == 0:
            return np.zeros((0, CLASSES), dtype=np.float32)
        precision = background_precision(chunk, bands)
        odds = self.glance_odds(glance(chunk, bands, precision, waves))
        asked = np.flatnonzero((odds[:, DISCHARGE:] > _SECOND_LOOK_ODDS).any(axis=1))
        for start in range(0, len(asked), _BATCH):
            rows = asked[start : start + _BATCH]
            traces, features = look(chunk, bands, precision, waves[rows])
            odds[rows] = first = self.networks[0].log_odds(traces, features)
            if (again := (first[:, DISCHARGE:] > _THIRD_LOOK_ODDS).any(axis=1)).any():
                others = (network.log_odds(traces[again], features[again]) for network in self.networks[1:])
                odds[rows[again]] = sum(others, first[again]) / len(self.networks)
        return odds

    def glance_odds(self, glances: Floats) -> Floats:
        return _mean_odds(self.glancing, np.zeros((len(glances), 0, 0), dtype=np.float32), glances)

    def log_odds(self, traces: Floats, features: Floats) -> Floats:
        return _mean_odds(self.networks, traces, features)

    def left_out(self, fold: int) -> "Verifier":
        """The networks that were trained without these people."""
        return Verifier((self.glancing[fold],), self.networks[fold :: len(self.glancing)])

    def save(self, path: Path) -> None:
        arrays = {}
        for part, networks in vars(self).items():
            for name in ("mean", "scale"):
                arrays[f"{part}_{name}"] = np.array([getattr(network, name) for network in networks])
            for name in ("weights", "biases"):
                layers = zip(*(getattr(network, name) for network in networks), strict=True)
                arrays |= {f"{part}_{name}_{n}": np.array(each, np.float16) for n, each in enumerate(layers)}
        np.savez(path, allow_pickle=False, **arrays)


def _mean_odds(networks: Sequence[Network], traces: Floats, features: Floats) -> Floats:
    mean: Floats = np.mean([network.log_odds(traces, features) for network in networks], axis=0)
    return mean


def look(chunk: Chunk, bands: Bands, precision: Floats, waves: Candidates) -> tuple[Floats, Floats]:
    """The traces and the features of the second look. The papers' statistics come last."""
    sight = sight_of(chunk, bands, precision, waves)
    features = np.hstack([describe(chunk, bands, waves, sight), paper_statistics(bands, waves)])
    return view_traces(chunk, bands, waves, sight), features


@cache
def load_verifier(path: Path = MODEL_PATH) -> Verifier:
    def networks(part: str) -> tuple[Network, ...]:
        layers = range(sum(name.startswith(f"{part}_weights") for name in stored))
        weights, biases = (
            zip(*(stored[f"{part}_{name}_{n}"].astype(np.float32) for n in layers), strict=True)
            for name in ("weights", "biases")
        )
        return tuple(map(Network, stored[f"{part}_mean"], stored[f"{part}_scale"], weights, biases))

    with np.load(path) as stored:
        return Verifier(networks("glancing"), networks("networks"))


@cache
def model_version() -> str:
    return hashlib.sha256(MODEL_PATH.read_bytes()).hexdigest()[:12]
