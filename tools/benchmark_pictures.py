"""Time the app's pictures, count their bytes, and exit with 1 if a limit is passed.

    python -m tools.benchmark_pictures [STUDY]

The pseudo-terminal answers as xterm or kitty does, with cells of 10x20 pixels, but draws nothing itself.
Without a STUDY, it simulates ten minutes with a discharge every second. CPU time is read from /proc.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

from engine.recording.writing import write_edf
from tools.benchmark_reports import dense_recording
from tools.benchmark_review import unrepeating
from tools.pseudo_terminal import IDENTITY, KITTY, XTERM, Terminal

_LIMITS = {(80, 24): (80, 60), (160, 45): (150, 120)}
"""For a step, in ms and kB, by the window's cells."""
_FIRST_SCREEN_MS = 1000
_STEPS = 9
_QUIET_S, _PATIENCE_S = 0.4, 30
_HELD_KEYS, _REPEAT_S = 60, 1 / 30


def cpu_ms(terminal: Terminal) -> float:
    threads = Path(f"/proc/{terminal.process.pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e6


def measure_steps(terminal: Terminal, name: str, keys: str, limits: tuple[int, int] | None) -> bool:
    answers_ms, costs_ms, sizes_kb = [], [], []
    for key in keys.split(","):
        spent_ms, typed_at = cpu_ms(terminal), terminal.type(key)
        # The app asks for a receipt after each frame of pictures.
        while IDENTITY not in terminal.received:
            if not terminal.receive(_PATIENCE_S):
                raise TimeoutError(f"No picture came after {key!r}.")
        answers_ms.append((terminal.wait_for_quiet(_QUIET_S) - typed_at) * 1000)
        costs_ms.append(cpu_ms(terminal) - spent_ms)
        sizes_kb.append(len(terminal.received) / 1000)
    answer_ms, size_kb = statistics.median(answers_ms), max(sizes_kb)
    met = limits is None or (answer_ms <= limits[0] and size_kb <= limits[1])
    print(
        f"  {name:18} median {answer_ms:4.0f} ms ({statistics.median(costs_ms):3.0f} of CPU), "
        f"worst {max(answers_ms):4.0f} ms; at most {size_kb:5.1f} kB{'' if met else '  OVER THE LIMIT'}",
        flush=True,
    )
    return met


def measure_held_key(terminal: Terminal) -> None:
    """Over a link of 8 Mbit/s, which cannot carry 30 pages a second."""
    terminal.bytes_per_s, before = 1e6, len(terminal.everything)
    for _ in range(_HELD_KEYS):
        released_at = terminal.type("n")
        while (left_s := released_at + _REPEAT_S - time.perf_counter()) > 0:
            terminal.receive(left_s)
    lag_ms = (terminal.wait_for_quiet(1.0) - released_at) * 1000
    frames, terminal.bytes_per_s = terminal.everything[before:].count(IDENTITY), None
    print(f"  held key           {_HELD_KEYS} keys, {frames} frames; at rest {lag_ms:.0f} ms after the last")


def measure(terminal: Terminal, limits: tuple[int, int]) -> bool:
    first_ms, spent_ms = (terminal.wait_for("Report") - terminal.started_at) * 1000, cpu_ms(terminal)
    print(f"  first screen       {first_ms:.0f} ms ({spent_ms:.0f} of CPU)")
    terminal.wait_for("neg")
    terminal.wait_for_quiet(2.0)
    steps = ",".join("n" * _STEPS)
    met = [first_ms <= _FIRST_SCREEN_MS, measure_steps(terminal, "next event", steps, limits)]
    measure_steps(terminal, "to the gallery", "G", None)
    measure_steps(terminal, "next screenful", ",".join(["\x1b[6~"] * 3), None)
    measure_steps(terminal, "back to the event", "\r", None)
    met.append(measure_steps(terminal, "full page and back", " , , ", limits))
    met.append(measure_steps(terminal, "next, full page", steps, limits))
    measure_held_key(terminal)
    terminal.type("")
    terminal.wait_for_quiet(3.0)
    print(f"  idle for 3 s       {len(terminal.received)} bytes")
    return all(met) and not terminal.received


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("study", type=Path, nargs="?")
    study, met = parser.parse_args().study, []
    with tempfile.TemporaryDirectory() as home:
        if study is None:
            write_edf(unrepeating(dense_recording(1 / 6)), study := Path(home, "dense.edf"))
        for protocol, answers in (("Sixel", XTERM), ("kitty", KITTY)):
            for size, limits in _LIMITS.items():
                print(f"{protocol}, {size[0]}x{size[1]} cells; limits {limits[0]} ms and {limits[1]} kB")
                with Terminal(
                    study, size=size, environment={"SECONDREAD_HOME": home}, answers=answers
                ) as terminal:
                    met.append(measure(terminal, limits))
    raise SystemExit(not all(met))


if __name__ == "__main__":
    main()
