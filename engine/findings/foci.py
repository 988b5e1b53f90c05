"""Gather suspicious waves into foci of one shape and field, weigh each focus, and let it support its waves.

A focus has a bounded number of members, so the work does not grow with the square of a study's length.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.findings.places import same_side, sides_of
from engine.findings.weights import Weights
from engine.traces.series import highest_within
from engine.waves.measures import amplitude_uv
from engine.waves.signatures import BATCH, unit_signatures, whitening_of

NO_FOCUS = -1
COMPLEX_S = 0.2
"""Peaks this close are phases of one complex."""
MOST_MEMBERS = 200
_MOST_FOCI = 48
_SEEDS_PER_ELECTRODE = 400
_ROUNDS = 3
_BELIEF_ODDS = 1.0
"""Our choice: over about twice this, a focus goes from doubted to believed."""


@dataclass(frozen=True)
class Foci:
    """The first five have a row for each focus, and the next three one for each member, in time order."""

    sums: Floats
    """Of its members' unit signatures."""
    size_uv: Floats
    side: Floats
    odds: Floats
    meets_criteria: Bools
    member_s: Floats
    member_of: Ints
    odds_without: Floats
    """Those of the member's focus without it."""
    whitening: Floats

    def look_alikes_s(self, focus: int, time_s: float) -> Floats:
        """The members that speak for a wave."""
        others: Bools = (self.member_of == focus) & (np.abs(self.member_s - time_s) > COMPLEX_S)
        return self.member_s[others]


SUPPORT = np.dtype([("focus", "i2"), ("odds", "f4"), ("focus_odds", "f4"), ("meets_criteria", "?")])
"""The focus that a wave draws on, and what it gets; then the best of all the foci that the wave is like."""


def chance_odds(screened_s: float, weights: Weights) -> float:
    """What a long study earns by length alone: the more waves, the stronger the strongest."""
    return weights.odds_per_log_rate * float(np.log(max(screened_s / weights.routine_study_s, 1)))


def focus_odds(odds: Floats, shares: Floats, screened_s: float, weights: Weights) -> Floats:
    """The odds of the one wave in a routine study that would be as unusual as these are together.

    Without discharges, the kth strongest wave falls with the logarithm of k and rises with that of the
    study's length. Taking both out leaves a figure that means the same in ten minutes as in a night.
    The waves lie along the last axis, the strongest first, and each counts by its share.
    """
    per_routine_study = weights.routine_study_s / max(screened_s, weights.shortest_rate_s)
    count = np.cumsum(shares, axis=-1)
    count = min(per_routine_study, 1) * np.minimum(count, 1) + per_routine_study * np.maximum(count - 1, 0)
    each = np.where(shares > 0, odds + weights.odds_per_log_rate * np.log(count + 1e-9), -np.inf)
    return np.asarray(each.max(axis=-1, initial=-np.inf))


def find_foci(
    waves: Table,
    electrodes: tuple[str, ...],
    odds: Floats,
    criteria: Ints,
    screened_s: float,
    weights: Weights,
) -> Foci:
    """`odds` are each wave's own, or -inf where it may not count.

    `criteria` are its IFCN counts, or 0 where it has neither a pointed peak nor a slow wave.
    """
    whitening, seeds = whitening_of(waves), _seeds(waves, odds, weights)
    signatures, sides = unit_signatures(waves[seeds], whitening), sides_of(waves[seeds], electrodes)
    groups = [members[:MOST_MEMBERS] for members in _shapes(signatures, sides, weights.same_shape)]
    weighed = [
        _weigh(group, signatures, odds[seeds], criteria[seeds], screened_s, weights) for group in groups
    ]
    members = np.concatenate([np.zeros(0, dtype=int), *groups])
    in_time = np.argsort(seeds[members])
    return Foci(
        sums=np.array([signatures[group].sum(axis=0) for group in groups]).reshape(-1, signatures.shape[1]),
        size_uv=np.array([np.median(amplitude_uv(waves[seeds[group]])) for group in groups]),
        side=np.array([np.median(sides[group]) for group in groups]),
        odds=np.array([each[0] for each, _ in weighed]),
        meets_criteria=np.array([meets for _, meets in weighed], dtype=bool),
        member_s=waves["time_s"][seeds[members]][in_time],
        member_of=np.repeat(np.arange(len(groups)), [len(group) for group in groups])[in_time],
        odds_without=np.concatenate([[], *(each[1:] for each, _ in weighed)])[in_time],
        whitening=whitening,
    )


def _weigh(
    members: Ints, signatures: Floats, odds: Floats, criteria: Ints, screened_s: float, weights: Weights
) -> tuple[Floats, bool]:
    """A focus's odds, followed by those without each of its members; and whether it meets the criteria.

    Chance decides which of two like foci a wave falls to, so those that are no members count too, by their
    likeness. But none counts as stronger than the strongest member, lest a weak focus live on a strong one.
    """
    total = signatures[members].sum(axis=0)
    likeness = signatures @ total / np.linalg.norm(total)
    likeness[members] = 1
    alike = likeness >= weights.same_shape
    counted = np.flatnonzero(_share(likeness, weights))[: 2 * MOST_MEMBERS]
    shares = _share(likeness[counted], weights) * (np.r_[-1, members][:, None] != counted)
    strongest = np.full((len(shares), 1), odds[members[0]])
    strongest[1] = odds[members[1:]].max(initial=-np.inf)
    capped = np.minimum(odds[counted], strongest)
    found = focus_odds(capped, shares, screened_s, weights)
    # Healthy people have such a wave now and then, but not two alike; so here length explains nothing.
    textbook = alike & (criteria >= weights.ied_criteria[0]) & (odds >= weights.flag_odds)
    if textbook.sum() > 1:
        found = np.maximum(found, focus_odds(capped, shares * textbook[counted], 0, weights))
    needs = enumerate(weights.ied_criteria, start=1)
    meets = any((criteria[alike] >= least).sum() >= count for count, least in needs)
    return found, meets and bool((criteria[alike] > 0).mean() >= weights.pointed_share)


def _share(likeness: Floats, weights: Weights) -> Floats:
    """How far a wave is one of a focus, from 0 to 1."""
    return np.clip(
        (likeness - weights.chance_likeness) / (weights.full_likeness - weights.chance_likeness), 0, 1
    )


def _seeds(waves: Table, odds: Floats, weights: Weights) -> Ints:
    """One wave for each suspicious complex, the strongest first. A busy focus leaves room for the others."""
    rows = np.flatnonzero(odds > weights.seed_odds)
    rows = rows[highest_within(waves["time_s"][rows], odds[rows], COMPLEX_S)]
    rows = rows[np.argsort(-odds[rows], kind="stable")]
    channel, kept = waves["channel"][rows], np.zeros(len(rows), dtype=bool)
    for one in np.unique(channel):
        kept[np.flatnonzero(channel == one)[:_SEEDS_PER_ELECTRODE]] = True
    return rows[kept]


def _shapes(signatures: Floats, sides: Floats, same_shape: float) -> Iterator[Ints]:
    """The strongest wave left gathers those like it, and then those like their average."""
    left = np.arange(len(signatures))
    for _ in range(_MOST_FOCI):
        if len(left) == 0:
            return
        own = signatures[left]
        members = np.arange(len(left)) == 0
        for _ in range(_ROUNDS):
            total = own[members].sum(axis=0)
            members = same_side(sides[left], np.median(sides[left[members]])) & (
                _likeness(own @ total, total @ total, members) >= same_shape
            )
            members[0] = True
        yield left[members]
        left = left[~members]


def _likeness(products: Floats, squared: Floats, own: Bools) -> Floats:
    """Of unit signatures to a sum of them, from their products. A wave that is in the sum is taken out."""
    likeness: Floats = (products - own) / np.sqrt(np.maximum(squared - own * (2 * products - 1), 0.1))
    return likeness


def likeness_and_belief(waves: Table, foci: Foci) -> tuple[Floats, Floats, Bools]:
    """(wave, focus): its likeness to each, the focus's odds without it, and whether it is a member."""
    member = np.minimum(foci.member_s.searchsorted(waves["time_s"] - COMPLEX_S), len(foci.member_s) - 1)
    apart_s = np.abs(foci.member_s[member] - waves["time_s"])
    its_focus = foci.member_of[member][:, None] == np.arange(len(foci.odds))
    own = its_focus & (apart_s == 0)[:, None]
    products = unit_signatures(waves, foci.whitening) @ foci.sums.T
    # No phase of a complex may draw on the complex itself.
    odds = np.where(
        its_focus & (apart_s <= COMPLEX_S)[:, None], foci.odds_without[member][:, None], foci.odds
    )
    return _likeness(products, (foci.sums**2).sum(axis=1), own), odds, own


def support_odds(
    likeness: Floats, odds: Floats, size_share: Floats, criteria: Ints, weights: Weights
) -> Floats:
    """(wave, focus). `criteria` is each wave's count of IFCN criteria."""
    believed = (1 + np.tanh((odds - weights.believed_focus_odds) / _BELIEF_ODDS)) / 2
    alike = _share(likeness, weights)
    large_enough = np.minimum(size_share / weights.full_size_share, 1) ** 2
    a_transient = np.minimum(criteria / weights.full_support_criteria, 1)[:, None]
    support: Floats = weights.most_support_odds * alike * believed * large_enough * a_transient
    return support


def support_from(
    foci: Foci, waves: Table, electrodes: tuple[str, ...], criteria: Ints, weights: Weights
) -> Table:
    """A row of `SUPPORT` for each wave."""
    support = np.full(len(waves), np.array((NO_FOCUS, 0, -np.inf, False), dtype=SUPPORT))
    for start in range(0, len(waves) * (len(foci.odds) > 0), BATCH):
        rows = slice(start, start + BATCH)
        batch = waves[rows]
        likeness, odds, own = likeness_and_belief(batch, foci)
        likeness *= same_side(sides_of(batch, electrodes)[:, None], foci.side)
        gains = support_odds(
            likeness, odds, amplitude_uv(batch)[:, None] / foci.size_uv, criteria[rows], weights
        )
        # A wave stays with its own focus unless another has something to give it.
        best = (gains + own / 2 + likeness / 10).argmax(axis=1)
        gain, member = gains[np.arange(len(best)), best], own[np.arange(len(best)), best]
        focus = np.where(member | (gain > 0), best, NO_FOCUS)
        like = own | (likeness >= weights.same_shape) | (focus[:, None] == np.arange(len(foci.odds)))
        support["focus"][rows], support["odds"][rows] = focus, gain
        support["focus_odds"][rows] = np.where(like, foci.odds, -np.inf).max(axis=1)
        support["meets_criteria"][rows] = (like & foci.meets_criteria).any(axis=1)
    return support
