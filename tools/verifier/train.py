"""Train the verifier's networks, each without one fold of the people. It needs PyTorch.

    python -m tools.verifier.train CORPUS

Run `tools.verifier.calibrate` afterwards, since the verdicts' limits belong to the networks.
"""

import argparse
from collections.abc import Callable
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import torch

from engine.arrays import Ints
from engine.waves.verifier.network import MODEL_PATH, Network, Verifier
from tools.corpus import FOLDS
from tools.verifier.examples import Examples, gather
from tools.verifier.fitting import fit_glancing, fit_network
from tools.verifier.sources import training_studies

_NETWORKS_A_FOLD = 2
"""One network's chance errors would set the verdicts' limits too high for the product, which takes a mean."""
_held: list[Examples] = []


def _fit(fit: Callable[[Examples, Ints, int, int], Network], steps: int, number: int) -> Network:
    # With one thread, the result does not depend on the number of cores.
    torch.set_num_threads(1)
    examples = _held[0]
    return fit(examples, np.flatnonzero(examples.fold != number % FOLDS), steps, number)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path, help="a folder with a manifest.json; see docs/training.md")
    parser.add_argument("--scenes", type=int, default=21_600, help="of half a minute each")
    parser.add_argument("--steps", type=int, default=25_000)
    parser.add_argument("--output", type=Path, default=MODEL_PATH)
    args = parser.parse_args()
    examples = gather(training_studies(args.corpus), args.scenes)
    print(f"{len(examples.fold):,} examples")
    # Forked, so that the examples are shared and not copied.
    with get_context("fork").Pool(FOLDS, _held.append, (examples,)) as pool:
        glancing = pool.map(partial(_fit, fit_glancing, args.steps), range(FOLDS))
        networks = pool.map(partial(_fit, fit_network, args.steps), range(_NETWORKS_A_FOLD * FOLDS))
    Verifier(tuple(glancing), tuple(networks)).save(args.output)


if __name__ == "__main__":
    main()
