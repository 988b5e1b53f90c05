"""Fit small networks for each fold of people, on the other folds."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from engine.arrays import Floats
from engine.models.files import Card
from engine.models.networks import Inputs, Networks
from tools.corpus import FOLDS
from tools.models import from_scikit_learn

UNITS = 32
WEIGHT_DECAY = 0.4
EPOCHS = 60
LIMIT_SD = 4
NETWORKS_A_FOLD = 4
"""With one, the seed decides whether a rhythmic artifact passes."""


@dataclass(frozen=True)
class Example:
    measures: dict[str, float]
    wanted: bool
    fold: int
    kind: str


def _inputs(examples: Sequence[Example]) -> Inputs:
    rows = np.array([list(example.measures.values()) for example in examples], dtype=np.float32)
    return Inputs(tuple(examples[0].measures), rows)


def fit(name: str, examples: Sequence[Example], per_fold: int = NETWORKS_A_FOLD) -> Networks:
    inputs, fitted = _inputs(examples), []
    wanted, fold = np.array([(example.wanted, example.fold) for example in examples]).T
    mean, scale = inputs.features.mean(axis=0), inputs.features.std(axis=0) + 1e-6
    standard = np.clip((inputs.features - mean) / scale, -LIMIT_SD, LIMIT_SD)
    for number in range(per_fold * FOLDS):
        seen = fold != number % FOLDS
        network = MLPClassifier(
            (UNITS,), alpha=WEIGHT_DECAY, learning_rate_init=0.004, max_iter=EPOCHS, random_state=number
        )
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            fitted.append(network.fit(standard[seen], wanted[seen]))
    return from_scikit_learn(Card(name, inputs.names), fitted, FOLDS, mean, scale, LIMIT_SD)


def left_out_log_odds(examples: Sequence[Example], networks: Networks) -> Floats:
    """Each example as judged by the network that never saw its person."""
    inputs = _inputs(examples)
    by_fold = np.array([networks.left_out(fold).logits(inputs)[:, 0] for fold in range(FOLDS)])
    return np.asarray(by_fold[[example.fold for example in examples], np.arange(len(examples))])


def report(examples: Sequence[Example], networks: Networks, least_log_odds: float) -> None:
    accepted = left_out_log_odds(examples, networks) >= least_log_odds
    kinds = np.array([example.kind for example in examples])
    for kind in np.unique(kinds):
        print(f"{kind}: {accepted[kinds == kind].sum()} of {(kinds == kind).sum()} accepted")
