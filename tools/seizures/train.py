"""Retrain the seizure model, and fit its levels on people left out.

    python -m tools.seizures.train CORPUS

docs/training.md describes a corpus. Time that is not marked is taken to hold no seizure. Each network leaves
out one fold of the people, and is scored on them.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from engine.arrays import Floats
from engine.models.networks import Networks
from engine.rhythms.seizures.queue import Block, WindowQueue
from engine.traces.chains import chains_of
from engine.traces.spectra import WINDOW_S
from tools.corpus import read_corpus
from tools.models import stamped, training_parser
from tools.seizures.fitting import SEED, fit, gather
from tools.seizures.labels import Case, cases_of
from tools.seizures.scenes import Pool, Scene, louder_scenes, make_scene
from tools.seizures.scoring import curve, fit_levels, score

_STUDY_WINDOWS = 600
"""The most that one study's seizure-free time gives to training."""
_PATIENTS = ("seizure", "ward", "intensive")
"""Their time between seizures counts three times: it is scarce, and holds nearly all false flags."""


def _calm_inputs(case: Case, rng: np.random.Generator) -> Floats:
    blocks: list[Block] = []
    queue = WindowQueue(chains_of(case.recording), blocks.append)
    for windows in case.windows:
        queue.add(windows)
    queue.finish()
    calm = [b.inputs[[not (case.ictal(t) or case.ictal(t + WINDOW_S)) for t in b.start_s]] for b in blocks]
    return rng.permutation(np.concatenate(calm))[:_STUDY_WINDOWS]


def train(cases: Sequence[Case], scenes: Sequence[Scene], per_fold: int) -> Networks:
    rng = np.random.default_rng(SEED)
    whole = [case for case in cases if case.complete and any(len(each.start_s) for each in case.windows)]
    calm = [
        (_calm_inputs(c, rng), c.fold) for c in whole for _ in range(3 if c.study.group in _PATIENTS else 1)
    ]
    model = fit(gather([*scenes, *louder_scenes(rng, scenes)], calm), per_fold)
    left_out = [score(case, model) for case in cases]
    levels = fit_levels(left_out)
    print(f"People left out, around {levels}:", *curve(left_out, levels), sep="\n")
    return replace(model, card=replace(model.card, thresholds=levels._asdict()))


def main(arguments: Sequence[str] | None = None) -> None:
    parser = training_parser(__doc__)
    parser.add_argument("--scenes", type=int, default=8000)
    parser.add_argument("--networks-per-fold", type=int, default=2)
    args = parser.parse_args(arguments)
    cases = [case for case in cases_of(read_corpus(args.corpus)) if case.study.trainable]
    pool = Pool(cases)
    if pool.ictal.all() or not pool.ictal.any():
        raise SystemExit("The studies that may be trained on must hold both seizures and time without one.")
    with threadpool_limits(1):
        scenes = [make_scene(np.random.default_rng([SEED, number]), pool) for number in range(args.scenes)]
        model = train(cases, scenes, args.networks_per_fold)
    replace(model, card=stamped(model.card, args.corpus)).save(args.output)


if __name__ == "__main__":
    main()
