"""Measure the checks made on opening a study: how often they warn of real EEG, and what they find.

python -m tools.opening_checks CORPUS

Each fault is made in the excerpts of every referential study that is long enough and gets no warning.
"""

import argparse
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from engine.recording.channels.labels import EegLabel
from engine.recording.checks.examining import examine
from engine.recording.checks.excerpts import FEWEST_EXCERPTS, Excerpts, Spectra, read_excerpts
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.model import Recording
from engine.recording.opening import open_recording
from tools.corpus import read_corpus

_KINDS = {
    "idle": "neighbours, like an input", "bridged": "bridged", "swapped": "look swapped",
    "upside down": "upside down", "no scalp": "one scalp",
}  # fmt: skip
_SWAPS = ("T3 T4", "F7 F8", "C3 C4", "F3 C3", "T3 T5", "Fp1 Fp2", "O1 O2", "F3 F7")
_USUAL_ORDER = "Fp1 Fp2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T3 T4 T5 T6 Fz Cz Pz"
_BANANA = ("Fp1 F7 T3 T5 O1", "Fp2 F8 T4 T6 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")
Rows = dict[str, Spectra]


def _banana(rows: Rows) -> Rows:
    pairs = (pair for chain in _BANANA for pair in pairwise(chain.split()) if set(pair) <= rows.keys())
    return {f"{a}-{b}": rows[a] - rows[b] for a, b in pairs}


def _faults(rows: Rows, noise: Callable[[float], Spectra]) -> Iterator[tuple[str, Rows, str]]:
    """What was done, the electrodes after it, and the words due in a warning; none if nothing is wrong."""
    names, mean = list(rows), np.mean(list(rows.values()), axis=0)
    yield "sound, average reference", {name: row - mean for name, row in rows.items()}, ""
    yield "sound, against Cz", {name: row - rows["Cz"] for name, row in rows.items()}, ""
    eight = [name for name in names if name[0] in "FCTO" and name[-1] in "1234" and name not in ("F3", "F4")]
    yield "sound, 8 electrodes or fewer", {name: rows[name] for name in eight}, ""
    yield "idle A1 and A2", rows | {"A1": noise(3), "A2": noise(3)}, "A1 and A2 do not follow"
    yield "idle F8", rows | {"F8": noise(5)}, "F8 does not follow"
    yield "T4 bridged to F8", rows | {"T4": rows["F8"] + noise(0.5)}, "F8 and T4 carry"
    yield "upside down", {name: -row for name, row in rows.items()}, "upside down"
    for a, b in map(str.split, _SWAPS):
        if {a, b} <= rows.keys():
            a, b = sorted((a, b), key=TEN_TWENTY.index)
            yield f"{a} and {b} swapped", rows | {a: rows[b], b: rows[a]}, f"{a} and {b} look swapped"
    yield "sound, double banana", _banana(rows), "swapped"
    for a, b in (("T3", "T4"), ("F7", "F8"), ("T3", "C3")):
        yield (
            f"{a} and {b} swapped in it",
            _banana(rows | {a: rows[b], b: rows[a]}),
            f"{a} and {b} look swapped",
        )
    slipped = dict(zip(names, np.roll(list(rows.values()), 1, axis=0), strict=True))
    yield "slipped by one channel", slipped, "one scalp"
    half = len(mean) // 2
    yield "slipped half way", {n: np.vstack([rows[n][:half], slipped[n][half:]]) for n in names}, "one scalp"
    yield "noise", {name: noise(20) for name in names}, "one scalp"


def _outcomes(recording: Recording, rng: np.random.Generator) -> Iterator[tuple[str, bool]]:
    """Whether each fault was named, or whether a sound variant was warned of."""
    count = len(recording.electrodes) + recording.has_ecg
    read = read_excerpts(recording.samples, recording.segments, recording.rate_hz, count)
    if len(read.starts_s) < FEWEST_EXCERPTS:
        return
    names = [name for name in _USUAL_ORDER.split() if name in recording.electrodes]
    rows = {name: read.spectra_uv[:, recording.electrodes.index(name)] for name in names}

    def noise(rms_uv: float) -> Spectra:
        shape = rows["Cz"].shape
        spectrum_uv: Spectra = rng.normal(size=shape) + 1j * rng.normal(size=shape)
        return spectrum_uv * (rms_uv / (2 * math.sqrt(shape[1])))

    for fault, changed, due in _faults(rows, noise):
        channels = Excerpts(read.starts_s, np.stack(list(changed.values()), axis=1))
        labels = {at: EegLabel(*label.split("-")) for at, label in enumerate(changed)}
        found = examine(channels, labels, list(changed), loose=(), named=(), inverted=False)
        yield fault, any(due in warning for warning in (*found.leading, *found.warnings))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with a manifest.json")
    studies, rng = read_corpus(parser.parse_args().corpus), np.random.default_rng(0)
    warned, tried, opening_s = Counter[tuple[str, bool]](), Counter[tuple[str, bool]](), []
    for study in studies:
        started_s = time.process_time()
        recording = open_recording(study.path)
        opening_s.append(time.process_time() - started_s)
        found = [w for w in recording.warnings if any(words in w for words in _KINDS.values())]
        for warning in found:
            print(f"{study.group}/{study.path.name}: {warning[:60]}")
        outcomes = [(f"as it is: {kind}", words in " ".join(found)) for kind, words in _KINDS.items()]
        if not found and not recording.calibration_field and {"Cz", "F8", "T4"} <= set(recording.electrodes):
            outcomes += _outcomes(recording, rng)
        for row, outcome in outcomes:
            tried[row, study.trainable] += 1
            warned[row, study.trainable] += outcome
    print(f"\n{'Warned':32}{'training':>12}{'others':>12}")
    for row in dict.fromkeys(row for row, _ in tried):
        print(f"{row:32}" + "".join(f"{f'{warned[row, t]}/{tried[row, t]}':>12}" for t in (True, False)))
    print(f"Opening took {1e3 * np.median(opening_s):.0f} ms of CPU, and at most {1e3 * max(opening_s):.0f}.")


if __name__ == "__main__":
    main()
