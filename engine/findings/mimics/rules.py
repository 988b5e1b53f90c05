"""Name what a wave is when it is no discharge: an artifact by its cause, or a normal wave.

These rules give names and never take a flag away. Their limits follow the IFCN glossary (Kane et al. 2017)
where it has one, and are otherwise our choice.
"""

from itertools import permutations

import numpy as np

from engine.arrays import Bools, Ints, Table
from engine.events import State
from engine.findings.mimics.kinds import RHYTHMS, Mimic
from engine.recording.electrodes import ELECTRODES
from engine.rhythms.states.timeline import STATES
from engine.waves.criteria import MOSTLY_HEARTBEAT_SHARE
from engine.waves.field import in_muscle, roughness
from engine.waves.measures import RUN_WAVES, amplitude_uv, duration_ms

_PHASES_S = 0.15
_MISLEADING_TIMES, _MISLEADING_ODDS = 3.0, -1.0
"""A mimic is listed only if it could mislead: it stands out so far, or the verifier saw this much in it."""
_K_COMPLEX_MS, _K_COMPLEX_UV = 250, 50
_SPINDLE_HZ = (10.5, 16.5)
_FASTEST_VERTEX_HZ = 5
"""Vertex waves may come in a short train; a faster run is a rhythm."""
_FRONTAL_K_COMPLEX_MS = 170
"""Only the sharp phase is measured. A K-complex is largest frontally, and a vertex wave centrally."""
_REFERENCE_STEP_SHARE = 0.85
"""Under one in a hundred of the discharges in training have so even a field."""


def peaks_in(waves: Table, electrodes: tuple[str, ...], *places: str) -> Bools:
    """Whether each wave is largest at one of these electrodes, regions or lobes."""
    names = ({name, ELECTRODES[name].region, ELECTRODES[name].lobe} for name in electrodes)
    chosen: Bools = np.array([not own.isdisjoint(places) for own in names])[waves["channel"]]
    return chosen


def _in_state(state: Ints, *states: State) -> Bools:
    return np.isin(state, [STATES.index(each) for each in states])


def small_sharp_spikes(waves: Table, electrodes: tuple[str, ...], slow_wave: Bools, state: Ints) -> Bools:
    """Under 50 µV and about 50 ms, temporal, with no slow wave, in drowsiness or sleep."""
    small = (amplitude_uv(waves) < 50) & (duration_ms(waves) <= 65) & ~slow_wave
    small &= (waves["rhythm_waves"] < RUN_WAVES) & (waves["neighbour_share"] >= 0.3)
    fits: Bools = (
        small & peaks_in(waves, electrodes, "temporal") & _in_state(state, State.DROWSY, State.ASLEEP)
    )
    return fits


def sleep_wave_names(waves: Table, electrodes: tuple[str, ...], state: Ints) -> Ints:
    """What each wave is called if the verifier takes it for a vertex wave or a K-complex."""
    near_midline = peaks_in(waves, electrodes, "frontal", "central", "parietal")
    fits = near_midline & _in_state(state, State.DROWSY, State.ASLEEP) & (waves["times_background"] >= 2)
    fits &= (waves["rhythm_waves"] < RUN_WAVES) | (waves["rhythm_hz"] < _FASTEST_VERTEX_HZ)
    slow = (
        (duration_ms(waves) >= _K_COMPLEX_MS)
        | ((duration_ms(waves) >= _FRONTAL_K_COMPLEX_MS) & peaks_in(waves, electrodes, "frontal"))
        | ~waves["negative"]
        | peaks_in(waves, electrodes, "frontopolar")
    )
    slow &= _in_state(state, State.ASLEEP) & (amplitude_uv(waves) >= _K_COMPLEX_UV)
    sharp = waves["negative"] & ~peaks_in(waves, electrodes, "frontopolar") & (duration_ms(waves) >= 70)
    return np.select([fits & slow, fits & sharp], [Mimic.K_COMPLEX, Mimic.VERTEX], Mimic.NONE).astype(
        np.uint8
    )


def likely_mimic(
    waves: Table, electrodes: tuple[str, ...], state: Ints, in_spindle: Bools, small_and_sharp: Bools
) -> Ints:
    """The `Mimic` that each wave's own measures fit; the first rule that holds names it."""
    total_ms, negative, times = duration_ms(waves), waves["negative"], waves["times_background"]
    run_waves, run_hz = waves["rhythm_waves"], waves["rhythm_hz"]
    # The field is read in the sharp band, where a blunt wave has too little to show one.
    patchy = (roughness(waves) >= 0.9) & (waves["apex_times_background"] >= 2) & (times >= 3)
    sideways = peaks_in(waves, electrodes, "anterior temporal") & (waves["mirror_share"] < -0.3)
    eyes_move, both_sides = waves["eye_step_share"] >= 0.6, waves["mirror_share"] >= 0.5
    asleep, dozing = _in_state(state, State.ASLEEP), _in_state(state, State.DROWSY, State.ASLEEP)

    def at(*places: str) -> Bools:
        return peaks_in(waves, electrodes, *places)

    def run_of(least: int, slowest_hz: float, fastest_hz: float) -> Bools:
        within: Bools = (run_waves >= least) & (run_hz >= slowest_hz) & (run_hz <= fastest_hz)
        return within

    posterior = at("occipital", "parietal", "posterior temporal")
    triangle = ~negative & at("occipital") & both_sides & (total_ms >= 80) & ~run_of(1, 6.5, 99)
    rules = {
        Mimic.BLINK: [~negative, at("frontopolar"), total_ms >= 140, amplitude_uv(waves) >= 40, ~asleep],
        Mimic.LATERAL_RECTUS: [negative, at("anterior temporal"), total_ms < 70, eyes_move, ~asleep],
        Mimic.SPINDLE: [in_spindle, run_of(3, *_SPINDLE_HZ), at("frontal", "central", "parietal")],
        Mimic.POSITIVE_BURST: [
            ~negative,
            at("posterior temporal"),
            dozing,
            run_of(4, 13, 17) | run_of(3, 5, 7),
        ],
        Mimic.REFERENCE: [waves["step_share"] >= _REFERENCE_STEP_SHARE],
        Mimic.MUSCLE: [total_ms < 75, in_muscle(waves) | patchy & (total_ms < 45)],
        Mimic.SMALL_SHARP_SPIKE: [small_and_sharp],
        Mimic.POP: [waves["neighbour_share"] < 0.13],
        Mimic.MOVEMENT: [patchy, ~sideways],
        Mimic.MU: [negative, at("central"), ~at("Cz"), run_of(3, 7, 13), ~asleep],
        Mimic.ALPHA: [posterior, run_of(3, 7.5, 13), ~asleep],
        Mimic.TEMPORAL_THETA: [negative, at("temporal"), run_of(8, 4, 7), ~asleep],
        Mimic.POSTS: [triangle, dozing],
        Mimic.LAMBDA: [triangle, _in_state(state, State.AWAKE)],
    }
    fits = [np.all(signs, axis=0) for signs in rules.values()]
    mimic = np.select(fits, list(rules), Mimic.NONE).astype(np.uint8)
    # The waves of a run are one another's background, so a rhythm need not stand out from it as far.
    stands_out = times >= np.where(
        np.isin(mimic, (Mimic.SPINDLE, Mimic.POSITIVE_BURST)), 2, _MISLEADING_TIMES
    )
    stands_out |= (mimic == Mimic.SMALL_SHARP_SPIKE) & (waves["apex_times_background"] >= _MISLEADING_TIMES)
    misleading = stands_out | (waves["discharge_odds"] > _MISLEADING_ODDS)
    mimic[~misleading] = Mimic.NONE
    mimic[waves["heartbeat_share"] >= MOSTLY_HEARTBEAT_SHARE] = Mimic.HEARTBEAT
    return mimic


def lesser_phases(waves: Table, mimic: Ints, doubtful: Bools) -> Bools:
    """The `doubtful` waves that are only the undershoot or the far pole of a larger, named mimic."""
    times_s, size_uv, lesser = waves["time_s"], amplitude_uv(waves), np.zeros(len(waves), dtype=bool)
    hiding = (mimic != Mimic.NONE) & ~np.isin(mimic, RHYTHMS)
    for step in (1, 2, 3):
        together = times_s[step:] - times_s[:-step] <= _PHASES_S
        for own, other in permutations((slice(step, None), slice(None, -step))):
            lesser[own] |= together & hiding[other] & (size_uv[other] >= 0.9 * size_uv[own])
    lesser &= (mimic == Mimic.NONE) & doubtful
    return lesser
