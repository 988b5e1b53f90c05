"""Time every export of the demo, and of a long simulated study with a discharge every second.

python -m tools.benchmark_reports [--hours 10] [--keep FOLDER]
"""

import argparse
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from pypdf import PdfReader

from engine.arrays import Floats
from engine.pipeline.concluding import screen
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.recording.model import Recording, Samples, Segment
from engine.review.decisions import Review
from engine.simulation.background import add_pattern, waking_background
from engine.simulation.demo import demo_recording
from engine.simulation.discharges import Focus, discharge
from engine.simulation.head import place_of, scalp_of, spot_field
from engine.traces.filtering import RATE_HZ
from reports.export import FORMATS, export

_LOOP_S = 600


@dataclass(frozen=True)
class _Looped:
    """The same minutes over and over, so that hours need neither memory nor disk."""

    once: Samples

    def read_uv(self, segment: int, start: int, stop: int) -> Floats:
        count = _LOOP_S * RATE_HZ
        return self.once.read_uv(0, 0, count)[:, np.arange(start, stop) % count]

    def digest(self, seconds: float) -> str:
        return self.once.digest(seconds)

    def fingerprint(self) -> str:
        return self.once.fingerprint()


def dense_recording(hours: float) -> Recording:
    rng = np.random.default_rng(0)
    scalp = scalp_of(rng, TEN_TWENTY)
    eeg_uv = waking_background(rng, scalp, RATE_HZ, _LOOP_S)
    fields = [spot_field(scalp, place_of(name), 32) for name in ("F8", "T3", "C4", "O1")]
    for second in range(_LOOP_S):
        field = fields[rng.integers(len(fields))]
        pattern = discharge(rng, Focus(field, field, field, rise_s=0.028, fall_s=0.05), RATE_HZ)
        add_pattern(eeg_uv, RATE_HZ, pattern, second + rng.uniform(0.3, 0.6) - pattern.peaks_s[0], 150)
    once = recording_from_array(eeg_uv, RATE_HZ, TEN_TWENTY)
    return replace(once, samples=_Looped(once.samples), segments=(Segment(0, hours * 3600),), synthetic=True)


def measure(name: str, recording: Recording, folder: Path) -> None:
    started = time.perf_counter()
    screening = screen(recording)
    found = f"{len(screening.events):,} events in {len(screening.clusters)} clusters"
    print(f"{name}: {found}, screened in {time.perf_counter() - started:.1f} s")
    for extension in FORMATS:
        started = time.process_time()
        path = export(screening, Review(), folder / f"{name}{extension}", force=True)
        seconds = time.process_time() - started
        pages = f", {len(PdfReader(path).pages)} pages" if extension == ".pdf" else ""
        print(f"  {extension:5} {seconds:5.2f} CPU s, {path.stat().st_size / 1e6:.2f} MB{pages}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=10)
    parser.add_argument("--keep", type=Path, help="leave the outputs in this folder")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        measure("demo", demo_recording(), folder)
        measure("dense", dense_recording(arguments.hours), folder)


if __name__ == "__main__":
    main()
