"""What the review screen says of seizures, states, causes and look-alikes."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from engine.events import Cause, Cut, State, Verdict
from engine.places import Place
from engine.review.decisions import Choice
from engine.wording.labels import LIMITS, WHAT_DECIDES
from tests.support.driving import reviewing
from tests.support.findings import make_seizure, with_evidence
from tests.support.screenings import make_screening, make_wave
from tui.help import help_lines

NAP = ((0.0, 20.0, State.AWAKE), (20.0, 40.0, State.DROWSY), (40.0, 60.0, State.ASLEEP))


def test_a_possible_seizure_leads_at_any_sensitivity_and_is_confirmed_as_a_seizure():
    with reviewing(make_screening([make_wave(5.0), make_seizure(20.0)], duration_s=60)) as app:
        app.press("space", "[")
        assert (app.selected, "[Review 1/2 low]" in app.text) == ("00:20.0 seizure?", True)
        assert "Possible seizure: left temporal, 30 s" in app.text
        assert "y seizure  x no seizure" in app.lines[-1]
        app.press("y")
        assert "00:20.0 saved as seizure" in app.text
        assert app.stored == {20.0: Choice.EPILEPTIFORM}
        app.press("u")
        assert "Undone: seizure on 00:20.0" in app.text
        app.press("i")
        assert "• Possible seizure: at 00:20 for 30 s" in app.text


def test_the_timeline_shows_the_states_and_a_seizure():
    with reviewing(replace(make_screening([make_seizure(2.0, 12.0)], duration_s=60), states=NAP)) as app:
        app.press("space")
        ground = app.lines[-2].split()[1]
        assert [ground[round(time_s / 60 * len(ground))] for time_s in (8, 17, 30, 50)] == list("S▁~z")
        app.resize(120, 40)
        row = app.line_with("state   ")
        assert row.index("awake") < row.index("drowsy") < row.index("asleep")


def test_r_keeps_to_one_waves_look_alikes_and_comes_back():
    first = with_evidence(make_wave(20.0, score=0.99), look_alikes_s=(25.0, 5.0))
    others = [with_evidence(make_wave(time_s), look_alikes_s=(12.0,)) for time_s in (5.0, 25.0)]
    with reviewing(make_screening([first, *others, make_wave(12.0, score=0.8)], duration_s=30)) as app:
        assert "r 2 look-alikes" in app.text
        seen = []
        for key in "rrrR":
            app.press(key)
            seen.append(app.selected[:7])
        assert seen == ["00:05.0", "00:25.0", "00:20.0", "00:25.0"]
        app.press("n", "r")
        assert "No look-alike" in app.text


def test_why_it_was_flagged_stands_apart_from_what_was_measured():
    causes = (Cause("4 look-alikes", 3.21), Cause("its own shape", -0.4))
    with reviewing(
        make_screening([with_evidence(make_wave(5.0, "C3"), causes=causes)], duration_s=10)
    ) as app:
        app.press("enter")
        parts = (
            "Why it was flagged",
            "4 look-alikes (+3.2)",
            "its own shape (−0.4)",
            "What was measured",
            "Rise",
        )
        places = [app.text.index(part) for part in parts]
        assert places == sorted(places)


@pytest.mark.parametrize("size", [(80, 24), (120, 40), (160, 50)])
def test_a_temporal_wave_shows_which_way_each_point_leans(size):
    with reviewing(make_screening([make_wave(5.0, "T3", Verdict.WICKET)], duration_s=10), size=size) as app:
        app.press("d")
        assert all(part in app.text for part in ("For an IED", "For a wicket", "Hz run", "no slow wave"))
        app.press("enter")
        wicket_column = app.line_with("Wicket or IED?").index("For a wicket")
        assert app.line_with("one of 7 waves").index("one of") == wicket_column
        assert "Wickets elsewhere" in app.text


def test_the_list_names_the_electrode_of_the_headline():
    with reviewing(make_screening([make_wave(5.0, score=0.99), make_wave(8.0, "T4")], duration_s=10)) as app:
        app.press("n")
        assert app.selected == "00:08.0 T4 IED"
        assert "at T4" in app.line_with("Likely IED")


def test_the_list_stops_saying_periodic_under_six_cycles():
    waves = [make_wave(float(time_s), "T3") for time_s in range(1, 8)]
    with reviewing(make_screening(waves, duration_s=10, periodic_hz={1: 1.0})) as app:
        app.press("x")
        assert "LPDs 1.0 Hz T3" in app.text
        app.press("x")
        assert "LPDs" not in app.text


def test_the_help_and_the_guide_say_what_decides_in_the_same_words():
    in_help = " ".join(text for line in help_lines(76) for text, _ in line)
    in_guide = (Path(__file__).parents[3] / "docs" / "guide.md").read_text(encoding="utf-8")
    for page in (in_help, in_guide):
        assert all(words in " ".join(page.split()) for words in (WHAT_DECIDES, LIMITS))


def test_an_artifact_has_no_epileptiform_scores_beside_its_verdict():
    with reviewing(make_screening([make_wave(5.0, "Fp1", Verdict.ARTIFACT)], duration_s=10)) as app:
        app.press("d")
        assert "Likely artifact" in app.text
        assert "IFCN" not in app.text and "BEMS" not in app.text


def test_a_quiet_study_without_sleep_says_so_on_its_first_screen():
    with reviewing(replace(make_screening([], duration_s=20), states=NAP[:1])) as app:
        assert "No sleep was recorded, which weakens a quiet result" in app.text
        assert "z shows the closest calls" in app.text


def test_a_discharge_that_is_surface_positive_is_called_so():
    usual, other = make_wave(5.0, score=0.9), make_wave(15.0, score=0.8)
    positive = with_evidence(other, wave=replace(other.evidence.wave, negative=False))
    with reviewing(make_screening([usual, positive], duration_s=30)) as app:
        assert "positive" not in app.line_with("Likely IED:")
        app.press("n")
        assert f"positive {other.pattern}" in app.line_with("Likely IED:")


def test_a_cluster_of_one_is_not_called_an_average():
    with reviewing(make_screening([make_wave(5.0)], duration_s=30), size=(120, 40)) as app:
        assert "This wave, F8-Av" in app.text and "Average of" not in app.text


@pytest.mark.parametrize("size", [(80, 24), (124, 38)])
def test_a_seizures_heading_names_its_place_however_long(size):
    seizure = make_seizure(20.0)
    seizure = with_evidence(
        seizure, burst=replace(seizure.evidence.burst, place=replace(Place.bilateral("O1"), electrode="T3"))
    )
    with reviewing(make_screening([seizure], duration_s=60), size=size) as app:
        app.press("space")
        assert "Seizure? bilat occipital" in app.text or "Seizure? bilat  " in app.text


@pytest.mark.parametrize(("onset_s", "share"), [(0.0, 0.2), (20.0, 0.35)])
def test_less_room_goes_before_a_seizure_where_nothing_was_recorded(onset_s, share):
    with reviewing(make_screening([make_seizure(onset_s)], duration_s=60)) as app:
        app.press("space")
        viewport = app.app.screen.reading.viewport
        assert (onset_s - viewport.start_s) / viewport.span_s == pytest.approx(share)


def test_a_message_does_not_hide_that_the_page_holds_a_possible_seizure():
    with reviewing(make_screening([make_seizure(5.0, 12), make_seizure(30.0, 20)], duration_s=60)) as app:
        assert "No IED was found" not in app.text
        app.press("y")
        assert "saved as seizure" in app.text and "Possible seizure: left temporal, 20 s" in app.text


def test_possible_status_is_named_at_once_in_the_review_and_in_the_conclusion():
    status = replace(make_seizure(20.0, 640), cut=Cut.END)
    with reviewing(make_screening([status], duration_s=660)) as app:
        assert "Possible electrographic status epilepticus: at least 10 min 40 s on end." in app.text
        app.press("right")
        assert "Possible status epilepticus: left temporal" in app.text
        app.press("i")
        assert "focal epileptiform (possible electrographic status" in app.text


def test_the_timeline_shows_seizures_as_the_reader_left_them():
    def marks():
        return app.lines[-2].count("S")

    with reviewing(make_screening([make_seizure(10.0, 15)], duration_s=60)) as app:
        app.press("space")
        screened = marks()
        app.press("C", "e", "enter")
        app.enter("g", "55")
        app.press("enter")
        assert marks() == pytest.approx(3 * screened, abs=3) and screened > 10
        app.press("x")
        assert marks() == 0


@pytest.mark.parametrize(
    ("keys", "mark"), [("xx", "2✗"), ("ww", "2w"), ("ss", "2?"), ("xy", "2✓"), ("y", " 2")]
)
def test_a_clusters_heading_is_ticked_only_if_the_reader_confirmed_some_of_it(keys, mark):
    with reviewing(make_screening([make_wave(5.0), make_wave(9.0)], duration_s=20)) as app:
        for key in keys:
            app.press(key)
        assert app.lines[2].split("│")[0].endswith(mark)


def test_on_the_page_the_readers_word_stands_apart_from_a_headline_that_is_whole():
    with reviewing(make_screening([make_seizure(20.0, 640)], duration_s=700)) as app:
        app.press("y")
        assert re.match(
            r"Possible status epilepticus: left temporal +Reader: seizure", app.line_with("Reader:")
        )
