"""Retrain the verifier from simulation and the corpus's training sources.

    python -m tools.train_verifier CORPUS

Each network leaves out one fold of the people, so that `tools.validate` can measure it on them.
"""

import argparse
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.neural_network import MLPClassifier
from threadpoolctl import threadpool_limits

from engine.arrays import Floats, Ints
from engine.recording.model import Recording
from engine.recording.opening import open_recording
from engine.screening.workers import core_count
from engine.settings import Settings
from engine.traces.bands import Bands, split_bands
from engine.traces.chunks import Span
from engine.traces.filtering import RATE_HZ, read_filtered, working_count
from engine.traces.reading import read_chunk
from engine.waves.candidates import Candidates, propose
from engine.waves.examining import examine, run_detectors
from engine.waves.verifier import DISCHARGE, MODEL_PATH, OTHER, WICKET, Verifier
from tools.corpus import FOLDS, Study, read_corpus
from tools.training_scenes import Scene, make_scene

SEED = 1
_SOURCE_SHARES = {"eegmat": 0.34, "eegmmidb": 0.12, "nasrabadi": 0.32, "sam40": 0.14, None: 0.08}
_UNLABELLED = -1
_LAYERS = (128, 48)
_STEPS = (2e-3, 2e-3, 2e-3, 1e-3, 1e-3, 5e-4, 2e-4, 5e-5)
_PENALTY = 0.05


def _alone_uv(layer: Recording) -> Floats:
    rows = read_filtered(layer, 0, 0, working_count(layer, 0))
    referenced: Floats = rows - rows.mean(axis=0) * (len(rows) >= 3)
    return referenced


def label(scene: Scene, bands: Bands, waves: Candidates) -> Ints:
    """A candidate is a simulated wave's if it lies on a main phase of it. Its lesser phases teach nothing."""
    labels = np.full(len(waves), OTHER)
    level_uv = bands.sharp_level_uv[waves.channel, Bands.block(Bands.column(waves.sample))]
    for kind, layer, peaks_s in (
        (WICKET, scene.wickets, scene.wickets_s),
        (DISCHARGE, scene.discharges, scene.discharges_s),
    ):
        alone_uv = _alone_uv(layer)
        own_uv = alone_uv[waves.channel, waves.sample] * waves.upward
        # A wave that hardly reaches the electrodes is not what the candidate shows.
        own_uv[own_uv < 1.3 * level_uv] = 0
        for peak_s in peaks_s:
            after_s, peak = waves.sample / RATE_HZ - peak_s, round(peak_s * RATE_HZ)
            size_uv = -alone_uv[:, max(peak - 8, 0) : peak + 8].min(initial=0)
            negative = waves.negative & (np.abs(after_s) < 0.045) & (own_uv > 0.5 * size_uv)
            positive = ~waves.negative & (np.abs(after_s - 0.06) < 0.1) & (own_uv > size_uv)
            labels[(np.abs(after_s - 0.02) < 0.16) & (labels == OTHER) & (kind == DISCHARGE)] = _UNLABELLED
            labels[negative | (positive & (kind == DISCHARGE))] = kind
    return labels


def examples(studies: list[Study], number: int) -> tuple[Floats, Ints, Ints]:
    """Features, labels and folds from one scene. A simulated background belongs to no fold."""
    rng = np.random.default_rng([SEED, number])
    source = list(_SOURCE_SHARES)[rng.choice(len(_SOURCE_SHARES), p=list(_SOURCE_SHARES.values()))]
    of_source = [study for study in studies if study.source == source]
    study = of_source[rng.integers(len(of_source))] if of_source else None
    scene = make_scene(rng, open_recording(study.path) if study else None)
    chunk = read_chunk(scene.recording, Span(0, 0, working_count(scene.recording, 0)))
    bands = split_bands(chunk)
    waves = propose(chunk, bands, run_detectors(chunk, Settings()))
    labels = label(scene, bands, waves)
    features = examine(chunk, bands, waves).features[labels != _UNLABELLED].astype(np.float16)
    return features, labels[labels != _UNLABELLED], np.full(len(features), study.fold if study else -1)


def fit_network(features: Floats, labels: Ints, seed: int) -> MLPClassifier:
    network = MLPClassifier(
        _LAYERS, alpha=_PENALTY, batch_size=512, random_state=seed, max_iter=1, warm_start=True
    )
    for epoch, step in enumerate(_STEPS):
        # Each call is one pass with a new optimizer, which is how the step gets smaller.
        network.set_params(learning_rate_init=step, random_state=100 * seed + epoch).fit(features, labels)
    return network


def fit(features: Floats, labels: Ints, folds: Ints, per_fold: int) -> Verifier:
    features = features.astype(np.float32)
    mean, scale = features.mean(axis=0, dtype=float), features.std(axis=0, dtype=float) + 0.05
    features -= mean
    features /= scale
    np.clip(features, -6, 6, out=features)

    def fit_one(number: int) -> MLPClassifier:
        seen = folds != number % FOLDS
        return fit_network(features[seen], labels[seen], SEED + number)

    with threadpool_limits(1), warnings.catch_warnings(action="ignore"), ThreadPoolExecutor(2) as pool:
        networks = list(pool.map(fit_one, range(FOLDS * per_fold)))
    weights = tuple(np.array(layer) for layer in zip(*(n.coefs_ for n in networks), strict=True))
    biases = tuple(np.array(layer) for layer in zip(*(n.intercepts_ for n in networks), strict=True))
    return Verifier(mean.astype(np.float32), scale.astype(np.float32), weights, biases)


def gather(corpus: Path, scenes: int) -> tuple[Floats, Ints, Ints]:
    studies = [
        study for study in read_corpus(corpus) if study.trainable and study.group in ("normal", "restless")
    ]
    with ProcessPoolExecutor(core_count(), initializer=threadpool_limits, initargs=(1,)) as pool:
        features, labels, folds = zip(
            *pool.map(partial(examples, studies), range(scenes), chunksize=16), strict=True
        )
    return np.concatenate(features), np.concatenate(labels), np.concatenate(folds)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--scenes", type=int, default=5000)
    parser.add_argument("--networks-per-fold", type=int, default=2)
    parser.add_argument("--output", type=Path, default=MODEL_PATH)
    args = parser.parse_args()
    features, labels, folds = gather(args.corpus, args.scenes)
    print("other, discharge and wicket examples:", *np.bincount(labels))
    fit(features, labels, folds, args.networks_per_fold).save(args.output)


if __name__ == "__main__":
    main()
