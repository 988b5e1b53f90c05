import pytest

from engine.events import Verdict
from engine.review.store import load_review
from tests.support.driving import reviewing
from tests.support.findings import make_seizure
from tests.support.screenings import make_screening, make_wave
from tui.graphics.abilities import Graphics

TIMES_S = [3.0 + 2 * n for n in range(15)]
SCREENING = make_screening([make_wave(t, score=0.99 - t / 1000) for t in TIMES_S], duration_s=35)
BOTH_WAYS = pytest.mark.parametrize("graphics", [Graphics.TEXT, Graphics.SIXEL])


def unseen_times_s(screening=SCREENING):
    return [decision.time_s for decision in load_review(screening.recording).decisions if decision.unseen]


@BOTH_WAYS
def test_one_key_confirms_a_screenful_but_for_those_struck_out(graphics):
    with reviewing(SCREENING, graphics=graphics) as app:
        app.press("G")
        assert "1-12 of 15" in app.text and "00:25.0" in app.text and "00:27.0" not in app.text
        assert bool(app.app.visible_pictures()) is (graphics is Graphics.SIXEL) is ("Fp2-F8" not in app.text)
        app.press("right", "x", "down", "x", "x")
        app.click(app.line_with("00:25.0").index("00:25.0"), app.lines.index(app.line_with("00:25.0")) + 2)
        assert app.text.count(" out") == 2 + 2 and app.stored == {}
        app.press("Y")
        assert app.stored == dict.fromkeys(TIMES_S[:12], "epileptiform") | {5.0: "rejected", 25.0: "rejected"}
        assert unseen_times_s() == [] and "13-15 of 15" in app.text
        app.press("pageup")
        assert "✓" in app.line_with("00:03.0") and "✗" in app.line_with("00:05.0")
        app.press("Y")
        assert app.stored[5.0] == "rejected" and "13-15 of 15" in app.text
        app.press("u")
        assert app.stored == {}


def test_a_wave_struck_out_of_a_screenful_of_wickets_is_left_to_be_seen():
    with reviewing(SCREENING) as app:
        app.press("y", "G", "x")
        app.press("W")
        assert app.stored == {3.0: "epileptiform"} | dict.fromkeys(TIMES_S[2:12], "wicket")
        app.press("j", "left", "enter")
        assert "[Review 13/15]" in app.text


def test_a_screenful_that_was_never_shown_is_not_decided():
    with reviewing(SCREENING) as app:
        app.press("G")
        with app.app.batch_update():
            app.send("Y", "Y")
            app.wait_for("not on screen yet")
        assert sorted(app.stored) == TIMES_S[:12]


def test_a_whole_cluster_records_the_waves_not_shown_until_the_gallery_shows_them():
    with reviewing(SCREENING) as app:
        app.press("n")
        app.press("Y")
        assert unseen_times_s() == TIMES_S[2:] and "13 unseen" in app.text
        app.press("G")
        app.press("Y")
        assert unseen_times_s() == TIMES_S[12:]


def test_a_member_that_the_clusters_traces_miss_is_shown_on_its_own():
    screening = make_screening([make_wave(3.0), make_wave(6.0, "O2", Verdict.UNCERTAIN)], duration_s=10)
    with reviewing(screening) as app:
        app.press("G")
        assert "Fp2-F8" in app.text and "T6-O2" in app.text


def test_a_possible_seizure_is_not_decided_from_its_first_seconds():
    with reviewing(make_screening([make_seizure(10.0)], duration_s=60)) as app:
        app.press("G")
        app.press("Y")
        assert "whole course" in app.text and app.stored == {}


def test_with_nothing_listed_there_is_no_gallery():
    with reviewing(make_screening([], duration_s=10)) as app:
        app.press("G")
        assert "No cluster is selected" in app.text


@BOTH_WAYS
def test_every_view_survives_the_smallest_windows(graphics):
    with reviewing(SCREENING, graphics=graphics) as app:
        for key in ("space", "o", "o", "G"):
            app.press(key)
            for size in ((9, 5), (30, 8), (120, 36)):
                app.resize(*size)
                assert all(region in app.app.size.region for region in app.app.visible_pictures())
        assert "1-12 of 15" in app.text


def test_no_traces_are_named_beside_a_row_whose_tiles_all_name_their_own():
    waves = [make_wave(2.0 + n, "F8" if n < 5 else "O1", score=0.99 - n / 100) for n in range(9)]
    with reviewing(make_screening(waves, duration_s=14)) as app:
        app.press("G")
        assert sum(line.startswith("F8-T4") for line in app.lines) == 2 and "T5-O1" in app.text
