from dataclasses import replace

import pytest

from engine.pipeline.concluding import screen
from engine.recording.model import Annotation
from engine.review.decisions import Review
from engine.simulation.demo import demo_recording
from reports.export import export
from tests.support.pdfs import layout_faults, page_texts


@pytest.fixture(scope="module")
def screening():
    demo = demo_recording()
    notes = (
        *demo.annotations,
        Annotation(110, 0, "Zoe <b>pressed the button"),
        Annotation(220, 0, "seizure"),
    )
    return screen(replace(demo, annotations=notes), jobs=1)


@pytest.mark.parametrize("anonymize", [False, True])
def test_marks_and_events_are_listed_and_drawn_without_their_text(screening, tmp_path, anonymize):
    pages = page_texts(export(screening, Review(), tmp_path / "a.pdf", anonymize=anonymize))
    words = " ".join(" ".join(pages).split())
    assert "Marks in the file: of 3, SecondRead agrees with 1, and differs on 2" in words
    section = words.partition("What was noted in the file")[2]
    assert "A wicket (T3, 0.4 s before the mark)" in section and "No seizure flagged" in section
    assert section.count("patient's event") == 4 and "marked seizure" in section
    assert "may not show on the scalp" in section and "Zoe" not in section and len(pages) <= 7
    assert layout_faults(tmp_path / "a.pdf") == []
