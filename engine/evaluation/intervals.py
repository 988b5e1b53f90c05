"""95% intervals for counts that come from few people.

One person's waves resemble each other, so a hundred marks from two people are not a hundred trials. The
spread between people gives the number of independent trials that the counts are worth (a survey's effective
sample size), and the exact binomial or Poisson interval is taken for that number.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

_TAILS = np.array([0.025, 0.975])

Tally = tuple[str, float, float]
"""A person, a count, and what it is out of."""


@dataclass(frozen=True)
class Figure:
    count: int
    out_of: float
    people: int
    interval: tuple[float, float] | None
    """None for one person, who says nothing of the next."""

    @property
    def value(self) -> float | None:
        return self.count / self.out_of if self.out_of else None


def _pooled(tallies: Iterable[Tally]) -> tuple[int, float, int, float]:
    """The count, what it is out of, the people, and the variance of the ratio between people."""
    by_person: dict[str, tuple[float, float]] = {}
    for person, count, out_of in tallies:
        before = by_person.get(person, (0, 0))
        by_person[person] = before[0] + count, before[1] + out_of
    counts, totals = np.array([pair for pair in by_person.values() if pair[1]]).reshape(-1, 2).T
    count, out_of, people = round(counts.sum()), float(totals.sum()), len(counts)
    if people < 2:
        return count, out_of, people, np.nan
    spread = np.sum((counts - totals * count / out_of) ** 2) * people / (people - 1)
    return count, out_of, people, float(spread) / out_of**2


def _for_few(people: int, trials: float) -> float:
    """A variance from few people is itself uncertain, which makes the trials worth less."""
    from scipy.special import stdtrit

    return float(stdtrit(max(trials, people) - 1, _TAILS[1]) / stdtrit(people - 1, _TAILS[1])) ** 2


def share(tallies: Iterable[Tally]) -> Figure:
    from scipy.special import betaincinv

    count, out_of, people, variance = _pooled(tallies)
    if people < 2:
        return Figure(count, out_of, people, None)
    value = count / out_of
    # With all or none found there is no spread to go by, and each person counts as one trial.
    worth = min(out_of, value * (1 - value) / max(variance, 1e-12)) * _for_few(people, out_of)
    trials = max(worth, people)
    hits, misses = trials * value, trials * (1 - value)
    low = betaincinv(hits, misses + 1, _TAILS[0]) if count else 0
    high = betaincinv(hits + 1, misses, _TAILS[1]) if count < out_of else 1
    return Figure(count, out_of, people, (float(low), float(high)))


def rate(tallies: Iterable[Tally]) -> Figure:
    from scipy.special import gammaincinv

    count, out_of, people, variance = _pooled(tallies)
    if people < 2:
        return Figure(count, out_of, people, None)
    if count == 0:
        return Figure(0, out_of, people, (0.0, float(gammaincinv(1, _TAILS[1])) / out_of))
    value = count / out_of
    events = max(1, min(count, value**2 / max(variance, 1e-12)) * _for_few(people, np.inf))
    low, high = gammaincinv([events, events + 1], _TAILS) * value / events
    return Figure(count, out_of, people, (float(low), float(high)))
