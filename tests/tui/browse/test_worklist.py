"""The worklist on real files, with its second process."""

import os
import threading
from pathlib import Path

import pytest

from engine.errors import SecondReadError
from engine.pipeline.cache import cached_screening, clear_cache, screen_cached
from engine.recording.formats.openfile import OpenFile
from engine.recording.opening import open_recording
from engine.recording.writing import write_edf
from engine.settings import Settings
from tests.support.bursts import study
from tests.support.driving import driving
from tests.support.screenings import make_recording, make_screening, make_wave
from tests.support.seizures import with_seizure
from tui.browse.clerk import Clerk
from tui.browse.folder import Folder
from tui.browse.inquiry import look_up, read_header
from tui.options import Options

FILES = ["a-quiet.edf", "b-broken.edf", "c-spike.edf", "d-seizure.edf"]


@pytest.fixture
def night(tmp_path):
    write_edf(make_recording(duration_s=12), tmp_path / FILES[0])
    (tmp_path / FILES[1]).write_bytes(b"nothing")
    write_edf(make_recording([make_wave(5.0, amplitude_uv=200)], duration_s=14), tmp_path / FILES[2])
    write_edf(study(with_seizure()), tmp_path / FILES[3])
    return tmp_path


def order(app):
    return "".join(line[2] for line in app.lines[3:7]).strip()


def test_the_folder_is_screened_by_itself_and_sorted_around_the_cursors_study(night):
    with driving(night) as app:
        app.wait_for("All screened")
        assert order(app) == "dcba" and "a-quiet" in app.line_with("▸") and " 1 urgent " in app.text
        assert "1 possible seizure" in app.line_with("!d-seizure") and "refused" in app.line_with("b-broken")
        assert "nothing flagged" in app.line_with("a-quiet") and "1 to review" in app.line_with("c-spike")

        app.press("s")
        assert order(app) == "abcd" and "by file" in app.text
        app.enter("/", "SEIZURE d-")
        assert order(app) == "d"
        app.press("escape")
        assert order(app) == "abcd"

        app.press("J")
        assert "d-seizure" in app.lines[0]
        app.press(*"YYYY", "J")
        assert "c-spike" in app.lines[0]
        app.press("x", "J")
        assert "No other study" in app.text
        app.press("O")
        assert "urgent" not in app.text and "✓ 0" in app.line_with("c-spike")
        assert "1 possible seizure" in app.line_with("d-seizure") and "✓" in app.line_with("d-seizure")
        app.press("up", "enter")
        assert "cannot be shown" in app.text


@pytest.fixture
def held_back(monkeypatch):
    """No screening begins until this is called."""
    waiting, real = [True], Folder._inquire

    def inquire(folder, study):
        while waiting and study.share is not None and not folder._closed:
            folder._wake.wait(0.02)
        real(folder, study)

    monkeypatch.setattr(Folder, "_inquire", inquire)
    return waiting.clear


def test_once_the_reader_has_moved_the_rows_stand_until_asked(night, held_back):
    with driving(night) as app:
        app.wait_for("screening 0%")
        app.press("r", "down")
        assert order(app) == "bacd"
        held_back()
        app.wait_for("All screened")
        assert order(app) == "bacd" and "a-quiet" in app.line_with("▸") and "r sorts" in app.text
        app.press("r")
        assert order(app) == "dcba" and "d-seizure" in app.line_with("▸")


def test_an_urgent_result_reaches_a_reader_who_is_in_another_study(night, held_back):
    with driving(night) as app:
        app.wait_for("screening 0%")
        app.press("r", "down", "down", "enter")
        assert "c-spike" in app.lines[0]
        held_back()
        app.wait_for("Urgent in d-seizure.edf: 1 possible seizure")
        app.press("y")
        assert app.stored and "Urgent" in app.lines[-1]
        app.press("escape")
        assert "E report" in app.lines[-1]


def test_an_announcement_made_while_a_study_loads_is_still_there_in_its_review(night, held_back, monkeypatch):
    loaded = threading.Event()
    monkeypatch.setattr(
        "engine.pipeline.cache.screen_cached", lambda *_, **__: loaded.wait() and make_screening()
    )
    with driving(night) as app:
        app.wait_for("screening 0%")
        app.send("r", "down", "down", "enter")
        try:
            app.wait_for("[Screen]")
            held_back()
            app.wait_for("Urgent in d-seizure")
        finally:
            loaded.set()
        app.wait_for("[Review")
        app.wait_for("Urgent in d-seizure")


def test_a_file_that_arrives_later_is_found(night):
    (night / FILES[3]).unlink()
    with driving(night) as app:
        app.wait_for("All screened")
        write_edf(make_recording(duration_s=9), night / "e-late.edf")
        app.press("r")
        app.wait_for("e-late")


def test_a_rewritten_file_is_screened_again_but_one_that_the_cache_lost_is_not(night):
    (night / FILES[3]).unlink()
    with driving(night) as app:
        app.wait_for("All screened")
        clear_cache()
        (night / FILES[1]).write_bytes((night / FILES[2]).read_bytes())
        os.utime(night / FILES[1], (1e9, 1e9))
        app.press("r")
        app.wait_for("b-broken.edf  1 ")
        assert cached_screening(open_recording(night / FILES[0]), Settings()) is None


def test_the_picker_screens_nothing(night, monkeypatch):
    monkeypatch.chdir(night)
    with driving(None) as app:
        app.wait_for("not screened")
        app.press("J")
        assert "No worklist" in app.text


def test_a_header_and_a_look_up_read_no_study_whole(night, monkeypatch):
    screen_cached(open_recording(night / FILES[2]))
    monkeypatch.setattr(OpenFile, "sha256", lambda file: pytest.fail("read whole"))
    assert read_header(night / FILES[2], Options()).duration_s == 14
    assert (
        look_up(night / FILES[2], Options()).undecided == 1 and look_up(night / FILES[0], Options()) is None
    )


def test_work_that_crashes_or_fails_costs_only_itself():
    clerk = Clerk()
    try:
        with pytest.raises(SecondReadError, match="was stopped"):
            clerk.call(os._exit, 1)
        with pytest.raises(SecondReadError, match="ZeroDivisionError"):
            clerk.call(divmod, 1, 0)
        assert clerk.call(os.getpid) != os.getpid()
    finally:
        clerk.close()


def test_no_module_is_taken_from_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("numpy.py").write_text("raise SystemExit")
    write_edf(make_recording(duration_s=3), "a.edf")
    clerk = Clerk()
    try:
        assert clerk.call(read_header, Path("a.edf"), Options()).duration_s == 3
    finally:
        clerk.close()


def test_a_row_says_that_the_report_is_accepted_until_a_decision_changes_it(night):
    with driving(night) as app:
        app.wait_for("All screened")
        app.press("r", "down", "enter")
        assert "c-spike" in app.lines[0]
        app.press("y")
        app.press("E", "a", "y", "escape", "O")
        app.wait_for("✓ accepted")
        app.press("enter")
        app.press("x")
        app.press("O")
        app.wait_for("0 confirmed")
        assert "accepted" not in app.text
