"""Load, Screen, Review and Report, by key presses."""

import re
import threading
from pathlib import Path

import pytest

from engine.errors import Cancelled
from engine.recording.writing import write_edf
from engine.review.store import load_review
from engine.simulation.demo import demo_recording
from tests.support.driving import driving, reviewing
from tests.support.pdfs import page_texts
from tests.support.screenings import make_recording, make_screening, make_wave
from tui.loading import time_left

USUAL = make_screening()


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pdf_text(path):
    return " ".join(" ".join(page_texts(path)).split())


def write_study(path, spike_s=5.0):
    Path(path).parent.mkdir(exist_ok=True)
    write_edf(make_recording([make_wave(spike_s, amplitude_uv=200)], duration_s=12), path)
    return Path(path)


def test_the_demo_goes_from_screening_to_a_pdf_and_is_labelled_synthetic():
    with driving(demo_recording()) as app:
        assert "SYNTHETIC" in app.lines[0] and "Load✓ Screen✓ [Review 1/" in app.lines[0]
        app.press("y", "y", "x", "e", "tab", *"As seen & <b>agreed</b>.", "shift+tab")
        assert "[Report]" in app.app.screen_stack[-2].query_one("#title").render_line(0).text
        app.press("enter")
        assert re.search(r"scp.*@.*:.*demo-report\.pdf\.", "".join(app.text.split()))
        app.press("escape")
        assert "Report✓" in app.lines[0]
    text = pdf_text("demo-report.pdf")
    for expected in (
        "Synthetic",
        "Confirmed as a seizure",
        "Confirmed as epileptiform",
        "Rejected, and not",
        "As seen & <b>agreed</b>.",
    ):
        assert expected in text


def test_a_real_study_goes_from_file_to_pdf(data):
    with driving(data / "eeg/routine/temporal-spikes.edf") as app:
        assert "mV" in app.line_with(" ! ") and " y" not in app.lines[0]
        strongest = app.selected[:5]
        assert strongest in ("00:02", "08:28", "08:53")
        app.press("y", "e", "enter")
    text = pdf_text("temporal-spikes-report.pdf")
    assert strongest in text and re.search(
        r"Confirmed as epileptiform[^.]*: 1 [^.]*right [\w -]*temporal", text
    )


def test_a_file_is_replaced_only_with_consent():
    Path("out.json").write_text("earlier")
    with reviewing(USUAL) as app:
        app.press("e", *"out.json", "enter")
        assert "Replace it?" in app.text
        app.press("enter")
        assert Path("out.json").read_text() == "earlier"
        app.press("enter")
        app.press("y")
        assert '"schema": 1' in Path("out.json").read_text()
        assert app.app.exported == [Path("out.json").absolute()]


def test_the_offered_name_is_free_and_hides_the_study_when_anonymized():
    Path("study-report.pdf").touch()
    with reviewing(USUAL) as app:
        app.press("e")
        assert app.app.focused.value.endswith("study-report-2.pdf") and "DRAFT" in app.text
        app.press("tab", "tab", "space", "enter")
    assert "Alex" not in pdf_text("eeg-report.pdf")


@pytest.mark.parametrize(
    ("name", "words"), [("a.docx", "format"), ("none/a.tsv", "folder"), (" ", "name of a file")]
)
def test_a_bad_path_is_explained_and_the_impression_is_kept(name, words):
    with reviewing(USUAL) as app:
        app.press("e", *name, "tab", *"One", "enter", *"two", "shift+tab", "enter")
        assert words in app.text
        app.press("escape")
        assert "[Review" in app.lines[0]
    assert load_review(USUAL.recording).impression == "One\ntwo"


def test_an_impression_outlives_quitting_and_a_pasted_escape_takes_no_effect():
    with reviewing(USUAL) as app:
        app.press("e", "tab")
        app.paste("Seen\x1b[2J")
        assert "Seen" in app.text and "\x1b" not in app.text
        app.press("ctrl+c")
    assert load_review(USUAL.recording).impression.startswith("Seen")


def test_screening_shows_the_file_and_its_progress_and_can_be_cancelled_and_restarted(monkeypatch):
    runs, stopped = [], threading.Event()

    def slow(recording, settings, *, jobs, progress, cancelled):
        runs.append(jobs)
        while len(runs) == 1 and not stopped.wait(0.02):
            progress(0.4)
            if cancelled():
                stopped.set()
                raise Cancelled
        return USUAL

    monkeypatch.setattr("engine.pipeline.cache.screen_cached", slow)
    with driving(make_recording(warnings=("Units were corrected.",)), settled=False, jobs=3) as app:
        app.wait_for(" left")
        for text in ("[Screen]", "40%", "19 electrodes at 256 Hz", "02:00", "Units were corrected."):
            assert text in app.text
        app.press("escape")
        assert stopped.is_set() and "cancelled" in app.text
        app.press("r")
        assert "[Review 1/5]" in app.text and runs == [3, 3]


def test_time_left_follows_the_pace_so_far():
    assert (time_left(0.25, 30.0), time_left(0.001, 30.0)) == ("about 01:31 left", "")


def test_the_picker_browses_takes_a_path_and_remembers_recent_studies():
    write_study("ward/[b]a.edf")
    with driving(None) as app:
        app.wait_for("ward/")
        assert "Recent" not in app.text
        app.press("enter")
        app.wait_for("a.edf")
        assert app.line_with("▸").startswith("▸ [b]a.edf")
        app.press("backspace")
        app.enter("/", "nowhere.edf")
        assert "There is no" in app.text
        app.press("ctrl+u", *"ward/[b]a.edf", "enter")
        assert "[Review" in app.lines[0]
    with driving(None) as app:
        app.wait_for("Recent")
        assert app.lines[app.lines.index(app.line_with("Recent")) + 1].startswith("▸ [b]a.edf")
