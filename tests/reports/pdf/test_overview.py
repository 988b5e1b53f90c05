from dataclasses import replace

import pytest

from engine import screen
from engine.recording.model import Annotation
from engine.review.decisions import Review
from reports.pdf.document import write_pdf
from tests.support.pdfs import page_texts
from tests.support.screenings import make_screening
from tests.support.trends import changing_study


@pytest.mark.parametrize(("routine_s", "pages"), [(5400, 0), (120, 1)])
def test_only_a_long_study_gets_the_page_of_trends(tmp_path, monkeypatch, routine_s, pages):
    monkeypatch.setattr("reports.pdf.overview.ROUTINE_S", routine_s)
    recording = changing_study(annotations=(Annotation(100, 0, "Mrs Ng"),))
    screening = replace(make_screening([], recording=recording), trends=screen(recording).trends)
    write_pdf(screening, Review(), tmp_path / "a.pdf", paper="letter", anonymized=False)
    found = [text for text in page_texts(tmp_path / "a.pdf") if "The whole study" in text]
    assert len(found) == pages
    for text in found:
        assert all(
            name in text for name in ("aEEG left", "Asymmetry", "Suppressed", "Annotations", "Spectrograms:")
        )
        assert "Mrs Ng" not in text
