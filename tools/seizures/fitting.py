"""Fit the seizure model's networks to scenes and to seizure-free time."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.neural_network import MLPClassifier

from engine.arrays import Bools, Floats, Ints
from engine.models.files import Card
from engine.models.networks import Networks
from engine.rhythms.seizures import windows as w
from engine.rhythms.seizures.context import INPUTS
from engine.rhythms.seizures.model import leading, leading_mean, log_odds_of
from tools.models import from_scikit_learn
from tools.seizures.labels import FOLDS
from tools.seizures.scenes import SEIZURES, Scene

SEED = 1
_LAYERS = (48, 16)
_STEPS = (3e-3, 3e-3, 2e-3, 1e-3, 3e-4)
_PENALTY = 0.1
_LIMIT_SD = 5
_NOISE = 0.4
"""Added to the standardised inputs, so that no fine detail of a few patients can be learnt."""
_UNSEEN_SHARE = 0.13
"""Of marked windows, so many are taken to show only artifact, or nothing: some whole seizures do."""
_OTHER_SHARE = 0.04
"""Of seizure-free derivations, so many are learnt from beside the most seizure-like."""
_DERIVATIONS = 18


@dataclass(frozen=True)
class Examples:
    """A row per window. The derivations that one lacks are NaN."""

    inputs: Floats
    ictal: Bools
    marked: Ints
    """The number of its scene if that may show nothing, or else -1."""
    folds: Ints


def gather(scenes: Sequence[Scene], calm: Sequence[tuple[Floats, int]]) -> Examples:
    """`calm` holds the inputs of seizure-free windows, each with their fold."""
    parts = [(inputs, False, -1, fold) for inputs, fold in calm]
    for number, scene in enumerate(scenes):
        inputs, ictal = scene.inputs(), scene.kind in SEIZURES
        parts.append((inputs[scene.inside], ictal, number if scene.may_be_unseen else -1, scene.fold))
        # Only the last seconds of the background: it is the edge that they teach.
        parts.append((inputs[~scene.inside][-3:], False, -1, scene.fold))
    counts = [len(part[0]) for part in parts]
    inputs = np.full((sum(counts), _DERIVATIONS, parts[0][0].shape[2]), np.nan, dtype=np.float32)
    for stop, (own, *_) in zip(np.cumsum(counts), parts, strict=True):
        inputs[stop - len(own) : stop, : own.shape[1]] = own[:, :_DERIVATIONS]
    return Examples(inputs, *(np.repeat([part[column] for part in parts], counts) for column in (1, 2, 3)))


def _visible(examples: Examples, log_odds: Floats) -> Bools:
    """All windows but the least seizure-like of each real seizure, and of all of them together."""
    scores, marked = np.nan_to_num(leading_mean(log_odds), nan=-99), np.flatnonzero(examples.marked >= 0)
    visible = np.ones(len(log_odds), dtype=bool)
    for rows in (marked, *np.split(marked, np.flatnonzero(np.diff(examples.marked[marked])) + 1)):
        visible[rows[scores[rows].argsort()[: int(_UNSEEN_SHARE * len(rows))]]] = False
    return visible


def _as_model(fitted: Sequence[MLPClassifier], mean: Floats, scale: Floats) -> Networks:
    return from_scikit_learn(Card("seizures", INPUTS), fitted, FOLDS, mean, scale, _LIMIT_SD)


def _fit_network(examples: Examples, seen: Bools, mean: Floats, scale: Floats, seed: int) -> MLPClassifier:
    """No one marked which derivations show a seizure, so each pass learns from those that led in the last."""
    rng = np.random.default_rng([SEED, seed])
    network = MLPClassifier(_LAYERS, alpha=_PENALTY, batch_size=512, max_iter=1, warm_start=True)
    risen, rhythmic = examples.inputs[..., w.MEASURES + w.POWER], examples.inputs[..., w.REPEAT]
    log_odds = examples.inputs[..., w.LINE_LENGTH] / 2 + risen / 2 + 4 * rhythmic
    for epoch, step in enumerate(_STEPS):
        if epoch:
            model = _as_model([network], mean, scale)
            for rows in np.array_split(np.flatnonzero(seen), len(seen) // 128 + 1):
                log_odds[rows] = log_odds_of(model, examples.inputs[rows])
        others = ~examples.ictal[:, None] & ~np.isnan(log_odds) & (rng.random(log_odds.shape) < _OTHER_SHARE)
        chosen = (leading(log_odds) | others) & (seen & _visible(examples, log_odds))[:, None]
        inputs = np.clip((examples.inputs[chosen] - mean) / scale, -_LIMIT_SD, _LIMIT_SD)
        inputs += _NOISE * rng.standard_normal(inputs.shape, dtype=np.float32)
        # Each call is one pass with a new optimizer, which is how the step gets smaller.
        network.set_params(learning_rate_init=step, random_state=100 * seed + epoch)
        with warnings.catch_warnings(action="ignore"):
            network.fit(inputs, examples.ictal[np.nonzero(chosen)[0]])
    return network


def fit(examples: Examples, per_fold: int) -> Networks:
    some = examples.inputs[::7].reshape(-1, examples.inputs.shape[2])
    mean = np.nanmean(some, axis=0, dtype=float).astype(np.float32)
    scale = np.nanstd(some, axis=0, dtype=float).astype(np.float32) + 0.02
    networks = [
        _fit_network(examples, examples.folds != number % FOLDS, mean, scale, number)
        for number in range(FOLDS * per_fold)
    ]
    return _as_model(networks, mean, scale)
