import pytest

from engine.recording.age import INFANT
from engine.review.decisions import Review
from engine.review.merge import with_warnings
from tests.support.edf_files import channels, edf_bytes
from tests.support.screenings import make_screening


@pytest.mark.parametrize(
    ("born", "warned"),
    [("08-MAR-2021", True), ("10-MAR-2020", True), ("09-MAR-2020", False), ("09-MAR-2021", False)],
)
def test_under_one_year_by_the_headers_dates(opened, born, warned):
    assert opened(edf_bytes(channels(), patient=f"X F {born} X")).warnings == (INFANT,) * warned


@pytest.mark.parametrize("header", [(), (INFANT,)])
def test_an_age_that_the_reader_gives_overrules_the_header(header):
    screening = make_screening([], warnings=("Other.", *header))
    assert with_warnings(screening, Review(age_years=0)).warnings == (INFANT, "Other.")
    assert with_warnings(screening, Review(age_years=30)).warnings == ("Other.",)
    assert with_warnings(screening, Review()).warnings == screening.warnings
