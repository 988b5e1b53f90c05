"""Make the labelled patterns of the Morlet-GGD detector, since the paper's own are not public.

    python -m tools.train_ggd EEG_FOLDER

Background comes from the healthy people of the corpus's `restless` group, whose terms allow training, and
spike-and-wave is simulated on top of it. Nobody in another group is used, so their figures are held out.
"""

import argparse
import json
from pathlib import Path

import numpy as np

from engine.arrays import Floats
from engine.detectors import ggd
from engine.recording.opening import open_recording
from engine.simulation.spike_wave import spike_wave_train
from engine.traces.chunks import plan_spans
from engine.traces.filtering import RATE_HZ
from engine.traces.reading import read_chunk

SOURCES = ("nasrabadi", "sam40")
BACKGROUND_COUNT = 1060
SPIKE_WAVE_COUNT = 106
"""As in the paper. Background is ten times as many, because a study is nearly all background."""
PEAK_UV = (100, 600)
FREQUENCY_HZ = (2.0, 3.5)


def background_windows(corpus: Path, rng: np.random.Generator) -> Floats:
    """The same number of windows from each chunk, in random order."""
    found = []
    for entry in json.loads((corpus / "manifest.json").read_text()):
        if entry["group"] == "restless" and entry["source"] in SOURCES:
            recording = open_recording(corpus / entry["file"])
            for span in plan_spans(recording):
                chunk = read_chunk(recording, span)
                usable = np.argwhere(chunk.usable[:, :-1] & chunk.usable[:, 1:])
                row, second = rng.permutation(usable)[:40].T
                windows = ggd.windows(chunk.eeg_uv, RATE_HZ)
                found.append(windows[row, np.minimum(second, windows.shape[1] - 1)])
    return rng.permutation(np.concatenate(found))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path, help="the folder that holds manifest.json")
    rng = np.random.default_rng(0)
    windows_uv = background_windows(parser.parse_args().corpus, rng)[: SPIKE_WAVE_COUNT + BACKGROUND_COUNT]
    for window_uv in windows_uv[:SPIKE_WAVE_COUNT]:
        train = spike_wave_train(rng, RATE_HZ, 2 * ggd.WINDOW_S, rng.uniform(*FREQUENCY_HZ))
        start = rng.integers(len(window_uv))
        window_uv += rng.uniform(*PEAK_UV) * train[start : start + len(window_uv)]
    np.savez_compressed(
        ggd.PATTERNS_FILE,
        features=ggd.features(windows_uv, RATE_HZ).astype(np.float32),
        is_spike_wave=np.arange(len(windows_uv)) < SPIKE_WAVE_COUNT,
    )
    print(f"wrote {len(windows_uv)} patterns to {ggd.PATTERNS_FILE.name}")


if __name__ == "__main__":
    main()
