"""What the seizure model makes of a window. `tools.seizures.train` makes it and fits its levels."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.models.networks import Inputs, Networks
from engine.rhythms.seizures.context import INPUTS

_LEADING, _ONE_IN = 3, 4
"""A window is judged by its three likeliest derivations, since one bad electrode spoils two; but by no more
than a quarter of them, or a focal seizure would be lost on a few electrodes."""


def log_odds_of(networks: Networks, inputs: Floats) -> Floats:
    """(window, derivation): that each shows a seizure; NaN where its inputs are."""
    return networks.logits(Inputs(INPUTS, inputs.reshape(-1, inputs.shape[-1]))).reshape(inputs.shape[:-1])


def leading(log_odds: Floats) -> Bools:
    """(window, derivation): those by which each window is judged."""
    readable = ~np.isnan(log_odds)
    count = np.minimum(-(-readable.sum(axis=1, keepdims=True) // _ONE_IN), _LEADING)
    return np.asarray((-log_odds).argsort(axis=1).argsort(axis=1) < count)


def leading_mean(log_odds: Floats) -> Floats:
    chosen = leading(log_odds)
    count = chosen.sum(axis=1)
    return np.asarray(log_odds.sum(axis=1, where=chosen) / np.where(count, count, np.nan))
