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

from engine.arrays import Bools, Floats, Ints
from engine.events import Detector
from engine.models.networks import Inputs
from engine.waves.verifier.network import DISCHARGE
from engine.waves.verifier.views import BEFORE
from tools.verifier.examples import Examples, gather
from tools.verifier.fitting import fit_network
from tools.verifier.sources import training_studies

_FALSE_SHARE = 1 / 1000
_STEPS = 4000


def _network(inputs: Inputs, allowed: Bools, seen: Ints, unseen: Ints, seed: int = 0) -> Floats:
    network = fit_network([inputs], allowed, seen, _STEPS, seed)
    odds = np.concatenate(
        [network.logits(inputs[rows]) for rows in np.array_split(unseen, 1 + len(unseen) // 512)]
    )
    against_all: Floats = odds[:, DISCHARGE] - logsumexp(np.delete(odds, DISCHARGE, axis=1), axis=1)
    return against_all


def _boosting(features: Floats, allowed: Bools, seen: Ints, unseen: Ints) -> Floats:
    model = HistGradientBoostingClassifier(
        max_iter=400, max_leaf_nodes=63, early_stopping=False, random_state=0
    )
    odds: Floats = model.fit(features[seen], allowed[seen, DISCHARGE]).decision_function(features[unseen])
    return odds


def _without(inputs: Inputs, *detectors: Detector) -> Inputs:
    kept = [not name.startswith(detectors) for name in inputs.names[: inputs.features.shape[1]]]
    return replace(inputs, features=inputs.features * kept)


def trials(examples: Examples, seen: Ints, unseen: Ints) -> Iterator[tuple[str, Floats]]:
    inputs, rest = examples.inputs, (examples.allowed, seen, unseen)
    assert inputs.traces is not None
    yield "Convolutional network", _network(inputs, *rest)
    yield "The same, another seed", _network(inputs, *rest, 1)
    source = inputs.traces[:, BEFORE - 24 : BEFORE + 56 : 2, 0]
    yield "Gradient-boosted trees", _boosting(np.hstack([inputs.features, source]), *rest)
    papers = (Detector.WALSH, Detector.CWT, Detector.KENDALL, Detector.GGD)
    yield "Without all four papers", _network(_without(inputs, *papers), *rest)
    for detector in papers:
        yield f"Without {detector}", _network(_without(inputs, detector), *rest)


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
    compare(gather(training_studies(parser.parse_args().corpus), range(7200)))


if __name__ == "__main__":
    main()
