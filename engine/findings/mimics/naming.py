"""Let a rule name a wave only where the verifier agrees that it is no discharge."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.findings.mimics.kinds import BY_TIMING, Mimic
from engine.findings.mimics.pulses import name_pulses
from engine.findings.mimics.rules import likely_mimic, sleep_wave_names
from engine.findings.own_odds import OwnOdds
from engine.findings.weights import Weights

_BY_DEFINITION = (Mimic.BLINK, Mimic.SMALL_SHARP_SPIKE)


@dataclass(frozen=True)
class Names:
    sure: Ints
    """Each wave's `Mimic`. These neither give support to a focus nor get it."""
    unless_flagged: Ints
    """With those that fit a definition, or a rule at under even odds. A focus may yet get these flagged."""
    pulse_hz: Floats
    """The rate of those that keep time."""


def name_mimics(
    waves: Table,
    electrodes: tuple[str, ...],
    state: Ints,
    in_spindle: Bools,
    own: OwnOdds,
    weights: Weights,
) -> Names:
    """`state` holds places in `STATES`."""
    by_rule = likely_mimic(waves, electrodes, state, in_spindle, own.small_and_sharp)
    by_rule, pulse_hz = name_pulses(waves, by_rule)
    # What a definition takes from the odds must not make it sure of itself.
    doubted = own.total + weights.small_sharp_spike_odds * own.small_and_sharp < weights.mimic_odds
    of_sleep = sleep_wave_names(waves, electrodes, state)
    likelier = own.sleep_odds > np.maximum(waves["discharge_odds"], 0) - weights.mimic_odds
    sure = np.select(
        [
            np.isin(by_rule, BY_TIMING),
            (own.wicket_odds > np.maximum(waves["discharge_odds"], weights.wicket_odds)) & ~own.no_wicket,
            (of_sleep != Mimic.NONE) & likelier,
            doubted,
        ],
        # numpy 2.1 will not put a plain integer among bytes.
        [by_rule, np.uint8(Mimic.WICKET), of_sleep, by_rule],
        np.uint8(Mimic.NONE),
    )
    defined = (sure == Mimic.NONE) & (np.isin(by_rule, _BY_DEFINITION) | (own.total < 0))
    return Names(sure, np.where(defined, by_rule, sure), pulse_hz)
