"""On one scalp, near electrodes differ less than far ones. Find where a file breaks that rule."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints
from engine.recording.checks.excerpts import FEWEST_EXCERPTS, Excerpts

_LEAST_FIT = 0.2
"""Real EEG gives about 0.8, and shuffled channels or noise about 0."""
_SHIFT_GAIN, _SHIFTED_FIT = 0.15, 0.55


def centred(table: Floats) -> Floats:
    """Without what each electrode adds to all of its pairs, so that a noisy one counts as any other."""
    count = table.shape[-1]
    pairs = 1 - np.eye(count)
    sums = (table * pairs).sum(axis=-1, keepdims=True)
    own = (sums + sums.swapaxes(-1, -2)) / (count - 2)
    centred: Floats = (table - own + sums.sum(axis=-2, keepdims=True) / (count - 1) / (count - 2)) * pairs
    return centred


def tables(excerpts: Excerpts) -> tuple[Floats, Floats]:
    """How unlike each pair is in each excerpt, and how far apart it lies. Both are logarithms."""
    # The floor keeps a bridged pair from outweighing all others.
    floor_uv2 = 0.01 * np.median(excerpts.apart_uv2, axis=(1, 2), keepdims=True) + 1e-9
    chords = np.sin(np.radians(np.maximum(excerpts.arcs_deg, 5)) / 2)
    return centred(np.log(np.maximum(excerpts.apart_uv2, floor_uv2))), centred(np.log(chords))


def fit(unlike: Floats, far: Floats, axis: int | tuple[int, int] = (-2, -1)) -> Floats:
    """Their correlation: over all pairs, or with `axis=-1` over each electrode's."""
    found: Floats = (unlike * far).sum(axis) / (np.sqrt((unlike**2).sum(axis) * (far**2).sum(axis)) + 1e-12)
    return found


def electrode_fits(excerpts: Excerpts) -> Floats:
    """How well each electrode keeps the rule, from -1 to 1."""
    unlike, far = tables(excerpts)
    return fit(np.median(unlike, axis=0), far, -1)


def _moved(table: Floats, order: Ints) -> Floats:
    moved: Floats = table[np.ix_(order, order)]
    return moved


def _shifts(stored_order: Sequence[int]) -> list[Ints]:
    """Each way in which every channel can have moved along the file's order by as many places."""
    found = []
    for places in range(1, len(stored_order)):
        order = np.empty(len(stored_order), int)
        order[list(stored_order)] = np.roll(stored_order, places)
        found.append(order)
    return found


def first_misfit_s(excerpts: Excerpts, stored_order: Sequence[int]) -> float | None:
    """From when on the channels are no scalp's, or have slipped along `stored_order`. 0 if throughout.

    Samples that fall out of step stay so, while an artifact passes: the fault must last to the end.
    """
    if not excerpts.suffice:
        return None
    unlike, far = tables(excerpts)
    fits = fit(unlike, far)
    shifted: Floats = np.zeros(len(fits))
    if layouts := [_moved(far, order) for order in _shifts(stored_order)]:
        ending = np.median(unlike[-FEWEST_EXCERPTS:], axis=0)
        shifted = fit(unlike, max(layouts, key=lambda layout: float(fit(ending, layout))))
    wrong = (fits < _LEAST_FIT) | ((shifted > fits + _SHIFT_GAIN) & (shifted > _SHIFTED_FIT))
    # The ending in which wrong excerpts most outnumber the others.
    leads = np.cumsum(np.where(wrong, 1, -1)[::-1])[::-1]
    first = int(leads.argmax())
    if leads[first] < max(FEWEST_EXCERPTS - 1, (len(leads) - first) / 2):
        return None
    return float(excerpts.starts_s[first]) if first > 1 else 0.0
