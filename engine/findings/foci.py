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


@dataclass(frozen=True)
class Support:
    focus: Ints
    """The one that each wave belongs to or draws on."""
    odds: Floats


def chance_odds(screened_s: float, weights: Weights) -> float:
    """What a long study earns by length alone: the more waves, the stronger the strongest."""
    return weights.odds_per_log_rate * float(np.log(max(screened_s / weights.routine_study_s, 1)))


def focus_odds(odds: Floats, screened_s: float, weights: Weights) -> float:
    """The odds of the one wave in a routine study that would be as unusual as these are together.

    Without discharges, the kth strongest wave falls with the logarithm of k and rises with that of the
    study's length. Taking both out leaves a figure that means the same in ten minutes as in a night.
    """
    per_routine_study = weights.routine_study_s / max(screened_s, weights.shortest_rate_s)
    count = min(per_routine_study, 1) + per_routine_study * np.arange(len(odds))
    return float((np.sort(odds)[::-1] + weights.odds_per_log_rate * np.log(count)).max(initial=-np.inf))


def find_foci(
    waves: Table,
    electrodes: tuple[str, ...],
    odds: Floats,
    criteria: Ints,
    screened_s: float,
    weights: Weights,
) -> Foci:
    """`odds` are each wave's own, or -inf where it may not count. `criteria` are its IFCN counts."""
    whitening, seeds = whitening_of(waves), _seeds(waves, odds, weights)
    signatures, sides = unit_signatures(waves[seeds], whitening), sides_of(waves[seeds], electrodes)
    groups = [members[:MOST_MEMBERS] for members in _shapes(signatures, sides, weights.same_shape)]
    members = np.concatenate([np.zeros(0, dtype=int), *groups])
    in_time = np.argsort(seeds[members])
    without = [
        focus_odds(np.delete(odds[seeds[group]], n), screened_s, weights)
        for group in groups
        for n in range(len(group))
    ]
    return Foci(
        sums=np.array([signatures[group].sum(axis=0) for group in groups]).reshape(-1, signatures.shape[1]),
        size_uv=np.array([np.median(amplitude_uv(waves[seeds[group]])) for group in groups]),
        side=np.array([np.median(sides[group]) for group in groups]),
        odds=np.array([focus_odds(odds[seeds[group]], screened_s, weights) for group in groups]),
        meets_criteria=np.array([_meet(criteria[seeds[group]], weights) for group in groups], dtype=bool),
        member_s=waves["time_s"][seeds[members]][in_time],
        member_of=np.repeat(np.arange(len(groups)), [len(group) for group in groups])[in_time],
        odds_without=np.array(without)[in_time],
        whitening=whitening,
    )


def _meet(criteria: Ints, weights: Weights) -> bool:
    return any(
        (criteria >= least).sum() >= count for count, least in enumerate(weights.ied_criteria, start=1)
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
    alike = np.clip(
        (likeness - weights.chance_likeness) / (weights.full_likeness - weights.chance_likeness), 0, 1
    )
    large_enough = np.minimum(size_share / weights.full_size_share, 1) ** 2
    a_transient = np.minimum(criteria / weights.full_support_criteria, 1)[:, None]
    support: Floats = weights.most_support_odds * alike * believed * large_enough * a_transient
    return support


def support_from(
    foci: Foci, waves: Table, electrodes: tuple[str, ...], criteria: Ints, weights: Weights
) -> Support:
    support = Support(np.full(len(waves), NO_FOCUS), np.zeros(len(waves), dtype=np.float32))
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
        support.focus[rows], support.odds[rows] = np.where(member | (gain > 0), best, NO_FOCUS), gain
    return support
