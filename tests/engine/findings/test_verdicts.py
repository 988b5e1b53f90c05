"""Verdicts on simulated studies, by the kind of case."""

import numpy as np
import pytest

from engine import Verdict, explain, screen
from engine.recording.electrodes import TEN_TWENTY
from engine.simulation import artifacts
from engine.simulation.shapes import Pattern, arches, hump, times_s
from tests.support.studies import RATE_HZ, Simulated, near


def patterns(found):
    return {event.pattern for event in found.events}


@pytest.mark.parametrize("channel", ["F7", "T4", "T5", "C3", "F4", "O2"])
def test_a_lone_clear_discharge_is_an_ied_at_its_own_place(channel):
    found = screen(Simulated().spikes(channel, [20], 150).recording())
    assert [(round(e.time_s, 1), e.channel, e.verdict) for e in found.flagged] == [(20, channel, Verdict.IED)]
    assert "like a discharge's" in found.flagged[0].reasons[0] and found.flagged[0].evidence.wave.slow_wave_s


@pytest.mark.parametrize("seed", range(4))
def test_plain_background_flags_nothing(seed):
    assert screen(Simulated(90, seed).recording()).flagged == ()


def test_wickets_and_discharges_at_one_electrode_are_told_apart():
    study = Simulated(60).spikes("T3", (8, 31, 52)).wickets("T3", (3, 14, 40), 8).wickets("T3", (22, 46), 1)
    found = screen(study.recording())
    assert [(round(event.time_s), event.verdict) for event in found.flagged] == [
        (t, Verdict.IED) for t in (8, 31, 52)
    ]
    for time_s in (22, 46):
        (lone,) = near(found.events, time_s)
        assert lone.verdict is Verdict.WICKET and "the study has 3 wicket runs" in lone.reasons


def test_a_wicket_run_is_few_events():
    found = screen(Simulated().wickets("T4", [20], 7).recording())
    assert [event.verdict for event in near(found.events, 20, 1)] in ([Verdict.WICKET], [Verdict.WICKET] * 2)


def alone_and_recurring(size_uv):
    studies = (
        Simulated().spikes("F8", [20], size_uv).spikes("F8", others_s) for others_s in ([], [5, 11, 33])
    )
    return (explain(screen(study.recording()), 20, "F8") for study in studies)


def test_look_alikes_raise_a_faint_discharge():
    alone, recurring = alone_and_recurring(55)
    assert recurring.score > alone.score + 0.1
    assert recurring.verdict.flagged and not alone.verdict.flagged
    assert any("recurs" in reason for reason in set(recurring.reasons) - set(alone.reasons))


def test_look_alikes_do_not_flag_a_wave_that_is_lost_in_the_background():
    alone, recurring = alone_and_recurring(42)
    assert recurring.ifcn <= 1 and recurring.score > alone.score
    assert not recurring.verdict.flagged


def with_heartbeat(size_uv, *, recorded):
    study = Simulated(60)
    beats = artifacts.heartbeats(study.rng, RATE_HZ, 60)
    study.eeg_uv += np.outer(artifacts.heart_field(study.rng, study.scalp), size_uv * beats.signal[0])
    study.ecg_uv = 800 * beats.signal[0] if recorded else None
    return study, beats.peaks_s


@pytest.mark.parametrize("recorded", [True, False])
@pytest.mark.parametrize("size_uv", [25, 40, 60, 90])
def test_the_heartbeat_is_not_flagged_and_is_named_where_it_stands_out(size_uv, recorded):
    found = screen(with_heartbeat(size_uv, recorded=recorded)[0].recording())
    assert found.flagged == ()
    assert size_uv < 60 or "ECG artifact" in patterns(found)


def test_a_discharge_that_falls_on_a_qrs_is_still_flagged():
    study, beats_s = with_heartbeat(15, recorded=True)
    found = screen(study.spikes("T4", [beats_s[20]]).recording())
    assert [event.channel for event in near(found.flagged, beats_s[20])] == ["T4"]


def test_frequent_small_spikes_are_not_taken_for_a_heartbeat_when_a_few_fall_into_step():
    study = Simulated(240)
    times_s = np.r_[np.arange(3, 8), 9 + np.cumsum(study.rng.uniform(1.2, 4, 80))]
    found = screen(study.spikes("T4", times_s, 65, rise_s=0.02, fall_s=0.03, slow_wave=0.2).recording())
    assert "ECG artifact" not in patterns(found)
    assert len(found.flagged) >= 0.8 * len(times_s)


def test_a_stimulator_is_an_artifact():
    study, time_s = Simulated(), times_s(20, RATE_HZ)
    study.add(
        Pattern(np.outer(study.field("C3", 40), -hump((time_s + 0.2) % 0.4 - 0.2, 0.012, 0.015)), ()), 10, 130
    )
    found = screen(study.recording())
    assert found.flagged == () and "stimulator pulse" in patterns(found)


def _pop(study):
    return Pattern(
        np.outer(np.equal(TEN_TWENTY, "C4"), -hump(times_s(1, RATE_HZ) - 0.3, 0.01, 0.2, 1)), (0.3,)
    )


def _lateral_rectus(study):
    time_s, left, right = times_s(1.5, RATE_HZ) - 0.3, study.field("F7", 25), study.field("F8", 25)
    step = (time_s > 0.02) * hump(np.maximum(time_s, 0), 1, 1)
    return Pattern(np.outer(left - right, step) - np.outer(left, hump(time_s, 0.015, 0.015)), (0.3,))


def _jolt(study):
    each_lead = study.rng.choice([-1, 1], len(TEN_TWENTY)) * study.rng.uniform(0.3, 1, len(TEN_TWENTY))
    return Pattern(np.outer(each_lead, hump(times_s(1, RATE_HZ) - 0.3, 0.04, 0.08)), (0.3,))


def _ear_lead(study):
    """Shaped like a sharp wave, but of one size at every electrode that is read against the left ear."""
    time_s = times_s(1.5, RATE_HZ) - 0.3
    wave = (
        0.4 * hump(time_s - 0.07, 0.04, 0.08) - hump(time_s, 0.04, 0.06) - 0.4 * hump(time_s - 0.3, 0.15, 0.2)
    )
    return Pattern(np.outer([name[-1] in "1357" for name in TEN_TWENTY], wave), (0.3,))


def _mu(study):
    time_s = times_s(1.5, RATE_HZ)
    return Pattern(
        np.outer(study.field("C3", 28), arches(10 * time_s, 1.5) * np.hanning(len(time_s))), (0.75,)
    )


@pytest.mark.parametrize(
    ("make", "pattern"),
    [
        (lambda s: artifacts.blink(s.rng, artifacts.blink_field(s.rng, s.scalp), RATE_HZ), "blink"),
        (lambda s: artifacts.muscle(s.rng, s.scalp, RATE_HZ, 1), "muscle spike"),
        (_jolt, "movement artifact"),
        (_pop, "electrode pop"),
        (_lateral_rectus, "lateral rectus spike"),
        (_mu, "mu wave"),
        (_ear_lead, "reference artifact"),
    ],
)
def test_a_mimic_is_named_and_not_flagged(make, pattern):
    study = Simulated()
    for time_s in (6, 13, 21, 30, 35):
        study.add(make(study), time_s, 150)
    found = screen(study.recording())
    assert found.flagged == () and pattern in patterns(found)
