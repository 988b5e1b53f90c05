"""Compare learners, and measure what each paper's statistics add to the verifier. It needs PyTorch.

    python -m tools.verifier.compare CORPUS

Each learner is trained briefly on the scenes of two folds, and scored on those of the third, whose
backgrounds and real waves are other people's. The network is trained twice, to show the part of chance.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.special import logsumexp
from sklearn.ensemble import HistGradientBoostingClassifier

from engine.arrays import Floats, Ints
from engine.waves.verifier.network import DISCHARGE
from engine.waves.verifier.papers import COLUMNS
from engine.waves.verifier.views import BEFORE
from tools.verifier.examples import Examples, gather
from tools.verifier.fitting import fit_network
from tools.verifier.sources import training_studies

_FALSE_SHARE = 1 / 1000
_STEPS = 4000


def _network(
    examples: Examples, seen: Ints, unseen: Ints, seed: int = 0, *, convolutional: bool = True
) -> Floats:
    network = fit_network(examples, seen, _STEPS, seed, convolutional=convolutional)
    odds = np.concatenate(
        [
            network.log_odds(examples.traces[rows].astype(np.float32), examples.features[rows])
            for rows in np.array_split(unseen, 1 + len(unseen) // 512)
        ]
    )
    against_all: Floats = odds[:, DISCHARGE] - logsumexp(np.delete(odds, DISCHARGE, axis=1), axis=1)
    return against_all


def _boosting(examples: Examples, seen: Ints, unseen: Ints) -> Floats:
    def inputs(rows: Ints) -> Floats:
        return np.hstack([examples.features[rows], examples.traces[rows, BEFORE - 24 : BEFORE + 56 : 2, 0]])

    model = HistGradientBoostingClassifier(
        max_iter=400, max_leaf_nodes=63, early_stopping=False, random_state=0
    )
    odds: Floats = model.fit(inputs(seen), examples.allowed[seen, DISCHARGE]).decision_function(
        inputs(unseen)
    )
    return odds


def _without(examples: Examples, first: int, count: int) -> Examples:
    features = examples.features.copy()
    features[:, first : first + count] = 0
    return replace(examples, features=features)


def trials(examples: Examples, seen: Ints, unseen: Ints) -> Iterator[tuple[str, Floats]]:
    yield "Convolutional network", _network(examples, seen, unseen)
    yield "The same, another seed", _network(examples, seen, unseen, 1)
    yield "Network without convolutions", _network(examples, seen, unseen, convolutional=False)
    yield "Gradient-boosted trees", _boosting(examples, seen, unseen)
    first = examples.features.shape[1] - sum(COLUMNS.values())
    yield "Without all four papers", _network(_without(examples, first, sum(COLUMNS.values())), seen, unseen)
    for detector, count in COLUMNS.items():
        yield f"Without {detector}", _network(_without(examples, first, count), seen, unseen)
        first += count


def compare(examples: Examples) -> None:
    seen, unseen = np.flatnonzero(examples.fold != 0), np.flatnonzero(examples.fold == 0)
    discharge = examples.allowed[unseen, DISCHARGE]
    print(f"Of {discharge.sum():,} discharges, found at one false in {1 / _FALSE_SHARE:,.0f} other waves:")
    for name, odds in trials(examples, seen, unseen):
        found = odds[discharge] > np.quantile(odds[~discharge], 1 - _FALSE_SHARE)
        print(f"{name}: {found.mean():.1%}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path, help="a folder with a manifest.json; see docs/training.md")
    compare(gather(training_studies(parser.parse_args().corpus), 7200))


if __name__ == "__main__":
    main()
