"""The real command, in a pseudo-terminal that answers as xterm or kitty does."""

import re
import signal
from contextlib import contextmanager

import numpy as np
import pytest

from engine.recording.writing import write_edf
from tests.support.picture_layer import PictureLayer
from tests.support.screenings import make_recording, make_wave
from tools.pseudo_terminal import IDENTITY, KITTY, PLAIN, XTERM, Terminal
from tui.graphics.paper import Colour, Paper

SIZE = (80, 24)
SPIKE_S = 4.5
BOTH = pytest.mark.parametrize("answers", [XTERM, KITTY], ids=["sixel", "kitty"])


@pytest.fixture
def study(tmp_path):
    write_edf(make_recording([make_wave(SPIKE_S, amplitude_uv=200)], duration_s=30), tmp_path / "study.edf")
    return tmp_path / "study.edf"


@contextmanager
def reviewing(study, answers, *options):
    with Terminal(study, *options, size=SIZE, environment={}, answers=answers) as terminal:
        terminal.wait_for("[Review")
        terminal.wait_for("00:30")
        press(terminal, "g4.5 F8\r", "00:04.5")
        yield terminal


def press(terminal, keys, shown=""):
    terminal.type(keys)
    terminal.wait_for(shown)
    terminal.wait_for_quiet(1.0)
    return PictureLayer(terminal.everything, SIZE)


def has_picture(output):
    return re.search(rb"\x1bP[\d;]*q|\x1b_Ga=T", output) is not None


@BOTH
def test_the_page_that_is_sent_holds_the_spike_where_it_is_due(study, answers):
    with reviewing(study, answers) as terminal:
        pixels = press(terminal, "mm ---", "10 s").pixels
    palette = Paper(10, 20, (255, 255, 255) if answers is XTERM else (0, 0, 0)).palette
    right, left, grid = (
        np.abs(pixels - palette[colour]).max(axis=2) <= 2
        for colour in (Colour.RIGHT, Colour.LEFT, Colour.GRID)
    )
    seconds_x = np.flatnonzero(grid.sum(axis=0) > 150)
    assert len(seconds_x) == 10
    # F8 is the first trace of the right side, and a negative spike is the highest that it reaches.
    tip_y, tip_x = np.argwhere(right)[0]
    assert np.interp(tip_x, seconds_x, range(10)) == pytest.approx(SPIKE_S, abs=0.03)
    assert np.argwhere(right[:, : seconds_x[3]])[0, 0] - tip_y > 10
    assert np.argwhere(left)[0, 0] < tip_y


@BOTH
def test_dialogs_resizing_and_quitting_leave_no_remains(study, answers):
    with reviewing(study, answers) as terminal:
        before = press(terminal, "")
        assert before.cells[3:16, 24:].all()
        assert not press(terminal, "?", "Next undecided event").cells.any()
        assert np.array_equal(press(terminal, "\x1b", "bipolar").pixels, before.pixels)
        beside_prompt = press(terminal, "b", "Patient's age").cells
        assert beside_prompt[3, 24:].all() and not beside_prompt[11].any()
        press(terminal, "\x1b", "bipolar")

        terminal.resize((70, 20))
        terminal.wait_for("bipolar")
        terminal.wait_for_quiet(1.0)
        smaller = PictureLayer(terminal.everything, SIZE).cells
        assert smaller[3:12, 24:70].all() and not smaller[18:].any() and not smaller[:, 70:].any()

        terminal.type("q")
        terminal.wait_for_quiet(10)
        assert terminal.process.wait() == 0
        assert not PictureLayer(terminal.everything.rpartition(b"\x1b[?1049l")[0], SIZE).cells.any()


def test_no_picture_stays_when_the_app_is_told_to_end(study):
    with reviewing(study, KITTY) as terminal:
        assert press(terminal, "").cells.any()
        terminal.process.send_signal(signal.SIGTERM)
        terminal.wait_for("Stopped")
        assert not PictureLayer(terminal.everything, SIZE).cells.any()


def test_the_switch_to_text_is_remembered_and_the_option_overrules_it(study):
    with reviewing(study, XTERM) as terminal:
        assert not press(terminal, "v", "Traces are text").cells.any()
        assert "Fp2-F8" in terminal.text
    with reviewing(study, XTERM) as terminal:
        assert not has_picture(terminal.everything)
    with reviewing(study, PLAIN, "--graphics", "sixel") as terminal:
        assert press(terminal, "").cells.any()


@pytest.mark.parametrize(("answers", "options"), [(PLAIN, ()), (XTERM, ("--ascii", "--graphics", "sixel"))])
def test_text_alone_goes_to_a_plain_terminal_and_under_ascii(study, answers, options):
    with reviewing(study, answers, *options) as terminal:
        press(terminal, "v", "--graphics")
        assert not re.search(rb"\x1b[P_]|\x1b\]11", terminal.everything)


def test_a_late_reply_decides_nothing_and_then_brings_pictures(study):
    with reviewing(study, {}) as terminal:
        assert not has_picture(terminal.everything)
        terminal.answers = KITTY
        press(terminal, KITTY[IDENTITY][:5].decode())
        assert press(terminal, KITTY[IDENTITY][5:].decode(), "bipolar").cells.any()
        press(terminal, "u", "nothing of yours to undo")


def test_frames_are_dropped_until_the_terminal_has_taken_the_last_picture(study):
    with reviewing(study, XTERM) as terminal:
        terminal.answers = {}
        press(terminal, "+", "\n")
        assert has_picture(terminal.received)
        terminal.type("+++>>m")
        terminal.wait_for_quiet(1.0)
        assert terminal.received == b""
        terminal.answers = XTERM
        sent = PictureLayer(terminal.everything, SIZE).pictures_sent
        assert press(terminal, XTERM[IDENTITY].decode(), "transverse").pictures_sent - sent <= 2
        press(terminal, "")
        assert terminal.received == b"", "nothing is sent while idle"
