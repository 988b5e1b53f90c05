"""Name what a wave is when it is no discharge: an artifact by its cause, or a benign variant."""

from enum import IntEnum
from itertools import permutations

import numpy as np

from engine.arrays import Bools, Ints, Table
from engine.events import Verdict
from engine.recording.electrodes import ELECTRODES
from engine.waves.field import roughness
from engine.waves.measures import amplitude_uv, duration_ms

_HEARTBEAT_SHARE = 0.5
_PHASES_S = 0.15


class Mimic(IntEnum):
    NONE = 0
    HEARTBEAT = 1
    PULSE_TRAIN = 2
    STIMULATOR = 3
    BLINK = 4
    LATERAL_RECTUS = 5
    MUSCLE = 6
    POP = 7
    MOVEMENT = 8
    WICKET = 9
    MU = 10
    ALPHA = 11
    TEMPORAL_THETA = 12
    OCCIPITAL_POSITIVE = 13
    VERTEX = 14

    @property
    def verdict(self) -> Verdict:
        if self is Mimic.WICKET:
            return Verdict.WICKET
        return Verdict.ARTIFACT if self < Mimic.WICKET else Verdict.BENIGN

    @property
    def pattern(self) -> str:
        return _PATTERNS[self]


RHYTHMS = (Mimic.MU, Mimic.ALPHA, Mimic.TEMPORAL_THETA)
"""These go on beside other waves, so they explain none of them."""
_PATTERNS = {
    Mimic.HEARTBEAT: "ECG artifact",
    Mimic.PULSE_TRAIN: "ECG artifact",
    Mimic.STIMULATOR: "stimulator pulse",
    Mimic.BLINK: "blink",
    Mimic.LATERAL_RECTUS: "lateral rectus spike",
    Mimic.MUSCLE: "muscle spike",
    Mimic.POP: "electrode pop",
    Mimic.MOVEMENT: "movement artifact",
    Mimic.WICKET: "wicket",
    Mimic.MU: "mu wave",
    Mimic.ALPHA: "sharp alpha wave",
    Mimic.TEMPORAL_THETA: "rhythmic temporal theta wave",
    Mimic.OCCIPITAL_POSITIVE: "lambda or POSTS wave",
    Mimic.VERTEX: "vertex wave",
}


def peaks_in(waves: Table, electrodes: tuple[str, ...], *places: str) -> Bools:
    """Whether each wave is largest at one of these electrodes, regions or lobes."""
    names = ({name, ELECTRODES[name].region, ELECTRODES[name].lobe} for name in electrodes)
    chosen: Bools = np.array([not own.isdisjoint(places) for own in names])[waves["channel"]]
    return chosen


def likely_mimic(waves: Table, electrodes: tuple[str, ...]) -> Ints:
    """The `Mimic` that each wave's own measures fit; the first rule that holds names it."""
    total_ms, negative, times = duration_ms(waves), waves["negative"], waves["times_background"]
    run_waves, run_hz = waves["rhythm_waves"], waves["rhythm_hz"]
    in_muscle = (waves["muscle_share"] >= 0.4) | (waves["muscle_around_share"] >= 0.22)
    eyes_move, both_sides = waves["eye_step_share"] >= 0.6, waves["mirror_share"] >= 0.5

    def at(*places: str) -> Bools:
        return peaks_in(waves, electrodes, *places)

    posterior = at("occipital", "parietal", "posterior temporal")
    rules = {
        Mimic.HEARTBEAT: [waves["heartbeat_share"] >= _HEARTBEAT_SHARE],
        Mimic.BLINK: [~negative, at("frontopolar"), total_ms >= 140, amplitude_uv(waves) >= 40],
        Mimic.LATERAL_RECTUS: [negative, at("anterior temporal"), total_ms < 70, eyes_move],
        Mimic.MUSCLE: [total_ms < 75, in_muscle],
        Mimic.POP: [waves["neighbour_share"] < 0.13],
        Mimic.MOVEMENT: [roughness(waves) >= 0.9, times >= 3],
        Mimic.MU: [negative, at("central"), ~at("Cz"), run_waves >= 3, run_hz >= 7],
        Mimic.ALPHA: [posterior, run_waves >= 3, run_hz >= 7.5],
        Mimic.TEMPORAL_THETA: [negative, at("temporal"), run_waves >= 8, run_hz < 7],
        Mimic.OCCIPITAL_POSITIVE: [~negative, at("occipital"), both_sides, total_ms >= 80, run_waves == 0],
        Mimic.VERTEX: [negative, at("Cz"), total_ms >= 100, run_waves < 2, times >= 2],
    }
    fits = [np.all(signs, axis=0) for signs in rules.values()]
    return np.select(fits, list(rules), Mimic.NONE).astype(np.uint8)


def lesser_phases(waves: Table, mimic: Ints) -> Bools:
    """The waves that are only the undershoot or the far pole of a larger, named mimic."""
    times_s, size_uv, lesser = waves["time_s"], amplitude_uv(waves), np.zeros(len(waves), dtype=bool)
    hiding = (mimic != Mimic.NONE) & ~np.isin(mimic, RHYTHMS)
    for step in (1, 2, 3):
        together = times_s[step:] - times_s[:-step] <= _PHASES_S
        for own, other in permutations((slice(step, None), slice(None, -step))):
            lesser[own] |= together & hiding[other] & (size_uv[other] >= 0.9 * size_uv[own])
    lesser &= mimic == Mimic.NONE
    return lesser
