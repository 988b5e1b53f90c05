"""The waves of normal sleep are named, and a discharge among them is still found."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Settings, Verdict
from engine.events import State
from engine.pipeline.concluding import conclude
from engine.pipeline.survey import survey
from engine.rhythms.states.timeline import States
from engine.simulation import sleep_waves
from engine.simulation.background import waking_background
from tests.support.studies import RATE_HZ, Simulated, near
from tools.simulation import variants

TIMES_S = tuple(range(6, 60, 7))


def sleeper(seed=0):
    study = Simulated(64, seed)
    study.eeg_uv = waking_background(study.rng, study.scalp, RATE_HZ, 64, 3, 0)
    return study.add(variants.sleeping_activity(study.rng, study.scalp, RATE_HZ, 64), 0, 4)


def screened(study, state):
    recording = study.recording()
    states = States(((0.0, 64.0, state),), tuple((t - 1, t + 1) for t in TIMES_S))
    return conclude(recording, Settings(), replace(survey(recording, Settings(), jobs=1), states=states))


@pytest.mark.parametrize(
    ("make", "size_uv", "state", "pattern"),
    [
        (sleep_waves.vertex_wave, 110, State.ASLEEP, "vertex wave"),
        (sleep_waves.vertex_wave, 110, State.DROWSY, "vertex wave"),
        (sleep_waves.k_complex, 220, State.ASLEEP, "K-complex"),
        (sleep_waves.spindle, 70, State.ASLEEP, "sleep spindle"),
        (variants.occipital_transient, 90, State.ASLEEP, "POSTS"),
        (variants.occipital_transient, 90, State.AWAKE, "lambda wave"),
        (variants.small_sharp_spike, 30, State.DROWSY, "small sharp spike"),
        (lambda *on: variants.positive_burst(*on, 14), 60, State.DROWSY, "14 and 6 Hz burst"),
        (lambda *on: variants.temporal_theta(*on, 3), 80, State.DROWSY, "rhythmic mid-temporal theta"),
    ],
)
def test_a_normal_wave_is_named_and_not_flagged(make, size_uv, state, pattern):
    study = sleeper()
    for time_s in TIMES_S:
        study.add(make(study.rng, study.scalp, RATE_HZ), time_s, size_uv)
    found = screened(study, state)
    assert found.flagged == () and "blink" not in {event.pattern for event in found.events}
    named = [any(event.pattern == pattern for event in near(found.events, t, 1.5)) for t in TIMES_S]
    assert np.mean(named) >= 0.5


@pytest.mark.parametrize("channel", ["T4", "C3", "F4"])
def test_a_discharge_in_sleep_is_an_ied(channel):
    found = screened(sleeper().spikes(channel, (10, 30, 50), 140), State.ASLEEP)
    assert [(e.verdict, e.channel, e.state) for e in found.flagged] == [
        (Verdict.IED, channel, State.ASLEEP)
    ] * 3
