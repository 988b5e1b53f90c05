"""Print how screening finds seizures, and how far its onsets and ends lie from the marked ones.

    python -m tools.seizures.figures CORPUS [--shipped]

A person who was trained on is judged only by networks that never saw them. Where a seizure was cut out
exactly, stretching it to the gaps would be flawless; so such studies are also scored with their gaps closed.
"""

import argparse
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from engine.events import Kind
from engine.pipeline.concluding import conclude
from engine.pipeline.survey import survey
from engine.screening.result import Screening
from engine.settings import Settings
from tools.corpus import read_corpus
from tools.seizures.edged import Joined
from tools.seizures.labels import Case, cases_of
from tools.validate import networks_for

Span = tuple[float, float]


def _overlap_s(first: Span, second: Span) -> float:
    return max(0, min(first[1], second[1]) - max(first[0], second[0]))


@dataclass
class Tally:
    marked: int = 0
    false: int = 0
    calm_hours: float = 0
    in_pieces: int = 0
    part_interictal: int = 0
    found_s: float = 0
    covered_s: float = 0
    given_s: float = 0
    errors_s: list[Span] = field(default_factory=list)
    """Of each onset and end; positive if late."""

    def add(self, case: Case, screening: Screening) -> None:
        given = [(e.time_s, e.time_s + e.duration_s) for e in screening.flagged if e.possible_seizure]
        waves_s = [event.time_s for event in screening.flagged if event.kind is Kind.TRANSIENT]
        right = [span for span in given if any(_overlap_s(span, due) for due in case.seizures_s)]
        self.marked += len(case.seizures_s)
        self.false += case.complete * (len(given) - len(right))
        self.calm_hours += case.calm_hours
        self.given_s += sum(end_s - start_s for start_s, end_s in right)
        for due in case.seizures_s:
            if own := [span for span in right if _overlap_s(span, due)]:
                self.in_pieces += len(own) > 1
                self.part_interictal += any(due[0] <= time_s <= due[1] for time_s in waves_s)
                self.found_s += due[1] - due[0]
                self.covered_s += sum(_overlap_s(span, due) for span in own)
                self.errors_s.append((own[0][0] - due[0], own[-1][1] - due[1]))

    def __str__(self) -> str:
        line = f"{self.false} false in {self.calm_hours:.2f} h"
        line += f"; found {len(self.errors_s)} of {self.marked}" * bool(self.marked)
        if self.errors_s:
            line += f", {self.in_pieces} in pieces, {self.part_interictal} in part interictal"
            line += f"\n    {self.covered_s / self.found_s:.0%} covered"
            line += f", {1 - self.covered_s / self.given_s:.0%} outside"
            for name, errors_s in zip(("onset", "end"), np.transpose(self.errors_s), strict=True):
                low_s, high_s = np.quantile(errors_s, [0.1, 0.9])
                line += f"; {name} off by {np.median(np.abs(errors_s)):.0f} s ({low_s:+.0f} to {high_s:+.0f})"
        return line


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--shipped", action="store_true", help="judge everyone by all the networks")
    parser.add_argument("--groups", nargs="+", metavar="NAME")
    args = parser.parse_args(arguments)
    corpus, tallies = read_corpus(args.corpus), defaultdict[str, Tally](Tally)
    for case in cases_of(corpus):
        study = case.study
        if args.groups and study.group not in args.groups:
            continue
        name = f"{study.source}, {'with' if study.seizures_s else 'without'} marked seizures"
        views = {name: case}
        if study.seizures_s and case.recording.gaps_s:
            views[f"{name}, gaps closed"] = Joined(study, case.fold)
        networks = networks_for(study, corpus, held_out=not args.shipped)
        for name, view in views.items():
            found = survey(view.recording, Settings(), jobs=1, networks=networks)
            tallies[name].add(view, conclude(view.recording, Settings(), found))
    print("An edge's error is the median size, and then the range of the middle 80%; + is late.")
    print(*(f"{name}: {tally}" for name, tally in sorted(tallies.items())), sep="\n")


if __name__ == "__main__":
    main()
