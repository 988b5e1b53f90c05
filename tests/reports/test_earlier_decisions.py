"""Decisions that an earlier screening left on events that this one lists otherwise, or not at all."""

import json
from dataclasses import replace

import pytest

from engine.evaluation.sources import LabelFinder
from engine.events import POSSIBLE_SEIZURE, FindingKind, Verdict
from engine.pipeline.concluding import screen
from engine.review.decisions import Choice, Review
from engine.review.findings import reviewed_findings, standing_conclusion
from engine.review.passages import Section
from engine.wording.report.text import report_text
from reports.export import export
from tests.support.pdfs import page_texts
from tests.support.screenings import decide, make_burst, make_recording, make_screening, make_wave

YES = Choice.EPILEPTIFORM
WHOLE, PIECE = (
    make_burst(*span, pattern=POSSIBLE_SEIZURE, verdict=Verdict.UNCERTAIN)
    for span in ((4.0, 108.0), (30.0, 24.0))
)
SCREENING = make_screening([WHOLE])
# As in a store of version 2, it does not say what was shown.
ON_PIECE = decide(PIECE, YES)


def test_a_confirmed_piece_of_a_seizure_stays_a_seizure_and_does_not_decide_the_whole(tmp_path):
    review = Review((ON_PIECE,))
    whole, piece = json.loads(export(SCREENING, review, tmp_path / "a.json").read_text())["events"]
    assert (piece["pattern"], piece["review"], whole["review"]) == (POSSIBLE_SEIZURE, YES, None)
    assert whole["review_earlier"] == [{"review": YES, "shown_as": "seizure", "span_s": [30, 54]}]
    draft = report_text(SCREENING, review).draft
    assert "electrographic seizure" in draft[Section.IMPRESSION] and "burst" not in draft[Section.INTERICTAL]


@pytest.mark.parametrize("beside", [None, "study_events.tsv", "study_events.edf"])
@pytest.mark.parametrize(("on_whole", "span_s"), [(None, (30, 24)), (YES, (4, 108))])
def test_it_is_one_seizure_also_once_the_whole_is_confirmed(tmp_path, beside, on_whole, span_s):
    later = replace(decide(WHOLE, on_whole), finding_kind=FindingKind.SEIZURE)
    screening = replace(SCREENING, recording=replace(SCREENING.recording, path=tmp_path / "study.edf"))
    review = Review((later, ON_PIECE))
    confirmed = [
        event for finding in reviewed_findings(screening, review) for event in finding.decided((YES,))
    ]
    assert [(event.time_s, event.duration_s) for event in confirmed] == [span_s]
    if beside:
        export(screening, review, tmp_path / beside)
    assert LabelFinder().find(screening, review).marks == (("seizure", *span_s),)


def test_a_long_burst_of_spike_and_wave_is_not_taken_for_a_seizure():
    review = Review((decide(make_burst(30.0, 12.348), YES),))
    assert [finding.kind for finding in reviewed_findings(make_screening([]), review)] == [
        FindingKind.SPIKE_WAVE
    ]


def test_a_note_alone_does_not_keep_a_seizure_that_is_no_longer_found():
    quiet, review = make_screening([]), Review((decide(PIECE, None, "look again"),))
    assert report_text(quiet, review).draft[Section.EVENTS] == "Screening found no seizure."
    assert not standing_conclusion(reviewed_findings(quiet, review))


def test_the_pdf_shows_a_confirmed_wave_that_can_no_longer_be_measured(tmp_path):
    screening = screen(make_recording([make_burst(6.0, 6.0)], duration_s=20), jobs=1)
    screening = replace(screening, states=())
    within = replace(decide(make_wave(8.05, "F3"), YES), amplitude_uv=133.0)
    text = " ".join(page_texts(export(screening, Review((within,)), tmp_path / "a.pdf")))
    assert "does not list it" in text and "133 µV at F3" in text
