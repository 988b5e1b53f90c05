"""Artifacts that show only in how they repeat: a heartbeat where no ECG was recorded, and a stimulator.

Periodic discharges repeat too, but they are broader or larger, and have a slow wave.
"""

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.findings.mimics.kinds import Mimic
from engine.findings.mimics.trains import Trains, find_trains
from engine.waves.measures import amplitude_uv, duration_ms
from engine.waves.signatures import likeness_to, unit_signatures

_HEART_HZ = (0.65, 2.4)
_TYPICAL = 500
_FEWEST_REGULAR = 4
_LEAST_REGULAR_SHARE = 0.15


def name_pulses(waves: Table, mimic: Ints) -> tuple[Ints, Floats]:
    """`mimic` with these artifacts named too, and their rates."""
    trains, named, rate_hz = find_trains(waves), mimic.copy(), np.zeros(len(waves))
    own_hz = np.where(np.isfinite(trains.spread_s), 1 / np.maximum(trains.interval_s, 1e-3), 0)
    beats = _beats(waves, trains)
    # A spindle's waves are as brief and as regular as a machine's.
    machine = _machine(waves, trains) & ~beats & (mimic != Mimic.SPINDLE)
    for kind, regular in ((Mimic.STIMULATOR, machine), (Mimic.PULSE_TRAIN, beats)):
        if regular.sum() >= _FEWEST_REGULAR:
            pulses = regular | _like(waves, waves[np.flatnonzero(regular)[:_TYPICAL]], kind)
            # Among many discharges a few fall into step by chance; a heart or a machine never stops.
            if regular.sum() >= _LEAST_REGULAR_SHARE * pulses.sum():
                pulses &= mimic != Mimic.HEARTBEAT
                named[pulses], rate_hz[pulses] = kind, np.median(own_hz[regular])
    return named, rate_hz


def _beats(waves: Table, trains: Trains) -> Bools:
    total_ms, (slowest_hz, fastest_hz) = trains.typical(duration_ms(waves)), _HEART_HZ
    paced = (trains.interval_s * slowest_hz <= 1) & (trains.interval_s * fastest_hz >= 1)
    chained = paced & (trains.spread_s < 0.18 * trains.interval_s)
    chained &= trains.typical(waves["slow_wave_share"]) < 0.35
    small = (total_ms <= 75) & (trains.typical(amplitude_uv(waves)) < 90)
    beats: Bools = chained & (small | ((trains.typical(waves["mirror_share"]) < -0.45) & (total_ms <= 100)))
    return beats


def _machine(waves: Table, trains: Trains) -> Bools:
    exact: Bools = (trains.spread_s <= 0.01) & (trains.typical(duration_ms(waves)) <= 50)
    exact &= trains.typical(waves["slow_wave_times_background"]) < 1.8
    return exact


def _like(waves: Table, pulses: Table, kind: Mimic) -> Bools:
    """Many pulses form no train. A discharge of like field is larger or broader than they are."""
    shape = unit_signatures(pulses).mean(axis=0)
    alike: Bools = likeness_to(waves, shape[None] / np.linalg.norm(shape)) >= 0.5
    if kind is Mimic.STIMULATOR:
        # Its pulse can be too brief to outweigh the background in a signature.
        alike |= waves["channel"] == np.bincount(pulses["channel"]).argmax()
    alike &= amplitude_uv(waves) <= 1.6 * np.median(amplitude_uv(pulses))
    alike &= duration_ms(waves) <= 1.5 * np.median(duration_ms(pulses)) + 10
    return alike
