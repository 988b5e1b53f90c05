"""Make the labelled patterns of the Morlet-GGD detector, since the paper's own are not public.

    python -m tools.train_ggd CORPUS

Background comes from the healthy people of the corpus's `restless` group, whose terms allow training, and
spike-and-wave is simulated on top of it. Nobody in another group is used, so their figures are held out.
"""

from pathlib import Path

import numpy as np

from engine.arrays import Floats
from engine.detectors import ggd
from engine.models.files import Card, save_model
from engine.recording.opening import open_recording
from engine.simulation.spike_wave import spike_wave_train
from engine.traces.chunks import plan_spans
from engine.traces.filtering import RATE_HZ
from engine.traces.reading import read_chunk
from tools.corpus import read_corpus
from tools.models import stamped, training_parser

BACKGROUND_COUNT = 1060
SPIKE_WAVE_COUNT = 106
"""As in the paper. Background is ten times as many, because a study is nearly all background."""
PEAK_UV = (100, 600)
FREQUENCY_HZ = (2.0, 3.5)


def background_windows(corpus: Path, rng: np.random.Generator) -> Floats:
    """The same number of windows from each chunk, in random order."""
    found = []
    for study in read_corpus(corpus):
        if study.group == "restless" and study.trainable:
            recording = open_recording(study.path)
            for span in plan_spans(recording):
                chunk = read_chunk(recording, span)
                usable = np.argwhere(chunk.usable[:, :-1] & chunk.usable[:, 1:])
                row, second = rng.permutation(usable)[:40].T
                windows = ggd.windows(chunk.eeg_uv, RATE_HZ)
                found.append(windows[row, np.minimum(second, windows.shape[1] - 1)])
    if sum(map(len, found)) < SPIKE_WAVE_COUNT + BACKGROUND_COUNT:
        raise SystemExit("Too few studies of the group restless may be trained on; see docs/training.md.")
    return rng.permutation(np.concatenate(found))


def main() -> None:
    args, rng = training_parser(__doc__).parse_args(), np.random.default_rng(0)
    windows_uv = background_windows(args.corpus, rng)[: SPIKE_WAVE_COUNT + BACKGROUND_COUNT]
    for window_uv in windows_uv[:SPIKE_WAVE_COUNT]:
        train = spike_wave_train(rng, RATE_HZ, 2 * ggd.WINDOW_S, rng.uniform(*FREQUENCY_HZ))
        start = rng.integers(len(window_uv))
        window_uv += rng.uniform(*PEAK_UV) * train[start : start + len(window_uv)]
    arrays = {
        "features": ggd.features(windows_uv, RATE_HZ).astype(np.float32),
        "is_spike_wave": (np.arange(len(windows_uv)) < SPIKE_WAVE_COUNT).astype(np.float32),
    }
    save_model(stamped(Card("morlet-ggd", ggd.FEATURES), args.corpus), arrays, args.output)
    print(f"Wrote {len(windows_uv)} patterns.")


if __name__ == "__main__":
    main()
