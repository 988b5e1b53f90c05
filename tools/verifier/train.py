"""Train the verifier's three networks, each without one fold of the people. It needs PyTorch.

    python -m tools.verifier.train CORPUS

Run `tools.verifier.calibrate` afterwards, since the verdicts' limits belong to the networks.
"""

import argparse
from pathlib import Path

import numpy as np

from engine.waves.verifier.network import MODEL_PATH, Verifier
from tools.corpus import FOLDS
from tools.verifier.examples import gather
from tools.verifier.fitting import fit_network
from tools.verifier.sources import training_studies


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path, help="a folder with a manifest.json; see docs/training.md")
    parser.add_argument("--scenes", type=int, default=14_400, help="of half a minute each")
    parser.add_argument("--steps", type=int, default=18_000)
    parser.add_argument("--output", type=Path, default=MODEL_PATH)
    args = parser.parse_args()
    examples = gather(training_studies(args.corpus), args.scenes)
    print(f"{len(examples.fold):,} examples")
    networks = (
        fit_network(examples, np.flatnonzero(examples.fold != n), args.steps, n) for n in range(FOLDS)
    )
    Verifier(tuple(networks)).save(args.output)


if __name__ == "__main__":
    main()
