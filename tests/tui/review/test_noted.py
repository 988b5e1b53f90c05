from dataclasses import replace

import pytest

from engine.pipeline.concluding import screen
from engine.recording.memory import recording_from_array
from engine.recording.model import Annotation
from engine.review.store import load_review
from engine.simulation.demo import demo_recording
from engine.wording.report.text import report_text
from tests.support.driving import reviewing


@pytest.fixture(scope="module")
def demo():
    return demo_recording()


def screened(demo, start_s, stop_s, *notes):
    eeg_uv = demo.samples.read_uv(0, start_s * 256, stop_s * 256)[:19]
    annotations = tuple(Annotation(time_s - start_s, 0, text) for time_s, text in notes)
    return screen(
        replace(recording_from_array(eeg_uv, 256, demo.electrodes), annotations=annotations), jobs=1
    )


def test_disputed_marks_come_after_the_possible_seizures(demo):
    with reviewing(screen(demo, jobs=1)) as app:
        assert "1 patient's event: V" in app.text
        app.press("n")
        assert (
            "wicket" in app.selected and "Marked as a discharge 0.4 s later; SecondRead differs" in app.text
        )
        app.press("enter")
        assert "SecondRead takes it for a" in app.text and "because" in app.text
        app.press("escape", "V", "enter")
        assert "event was noted at 06:14: a possible seizure" in app.text


def test_with_no_seizure_the_review_opens_on_a_disputed_mark_and_a_decision_lists_it_once(demo):
    with reviewing(screened(demo, 0, 60, (10, "spike"), (21, "spike"), (30, "[b]odd\x1b[2J"))) as app:
        assert "Review 1/2" in app.text and "Disputed marks" in app.text and "differs" in app.text
        app.press("y")
        assert "Review 2/2" in app.text and "agrees" in app.text and len(app.stored) == 1
        app.press("A")
        assert "spike [a discharge]" in app.text and "[b]odd [2J" in app.text


def test_a_marked_seizure_that_was_not_flagged_is_shown_first_and_no_key_decides_on_it(demo):
    with reviewing(screened(demo, 0, 60, (40, "seizure")), size=(160, 50)) as app:
        assert "1 marked seizure not flagged" in app.text and "SecondRead flagged none then" in app.text
        app.press("y")
        assert app.stored == {}
        app.press("n")
        assert "Review 1/1" in app.text


def test_the_closest_calls_are_offered_where_nothing_was_flagged_and_are_no_findings(demo):
    screening = screened(demo, 25, 72)
    with reviewing(screening) as app:
        assert not screening.flagged and "z shows the closest calls" in app.text
        app.press("z")
        assert "every healthy study has such waves" in app.text and "Closest calls 1-" in app.text
        app.press("Y")
        assert app.stored == {}
        app.press("enter")
        assert "Closest calls" in app.text and "Mimics" in app.lines[0]
        assert not report_text(screening, load_review(screening.recording)).undecided


def test_a_burst_in_a_train_of_flashes_says_so(demo):
    with reviewing(screened(demo, 140, 180, (150, "Photic 18 Hz")), size=(160, 50)) as app:
        assert "Possible photoparoxysmal response: generalized, at 18 Hz" in app.text
