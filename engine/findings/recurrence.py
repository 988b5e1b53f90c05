"""Discharges repeat with one shape and field, so a wave's look-alikes bear on it. Support is in log-odds.

Each wave is compared with a fixed number of others, so neither the work nor the support grows with the
length of the study.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.waves.table import SIGNATURE_SAMPLES, unit_signatures

_OWN_COMPLEX_S = 0.3
_BATCH = 2048

_WITNESSES = 256
_LOOK_ALIKE = 0.5
_WHITENING_FLOOR = 2.0

_NEIGHBOURS = 128
_NEIGHBOUR_ODDS = -4.0
_NEARBY_S = 300.0
_FLURRY_S = 5.0
_FLURRY_WEIGHT = 0.4
_ROUNDS = 3
_EVEN_ODDS = 3.0
_GAIN = 5.0
_MOST_SUPPORT = 7.0


def _weights(likeness: Floats, from_s: Floats, to_s: Floats, none: float, full: float) -> Floats:
    weights: Floats = np.clip((likeness - none) / (full - none), 0, 1) ** 2
    weights[np.abs(from_s[:, None] - to_s) < _OWN_COMPLEX_S] = 0
    return weights


@dataclass(frozen=True)
class Witnesses:
    """The study's strongest waves, wherever they lie."""

    times_s: Floats
    odds: Floats
    signatures: Floats
    whitening: Floats
    """Plays down the fields that the study's background has all the time."""


def call_witnesses(waves: Table, odds: Floats) -> Witnesses:
    sample = unit_signatures(waves[:: 1 + len(waves) // _BATCH])
    sample = sample.reshape(len(sample), sample.shape[1] // SIGNATURE_SAMPLES, SIGNATURE_SAMPLES)
    power, fields = np.linalg.eigh(np.tensordot(sample, sample, axes=([0, 2], [0, 2])))
    whitening = fields / np.sqrt(power + _WHITENING_FLOOR * power.mean() + 1e-6) @ fields.T
    chosen = np.flatnonzero(odds > 0)
    chosen = chosen[np.argsort(-odds[chosen], kind="stable")[:_WITNESSES]]
    return Witnesses(
        waves["time_s"][chosen], odds[chosen], unit_signatures(waves[chosen], whitening), whitening
    )


def study_support(waves: Table, witnesses: Witnesses) -> tuple[Floats, Ints]:
    """From close look-alikes anywhere, by their mean strength; and how many there are."""
    support, count = np.zeros(len(waves)), np.zeros(len(waves), dtype=int)
    for start in range(0, len(waves), _BATCH):
        batch = slice(start, start + _BATCH)
        likeness = unit_signatures(waves[batch], witnesses.whitening) @ witnesses.signatures.T
        weights = _weights(likeness, waves["time_s"][batch], witnesses.times_s, 0.35, 0.7)
        support[batch] = weights @ np.minimum(witnesses.odds, 9) / (weights.sum(axis=1) + 1)
        count[batch] = ((likeness >= _LOOK_ALIKE) & (weights > 0)).sum(axis=1)
    return support, count


def nearby_support(waves: Table, odds: Floats, may_recur: Bools) -> Floats:
    """From rougher look-alikes within minutes, passed on so that an active focus lifts its faint waves.

    A shape that is mostly seen in runs or in mimics gets little, even where it stands alone.
    """
    support, rows = np.zeros(len(waves)), np.flatnonzero(odds > _NEIGHBOUR_ODDS)
    for start in range(0, len(rows), _NEIGHBOURS):
        first = max(start - _NEIGHBOURS, 0)
        chosen = rows[first : start + 2 * _NEIGHBOURS]
        around = waves[chosen]
        signatures, times_s = unit_signatures(around), (around["time_s"] - around["time_s"][0]).astype("f4")
        weights = _weights(signatures @ signatures.T, times_s, times_s, 0.15, 0.75)
        apart_s = np.abs(times_s[:, None] - times_s)
        # Discharges also come in flurries of varied shape, as in hypsarrhythmia and periodic patterns.
        weights[(apart_s >= _OWN_COMPLEX_S) & (apart_s < _FLURRY_S)] += _FLURRY_WEIGHT
        weights *= apart_s < _NEARBY_S
        alone, company = may_recur[chosen].astype(np.float32), weights.sum(axis=1) + 0.3
        trust, lift = alone * ((weights @ alone + 0.3) / company) ** 2, np.zeros_like(alone)
        for _ in range(_ROUNDS):
            believed = weights @ (alone / (1 + np.exp((_EVEN_ODDS - odds[chosen] - lift) / 1.5)))
            lift = trust * np.minimum(_GAIN * np.log1p(believed) * np.sqrt(believed / company), _MOST_SUPPORT)
        support[rows[start : start + _NEIGHBOURS]] = lift[start - first :][:_NEIGHBOURS]
    return support
