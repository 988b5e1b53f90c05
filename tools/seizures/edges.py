"""Retrain the model that follows a seizure to its edges. Run it after `tools.seizures.train`.

    python -m tools.seizures.edges CORPUS

It learns from the seizures that the seizure model finds in people left out, and leaves out the same folds.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression

from engine.arrays import Bools
from engine.models.files import Card
from engine.models.networks import Inputs, Networks, load_networks
from engine.rhythms.seizures.edges import END, ONSET, Follower
from engine.rhythms.seizures.runs import Levels, plain_runs
from engine.traces.chains import chains_of
from tools.corpus import read_corpus
from tools.models import stamped, training_parser
from tools.seizures.edged import SIMULATED_S, Joined, Simulated
from tools.seizures.labels import FOLDS, Case, cases_of
from tools.seizures.scoring import score

_STRICTER = (-1, 0, 1.5, 3)
"""Added to the threshold. The higher it is, the more of a seizure is left to be followed."""
_BEYOND_S = 30
"""So much beyond a marked edge is learnt from."""
_PENALTY, _LIMIT_SD = 300, 4


class Example(NamedTuple):
    inputs: Inputs
    ictal: Bools
    direction: int
    fold: int


def examples(case: Case, model: Networks) -> Iterator[Example]:
    """The windows at each edge of each run in a marked seizure, and which of them lie in that seizure."""
    scores = score(case, model).scores
    follower = Follower(case.recording, chains_of(case.recording), scores)
    for stricter in _STRICTER:
        runs = plain_runs(scores, Levels(model.card.thresholds["threshold"] + stricter, contrast=0))
        for start_s, end_s in case.seizures_s:
            own = [run for run in runs if start_s < (run.start_s + run.end_s) / 2 < end_s]
            if not own:
                continue
            run = max(own, key=lambda run: run.score)
            for direction, limit_s in ((ONSET, start_s - _BEYOND_S), (END, end_s + _BEYOND_S)):
                edge = follower.edge(run, direction, limit_s)
                ictal = np.array([case.ictal(time_s) for time_s in edge.middle_s])
                learnt = (np.arange(len(ictal)) >= edge.plain - 2) & ~np.isnan(edge.log_odds)
                yield Example(edge.inputs()[learnt], ictal[learnt], direction, case.fold)


def fit(parts: Sequence[Example]) -> Networks:
    """A logistic regression, most of which onset and end share: a few dozen seizures bear no more."""
    features, ictal = np.vstack([part.inputs.features for part in parts]), np.hstack([p.ictal for p in parts])
    directions, folds = np.repeat([part[2:] for part in parts], [len(part.ictal) for part in parts], axis=0).T
    mean, scale = features.mean(axis=0, keepdims=True), features.std(axis=0, keepdims=True) + 1e-3
    standard = np.c_[np.clip((features - mean) / scale, -_LIMIT_SD, _LIMIT_SD), np.ones(len(ictal))]
    both, terms = np.c_[standard, standard * directions[:, None]], []
    for fold in range(FOLDS):
        fitted = LogisticRegression(C=1 / _PENALTY, class_weight="balanced")
        shared, apart = fitted.fit(both[folds != fold], ictal[folds != fold]).coef_.reshape(2, -1, 1)
        shared[-1] += fitted.intercept_
        terms.append(shared + apart * [ONSET, END])
    weights, card = np.array(terms, np.float32), Card("seizure-edges", parts[0].inputs.names)
    return Networks(card, FOLDS, mean, scale, _LIMIT_SD, (weights[:, :-1],), (weights[:, -1],))


def edged(cases: Sequence[Case]) -> list[Case]:
    """The real seizures, and a simulated one for each person who has none."""
    allowed = [case for case in cases if case.study.trainable]
    calm = {c.person: c for c in allowed if not c.seizures_s and c.study.seconds >= SIMULATED_S}
    real: list[Case] = [Joined(case.study, case.fold) for case in allowed if case.study.seizures_s]
    return real + [Simulated(case.study, case.fold, seed) for seed, case in enumerate(calm.values())]


def main(arguments: Sequence[str] | None = None) -> None:
    args = training_parser(__doc__).parse_args(arguments)
    model = load_networks("seizures", args.output)
    cases = edged(cases_of(read_corpus(args.corpus)))
    parts = [example for case in cases for example in examples(case, model)]
    if len({part.fold for part in parts}) < 2:
        raise SystemExit("The seizure model finds marked seizures in too few people; give studies of more.")
    edges = fit(parts)
    replace(edges, card=stamped(edges.card, args.corpus)).save(args.output)


if __name__ == "__main__":
    main()
