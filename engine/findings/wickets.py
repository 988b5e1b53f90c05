"""Wicket or discharge: the verifier's odds on a temporal wave, weighed with the study's wicket runs."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Table

_LEAST_ODDS = 2.5
_RUN_ODDS = 4.5
_COMPANY_ODDS = 2.0
_SLOW_WAVE_ODDS = 3.0
_STRIKING_ODDS = 7.5
_CLEAR_MARGIN = 4.5


@dataclass(frozen=True)
class WicketEvidence:
    odds: Floats
    """Against the wave's being background, as are the discharge odds."""
    likely: Bools
    conflicting: Bools
    """Surely one or the other, and a discharge by too little to say. Such a wave is uncertain."""


def count_runs(waves: Table, temporal: Bools) -> int:
    in_run = temporal & (waves["wicket_odds"] > _RUN_ODDS) & (waves["rhythm_waves"] >= 2)
    return int((np.diff(waves["time_s"][in_run], prepend=-np.inf) > 1).sum())


def weigh_wickets(waves: Table, temporal: Bools, slow_wave: Bools, runs: int) -> WicketEvidence:
    # Where a study has wicket runs, a lone arch with no slow wave is the likelier to be a fragment of one.
    fragment = (runs >= 2) & temporal & ~slow_wave
    plain_slow_wave = slow_wave & (waves["slow_wave_times_background"] >= 2.2) & (waves["rhythm_waves"] < 2)
    plain_slow_wave &= waves["slow_wave_share"] >= 0.3
    odds = (
        waves["wicket_odds"]
        + np.float32(_COMPANY_ODDS) * fragment
        - np.float32(_SLOW_WAVE_ODDS) * plain_slow_wave
    )
    likely = temporal & (odds > np.maximum(waves["discharge_odds"], _LEAST_ODDS))
    close = (
        (np.maximum(waves["discharge_odds"], waves["wicket_odds"]) > _STRIKING_ODDS)
        & temporal
        & (waves["discharge_odds"] - odds < _CLEAR_MARGIN)
    )
    return WicketEvidence(odds, likely, close & ~likely)
