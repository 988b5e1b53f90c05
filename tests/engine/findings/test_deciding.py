"""The rules of the verdict. Each test sets the verifier's odds, so that no retraining can hide a fault."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Settings, Verdict, screen
from engine.events import State
from engine.findings.deciding import judge
from engine.findings.foci import focus_odds
from engine.findings.gathering import gather
from engine.findings.merging import shown_waves
from engine.findings.waves import Waves
from engine.findings.weights import WEIGHTS
from engine.pipeline.survey import survey
from engine.places import Place
from engine.rhythms.burst import Burst
from engine.rhythms.states.timeline import States
from engine.wording.reasons.bursts import burst_reasons
from engine.wording.reasons.waves import wave_reasons
from tests.support.studies import Simulated, near

STRONG, FAINT = WEIGHTS.ied_odds + 3, WEIGHTS.flag_odds - 2.5
NO_SIZE = replace(WEIGHTS, size_odds=(0, 0, 0))


def judged(study, odds_at, **context):
    """Clusters and events, where the wave at each time has these odds: discharge, wicket, sleep wave."""
    recording = study.recording()
    found = survey(recording, Settings(), jobs=1)
    waves = found.waves.copy()
    waves["discharge_odds"] = waves["wicket_odds"] = waves["sleep_odds"] = -9
    for time_s, odds in odds_at.items():
        row = np.abs(waves["time_s"] - time_s).argmin()
        assert abs(waves["time_s"][row] - time_s) < 0.05
        for name, value in zip(("discharge_odds", "wicket_odds", "sleep_odds"), np.ravel(odds), strict=False):
            waves[name][row] = value
    context = replace(found.context(recording), weights=NO_SIZE, **{"bursts": (), "periodic": ()} | context)
    table, recurrence = judge(waves, context)
    all_waves = Waves(context, recurrence, waves, table, shown_waves(waves, table, context), wave_reasons)
    clusters = gather(all_waves, burst_reasons)
    return clusters, [event for each in clusters for event in each.events] + list(all_waves.background(0))


def at(events, time_s):
    (event,) = near(events, time_s)
    return event


def all_the_time(state):
    return States(((0.0, 1e6, state),))


def test_support_passes_only_between_waves_of_one_shape_and_field():
    study = Simulated(60).spikes("F8", (5, 11, 17, 23)).spikes("F7", [31]).spikes("P4", [40])
    _, events = judged(study, dict.fromkeys((5, 11, 17), STRONG) | dict.fromkeys((23, 31, 40), FAINT))
    assert [at(events, t).verdict.flagged for t in (23, 31, 40)] == [True, False, False]
    assert at(events, 23).evidence.look_alikes_s == pytest.approx((5, 11, 17), abs=0.05)
    assert at(events, 31).evidence.look_alikes_s == ()


def test_look_alikes_flag_a_wave_that_is_likelier_no_discharge_but_make_no_ied_of_it():
    study = Simulated(60).spikes("F8", (5, 11, 17, 23, 31))
    _, events = judged(study, dict.fromkeys((5, 11, 17), STRONG) | {23: 0.5, 31: -0.5})
    assert [at(events, time_s).verdict for time_s in (23, 31)] == [Verdict.IED, Verdict.UNCERTAIN]


def test_a_wave_far_smaller_than_its_focus_gets_less():
    study = Simulated(60).spikes("F8", (5, 11, 17, 23), 600).spikes("F8", [31], 110)
    _, events = judged(study, dict.fromkeys((5, 11, 17), STRONG) | dict.fromkeys((23, 31), FAINT))
    assert [at(events, t).verdict.flagged for t in (23, 31)] == [True, False]


def test_a_wave_lends_itself_no_support():
    _, events = judged(Simulated().spikes("F8", [20]), {20: STRONG})
    assert [cause.cause for cause in at(events, 20).evidence.causes] == ["its own shape and field"]


def test_causes_sum_to_the_score_and_the_largest_comes_first():
    found = screen(Simulated(60).spikes("F8", (5, 11, 17, 23)).spikes("F8", [31], 60).recording())
    assert len(found.flagged) == 5
    for event in (*found.events, *found.background()):
        weights = [cause.weight for cause in event.evidence.causes]
        assert weights == sorted(weights, key=abs, reverse=True)
        assert 1 / (1 + np.exp((WEIGHTS.flag_odds - sum(weights)) / 2)) == pytest.approx(
            event.score, abs=1e-4
        )


def test_a_second_focus_is_an_ied_only_on_its_own_evidence():
    left_s, between = tuple(range(3, 50, 6)), (WEIGHTS.flag_odds + WEIGHTS.ied_odds) / 2
    study = Simulated(60).spikes("T3", left_s).spikes("T4", [54])
    clusters, _ = judged(study, dict.fromkeys(left_s, STRONG) | {54: between})
    first, second = clusters[:2]
    assert [(c.channel, c.verdict) for c in (first, second)] == [
        ("T3", Verdict.IED),
        ("T4", Verdict.UNCERTAIN),
    ]
    assert first.confidence > 0.8 > 0.5 > second.confidence


def test_a_night_asks_more_of_a_focus_than_a_routine_study():
    study, odds = Simulated().spikes("F8", [20]), {20: WEIGHTS.ied_odds + 1}
    routine, night = (at(judged(study, odds, screened_s=s)[1], 20) for s in (1200, 36_000))
    assert (routine.verdict, night.verdict) == (Verdict.IED, Verdict.UNCERTAIN)


@pytest.mark.parametrize("screened_s", [60, 1200, 36_000, 260_000])
def test_two_textbook_discharges_are_ieds_however_long_the_study(screened_s):
    odds = dict.fromkeys((10, 20), WEIGHTS.ied_odds - 0.5)
    _, events = judged(Simulated().spikes("F8", odds), odds, screened_s=screened_s)
    assert [(at(events, t).ifcn >= 5, at(events, t).verdict) for t in odds] == [(True, Verdict.IED)] * 2


@pytest.mark.parametrize(("other", "odds"), [("P3", WEIGHTS.ied_odds + 1), ("F8", WEIGHTS.flag_odds - 1)])
def test_a_night_excuses_no_textbook_wave_for_one_that_is_unlike_it_or_faint(other, odds):
    study = Simulated().spikes("F8", [10]).spikes(other, [20])
    _, events = judged(study, {10: WEIGHTS.ied_odds + 1, 20: odds}, screened_s=36_000)
    assert Verdict.IED not in {event.verdict for event in events}


def test_a_focus_gains_little_from_a_wave_that_is_hardly_like_it():
    odds = np.array([4.0, 4.0, 4.0])
    alone, hardly, fully = focus_odds(odds, np.array([[1, 0, 0], [1, 0.01, 0.01], [1, 1, 1]]), 1200, WEIGHTS)
    assert alone < hardly < alone + 0.05
    assert fully == pytest.approx(alone + WEIGHTS.odds_per_log_rate * np.log(3))


def test_waves_at_a_healthy_persons_rate_earn_nothing_by_length():
    rng = np.random.default_rng(0)

    def typical_odds(hours):
        draws = (rng.exponential(WEIGHTS.odds_per_log_rate, round(30 * hours)) for _ in range(60))
        return np.median(
            [focus_odds(np.sort(odds)[::-1], np.ones_like(odds), 3600 * hours, WEIGHTS) for odds in draws]
        )

    assert typical_odds(24) == pytest.approx(typical_odds(1 / 3), abs=0.5)


def test_a_blunt_wave_without_a_slow_wave_is_never_an_ied():
    times_s = range(4, 88, 4)
    study = Simulated(90).spikes("F3", times_s, 170, rise_s=0.085, fall_s=0.13, slow_wave=0, roundness=2)
    _, events = judged(study, dict.fromkeys(times_s, STRONG))
    met = {e: {c.name for c in e.evidence.wave.ifcn if c.met} for e in events if e.verdict.flagged}
    blunt = [e for e in met if len(met[e]) >= 3 and not met[e] & {"pointed peak", "slow after-wave"}]
    assert {event.verdict for event in blunt} == {Verdict.UNCERTAIN}


def test_a_wave_whose_criteria_are_hidden_shares_the_verdict_of_its_focus():
    study = Simulated(60).spikes("F3", (5, 11, 17, 23), rise_s=0.05, fall_s=0.08)
    study.spikes("F3", [40], 170, rise_s=0.075, fall_s=0.095, slow_wave=0, roundness=2)
    among, alone = (at(judged(study, dict.fromkeys(s, STRONG))[1], 40) for s in ((5, 11, 17, 23, 40), [40]))
    assert (among.ifcn, among.verdict, alone.verdict) == (2, Verdict.IED, Verdict.UNCERTAIN)
    assert "it meets 2 of the 6 IFCN criteria, and its look-alikes more" in among.evidence.reasons


def test_sleep_turns_a_doubtful_central_wave_into_a_vertex_wave():
    study = Simulated().spikes("Cz", [20], 150, rise_s=0.06, fall_s=0.07, slow_wave=0)
    odds = {20: (STRONG, -9, STRONG - WEIGHTS.sleep_wave_odds[0] - WEIGHTS.flag_odds + 0.5)}
    awake, asleep = (
        at(judged(study, odds, states=all_the_time(s))[1], 20) for s in (State.AWAKE, State.ASLEEP)
    )
    assert (awake.pattern, asleep.pattern, asleep.state) == ("wave", "vertex wave", State.ASLEEP)
    assert awake.score > asleep.score
    assert {cause.cause: cause.weight for cause in asleep.evidence.causes}["being asleep"] < 0


def test_a_close_call_between_wicket_and_discharge_is_shown_as_uncertain():
    study = Simulated().wickets("T3", [20], 1)
    verdicts = [at(judged(study, {20: (STRONG, STRONG + by)})[1], 20).verdict for by in (1, -1)]
    assert verdicts == [Verdict.WICKET, Verdict.UNCERTAIN]


@pytest.mark.parametrize(("runs_s", "verdict"), [((), Verdict.UNCERTAIN), ((40, 50), Verdict.WICKET)])
def test_a_focus_flags_its_own_wave_that_looks_like_a_lone_wicket_unless_there_are_runs(runs_s, verdict):
    study = Simulated(60).spikes("T3", (5, 11, 17, 23), rise_s=0.04, fall_s=0.06).wickets("T3", runs_s, 7)
    odds = dict.fromkeys((5, 11, 17), STRONG) | dict.fromkeys(runs_s, (-9, STRONG))
    # The slow wave takes from a wicket's odds, and still leaves them just ahead.
    odds[23] = (WEIGHTS.wicket_odds, WEIGHTS.wicket_odds + WEIGHTS.no_arch_odds + 0.5)
    assert at(judged(study, odds)[1], 23).verdict is verdict
    assert at(judged(study, {23: odds[23]})[1], 23).verdict is Verdict.WICKET


def test_a_focus_supports_its_own_wave_that_fits_a_small_sharp_spike():
    study = Simulated(60).spikes(
        "T4", (5, 11, 17, 23), 75, rise_s=0.02, fall_s=0.025, slow_wave=0, dip_after=0
    )
    study.eeg_uv *= 0.5
    asleep = {"states": all_the_time(State.ASLEEP)}
    assert at(judged(study, {23: FAINT}, **asleep)[1], 23).pattern == "small sharp spike"
    odds = dict.fromkeys((5, 11, 17), STRONG + WEIGHTS.small_sharp_spike_odds) | {23: FAINT}
    assert at(judged(study, odds, **asleep)[1], 23).evidence.look_alikes_s == pytest.approx(
        (5, 11, 17), abs=0.05
    )


def test_a_small_sharp_spike_in_sleep_is_not_flagged_for_what_would_flag_it_awake():
    study = Simulated(60).spikes("T4", [23], 75, rise_s=0.02, fall_s=0.025, slow_wave=0, dip_after=0)
    study.eeg_uv *= 0.5
    awake, asleep = (
        at(judged(study, {23: WEIGHTS.flag_odds + 2}, states=all_the_time(state))[1], 23)
        for state in (State.AWAKE, State.ASLEEP)
    )
    assert (awake.verdict.flagged, asleep.verdict, asleep.pattern) == (
        True,
        Verdict.BENIGN,
        "small sharp spike",
    )


@pytest.mark.parametrize(("size_uv", "verdict"), [(150, Verdict.WICKET), (600, Verdict.UNCERTAIN)])
def test_a_wave_far_larger_than_any_wicket_is_never_dismissed_as_one(size_uv, verdict):
    study = Simulated().spikes("T3", [20], size_uv, rise_s=0.05, fall_s=0.06, slow_wave=0, dip_after=0)
    event = at(judged(study, {20: (STRONG, STRONG + 5)})[1], 20)
    assert event.verdict is verdict


def test_pulses_at_a_machines_pace_are_dismissed_however_like_discharges_they_look():
    times_s = np.arange(4, 36, 0.5).tolist()
    study = Simulated().spikes("F7", times_s, 200, rise_s=0.012, fall_s=0.014, slow_wave=0, dip_after=0)
    _, events = judged(study, dict.fromkeys(times_s, STRONG))
    assert {at(events, time_s).verdict for time_s in times_s} == {Verdict.ARTIFACT}


def test_waves_inside_a_seizure_are_not_listed_and_lend_no_support():
    seizure = Burst(
        3, 17, 3, 99, Place.at("F8"), ("F8",), (), Verdict.UNCERTAIN, "possible seizure", 0.6, (), ("",)
    )
    study, odds = (
        Simulated(60).spikes("F8", (5, 11, 17, 40)),
        dict.fromkeys((5, 11, 17), STRONG) | {40: FAINT},
    )
    assert at(judged(study, odds)[1], 40).verdict.flagged
    _, events = judged(study, odds, bursts=(seizure,))
    assert [event.pattern for event in events if event.verdict.flagged] == ["possible seizure"]
