from dataclasses import replace

import pytest

from engine.events import Evidence, State, Verdict
from engine.wording.wicket_points import wicket_points
from tests.support.screenings import make_wave
from tests.support.waves import DISCHARGE_UV, largest, on_head, rhythm_uv, rows_of, triangle_uv


def points(wave_uv, state=State.AWAKE, wicket_runs=0):
    evidence = Evidence((), (), largest(rows_of(on_head(wave_uv)), wicket_runs))
    found = wicket_points(replace(make_wave(10, "T4"), state=state, _describe=lambda: evidence))
    assert all(len(point.finding) <= 32 and len(point.brief) <= 13 for point in found)
    return {point.name: point for point in found}


def test_every_point_of_a_drowsy_wicket_run_leans_to_a_wicket():
    found = points(rhythm_uv(8, 7), State.DROWSY, wicket_runs=3)
    assert len(found) == 7 and {point.leans for point in found.values()} == {Verdict.WICKET}
    assert found["Run"].finding == "one of 7 waves at 8 Hz"


def test_every_point_of_a_discharge_but_its_state_leans_to_one():
    found = points(DISCHARGE_UV)
    assert found.pop("State").leans is None
    assert {point.leans for point in found.values()} == {Verdict.IED}


def test_a_narrow_wave_is_a_spike_alone_and_an_arch_in_a_wicket_run():
    run_uv = sum(triangle_uv(30, 30, 60, at_s=n / 9) for n in range(-3, 4))
    assert [points(uv)["Arch"].brief for uv in (triangle_uv(30, 30), run_uv)] == ["spike", "arch"]


def test_a_run_too_slow_for_wickets_leans_neither_way():
    assert points(rhythm_uv(4, 7))["Run"].leans is None


@pytest.mark.parametrize(("channel", "verdict"), [("C3", Verdict.IED), ("T3", Verdict.ARTIFACT)])
def test_the_question_is_asked_only_of_a_temporal_brain_wave(channel, verdict):
    assert wicket_points(make_wave(10, channel, verdict)) == ()
