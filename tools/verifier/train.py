"""Train the verifier's networks, each without one fold of the people. It needs PyTorch.

    python -m tools.verifier.train CORPUS

They are first trained on single scenes. They then label the waves that recur in the patients, and are tuned
on further scenes that hold those too, and are each recorded twice.
Last, the numbers that decide a verdict are fitted to them.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from multiprocessing import get_context

import numpy as np
import torch

from engine.models.networks import Networks, load_networks
from engine.pipeline.workers import core_count
from engine.waves.verifier.network import Verifier
from tools.corpus import FOLDS
from tools.models import stamped, training_parser
from tools.verifier.calibrate import calibrate_file
from tools.verifier.examples import Examples, gather
from tools.verifier.fitting import fit_network
from tools.verifier.sources import training_studies
from tools.verifier.supported import with_supported_waves

_NETWORKS_A_FOLD = 2
"""One network's chance errors would set the verdicts' limits too high for the product, which takes a mean."""
_held: list[Examples] = []


def _fit(steps: int, start: Networks | None, number: int, *, prescreen: bool) -> Networks:
    # With one thread, the result does not depend on the number of cores.
    torch.set_num_threads(1)
    examples = _held[0]
    given = [examples.prescreen] if prescreen else [examples.inputs, examples.changed]
    rows, own = np.flatnonzero(examples.fold != number % FOLDS), start and start[number : number + 1]
    return fit_network(
        [each for each in given if len(each.features)], examples.allowed, rows, steps, number, own
    )


def _ensemble(networks: Sequence[Networks]) -> Networks:
    weights, biases = (
        tuple(np.concatenate(layer).astype(np.float16) for layer in zip(*part, strict=True))
        for part in ([each.weights for each in networks], [each.biases for each in networks])
    )
    mean, scale = (np.concatenate([getattr(each, name) for each in networks]) for name in ("mean", "scale"))
    return replace(networks[0], mean=mean, scale=scale, weights=weights, biases=biases)


def train(examples: Examples, steps: int, start: Verifier | None = None) -> Verifier:
    first, second = (start.prescreen, start.convolutional) if start else (None, None)
    # Forked, so that the examples are shared and not copied.
    with get_context("fork").Pool(min(core_count(), FOLDS), _held.append, (examples,)) as pool:
        prescreen = pool.map(partial(_fit, steps, first, prescreen=True), range(FOLDS))
        networks = pool.map(partial(_fit, steps, second, prescreen=False), range(_NETWORKS_A_FOLD * FOLDS))
    return Verifier(_ensemble(prescreen), _ensemble(networks))


def main() -> None:
    parser = training_parser(__doc__)
    parser.add_argument("--scenes", type=int, default=21_600, help="of half a minute; a third more tune them")
    parser.add_argument("--steps", type=int, default=25_000)
    parser.add_argument("--tuning-steps", type=int, default=3_000)
    parser.add_argument("--tune", action="store_true", help="start from the engine's networks, and only tune")
    args = parser.parse_args()
    studies = training_studies(args.corpus)
    first = Verifier.of() if args.tune else train(gather(studies, range(args.scenes)), args.steps)
    further = range(args.scenes, args.scenes * 4 // 3)
    own = {"prescreen": first.prescreen, "verifier": first.convolutional}
    labelled = [with_supported_waves(s, lambda name: own.get(name) or load_networks(name)) for s in studies]
    tuned = train(gather(labelled, further, paired=True), args.tuning_steps, first)
    for networks in (tuned.prescreen, tuned.convolutional):
        card = replace(networks.card, thresholds=load_networks(networks.card.name).card.thresholds)
        replace(networks, card=stamped(card, args.corpus)).save(args.output)
    calibrate_file(args.output, studies)


if __name__ == "__main__":
    main()
