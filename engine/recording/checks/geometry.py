"""On one scalp, near electrodes differ less than far ones. Find where a file breaks that rule."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints
from engine.recording.checks.excerpts import FEWEST_EXCERPTS, Excerpts

_LEAST_FIT = 0.2
"""Real EEG gives about 0.8, and shuffled channels or noise about 0."""
_SHIFT_GAIN, _SHIFTED_FIT = 0.15, 0.55
_SWAP_GAIN = 0.2
"""Of the misfit that is left after the swaps."""
_MISFIT_LEFT, _SWAPPED_FIT = 0.5, 0.3
"""A swap must cut the pair's misfit to this share and let each fit better: a noisy one fits nowhere."""
_MAX_SWAPS = 3


def _centred(table: Floats) -> Floats:
    """Without what each electrode adds to all of its pairs, so that a noisy one counts as any other."""
    count = table.shape[-1]
    pairs = 1 - np.eye(count)
    sums = (table * pairs).sum(axis=-1, keepdims=True)
    own = (sums + sums.swapaxes(-1, -2)) / (count - 2)
    centred: Floats = (table - own + sums.sum(axis=-2, keepdims=True) / (count - 1) / (count - 2)) * pairs
    return centred


def _tables(excerpts: Excerpts) -> tuple[Floats, Floats]:
    """How unlike each pair is in each excerpt, and how far apart it lies. Both are logarithms."""
    # The floor keeps a bridged pair from outweighing all others.
    floor_uv2 = 0.01 * np.median(excerpts.apart_uv2, axis=(1, 2), keepdims=True) + 1e-9
    chords = np.sin(np.radians(np.maximum(excerpts.arcs_deg, 5)) / 2)
    return _centred(np.log(np.maximum(excerpts.apart_uv2, floor_uv2))), _centred(np.log(chords))


def _fit(unlike: Floats, far: Floats, axis: int | tuple[int, int] = (-2, -1)) -> Floats:
    """Their correlation: over all pairs, or with `axis=-1` over each electrode's."""
    fit: Floats = (unlike * far).sum(axis) / (np.sqrt((unlike**2).sum(axis) * (far**2).sum(axis)) + 1e-12)
    return fit


def electrode_fits(excerpts: Excerpts) -> Floats:
    """How well each electrode keeps the rule, from -1 to 1."""
    unlike, far = _tables(excerpts)
    return _fit(np.median(unlike, axis=0), far, -1)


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
    unlike, far = _tables(excerpts)
    fits = _fit(unlike, far)
    shifted: Floats = np.zeros(len(fits))
    if layouts := [_moved(far, order) for order in _shifts(stored_order)]:
        ending = np.median(unlike[-FEWEST_EXCERPTS:], axis=0)
        shifted = _fit(unlike, max(layouts, key=lambda layout: float(_fit(ending, layout))))
    wrong = (fits < _LEAST_FIT) | ((shifted > fits + _SHIFT_GAIN) & (shifted > _SHIFTED_FIT))
    # The ending in which wrong excerpts most outnumber the others.
    leads = np.cumsum(np.where(wrong, 1, -1)[::-1])[::-1]
    first = int(leads.argmax())
    if leads[first] < max(FEWEST_EXCERPTS - 1, (len(leads) - first) / 2):
        return None
    return float(excerpts.starts_s[first]) if first > 1 else 0.0


def swapped_pairs(excerpts: Excerpts) -> list[tuple[str, str]]:
    """Pairs of which each fits the other's place far better than its own."""
    if not excerpts.cover_the_head:
        return []
    by_excerpt, far = _tables(excerpts)
    unlike, gains = np.median(by_excerpt, axis=0), dict[tuple[int, int], float]()
    for _ in range(_MAX_SWAPS):
        matches = unlike @ far
        own = np.diag(matches)
        rises = matches + matches.T - own - own[:, None] + 2 * unlike * far
        a, b = sorted(map(int, np.unravel_index(rises.argmax(), rises.shape)))
        order = np.arange(len(far))
        order[[a, b]] = b, a
        swapped = _moved(unlike, order)
        before, after = _fit(unlike, far, -1)[[a, b]], _fit(swapped, far, -1)[[b, a]]
        mends = (after > np.maximum(before, _SWAPPED_FIT)).all()
        mends &= (1 - after).sum() < _MISFIT_LEFT * (1 - before).sum()
        if not mends or any({a, b} & set(pair) for pair in gains):
            break
        gains[a, b], unlike = float(_fit(swapped, far) - _fit(unlike, far)), swapped
    least = _SWAP_GAIN * (1 - _fit(unlike, far))
    return [(excerpts.names[a], excerpts.names[b]) for (a, b), gain in gains.items() if gain > least]
