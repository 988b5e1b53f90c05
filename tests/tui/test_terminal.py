"""The real command in a real pseudo-terminal."""

import json
import signal
from pathlib import Path

import pytest

from engine.recording.writing import write_edf
from tests.support.screenings import make_recording, make_wave
from tools.pseudo_terminal import Terminal
from tui.cli import main


@pytest.fixture
def study(tmp_path):
    spikes = [make_wave(time_s, amplitude_uv=200) for time_s in (5.0, 12.0)]
    write_edf(make_recording(spikes, duration_s=20), tmp_path / "study.edf")
    return tmp_path / "study.edf"


def test_decisions_outlive_kill_9_and_a_rename(study, tmp_path, capsys):
    content = study.read_bytes()
    with Terminal(study, size=(80, 24), environment={}) as terminal:
        terminal.wait_for("[Review")
        terminal.type("g5\ryg12\rx")
        terminal.wait_for("saved as rejected")
        terminal.process.send_signal(signal.SIGKILL)
        assert terminal.process.wait() == -signal.SIGKILL
    moved = study.rename(tmp_path / "moved.edf")
    assert moved.read_bytes() == content

    assert main(["screen", "--json", str(moved)]) == 0
    events = json.loads(capsys.readouterr().out)["events"]
    assert [(round(e["time_s"]), e["review"]) for e in events if e["review"]] == [
        (5, "epileptiform"),
        (12, "rejected"),
    ]

    # Opened again in the C locale: the decisions are back, and every byte is ASCII.
    with Terminal(moved, size=(80, 24), environment={"LC_ALL": "C"}) as terminal:
        terminal.wait_for("2 decisions")
        terminal.wait_for_quiet(1.0)
        assert terminal.received.isascii()
        terminal.type(f"e{tmp_path}/out.tsv\r")
        terminal.wait_for("scp ")
        terminal.type("q")
        terminal.wait_for(f"Saved {tmp_path}/out.tsv")
        assert terminal.process.wait() == 0


def test_nothing_is_sent_while_idle_even_with_a_field_in_focus(study):
    with Terminal(study, size=(120, 40), environment={}) as terminal:
        terminal.wait_for("[Review")
        for keys, shown in (("", ""), ("\x10", "Search for commands")):
            terminal.type(keys)
            terminal.wait_for(shown)
            # A cursor that blinked, twice a second, would never let this end.
            terminal.wait_for_quiet(1.2)
        assert terminal.process.poll() is None


def test_a_file_that_cannot_be_screened_gets_one_sentence_and_exit_1(tmp_path):
    (tmp_path / "broken.edf").write_bytes(b"not an EEG")
    with Terminal(tmp_path / "broken.edf", size=(80, 24), environment={}) as terminal:
        terminal.wait_for_quiet(30)
        assert terminal.process.wait() == 1
        after_the_app = terminal.received.rpartition(b"\x1b[?1049l")[2].decode()
        assert after_the_app.count("\n") == 1 and "broken.edf: " in after_the_app


FEW_THREADS = """
import threading
start = threading.Thread.start
def limited(thread):
    if threading.active_count() > {}:
        raise RuntimeError("can't start new thread")
    start(thread)
threading.Thread.start = limited
"""
LITTLE_MEMORY = "import resource; resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))"
A_FAULT = "import tui.reading.reading as reading; reading.build_groups = lambda *_: 1 / 0"


@pytest.mark.parametrize(
    ("setup", "words"),
    [
        (FEW_THREADS.format(2), "ulimit -u"),
        (FEW_THREADS.format(3), "ulimit -u"),
        (LITTLE_MEMORY, "ulimit -v"),
        (A_FAULT, "ZeroDivisionError"),
    ],
    ids=["no thread for keys", "no thread for work", "memory", "a fault"],
)
def test_a_failure_ends_in_one_line_without_the_patients_data(study, tmp_path, setup, words):
    (tmp_path / "sitecustomize.py").write_text(
        f"import sys; sys.path.insert(0, {str(Path.cwd())!r})\n{setup}"
    )
    with Terminal(study, size=(80, 24), environment={"PYTHONPATH": str(tmp_path)}) as terminal:
        terminal.wait_for(words)
        assert terminal.process.wait() == 1
        after_the_app = terminal.everything.rpartition(b"\x1b[?1049l")[2].decode()
    assert len(after_the_app.strip().splitlines()) == 1 and "Example" not in after_the_app
