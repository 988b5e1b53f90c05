"""Where on the head some waves lie, as a reader would name it."""

import numpy as np

from engine.arrays import Bools, Floats, Table
from engine.places import Place
from engine.rhythms.periodic.places import LATERALIZED_RATIO
from engine.traces.neighbours import layout_of
from engine.waves.criteria import STANDS_OUT_TIMES
from engine.waves.measures import amplitude_uv

_LATERALIZED = np.log(LATERALIZED_RATIO)
_SYMMETRIC = np.log(1.25)
"""Our choice. The word "generalized" changes the drug, so anything more lopsided is only "bilateral"."""
_MIRROR_SHARE = 0.55
"""Our choice: of a bilateral wave, at the same place on the other side."""


def sides_of(waves: Table, electrodes: tuple[str, ...]) -> Floats:
    """-1, 1 or 0 if plainly on the left, the right or both; otherwise halfway to its peak's side."""
    rightward, peak = waves["rightward"], layout_of(electrodes).side[waves["channel"]]
    both = (np.abs(rightward) < _SYMMETRIC) & waves["wide"]
    both &= waves["times_background"] >= STANDS_OUT_TIMES
    return np.select([np.abs(rightward) >= _LATERALIZED, both], [np.sign(rightward), 0], peak / 2)


def same_side(side: Floats | float, other: Floats | float) -> Bools:
    """O1 and O2 share much of a field, yet a left, a right and a generalized focus are three findings."""
    return np.asarray(np.abs(np.subtract(side, other)) < 1)


def _rightward(waves: Table) -> float:
    return float(np.median(waves["rightward"]))


def _wide(waves: Table) -> bool:
    return bool(waves["wide"].mean() >= 0.5)


def bilateral(waves: Table) -> bool:
    on_both = _wide(waves) or np.median(waves["mirror_share"]) >= _MIRROR_SHARE
    return bool(on_both and abs(_rightward(waves)) < _LATERALIZED)


def usual_channel(waves: Table, electrodes: tuple[str, ...]) -> str:
    """Of one-sided waves, an electrode of that side: a peak on the other is the average reference's image."""
    votes = np.bincount(waves["channel"], np.sqrt(amplitude_uv(waves)), len(electrodes)).astype(float)
    if abs(rightward := _rightward(waves)) >= _LATERALIZED:
        votes[layout_of(electrodes).position[:, 0] * rightward < -0.01] *= 0.01
    return electrodes[int(votes.argmax())]


def place_of(waves: Table, electrodes: tuple[str, ...]) -> Place:
    """Of waves of one shape."""
    channel = usual_channel(waves, electrodes)
    if not bilateral(waves):
        return Place.at(channel)
    wide = _wide(waves) and abs(_rightward(waves)) < _SYMMETRIC
    return Place.generalized(channel) if wide else Place.bilateral(channel)
