"""Measure what confirming a few of a patient's discharges adds to finding the rest.

python -m tools.learning_gain CORPUS
"""

import argparse
from pathlib import Path

import numpy as np

from engine.evaluation.intervals import Figure, Tally, share
from engine.evaluation.scoring import WAVE_REACH_S
from engine.events import Event
from engine.screening.learning import likeness_odds, rows_of
from engine.screening.result import Screening
from tools.corpus import Study, read_corpus
from tools.validate import screenings

_HEALTHY = ("normal", "restless", "artifact")
_CONFIRMED = 5


def _near(event: Event, time_s: float) -> bool:
    return abs(event.time_s - time_s) <= WAVE_REACH_S


def learning_gain(results: dict[Study, Screening]) -> tuple[Figure, Figure]:
    """Of each patient's marks, confirm the five that score best. How many of the rest are then found?

    Counted before and after, at one false flag a minute in the healthy studies under the same templates.
    """
    patients = [(study, found) for study, found in results.items() if study.group == "spikes"]
    layout = patients[0][1]._waves.measured.dtype["signature"]
    healthy = {
        s: f._waves
        for s, f in results.items()
        if s.group in _HEALTHY and f._waves.measured.dtype["signature"] == layout
    }
    allowed = int(sum(study.seconds for study in healthy) / 60)
    before: list[Tally] = []
    after: list[Tally] = []
    for study, found in patients:
        ranked = sorted((*found.events, *found.background()), key=lambda event: -event.score)
        confirmed = [event for event in ranked if any(_near(event, t) for t in study.marks_s)][:_CONFIRMED]
        remaining_s = [t for t in study.marks_s if not any(_near(event, t) for event in confirmed)]
        templates = found._waves.measured[rows_of(found._waves, confirmed)]
        for decided, outcomes in ((templates[:0], before), (templates, after)):
            own, *others = (
                np.where(waves.shown, waves.judged["odds"] + likeness_odds(waves, decided), -np.inf)
                for waves in (found._waves, *healthy.values())
            )
            cut = np.sort(np.concatenate(others))[-1 - allowed]
            outcomes += [
                (study.person, (own[found._waves.near(t, WAVE_REACH_S)] > cut).any(), 1) for t in remaining_s
            ]
    return share(before), share(after)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path)
    corpus = read_corpus(parser.parse_args().corpus)
    if not any(study.group == "spikes" for study in corpus):
        raise SystemExit(
            "The corpus has no study in the group `spikes`; docs/training.md describes a corpus."
        )
    before, after = learning_gain(dict(screenings(corpus, (*_HEALTHY, "spikes"), held_out=True)))
    print(f"Of {before.out_of:.0f} other marks, {before.count} are found before and {after.count} after.")


if __name__ == "__main__":
    main()
