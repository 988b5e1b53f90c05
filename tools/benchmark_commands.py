"""Time the commands that a reader waits for, on a simulated 20-minute study or on a given one.

python -m tools.benchmark_commands [STUDY]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from engine.recording.memory import recording_from_array
from engine.recording.writing import write_edf
from engine.simulation.demo import demo_recording

_RUNS = 5


def _write_twenty_minutes(path: Path) -> Path:
    parts = [demo_recording(seed) for seed in range(4)]
    rows_uv = np.hstack([part.samples.read_uv(0, 0, round(300 * part.rate_hz)) for part in parts])
    write_edf(recording_from_array(rows_uv[:-1], parts[0].rate_hz, parts[0].electrodes, rows_uv[-1]), path)
    return path


def _median_s(arguments: list[str | Path], home: Path) -> float:
    command, times_s = Path(sys.executable).with_name("secondread"), []
    for _ in range(_RUNS):
        started = time.perf_counter()
        environment = os.environ | {"SECONDREAD_HOME": str(home)}
        subprocess.run([command, *arguments], env=environment, capture_output=True, check=True)
        times_s.append(time.perf_counter() - started)
    return statistics.median(times_s)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path, nargs="?")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        study = parser.parse_args().study or _write_twenty_minutes(folder / "study.edf")
        commands: dict[str, list[str | Path]] = {
            "--help": ["--help"],
            "info": ["info", study],
            "screen, afresh": ["screen", "--no-cache", study],
            "screen, from the cache": ["screen", study],
            "report, afresh": ["report", "--no-cache", "--force", study, "-o", folder / "report.pdf"],
        }
        for name, arguments in commands.items():
            print(f"{name:24} {_median_s(arguments, folder / 'home'):5.2f} s")


if __name__ == "__main__":
    main()
