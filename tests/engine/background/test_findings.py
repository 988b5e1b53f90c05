from dataclasses import replace

import numpy as np
import pytest

from engine import Settings, screen
from engine.background.values import Basis, Grade, Obstacle
from engine.events import BACKGROUND_KINDS, FindingKind, State
from engine.pipeline.survey import survey
from engine.recording.electrodes import TEN_TWENTY
from engine.wording.background import looked_for_sentence
from tests.support.backgrounds import (
    SIDE,
    aged,
    delta_at,
    during,
    everywhere,
    named,
    noise,
    of_background,
    sine,
    slow,
    waking,
)
from tests.support.bursts import field


def screened(eeg_uv, years=40, **options):
    return screen(aged(eeg_uv, years, **options), jobs=1)


def test_a_waking_background_has_no_finding_and_all_of_it_is_judged():
    found = screened(waking())
    assert (named(found), found.assessment.not_judged, found.assessment.slow_rhythm) == ([], {}, False)


def test_diffuse_slowing_is_graded_and_neither_awake_nor_drowsy():
    mild, worse = screened(slow(rms_uv=7)), screened(slow(rms_uv=7) + everywhere(60, 0.5, 5, 25, seed=9))
    assert [of_background(each)[0].measures.grade for each in (mild, worse)] == [Grade.MILD, Grade.MARKED]
    assert named(worse) == [("diffuse slowing", None)]
    assert {state for *_, state in worse.states} == {State.UNKNOWN}
    assert worse.assessment.no_rhythm is Obstacle.NO_WAKING


def test_slowing_is_judged_again_for_an_age_and_says_when_it_hangs_on_one():
    found = screened(slow(rms_uv=7), years=None)
    assert of_background(found)[0].measures.hangs_on_age
    assert named(found.at_age(4)) == []
    assert not of_background(found.at_age(4).at_age(50))[0].measures.hangs_on_age
    assert found.at_age(4).events == found.events
    assert not of_background(screened(slow(rms_uv=40), years=None))[0].measures.hangs_on_age


def test_an_infant_gets_no_finding_by_an_adults_limits():
    found = screened(slow(rms_uv=25), years=0)
    assert (named(found), set(found.assessment.not_judged.values())) == ([], {Obstacle.INFANT})


@pytest.mark.parametrize(("years", "slowed"), [(4, False), (30, True)])
def test_a_posterior_rhythm_of_7_hz_is_slow_only_past_childhood(years, slowed):
    found = screened(everywhere(60, 1, 30, 9) + 25 * field("Oz", 45) * sine(60, 7.2), years)
    assert found.assessment.slow_rhythm is slowed
    assert [f.measures.frequency_hz for f in of_background(found)] == [7.2] * slowed


@pytest.mark.parametrize(
    ("electrode", "place"), [("T4", "right mid-temporal"), ("F3", "left frontal"), ("P4", "right parietal")]
)
def test_focal_slowing_has_its_side_and_region(electrode, place):
    (finding,) = of_background(screened(waking() + delta_at(electrode)))
    assert (finding.kind, finding.place.name) == (FindingKind.FOCAL_SLOWING, place)
    assert finding.measures.share > 0.8


def test_a_loose_lead_does_not_draw_the_place_of_slowing():
    eeg_uv = waking() + delta_at("F8", rms_uv=20)
    eeg_uv[TEN_TWENTY.index("O2")] += 26 * noise(60, 1, 2.5, seed=8)[0]
    (finding,) = of_background(screened(eeg_uv))
    assert finding.place.electrode == "F8"


def test_slowing_that_comes_and_goes_has_its_share_and_examples_within_it():
    runs_s = ((20, 28), (70, 78))
    (finding,) = of_background(screened(waking(120) + delta_at("T3", 120, 45) * during(120, *runs_s)))
    assert finding.measures.share == pytest.approx((16 + 8) / 120, abs=0.03), (
        "a window reaches 2 s beyond each edge"
    )
    assert sorted(event.time_s for event in finding.events) == pytest.approx([20, 70], abs=4)
    sizes_uv = dict(finding.events[0].evidence.example.sizes_uv())
    assert max(sizes_uv, key=sizes_uv.get) == "T3"


@pytest.mark.parametrize(
    "artifact_uv",
    [
        25 * (np.array(TEN_TWENTY) == "T4")[:, None] * noise(60, 1, 4),
        60 * (field("F7", 25) - field("F8", 25)) * noise(60, 0.5, 3),
        300 * field("T4", 50) * during(60, (10, 10.7), (25, 25.7), (41, 41.7), (50, 50.7)),
        field("F7", 35) * (90 * noise(60, 0.3, 0.7) + 12 * noise(60, 1, 1.5, seed=8)),
        70 * np.isin(TEN_TWENTY, ("F7", "T3", "T5"))[:, None] * noise(60, 12, 70, rows=19),
    ],
    ids=["one electrode", "eye movements", "jerks", "sweat", "one side's muscle"],
)
def test_artifacts_give_no_finding(artifact_uv):
    assert named(screened(waking() + artifact_uv)) == []


@pytest.mark.parametrize(("centre", "width_deg", "side"), [("Fz", 70, None), ("T4", 50, "right")])
def test_rhythmic_delta_has_its_frequency_and_side(centre, width_deg, side):
    found = screened(waking(10) + 70 * field(centre, width_deg) * sine(10, 1.75), years=None)
    (finding,) = (f for f in of_background(found) if f.kind is FindingKind.RHYTHMIC_DELTA)
    assert (finding.place.side, finding.measures.frequency_hz) == (side, 1.75)


@pytest.mark.parametrize(("left", "grade"), [(0.35, Grade.MARKED), (0.57, Grade.MILD), (0.8, None)])
def test_a_lower_side_is_an_asymmetry(left, grade):
    eeg_uv = waking()
    found = of_background(screened((eeg_uv - eeg_uv.mean(axis=0)) * np.where(SIDE < 0, left, 1)))
    assert [(f.kind, f.place.side, f.measures.grade) for f in found] == [("asymmetry", "left", grade)] * bool(
        grade
    )


def test_a_slower_posterior_rhythm_on_one_side_is_an_asymmetry():
    rhythms_uv = 22 * (field("O1", 35) * sine(90, 10.5) + field("O2", 35) * sine(90, 9))
    (finding,) = of_background(screened(everywhere(90, 1, 30, 9) + rhythms_uv))
    assert (finding.place.side, finding.measures.basis) == ("right", Basis.POSTERIOR_RHYTHM)


@pytest.mark.parametrize(
    ("burst_s", "grade"), [(7, Grade.DISCONTINUOUS), (2, Grade.BURST_SUPPRESSION), (0, Grade.NO_ACTIVITY)]
)
@pytest.mark.parametrize("noise_uv", [0.5, 0.06])
def test_suppression_is_graded_by_its_share_also_where_it_is_nearly_flat(burst_s, grade, noise_uv):
    bursts = during(60, *((start_s, start_s + burst_s) for start_s in range(0, 60, 10)))
    found = screened(slow(rms_uv=25) * bursts + noise_uv * noise(60, 1, 40, rows=19))
    assert (of_background(found)[0].kind, of_background(found)[0].measures.grade) == ("suppression", grade)
    assert found.coverage.share == 1


def test_pauses_that_start_within_a_second_count_for_their_whole_length():
    bursts = during(120, *((start_s, start_s + 1.5) for start_s in np.arange(0, 120, 3.3)))
    found = screened(everywhere(120, 0.5, 12, 60) * bursts + everywhere(120, 1, 30, 0.8, seed=9))
    measures = of_background(found)[0].measures
    assert measures.grade is Grade.BURST_SUPPRESSION
    assert measures.share == pytest.approx(1 - 1.5 / 3.3, abs=0.05)


def test_muscle_on_one_side_hides_no_suppression():
    muscle_uv = 25 * np.isin(TEN_TWENTY, ("T3", "T5"))[:, None] * noise(60, 18, 70, rows=19, seed=8)
    assert named(screened(0.5 * noise(60, 1, 40, rows=19) + everywhere(60, 1, 30, 1) + muscle_uv))[0] == (
        "suppression",
        None,
    )


def test_a_pause_and_a_dead_electrode_are_no_suppression():
    eeg_uv = waking()
    eeg_uv[:, 20 * 256 : 45 * 256], eeg_uv[TEN_TWENTY.index("C3")] = 0, 0
    found = screened(eeg_uv)
    assert named(found) == [] and found.coverage.share < 0.6


def test_low_voltage_is_a_variant_with_a_waking_rhythm_and_a_finding_without():
    variant = screened(0.3 * waking())
    assert named(variant) == [] and variant.assessment.low_voltage_variant
    assert named(screened(everywhere(60, 1, 30, 2.6))) == [("low voltage", None)]


def test_what_cannot_be_judged_says_why():
    few = screened(slow()[:3], electrodes=TEN_TWENTY[:3])
    assert few.assessment.not_judged == dict.fromkeys(BACKGROUND_KINDS, Obstacle.FEW_ELECTRODES)
    assert set(screened(slow(4)).assessment.not_judged.values()) == {Obstacle.TOO_SHORT}
    alone = screen(aged(slow(20)), Settings(only="cwt"), jobs=1)
    assert (named(alone), set(alone.assessment.not_judged.values())) == ([], {Obstacle.ONE_DETECTOR})


def test_a_quiet_result_says_so_if_it_rests_on_little_of_the_study():
    eeg_uv = waking(100)
    eeg_uv[:, 30 * 256 :] = 0
    assert looked_for_sentence(screened(eeg_uv).assessment, ()).startswith("In the 30 s that could be judged")
    assert looked_for_sentence(screened(waking()).assessment, ()).startswith("Screening found no")


def test_heartbeats_in_a_flat_eeg_are_no_activity():
    beats_uv = 40 * field("T3", 90) * sine(60, 1.2).clip(0) ** 200
    found = screened(0.5 * noise(60, 1, 40, rows=19) + beats_uv)
    assert of_background(found)[0].measures.grade is Grade.NO_ACTIVITY


def test_voltage_is_not_judged_if_the_gain_is_in_doubt():
    found = screen(replace(aged(everywhere(60, 1, 30, 2.6), 40), gain_known=False), jobs=1)
    assert named(found) == [] and found.assessment.not_judged[FindingKind.LOW_VOLTAGE] is Obstacle.GAIN


def test_deep_sleep_alone_is_sleep_and_no_slowing():
    deep_uv = everywhere(120, 0.5, 3, 40) + everywhere(120, 1, 30, 7, seed=7)
    found = screened(deep_uv + 6 * field("Cz", 50) * noise(120, 12.5, 14.5))
    assert named(found) == [] and found.assessment.not_judged["diffuse slowing"] is Obstacle.ONLY_SLEEP
    assert ("diffuse slowing", None) in named(screened(deep_uv))


def test_the_measures_do_not_depend_on_where_chunks_fall():
    recording = aged(waking() + delta_at("T4") + 40 * field("Fz", 70) * sine(60, 2))
    whole, cut = (survey(recording, Settings(), 1, chunk_s=size).background for size in (224, 16))
    for name in whole.dtype.names:
        np.testing.assert_allclose(whole[name].astype(float), cut[name].astype(float), rtol=0.03, atol=0.1)
