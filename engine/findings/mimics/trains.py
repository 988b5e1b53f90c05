"""Chains of like candidates, which give away a stimulator, or a heartbeat where no ECG was recorded."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, Table
from engine.waves.signatures import unit_signatures

_REACH = 10
_LIKENESS = 0.45
_INTERVALS = 4
_INTERVALS_S = (0.09, 2.6)
_BATCH = 8192


@dataclass(frozen=True)
class Trains:
    """For each wave, the most regular five like waves in a row that it is one of."""

    members: Ints
    """(wave, 5)."""
    interval_s: Floats
    spread_s: Floats
    """The longest interval less the shortest; infinite where the wave is in no train."""

    def typical(self, values: Floats) -> Floats:
        """The median of a measure over each wave's train."""
        middle: Floats = np.sort(values[self.members], axis=1)[:, _INTERVALS // 2]
        return middle


def _next_alike(waves: Table) -> Ints:
    """The first later wave that is about as like this one as any near it; its own index if there is none."""
    following = np.arange(len(waves))
    for start in range(0, len(waves), _BATCH):
        batch = waves[start : start + _BATCH + _REACH]
        signatures, likeness = unit_signatures(batch), np.zeros((len(batch), _REACH))
        for step in range(1, min(_REACH + 1, len(batch))):
            apart_s = batch["time_s"][step:] - batch["time_s"][:-step]
            within = (apart_s >= _INTERVALS_S[0]) & (apart_s <= _INTERVALS_S[1])
            likeness[:-step, step - 1] = np.einsum("wd,wd->w", signatures[step:], signatures[:-step]) * within
        alike = likeness >= np.maximum(_LIKENESS, 0.8 * likeness.max(axis=1, keepdims=True))
        following[start : start + _BATCH] += np.where(alike.any(axis=1), 1 + alike.argmax(axis=1), 0)[:_BATCH]
    return following


def _intervals(times_s: Floats) -> tuple[Floats, Floats]:
    """The mean and the spread of each row's intervals. One interval may hold a wave that was missed."""
    intervals_s = np.sort(np.diff(times_s, axis=1), axis=1)
    intervals_s[:, -1] /= np.where(intervals_s[:, -1] > 1.5 * intervals_s[:, 1], 2, 1)
    return intervals_s.mean(axis=1), np.ptp(intervals_s, axis=1)


def find_trains(waves: Table) -> Trains:
    following = _next_alike(waves)
    chain: list[Ints] = [np.arange(len(waves))]
    for _ in range(_INTERVALS):
        chain.append(following[chain[-1]])
    whole = np.column_stack(chain)[chain[-1] != chain[-2]]
    interval_s, spread_s = _intervals(waves["time_s"][whole])
    whole = whole[np.argsort(-spread_s / interval_s, kind="stable")]
    best = np.full(len(waves), -1)
    np.maximum.at(best, whole, np.arange(len(whole))[:, None])
    members = np.repeat(chain[0][:, None], _INTERVALS + 1, axis=1)
    members[best >= 0] = whole[best[best >= 0]]
    interval_s, spread_s = _intervals(waves["time_s"][members])
    return Trains(members, interval_s, np.where(best >= 0, spread_s, np.inf))
