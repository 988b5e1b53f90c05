import pytest

from engine.events import Kind, Verdict
from engine.pipeline.concluding import screen
from engine.review.decisions import Choice, Review
from engine.review.merge import listed_events
from tests.support.screenings import decide, make_burst, make_recording, make_wave


@pytest.fixture(scope="module")
def screening():
    return screen(make_recording([make_wave(8.0, amplitude_uv=200)], duration_s=20))


def test_a_decided_wave_that_screening_lists_is_listed_once(screening):
    moved = make_wave(screening.events[0].time_s + 0.04)
    assert listed_events(screening, Review((decide(moved, Choice.REJECTED),))) == screening.events


@pytest.mark.parametrize(
    "gone",
    [make_wave(14.0, "C3"), make_wave(14.0, "Sp1"), make_wave(500.0), make_burst(12.0, 3.0)],
    ids=["background", "electrode not read this time", "outside the study", "burst"],
)
def test_a_decided_wave_stays_when_screening_no_longer_lists_it(screening, gone):
    review = Review((decide(gone, Choice.EPILEPTIFORM),))
    events = listed_events(screening, review)
    [kept] = [event for event in events if event not in screening.events]
    assert (kept.kind, kept.time_s, review.choice_on(kept)) == (gone.kind, gone.time_s, Choice.EPILEPTIFORM)
    assert kept.reasons and kept.cluster is None
    assert [event.time_s for event in events] == sorted(event.time_s for event in events)
    # The reader's choice is not passed off as the product's verdict.
    assert kept.verdict is not Verdict.IED and (kept.evidence.burst is not None) is (kept.kind is Kind.BURST)
