"""The verifier: small convolutional networks, kept as plain arrays and run with numpy.

`tools.verifier.train` makes them. Each gives a wave's log-odds of being a discharge, a wicket, and a vertex
wave or K-complex, against its being none of these.
"""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Floats, Ints
from engine.traces.bands import Bands
from engine.traces.chunks import Chunk
from engine.waves.candidates import Candidates
from engine.waves.verifier.features import describe
from engine.waves.verifier.papers import COLUMNS, paper_statistics
from engine.waves.verifier.views import sight_of, view_traces

MODEL_PATH = Path(__file__).with_name("networks.npz")
CLASSES = 4
OTHER, DISCHARGE, WICKET, SLEEP_WAVE = range(CLASSES)
_BATCH = 128
"""So many waves' arrays fit the processor's cache."""
STRIDE = 2
FEATURE_LIMIT_SD = 6
_SECOND_LOOK_ODDS = (-3.5, -1.0, 0.0)
"""Of a discharge, a wicket and a sleep wave. For speed, one network looks first, without the papers'
statistics; the one wave in seven in which it sees this much gets them, and all three networks."""


@dataclass(frozen=True)
class Network:
    mean: Floats
    """Of each feature in training."""
    scale: Floats
    weights: tuple[Floats, ...]
    """Convolutions as (taps, inputs, outputs), then dense layers as (inputs, outputs)."""
    biases: tuple[Floats, ...]

    def log_odds(self, traces: Floats, features: Floats) -> Floats:
        """(wave, class), against `OTHER`."""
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
    networks: tuple[Network, ...]
    """Network n never saw the people of fold n."""

    def weigh(self, chunk: Chunk, bands: Bands, waves: Candidates) -> Floats:
        """(wave, class): log-odds against `OTHER`."""
        odds, first = np.zeros((len(waves), CLASSES), dtype=np.float32), self.networks[0]
        usual = first.mean[-sum(COLUMNS.values()) :]
        asked: list[tuple[Ints, Floats, Floats]] = []
        for start in range(0, len(waves), _BATCH):
            rows = np.arange(start, min(start + _BATCH, len(waves)))
            sight = sight_of(chunk, bands, waves[rows])
            traces, features = (read(chunk, bands, waves[rows], sight) for read in (view_traces, describe))
            odds[rows] = first.log_odds(traces, np.hstack([features, np.tile(usual, (len(rows), 1))]))
            again = (odds[rows, DISCHARGE:] > _SECOND_LOOK_ODDS).any(axis=1)
            if again.any():
                asked.append((rows[again], traces[again], features[again]))
        if asked:
            rows, traces, features = map(np.concatenate, zip(*asked, strict=True))
            odds[rows] = self.log_odds(traces, np.hstack([features, paper_statistics(bands, waves[rows])]))
        return odds

    def log_odds(self, traces: Floats, features: Floats) -> Floats:
        """The networks' mean. The papers' statistics come last among the features."""
        mean: Floats = np.mean([network.log_odds(traces, features) for network in self.networks], axis=0)
        return mean

    def left_out(self, fold: int) -> "Verifier":
        """The one network that was trained without these people."""
        return Verifier((self.networks[fold],))

    def save(self, path: Path) -> None:
        arrays = {name: np.array([getattr(n, name) for n in self.networks]) for name in ("mean", "scale")}
        for kind in ("weights", "biases"):
            layers = zip(*(getattr(network, kind) for network in self.networks), strict=True)
            arrays |= {f"{kind}_{n}": np.array(layer, dtype=np.float16) for n, layer in enumerate(layers)}
        np.savez(path, allow_pickle=False, **arrays)


@cache
def load_verifier(path: Path = MODEL_PATH) -> Verifier:
    with np.load(path) as stored:
        layers = range(sum(name.startswith("weights") for name in stored))
        weights, biases = (
            zip(*(stored[f"{kind}_{n}"].astype(np.float32) for n in layers), strict=True)
            for kind in ("weights", "biases")
        )
        return Verifier(tuple(map(Network, stored["mean"], stored["scale"], weights, biases)))


@cache
def model_version() -> str:
    return hashlib.sha256(MODEL_PATH.read_bytes()).hexdigest()[:12]
