"""What speaks for each wave by itself, given the state and the study's wickets but no look-alike."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.events import State
from engine.findings.mimics.rules import peaks_in, small_sharp_spikes
from engine.findings.weights import Weights
from engine.rhythms.states.timeline import STATES
from engine.waves.criteria import LONGEST_SPIKE_MS, SLOW_WAVE
from engine.waves.measures import RUN_WAVES, amplitude_uv, duration_ms

_LEAST_RUNS = 2
_RUNS_APART_S = 1.0
_SIZES = np.array([[20, 60, 200], [1, 3, 8], [1, 3, 8]], dtype=np.float32)
"""The least that counts, the usual and the most: of µV, then twice of times the background."""


@dataclass(frozen=True)
class OwnOdds:
    """The first four are terms of the wave's odds of being a discharge, against all else it could be."""

    shape: Floats
    """The verifier's own."""
    size: Floats
    wickets: Floats
    state: Floats
    wicket_odds: Floats
    """Against background, with the study weighed in; -inf where the wave cannot be a wicket."""
    no_wicket: Bools
    """Too brief, fast or large to be called a wicket, whatever the odds."""
    without_runs: Bools
    """It stands in no run, and the study has no wicket runs: only its shape could make it a wicket."""
    sleep_odds: Floats
    small_and_sharp: Bools
    """It fits the definition of a small sharp spike, which `state` counts against it."""

    @property
    def total(self) -> Floats:
        total: Floats = self.shape + self.size + self.wickets + self.state
        return total


def _may_be_wicket(waves: Table, electrodes: tuple[str, ...]) -> Bools:
    may: Bools = peaks_in(waves, electrodes, "temporal") & waves["negative"]
    return may


def sizes_of(waves: Table) -> Floats:
    """A row per wave, to be weighed by `Weights.size_odds`. All are 0 for a wave of the usual size."""
    least, usual, most = _SIZES.T
    sizes = np.column_stack([amplitude_uv(waves), waves["apex_times_background"], waves["times_background"]])
    logarithms: Floats = np.log(np.clip(sizes, least, most) / usual)
    return logarithms


def count_wicket_runs(waves: Table, electrodes: tuple[str, ...], weights: Weights) -> int:
    sure = waves["wicket_odds"] > np.maximum(waves["discharge_odds"], weights.wicket_run_odds)
    in_run = sure & _may_be_wicket(waves, electrodes) & (waves["rhythm_waves"] >= RUN_WAVES)
    return int((np.diff(waves["time_s"][in_run], prepend=-np.inf) > _RUNS_APART_S).sum())


def weigh_each(
    waves: Table,
    electrodes: tuple[str, ...],
    criteria: Bools,
    state: Ints,
    wicket_runs: int,
    weights: Weights,
) -> OwnOdds:
    """`state` holds places in `STATES`."""
    may_be_wicket, slow_wave = _may_be_wicket(waves, electrodes), criteria[:, SLOW_WAVE]
    elsewhere = np.float32(weights.wickets_elsewhere_odds) * (may_be_wicket & ~slow_wave)
    in_run = waves["rhythm_waves"] >= RUN_WAVES
    misfit = np.where(
        in_run, waves["rhythm_hz"] > weights.fastest_wicket_hz, duration_ms(waves) <= LONGEST_SPIKE_MS
    )
    misfit |= amplitude_uv(waves) > weights.largest_wicket_uv
    no_arch = misfit | (slow_wave & (waves["slow_wave_times_background"] >= weights.plain_slow_wave_times))
    own_wicket = waves["wicket_odds"] - np.float32(weights.no_arch_odds) * no_arch
    wicket = own_wicket + elsewhere * (wicket_runs >= _LEAST_RUNS)
    by_state = dict(zip((State.AWAKE, State.DROWSY, State.ASLEEP), weights.sleep_wave_odds, strict=True))
    sleep = (
        waves["sleep_odds"] + np.array([by_state.get(each, 0) for each in STATES], dtype=np.float32)[state]
    )

    def odds_given(wicket_odds: Floats, sleep_odds: Floats) -> Floats:
        odds: Floats = waves["discharge_odds"] - np.logaddexp(0, np.logaddexp(wicket_odds, sleep_odds))
        return odds

    shape, with_wickets = odds_given(own_wicket, waves["sleep_odds"]), odds_given(wicket, waves["sleep_odds"])
    small = small_sharp_spikes(waves, electrodes, slow_wave, state)
    return OwnOdds(
        shape=shape,
        size=sizes_of(waves) @ np.array(weights.size_odds, dtype=np.float32),
        wickets=with_wickets - shape,
        state=odds_given(wicket, sleep) - with_wickets - np.float32(weights.small_sharp_spike_odds) * small,
        wicket_odds=np.where(may_be_wicket, wicket, -np.inf),
        no_wicket=misfit,
        without_runs=~in_run & (wicket_runs < _LEAST_RUNS),
        sleep_odds=sleep,
        small_and_sharp=small,
    )
