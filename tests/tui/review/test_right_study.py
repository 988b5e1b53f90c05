"""What reaches a report when the file or the store changes under the reader."""

import json
from dataclasses import replace

import pytest
from pypdf import PdfReader

from engine.recording.opening import open_recording
from engine.recording.writing import write_edf
from engine.review.decisions import Choice
from engine.review.store import ReviewStore, load_review
from tests.support.driving import reviewing
from tests.support.edf_files import channels, edf_bytes
from tests.support.screenings import make_recording, make_screening, make_wave, set_impression
from tui.cli import main

WAVES = [make_wave(5.0), make_wave(15.0)]


@pytest.fixture
def screening(tmp_path):
    write_edf(make_recording(WAVES, duration_s=20), tmp_path / "export.edf")
    return make_screening(WAVES, recording=open_recording(tmp_path / "export.edf"))


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.mark.parametrize("before", [(), ("G",)], ids=["review", "gallery"])
def test_a_rewritten_file_ends_the_review(screening, before):
    with reviewing(screening) as app:
        app.press(*before)
        screening.recording.path.write_bytes(edf_bytes(channels()))
        app.press("Y")
        assert "The study has changed" in app.text
        assert not any(hasattr(screen, "reading") for screen in app.app.screen_stack)
    assert load_review(open_recording(screening.recording.path)).decisions == ()


def test_nothing_is_exported_from_a_file_that_is_rewritten_while_the_dialog_is_open(screening, tmp_path):
    with reviewing(screening) as app:
        app.press("e")
        screening.recording.path.write_bytes(edf_bytes(channels()))
        app.press(*f"{tmp_path}/out.json", "enter")
        assert "Open it again" in " ".join(app.text.replace("│", " ").split())
    assert not (tmp_path / "out.json").exists()


def test_an_export_holds_a_colleagues_decisions_but_not_their_unseen_words(screening, tmp_path):
    with reviewing(screening) as app:
        app.press("e")
        colleague = ReviewStore(screening.recording, "colleague")
        colleague.decide(WAVES, Choice.REJECTED)
        set_impression(colleague, "Nothing convincing.")
        app.press(*f"{tmp_path}/out.pdf", "enter")
    text = pdf_text(tmp_path / "out.pdf")
    assert "recorded by colleague" in text and "No finding was confirmed" in text
    assert "Nothing convincing." not in text and "two versions of the impression" in text


def test_the_command_reports_what_was_decided_while_it_screened(screening, tmp_path, monkeypatch):
    def slowly(*_, **__):
        ReviewStore(screening.recording).decide(WAVES, Choice.REJECTED)
        return screening

    monkeypatch.setattr("tui.cli.screening.screen_cached", slowly)
    assert main(["report", str(screening.recording.path), "-o", str(tmp_path / "out.json")]) == 0
    assert [e["review"] for e in json.loads((tmp_path / "out.json").read_text())["events"]] == [
        "rejected"
    ] * 2


def test_an_impression_on_a_shorter_study_is_printed_only_once_confirmed(screening, tmp_path):
    recording = screening.recording
    shorter = replace(recording, segments=(replace(recording.segments[0], duration_s=8),))
    set_impression(ReviewStore(shorter), "No discharges.")
    with reviewing(screening) as app:
        assert "impression was written on 00:08" in app.text
        app.press("e", *f"{tmp_path}/a.pdf", "enter")
        app.press("escape", "e", *f"{tmp_path}/b.pdf", "tab", "tab", "space", "enter")
    waiting, confirmed = pdf_text(tmp_path / "a.pdf"), pdf_text(tmp_path / "b.pdf")
    assert "No discharges." not in waiting and "written on 00:08 of EEG" in waiting
    assert (
        "No discharges." in confirmed and "on all 00:20" in confirmed.lower() and "left out" not in confirmed
    )
