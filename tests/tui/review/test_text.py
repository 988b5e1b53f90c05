"""Reading, editing, accepting and taking away the report's text."""

import os
import subprocess
import sys

import pytest

from engine.review.decisions import Choice
from engine.review.passages import Section
from engine.review.storage import scratch
from engine.review.store import ReviewStore, load_review
from reports.text_report import plain_report
from tests.support.driving import reviewing
from tests.support.pdfs import page_texts
from tests.support.screenings import make_screening, make_wave, set_impression
from tui.export import external
from tui.export.editing import Editing

WAVES = [make_wave(3.0), make_wave(6.0, score=0.9)]
SPIKING, QUIET = make_screening(WAVES, duration_s=10), make_screening([], duration_s=10)


def stored(screening, **options):
    return plain_report(screening, load_review(screening.recording, screening), **options)


def words(app):
    return " ".join(app.text.replace("│", " ").split())


def test_a_quiet_study_is_normal_and_accepted_only_by_the_readers_keys_and_then_copied():
    with reviewing(QUIET) as app:
        app.press("E", *"an", "n", "escape")
        assert "DRAFT" in app.text and "normal" not in stored(QUIET)
        app.press("h", *"Faints.", "escape", "n", "y", "a", "y", "c")
        copied = app.app.clipboard
    assert copied == stored(QUIET) and "DRAFT" not in copied and "CLINICAL CORRELATION" not in copied
    assert "HISTORY\nFaints.\n" in copied and "IMPRESSION\nThis EEG is normal." in copied
    hidden = stored(QUIET, anonymize=True)
    assert "DRAFT" in hidden and not any(word in hidden for word in ("Faints", "normal", "Alex", "2024"))


def test_nothing_is_accepted_or_called_normal_over_what_is_flagged():
    with reviewing(SPIKING) as app:
        app.press("E", "a")
        assert "cannot be accepted yet: 2 flagged events not reviewed" in app.text
        app.press("escape", "Y", "E", "n")
        assert "You have confirmed a finding" in app.text
        app.press("a", "y")
    assert "Accepted by" in stored(SPIKING) and "Accepted by the reader" in stored(SPIKING, anonymize=True)


def test_a_later_decision_points_at_the_sentence_and_overwrites_nothing():
    with reviewing(SPIKING) as app:
        app.press("y"), app.press("y")
        app.press("E", "i", *" As before.", "escape", "a", "y", "escape", "x", "E")
        assert "IMPRESSION no longer agrees: “This EEG is abnormal because of two sharp waves" in words(app)
        assert "DRAFT" in stored(
            SPIKING
        ) and "two sharp waves in the right anterior temporal region. As" in stored(SPIKING)
        app.press("i", "!", "escape")
        assert "no longer agrees" in app.text
        app.press("r", "k", "a", "y")
    text = stored(SPIKING)
    assert "DRAFT" not in text and "As before.!" in text and "There is one sharp wave" in text


def test_typing_is_saved_without_another_key():
    with reviewing(QUIET) as app:
        app.press("E", "i", *" Unhurried")
        app.wait_for("Unhurried")
        while "Unhurried" not in stored(QUIET):
            assert app.app.screen._due, "no save is pending"
            app.settle()


def test_a_colleagues_impression_is_shown_as_a_conflict_and_not_printed(tmp_path):
    with reviewing(QUIET) as app:
        app.press("e", *f"{tmp_path}/a.pdf", "tab", *"Mine.", "shift+tab")
        set_impression(ReviewStore(QUIET.recording, "two"), "Theirs.")
        app.press("enter")
        assert "two saved another impression" in app.text and "Theirs." in app.text
        app.press("escape", "E", "r", "b")
    page = page_texts(tmp_path / "a.pdf")[0]
    assert "Mine." in page and "Theirs" not in page and "two versions of the impression" in page
    assert [passage.text for passage in load_review(QUIET.recording).passages] == ["Mine.\nTheirs."]


def test_sections_are_kept_as_moved_renamed_and_deleted():
    editing = Editing(QUIET, ReviewStore(QUIET.recording, screening=QUIET))
    typed = "To Dr A\n\nIMPRESSION\nFine.\n\nPLAN\n  None.\n\nECG\n" + editing.sections[Section.ECG]
    editing.save_body(typed)
    assert Editing(QUIET, ReviewStore(QUIET.recording, screening=QUIET)).body == typed


def test_what_an_editor_writes_is_saved_before_it_ends_and_leaves_no_file(home, tmp_path):
    # It ends only once its first version has been taken in.
    script = f"""import os, sys, time
open(sys.argv[1], "wb").write("caf\\xe9\\r\\n".encode("cp1252"))
while not os.path.exists({str(tmp_path / "taken")!r}): time.sleep(0.01)
open(sys.argv[1], "w").close()"""
    saved = []
    external.edit(
        [sys.executable, "-c", script],
        "draft",
        lambda text: saved.append(text) or (tmp_path / "taken").touch(),
    )
    assert saved == ["café"] and not list(home.iterdir())


def test_erasing_reaches_the_file_of_a_killed_editor(home):
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        ended.wait()
    with scratch.scratch_file("private") as path:
        assert path.stat().st_mode & 0o077 == 0
        os.rename(path.parent, home / f"decisions.editing-{ended.pid}")  # noqa: PTH104
    ReviewStore(QUIET.recording).erase()
    assert not list(home.glob("*editing*"))


@pytest.mark.parametrize("editor", ["", "no-such-editor -w"])
def test_a_missing_editor_is_named(monkeypatch, editor):
    monkeypatch.delenv("VISUAL", raising=False)
    monkeypatch.setenv("EDITOR", editor)
    with reviewing(QUIET) as app:
        app.press("E", "o")
        assert "EDITOR=nano" in app.text


def test_a_colleagues_decision_is_read_before_it_is_accepted():
    with reviewing(SPIKING) as app:
        app.press("Y", "E")
        ReviewStore(SPIKING.recording, "two", screening=SPIKING).decide(WAVES, Choice.REJECTED)
        app.press("a")
        assert "Another terminal has changed the text" in app.text and "DRAFT" in stored(SPIKING)


def test_the_question_before_accepting_quotes_the_impression_that_is_out_of_sight():
    with reviewing(SPIKING) as app:
        app.press("Y", "E")
        assert "abnormal" not in app.text
        app.press("a")
        assert "Its impression: “This EEG is abnormal because of two" in " ".join(
            words(app).replace("┃", "").split()
        )
