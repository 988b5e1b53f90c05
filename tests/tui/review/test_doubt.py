"""The cursor and learning, on a real screening. No test depends on a score."""

import re

import pytest

from engine.events import Verdict
from engine.pipeline.concluding import screen
from engine.recording.model import Annotation
from engine.review.store import load_review
from engine.wording.study import summary
from tests.support.driving import reviewing
from tests.support.screenings import USUAL_EVENTS, make_recording, make_screening, make_wave


@pytest.fixture(scope="module")
def screening():
    spikes = [make_wave(time_s, amplitude_uv=200) for time_s in (5.0, 12.0, 21.0)]
    return screen(make_recording(spikes, duration_s=40, annotations=(Annotation(33.0, 0, "cough"),)))


def shown_s(app):
    minutes, seconds = re.search(r"(\d\d):(\d\d\.\d) \(", app.text).groups()
    return 60 * int(minutes) + float(seconds)


def test_any_wave_can_be_judged_added_noted_and_decided(screening):
    with reviewing(screening) as app:
        app.enter("g", "0:30 c3")
        assert shown_s(app) == pytest.approx(30, abs=0.25) and "at C3" in app.text and "IFCN" in app.text
        app.press("right", "right", "right", "right", "down")
        time_s = shown_s(app)
        assert 30 < time_s < 33 and "at P3" in app.text
        app.press("a", "t", *"doubt", "enter", "s")
    [decision] = load_review(screening.recording).decisions
    assert (decision.channel, decision.choice, decision.note) == ("P3", "unsure", "doubt")
    assert decision.time_s == pytest.approx(time_s + 0.05, abs=0.06)
    with reviewing(screening, size=(120, 40)) as app:
        assert "Added by you" in app.text
        app.press("u", "u", "u")
        assert "Added by you" not in app.text


def test_going_to_a_listed_event_selects_it_and_a_choice_ticks_it(screening):
    with reviewing(screening) as app:
        app.enter("g", "@14:05:30")
        assert app.selected.startswith("00:2")
        app.press("down", "a")
        assert "in the list already" in app.text
        app.press("y")
        assert app.selected.endswith("✓") and app.stored == {21.0: "epileptiform"}


def test_the_overlay_never_hides_the_wave_that_a_key_would_decide(screening):
    with reviewing(screening) as app:
        listed_s = shown_s(app)
        app.press("o")
        app.enter("g", "30")
        assert shown_s(app) == pytest.approx(30, abs=0.25)
        app.press("o", "x")
        assert list(app.stored) == [pytest.approx(listed_s, abs=0.15)]


def test_a_bad_time_is_explained_and_can_be_corrected(screening):
    with reviewing(screening) as app:
        app.enter("g", "14:05:30")
        assert "outside the study" in app.text
        app.press("home", "@", "enter")
        assert shown_s(app) == pytest.approx(21, abs=0.15)


def test_an_annotation_or_a_click_takes_the_cursor_there(screening):
    with reviewing(screening) as app:
        app.press("A", "enter")
        assert shown_s(app) == pytest.approx(33, abs=0.25) and "cough" in app.text
        app.press("space")
        app.click(app.line_with("┴00:32").index("┴00:32"), app.lines.index(app.line_with("C4-P4")))
        assert shown_s(app) == pytest.approx(32, abs=0.3) and "at C4" in app.text


def test_learning_asks_the_engine_and_finds_the_other_spikes(screening):
    with reviewing(screening) as app:
        app.press("l")
        assert "First confirm" in app.text
        app.enter("g", "12")
        app.press("y", "l")
        assert "Learned from 1 confirmed" in app.text and round(shown_s(app)) in (5, 21)


def test_learning_lists_new_waves_and_reranks_the_rest_without_changing_a_verdict(monkeypatch):
    confirmed, weakest, uncertain = (
        next(e for e in USUAL_EVENTS if e.time_s == t) for t in (31.75, 101.3, 79.1)
    )
    alike, unlike = (make_wave(time_s, "F8", Verdict.BACKGROUND) for time_s in (40.0, 57.0))
    asked = []

    def find_similar(screening, liked, disliked):
        asked.append(([e.time_s for e in liked], [e.time_s for e in disliked]))
        return (uncertain, 0.9), (alike, 0.8), (weakest, 0.7), (unlike, 0.01)

    monkeypatch.setattr("engine.screening.learning.find_similar", find_similar)
    with reviewing(make_screening()) as app:
        app.press("y", "x", "l")
        assert asked == [([confirmed.time_s], [8.43])] and "1 more like them" in app.text
        order = [app.selected]
        for _ in range(2):
            app.press("n")
            order.append(app.selected)
        assert order == ["01:19.1 uncertain", "00:40.0 F8", "01:41.3 IED"]
        app.press("L")
        assert "[Review 3/5]" in app.lines[0]


def test_a_choice_on_the_other_side_at_the_same_moment_is_about_another_wave(screening):
    with reviewing(screening, size=(120, 40)) as app:
        app.enter("g", "12 T3")
        app.press("y")
        review = load_review(screening.recording)
        [right] = [event for event in screening.events if abs(event.time_s - 12) < 0.1]
        assert right.channel == "F8" and review.choice_on(right) is None
        assert "left mid-temporal" in summary(screening, review).reader[0]
        assert "Added by you" in app.text
        app.enter("g", "12 F8")
        app.press("x")
    assert {(d.channel, d.choice) for d in load_review(screening.recording).decisions} == {
        ("T3", "epileptiform"),
        ("F8", "rejected"),
    }
