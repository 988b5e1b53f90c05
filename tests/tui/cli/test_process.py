"""The command as its own process: pipes, terminals, signals and start-up."""

import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.pdfs import page_texts

COMMAND = [sys.executable, "-m", "tui.cli"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[3]))
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


def lengthened(content, times):
    start = int(content[184:192])
    return content[:236] + b"-1      " + content[244:start] + content[start:] * times


@pytest.mark.parametrize(
    ("call", "unwanted"),
    [
        ("--help", {"numpy"}),
        ("info study.edf", {"scipy", "mne", "textual", "reportlab", "pyedflib", "engine.waves"}),
        ("screen study.edf", {"scipy.signal", "scipy.stats", "sklearn", "mne", "textual", "reportlab"}),
        (
            "explain study.edf --at 8",
            {"scipy.signal", "scipy.stats", "sklearn", "mne", "textual", "reportlab"},
        ),
    ],
)
def test_a_command_imports_only_what_it_needs_and_a_pipe_gets_plain_text(study, call, unwanted):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *call.split()], check=True, **PIPES
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "tui.cli" in imported and not imported & unwanted
    assert all(line.startswith("import time:") for line in done.stderr.splitlines())
    assert "\x1b" not in done.stdout


def test_a_terminal_gets_progress_and_emphasis(save, study_bytes):
    ours, theirs = pty.openpty()
    call = [*COMMAND, "screen", save("long.edf", lengthened(study_bytes, 10))]
    with subprocess.Popen(call, stdout=theirs, stderr=theirs):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while part := os.read(ours, 4096):
                shown += part
    os.close(ours)
    assert b"%  long.edf" in shown and b"\r\x1b[K\x1b[1mlong.edf\x1b[0m" in shown


@pytest.mark.parametrize("call", ["--help", "info study.edf", "screen study.edf study.edf --json"])
def test_a_closed_pipe_is_no_error_worth_a_word(study, call):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, *call.split()], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_reported(study):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*COMMAND, "info", study], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert (
        done.stderr.startswith("secondread: The results cannot be written") and done.stderr.count("\n") == 1
    )


def test_a_terminal_without_utf8_gets_ascii(study, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    done = subprocess.run([*COMMAND, "screen", study], check=True, **PIPES)
    assert "uV" in done.stdout


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGHUP])
def test_stopping_a_batch_keeps_what_is_done_and_leaves_nothing_half_written(save, study_bytes, ending):
    names = [save("a.edf"), save("b.edf", lengthened(study_bytes, 180)), save("c.edf")]
    with subprocess.Popen(
        [*COMMAND, "screen", *names, "--json", "--pdf", "out", "--jobs", "1"],
        preexec_fn=lambda: signal.signal(ending, signal.SIG_DFL),
        **PIPES,
    ) as process:
        assert '"a.edf"' in process.stdout.readline()
        process.send_signal(ending)
        out, err = process.communicate()
    assert (process.returncode, out, err) == (130, "", "Stopped. What was finished is kept.\n")
    [report] = Path("out").iterdir()
    assert report.name.startswith("a-") and page_texts(report)


def test_an_interrupt_that_falls_in_a_finalizer_still_stops_the_command(study):
    program = """
import signal, sys, time, weakref
import tui.cli.info

def run(*_):
    weakref.finalize(set(), signal.raise_signal, signal.SIGTERM)
    time.sleep(10)
    return 0

tui.cli.info.run = run
sys.exit(tui.cli.main())
"""
    done = subprocess.run([sys.executable, "-c", program, "info", study], **PIPES)
    assert (done.returncode, done.stderr) == (130, "Stopped. What was finished is kept.\n")
