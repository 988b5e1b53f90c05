"""The whole way from a recording to its PDF, whatever the present model flags in it."""

import re

import pytest

from engine.pipeline.concluding import screen
from engine.recording.opening import open_recording
from engine.review.decisions import Choice, Review
from engine.screening.explain import explain
from engine.simulation.demo import demo_recording
from engine.text import clock
from engine.wording.labels import SYNTHETIC
from reports.export import export
from tests.support.pdfs import layout_faults, page_texts
from tests.support.screenings import decide


@pytest.mark.parametrize(
    "name",
    [
        "routine/temporal-spikes",
        "absence/teaching-absence",
        "normal/motor-s001r01",
        "abnormal/hypsarrhythmia",
    ],
)
def test_a_routine_study_makes_a_short_clean_report(data, tmp_path, name):
    screening = screen(open_recording(data / "eeg" / f"{name}.edf"))
    path = export(screening, Review(), tmp_path / "report.pdf", paper="letter")
    pages = page_texts(path)
    assert 2 <= len(pages) <= 6
    assert layout_faults(path) == []
    assert "DRAFT" in pages[0] and not re.search(r"Cluster \d+: \d+ (vertex|sleep spindle)", " ".join(pages))
    assert "not printable" not in " ".join(pages)
    assert screening.recording.samples.fingerprint() in pages[-1] + pages[-2]


def test_a_wave_that_the_reader_added_to_the_demo_comes_next_after_the_seizure(tmp_path):
    screening = screen(demo_recording())
    waves = (explain(screening, time_s, "P3") for time_s in range(2, 20))
    added = next(wave for wave in waves if wave.cluster is None)
    review = Review((decide(added, Choice.EPILEPTIFORM),))
    pages = page_texts(export(screening, review, tmp_path / "report.pdf", anonymize=True))
    assert SYNTHETIC in pages[0]
    assert "SecondRead had not flagged 1 of these" in " ".join(pages)
    first = next(page for page in pages[1:] if "Cluster " in page and "possible seizure" not in page)
    assert f"What was measured at {clock(added.time_s)}" in first
    assert "SecondRead's verdict: not flagged Reader's decision: epileptiform" in first
