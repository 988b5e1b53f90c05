"""Time a worklist in a 120x40 pseudo-terminal: its listing, its first rows, its keys and all its headers.

    python -m tools.benchmark_worklist FOLDER... [--studies 200 2000]

The studies found in the folders are linked in turn into a new one, until it holds that many.
"""

import argparse
import itertools
import os
import statistics
import tempfile
import time
from pathlib import Path

from engine.recording.folders import find_studies
from tools.pseudo_terminal import Terminal
from tui.browse.folder import Folder, Step
from tui.options import Options

_SIZE = (120, 40)


def fill(folder: Path, studies: list[Path], count: int) -> None:
    """Each in a folder of its own, with the files of the same name that a vendor's format needs."""
    for number, study in zip(range(count), itertools.cycle(studies)):
        (bed := folder / f"{number:04}").mkdir()
        for file in {
            study,
            *(() if study.suffix.lower() in (".edf", ".bdf") else study.parent.glob(f"{study.stem}.*")),
        }:
            (bed / file.name).symlink_to(file.resolve())


def measure_screen(folder: Path, home: str) -> None:
    with Terminal(folder, size=_SIZE, environment={"SECONDREAD_HOME": home}) as terminal:
        shown_at = terminal.wait_for("Worklist")
        listed_s = terminal.wait_for("0020/") - shown_at
        terminal.type("\x1b[F")
        terminal.wait_for("▸")
        typed_at = time.perf_counter()
        filled_s = terminal.wait_for("waiting") - typed_at
        answers_ms = []
        for _ in range(20):
            typed_at = terminal.type("p")
            answers_ms.append((terminal.wait_for("▸") - typed_at) * 1000)
        print(f"  first screen {shown_at - terminal.started_at:.2f} s, listed {listed_s:.2f} s later")
        print(f"  the last rows filled {filled_s:.2f} s after End")
        print(f"  a key {statistics.median(answers_ms):.0f} ms (median), {max(answers_ms):.0f} ms at worst")


def measure_headers(path: Path) -> None:
    folder = Folder(path, Options(), lambda study: None, worklist=True, with_recent=False)
    started_at = time.perf_counter()
    folder.start()
    for step, words in ((Step.HEADER, "every header read"), (Step.LOOK_UP, "every study looked up")):
        while folder.entries is None or any(study.step <= step for study in folder.studies.values()):
            time.sleep(0.05)
        print(f"  {words} after {time.perf_counter() - started_at:.1f} s", flush=True)
    folder.close()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--studies", type=int, nargs="+", default=[200, 2000])
    arguments = parser.parse_args()
    found = [find_studies(folder) for folder in arguments.folders]
    studies = [study for group in itertools.zip_longest(*found) for study in group if study][
        : min(arguments.studies)
    ]
    for count in arguments.studies:
        with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryDirectory() as home:
            os.environ["SECONDREAD_HOME"] = home
            fill(Path(scratch), studies, count)
            vendors = sum(study.suffix.lower() not in (".edf", ".bdf") for study in studies) / len(studies)
            print(f"{count:,} studies, {vendors:.0%} in vendors' formats", flush=True)
            measure_screen(Path(scratch), home)
            measure_headers(Path(scratch))


if __name__ == "__main__":
    main()
