from dataclasses import replace

import pytest

from engine.events import State, Verdict
from engine.review.decisions import Choice, Review
from engine.wording.study import summary
from tests.support.screenings import decide, make_recording, make_screening, make_wave

RECORDING = make_recording(duration_s=1)
NAP = ((0.0, 310.0, State.AWAKE), (310.0, 360.0, State.DROWSY), (360.0, 600.0, State.ASLEEP))
AWAKE = ((0.0, 600.0, State.AWAKE),)
WEAKENS = "which weakens a quiet result"


def state_sentences(states, events=(), decisions=()):
    screening = replace(make_screening(events, recording=RECORDING), states=states)
    return summary(screening, Review(decisions)).states


def test_each_state_has_its_length_and_its_standing_discharges():
    spikes = [replace(make_wave(400.0 + n), state=State.ASLEEP) for n in range(5)]
    spikes.append(replace(make_wave(320.0), state=State.DROWSY))
    assert state_sentences(NAP, spikes, (decide(spikes[0], Choice.REJECTED),))[:2] == (
        "States: awake 5 min 10 s, drowsy 50 s, asleep 4 min.",
        "Likely discharges by state: awake none, drowsy 1, asleep 4 (1 per minute).",
    )


@pytest.mark.parametrize(
    ("verdict", "quiet"), [(Verdict.WICKET, True), (Verdict.UNCERTAIN, True), (Verdict.IED, False)]
)
def test_no_sleep_weakens_only_a_quiet_result(verdict, quiet):
    states = state_sentences(AWAKE, [make_wave(5.0, "T3", verdict)])[0]
    assert "No sleep was recorded" in states
    assert (WEAKENS in states) is quiet


def test_time_that_could_not_be_staged_may_hold_sleep():
    states = state_sentences(((0.0, 200.0, State.AWAKE), (200.0, 600.0, State.UNKNOWN)))[0]
    assert "state not known 6 min 40 s. No sleep was recognized" in states
