"""The field that some waves have together, and the side of each by itself."""

from dataclasses import replace

import numpy as np

from engine.arrays import Bools, Floats, Table
from engine.traces.fields import LATERALIZED, SYMMETRIC, Field
from engine.traces.neighbours import layout_of
from engine.waves.criteria import STANDS_OUT_TIMES
from engine.waves.signatures import average_covariance, signature_electrodes

_EVEN_COUNT = 4
"""Our choice: with so many waves, their average counts as much as what each shows by itself."""
_ALL_WIDE, _SOME_WIDE = 0.8, 0.2
"""Shares of the waves. Our choice: the second is enough if their average is wide too."""


def sides_of(waves: Table, electrodes: tuple[str, ...]) -> Floats:
    """-1, 1 or 0 if plainly on the left, the right or both; otherwise halfway to its peak's side."""
    rightward, peak = waves["rightward"], layout_of(electrodes).side[waves["channel"]]
    both = (np.abs(rightward) < SYMMETRIC) & waves["wide"]
    both &= waves["times_background"] >= STANDS_OUT_TIMES
    return np.select([np.abs(rightward) >= LATERALIZED, both], [np.sign(rightward), 0], peak / 2)


def same_side(side: Floats | float, other: Floats | float) -> Bools:
    """O1 and O2 share much of a field, yet a left, a right and a generalized focus are three findings."""
    return np.asarray(np.abs(np.subtract(side, other)) < 1)


def field_of(waves: Table, electrodes: tuple[str, ...]) -> Field:
    """Of waves of one shape.

    The background cancels in the average of many. In that of a few it remains, and looks wide and symmetric,
    so those go more by their own measures, which allow for it.
    """
    average = Field.of(average_covariance(waves), signature_electrodes(electrodes))
    weight = len(waves) / (len(waves) + _EVEN_COUNT)
    rightward = weight * average.rightward + (1 - weight) * float(np.median(waves["rightward"]))
    towards_peak = np.nan_to_num(waves["field_uv"]) * np.where(waves["negative"], -1.0, 1.0)[:, None]
    shares = np.maximum(towards_peak, 0) / (np.abs(towards_peak).max(axis=1, keepdims=True) + 1e-6)
    # A vote for its own peak keeps the named electrode one at which the reader finds the waves.
    sizes = shares.sum(axis=0) + np.bincount(waves["channel"], minlength=len(electrodes)) / 4
    wide = waves["wide"].mean() >= (_SOME_WIDE if average.wide else _ALL_WIDE)
    return replace(average, electrodes=electrodes, sizes=sizes, rightward=rightward, wide=bool(wide))
