import json
import re

import numpy as np
import pytest

from engine import screen
from engine.review.decisions import Review
from engine.review.store import load_review
from engine.wording.report.text import report_text
from engine.wording.study import summary
from reports import write_report
from tests.support.backgrounds import aged, delta_at, slow, waking
from tests.support.driving import reviewing
from tests.support.pdfs import page_texts
from tui.traces.framing import middling_trace


@pytest.fixture(scope="module")
def focal():
    return screen(aged(waking() + delta_at("T4"), 40), jobs=1)


def test_a_finding_is_shown_with_both_sides_a_map_and_its_reasons(focal):
    with reviewing(focal) as app:
        for words in ("Focal slowing: right mid-temporal", "T4-T6", "T3-T5", "Slow waves", "times the power"):
            assert words in app.text


@pytest.mark.parametrize(("key", "said"), [("y", "confirmed"), ("x", "rejected"), ("s", "unsure")])
def test_one_key_decides_the_whole_finding_and_ends_the_draft(focal, tmp_path, key, said):
    assert report_text(focal, load_review(focal.recording)).undecided == 1
    with reviewing(focal) as app:
        app.press("w")
        assert "no wicket" in app.text
        app.press("n", key)
        assert f"Focal slowing saved as {said}" in app.text
    review = load_review(focal.recording)
    assert report_text(focal, review).undecided == 0
    assert ("focal non-epileptiform" in summary(focal, review).conclusion) is (key != "x")
    exported = json.loads(write_report(focal, tmp_path / "study.json").read_text())
    assert [finding["review"] for finding in exported["background"]["findings"]] == [said]
    assert exported["conclusion"] == ["focal non-epileptiform"], "SecondRead's own, whatever the reader said"


def test_the_age_judges_the_background_again():
    with reviewing(screen(aged(slow(rms_uv=7)), jobs=1)) as app:
        assert "Diffuse slowing: mild" in app.text
        app.enter("b", "4")
        assert "screening finds no diffuse slowing." in app.text and "Diffuse slowing: mild" not in app.text


def test_the_pdf_concludes_on_page_one_and_gives_an_example_further_on(focal, tmp_path):
    first, *rest = page_texts(write_report(focal, tmp_path / "study.pdf"))
    assert "focal non-epileptiform (focal slowing, right mid-temporal)" in first
    assert "SecondRead: flagged" not in first, "an empty lane would deny the finding"
    assert any("Finding B1: focal slowing" in page and "of the time judged" in page for page in rest)


@pytest.mark.parametrize(
    ("keys", "classed", "told"),
    [("lf", "focal", "focal slowing, left frontal"), ("g", "diffuse", "because of diffuse slowing")],
)
def test_a_corrected_place_carries_the_conclusion_and_the_text_along(focal, tmp_path, keys, classed, told):
    with reviewing(focal) as app:
        app.press("C", "p", *keys)
        app.press("y")
        assert "Reader: confirmed" in app.text
    result = json.loads(write_report(focal, tmp_path / "a.json").read_text())
    assert result["background"]["findings"][0]["side"] == "right"
    assert result["reader"]["conclusion"] == [f"{classed} non-epileptiform"]
    pages = page_texts(write_report(focal, tmp_path / "a.pdf"))
    assert told in pages[0] and "right mid-temporal" not in pages[0]
    assert "focal slowing, right mid-temporal" in " ".join(pages[1:])


def test_what_the_reader_confirmed_stays_in_the_report_at_an_age_that_does_not_find_it(tmp_path):
    screening = screen(aged(slow(rms_uv=7)), jobs=1)
    with reviewing(screening) as app:
        app.press("y")
        app.enter("b", "4")
        assert "no diffuse slowing; yours stays." in app.text and app.selected.endswith("example ✓")
        app.press("enter")
        assert "this screening does not list it" in app.text and "cycles" not in app.text
    text = write_report(screening, tmp_path / "a.txt").read_text()
    assert (
        "There is diffuse slowing, for example at" in text and "abnormal because of diffuse slowing" in text
    )
    assert "no diffuse slowing" not in text and "Warning" not in text
    result = json.loads(write_report(screening, tmp_path / "a.json").read_text())
    assert (result["conclusion"], result["reader"]["conclusion"]) == ([], ["diffuse non-epileptiform"])
    assert b"finding diffuse slowing, generalized (reader: confirmed)" in (
        write_report(screening, tmp_path / "a.edf").read_bytes()
    )
    first, *rest = page_texts(write_report(screening, tmp_path / "a.pdf"))
    assert "diffuse slowing not found confirmed" in first and "Finding +1: diffuse slowing" in " ".join(rest)
    assert "its field was not measured" in rest[0]
    with reviewing(screening) as app:
        app.press("x")
        assert "Diffuse slowing:" not in app.text
        app.press("u")
        assert "Reader: confirmed" in app.text


@pytest.mark.parametrize(("size", "traces"), [((80, 24), 8), ((140, 40), 16)])
def test_diffuse_slowing_is_shown_from_front_to_back_on_both_sides(size, traces):
    with reviewing(screen(aged(slow(rms_uv=7), 40), jobs=1), size=size) as app:
        labels = re.findall(r"│ (\w+-\w+) ", app.text)
        assert len(labels) == traces and {"Fp1-F3", "P3-O1", "Fp2-F4", "P4-O2"} <= set(labels)


def test_a_few_large_traces_do_not_set_the_gain_of_the_background():
    rows_uv = np.outer([10, 12, 11, 300, 400], np.sin(np.arange(500)))
    assert np.abs(middling_trace(rows_uv)).max() == pytest.approx(12, rel=0.01)


def test_a_draft_says_that_it_is_the_background_which_waits(focal):
    assert report_text(focal, Review()).status == "DRAFT: 1 background finding not reviewed."
    assert "quiet result" not in " ".join(summary(focal, Review()).states)


def test_the_gallery_decides_no_finding_by_its_examples(focal):
    with reviewing(focal) as app:
        app.press("G")
        app.press("x", "Y")
        assert "decided whole" in app.text
    assert not load_review(focal.recording).count
