"""Fit one small network for each fold of people, on the other folds."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from engine.arrays import Floats
from engine.rhythms.network import FARTHEST_SD, Networks
from tools.corpus import FOLDS

UNITS = 32
WEIGHT_DECAY = 0.4
EPOCHS = 60


@dataclass(frozen=True)
class Example:
    measures: dict[str, float]
    wanted: bool
    fold: int
    kind: str


def fit(examples: Sequence[Example]) -> Networks:
    rows = np.array([list(example.measures.values()) for example in examples], dtype=np.float32)
    wanted, fold = np.array([(example.wanted, example.fold) for example in examples]).T
    mean, scale = rows.mean(axis=0), rows.std(axis=0) + 1e-6
    standard = np.clip((rows - mean) / scale, -FARTHEST_SD, FARTHEST_SD)
    layers = []
    for left_out in range(FOLDS):
        network = MLPClassifier(
            (UNITS,), alpha=WEIGHT_DECAY, learning_rate_init=0.004, max_iter=EPOCHS, random_state=left_out
        )
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            network.fit(standard[fold != left_out], wanted[fold != left_out])
        (hidden, output), (hidden_bias, output_bias) = network.coefs_, network.intercepts_
        layers.append((hidden, hidden_bias[None], output.T, output_bias))
    return Networks(mean, scale, *(np.array(layer) for layer in zip(*layers, strict=True)))


def left_out_log_odds(examples: Sequence[Example], networks: Networks) -> Floats:
    """Each example as judged by the network that never saw its person."""
    rows = np.array([list(example.measures.values()) for example in examples], dtype=np.float32)
    by_fold = np.array([networks.left_out(fold).log_odds(rows) for fold in range(FOLDS)])
    return np.asarray(by_fold[[example.fold for example in examples], np.arange(len(rows))])


def report(examples: Sequence[Example], networks: Networks, least_log_odds: float) -> None:
    accepted = left_out_log_odds(examples, networks) >= least_log_odds
    kinds = np.array([example.kind for example in examples])
    for kind in np.unique(kinds):
        print(f"{kind}: {accepted[kinds == kind].sum()} of {(kinds == kind).sum()} accepted")
