"""Compare the two hemispheres."""

from functools import lru_cache

import numpy as np

from engine.arrays import Bools, Floats
from engine.recording.electrodes import EARS
from engine.traces.neighbours import layout_of

_TINY = 1e-6


@lru_cache(maxsize=8)
def halves(electrodes: tuple[str, ...]) -> tuple[Bools, Bools]:
    """The left and the right scalp electrodes, of those recorded on both sides."""
    position = layout_of(electrodes).position
    mirrored = (position * [-1, 1, 1] @ position.T).max(axis=1) > 1 - _TINY
    across = position[:, 0] * (mirrored & ~np.isin(electrodes, EARS))
    return across < -_TINY, across > _TINY


def side_powers(covariance: Floats, electrodes: tuple[str, ...]) -> Floats:
    """Left and right, between neighbours, so that no reference can carry one side to the other.

    The last two axes of `covariance` are electrodes. Both are 0 if no side has two neighbours.
    """
    power = np.einsum("...ee->...e", covariance)
    apart = np.maximum(power[..., None] + power[..., None, :] - 2 * covariance, 0)
    near = layout_of(electrodes).neighbours
    return np.stack([apart[..., near & np.outer(h, h)].sum(axis=-1) for h in halves(electrodes)], axis=-1)
