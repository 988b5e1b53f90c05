"""Retrain the seizure model, fit its threshold, and print its figures on people left out.

    python -m tools.seizures.train CORPUS

docs/training.md describes a corpus. Time that is not marked is taken to hold no seizure. Each network leaves
out one fold of the people, and is scored on them. Studies that may not be trained on are only scored.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from engine.arrays import Floats
from engine.models.networks import Networks
from engine.rhythms.seizures.queue import Block, WindowQueue
from engine.rhythms.seizures.windows import measure_windows
from engine.traces.chains import chains_of
from engine.traces.chunks import plan_spans
from engine.traces.reading import read_chunk
from engine.traces.spectra import WINDOW_S
from tools.corpus import read_corpus
from tools.models import stamped, training_parser
from tools.seizures.fitting import SEED, fit, gather
from tools.seizures.labels import Case, cases_of
from tools.seizures.scenes import Pool, Scene, louder_scenes, make_scene
from tools.seizures.scoring import curve, figures, fit_levels, score

_STUDY_WINDOWS = 600
"""The most that one study's seizure-free time gives to training."""


def blocks_of(case: Case) -> list[Block]:
    """A study's windows, exactly as screening sees them."""
    recording = case.recording
    chains = chains_of(recording)
    queue = WindowQueue(chains)
    measured = (measure_windows(read_chunk(recording, span), chains) for span in plan_spans(recording))
    return [block for windows in measured for block in queue.add(windows)] + queue.finish()


def _calm_inputs(case: Case, blocks: Sequence[Block], rng: np.random.Generator) -> Floats:
    calm = [b.inputs[[not (case.ictal(t) or case.ictal(t + WINDOW_S)) for t in b.start_s]] for b in blocks]
    return rng.permutation(np.concatenate(calm))[:_STUDY_WINDOWS]


def train(blocks: Mapping[Case, Sequence[Block]], scenes: Sequence[Scene], per_fold: int) -> Networks:
    rng, allowed = np.random.default_rng(SEED), [case for case in blocks if case.study.trainable]
    calm = [(_calm_inputs(c, blocks[c], rng), c.fold) for c in allowed if c.complete and blocks[c]]
    model = fit(gather([*scenes, *louder_scenes(rng, scenes)], calm), per_fold)
    left_out = [score(case, blocks[case], model.left_out(case.fold)) for case in allowed]
    levels = fit_levels(left_out)
    print(f"People left out, at {levels}:", *figures(left_out, levels), sep="\n")
    print("The same at other thresholds:", *curve(left_out, levels), sep="\n")
    others = [score(case, blocks[case], model) for case in blocks if not case.study.trainable]
    if others:
        print("Sources never trained on:", *figures(others, levels), sep="\n")
    return replace(model, card=replace(model.card, thresholds=levels._asdict()))


def main(arguments: Sequence[str] | None = None) -> None:
    parser = training_parser(__doc__)
    parser.add_argument("--scenes", type=int, default=8000)
    parser.add_argument("--networks-per-fold", type=int, default=2)
    args = parser.parse_args(arguments)
    cases = cases_of(read_corpus(args.corpus))
    pool = Pool([case for case in cases if case.study.trainable])
    if pool.ictal.all() or not pool.ictal.any():
        raise SystemExit("The studies that may be trained on must hold both seizures and time without one.")
    with threadpool_limits(1):
        scenes = [make_scene(np.random.default_rng([SEED, number]), pool) for number in range(args.scenes)]
        model = train({case: blocks_of(case) for case in cases}, scenes, args.networks_per_fold)
    replace(model, card=stamped(model.card, args.corpus)).save(args.output)


if __name__ == "__main__":
    main()
