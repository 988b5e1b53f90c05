"""Time the app in a 120x40 pseudo-terminal, and count the bytes that it sends.

    python -m tools.benchmark_review [STUDY] [--hours 10]

Without a STUDY that exists, it simulates one with a discharge every second, and saves it under that name.
A key's time runs from its typing to the last byte of the screen's answer.
"""

import argparse
import statistics
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.recording.memory import recording_from_array
from engine.recording.model import Recording
from engine.recording.writing import write_edf
from engine.simulation.background import waking_background
from engine.simulation.head import scalp_of
from tools.benchmark_reports import dense_recording
from tools.pseudo_terminal import Terminal

_SIZE = (120, 40)
_BACKGROUND_S = 317
_IDLE_S = 5
_QUIET_S = 0.4


def unrepeating(recording: Recording) -> Recording:
    """Add background of another period: a step between two copies of one wave would redraw nothing."""
    rng, rate_hz = np.random.default_rng(1), int(recording.rate_hz)
    eeg_uv = np.ascontiguousarray(recording.samples.read_uv(0, 0, recording.sample_count(0)))
    background_uv = waking_background(rng, scalp_of(rng, recording.electrodes), rate_hz, _BACKGROUND_S)
    for row_uv, added_uv in zip(eeg_uv, background_uv, strict=True):
        row_uv += np.resize(added_uv, len(row_uv))
    return replace(recording_from_array(eeg_uv, rate_hz, recording.electrodes), synthetic=True)


def measure_opening(terminal: Terminal, name: str) -> None:
    first_s = terminal.wait_for("Report") - terminal.started_at
    review_s = terminal.wait_for("neg") - terminal.started_at
    print(f"{name:34} first screen {first_s:.2f} s, first event {review_s:.2f} s", flush=True)
    terminal.wait_for_quiet(1.5)


def measure_key(terminal: Terminal, name: str, key: str, times: int) -> None:
    answers_ms, sizes_kb = [], []
    for _ in range(times):
        typed_at = terminal.type(key)
        terminal.wait_for(" ")
        answers_ms.append((terminal.wait_for_quiet(_QUIET_S) - typed_at) * 1000)
        sizes_kb.append(len(terminal.received) / 1000)
    print(
        f"{name:34} median {statistics.median(answers_ms):4.0f} ms, worst {max(answers_ms):4.0f} ms; "
        f"at most {max(sizes_kb):4.1f} kB",
        flush=True,
    )


def measure_paging(terminal: Terminal) -> None:
    """While the study is screened, when the output is never quiet."""
    answers_ms = []
    for _ in range(20):
        typed_at = terminal.type("\x1b[6~")
        answers_ms.append((terminal.wait_for("µV/mm") - typed_at) * 1000)
    name = "next page, while screening"
    print(
        f"{name:34} median {statistics.median(answers_ms):4.0f} ms, worst {max(answers_ms):4.0f} ms",
        flush=True,
    )


def measure_idle(terminal: Terminal) -> None:
    terminal.type("")
    terminal.wait_for_quiet(_IDLE_S)
    print(f"{f'idle for {_IDLE_S} s':34} {len(terminal.received)} bytes")


def measure(study: Path, home: str) -> None:
    def start() -> Terminal:
        return Terminal(study, size=_SIZE, environment={"SECONDREAD_HOME": home})

    with Terminal(study, size=_SIZE, environment={"SECONDREAD_HOME": f"{home}/apart"}) as terminal:
        terminal.wait_for("% ")
        terminal.type(" ")
        terminal.wait_for("neg")
        measure_paging(terminal)
    with start() as terminal:
        measure_opening(terminal, "first opening, with screening")
    with start() as terminal:
        measure_opening(terminal, "opening again")
        measure_key(terminal, "next event (n)", "n", 30)
        measure_key(terminal, "decide and move on (y)", "y", 10)
        measure_key(terminal, "full page (Space)", " ", 1)
        measure_key(terminal, "next event, full page", "n", 10)
        measure_key(terminal, "close up again (Space)", " ", 1)
        measure_key(terminal, "trends (T)", "T", 1)
        measure_key(terminal, "their cursor", "\x1b[C", 10)
        measure_key(terminal, "back (T)", "T", 1)
        measure_key(terminal, "learn (l)", "l", 1)
        measure_key(terminal, "forget (L)", "L", 1)
        measure_key(terminal, "higher sensitivity (])", "]", 1)
        measure_key(terminal, "decide a cluster (Y)", "Y", 4)
        measure_key(terminal, "undo (u)", "u", 1)
        measure_key(terminal, "decide and move on, after those", "y", 10)
        measure_idle(terminal)
    with start() as terminal:
        measure_opening(terminal, "opening with those decisions")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("study", type=Path, nargs="?")
    parser.add_argument("--hours", type=float, default=10)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        study = arguments.study or Path(scratch, "dense.edf")
        if not study.exists():
            write_edf(unrepeating(dense_recording(arguments.hours)), study)
        measure(study, scratch)


if __name__ == "__main__":
    main()
