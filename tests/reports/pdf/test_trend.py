import numpy as np
import pytest
from pypdf import PdfReader
from reportlab.platypus import SimpleDocTemplate

from engine.rhythms.seizures.trend import read_trend
from reports.pdf.trend import trend_figure
from tests.support.bursts import study
from tests.support.findings import make_seizure
from tests.support.pdfs import layout_faults, page_texts
from tests.support.seizures import with_seizure


def printed(path, seizure, seconds):
    trend = read_trend(study(with_seizure(seconds=seconds)), seizure)
    SimpleDocTemplate(str(path)).build([trend_figure(trend, 430)])
    return path


@pytest.mark.parametrize(
    ("onset_s", "duration_s", "seconds", "words"),
    [
        (40, 30, 110, "onset 00:40 end 01:10"),
        (0, 10, 110, "onset 00:00 end 00:10"),
        (100, 10, 110, "onset 01:40 end 01:50"),
        (40, 400, 450, "onset 00:40 goes on until 07:20"),
    ],
)
def test_onset_and_end_are_named_and_nothing_overlaps(tmp_path, onset_s, duration_s, seconds, words):
    path = printed(tmp_path / "trend.pdf", make_seizure(onset_s, duration_s), seconds)
    assert words in page_texts(path)[0]
    assert layout_faults(path) == []


def test_one_side_is_dark_and_only_during_the_seizure(tmp_path):
    images = PdfReader(printed(tmp_path / "trend.pdf", make_seizure(40, 30), 110)).pages[0].images
    dark = sorted((np.flatnonzero((np.asarray(i.image) < 100).any(axis=0)) for i in images), key=len)
    assert len(dark[0]) == 0
    assert 10 + dark[1][[0, -1]] / images[0].image.width * 75 == pytest.approx((40, 70), abs=2)
