"""Measure the verdicts with every person judged only by networks that never saw them.

    python -m tools.validate CORPUS

Prints the held-out figures of docs/accuracy.md, and the gain from learning a patient.
"""

import argparse
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from engine.events import Event, Kind, Verdict
from engine.findings.deciding import odds_of
from engine.recording.opening import open_recording
from engine.screening.learning import likeness_odds, rows_of
from engine.screening.pipeline import conclude
from engine.screening.result import Screening
from engine.screening.survey import survey
from engine.settings import Settings
from engine.traces.filtering import read_traces
from engine.waves.verifier import load_verifier
from tools.corpus import FOLDS, Study, read_corpus

_MARK_S, _WICKET_S = 0.15, 0.4
_HEALTHY = ("normal", "restless", "artifact")
_SCORED = (*_HEALTHY, "spikes", "routine", "periodic", "delta", "simulated")
_CONFIRMED = 5

Results = dict[Study, Screening]


@dataclass(frozen=True)
class Figure:
    count: int
    out_of: float

    @property
    def value(self) -> float:
        return self.count / self.out_of


def _background_of(study: Study, corpus: Sequence[Study]) -> Study:
    """The person whose EEG lies under a simulated study."""

    def opening_uv(of: Study) -> np.ndarray:
        traces = read_traces(open_recording(of.path), 0, 20)
        return np.asarray(traces.eeg_uv[traces.electrodes.index("Pz")])

    own_uv = opening_uv(study)
    people = [other for other in corpus if other.trainable and other.source == study.source]
    return max(people, key=lambda other: np.corrcoef(own_uv, opening_uv(other))[0, 1])


def screen_corpus(folder: Path, *, held_out: bool) -> Results:
    corpus, results = read_corpus(folder), {}
    for study in (study for study in corpus if study.group in _SCORED):
        recording, verifier = open_recording(study.path), load_verifier()
        person = _background_of(study, corpus) if held_out and study.group == "simulated" else study
        if held_out and person.trainable:
            verifier = verifier.part(slice(person.fold, None, FOLDS))
        results[study] = conclude(recording, Settings(), survey(recording, Settings(), verifier=verifier))
    return results


def _at(events: Iterable[Event], time_s: float, reach_s: float = _MARK_S) -> list[Event]:
    return [
        e for e in events if -reach_s <= time_s - e.time_s <= reach_s + e.duration_s * (e.kind is Kind.BURST)
    ]


def _share(outcomes: Iterable[object]) -> Figure:
    outcomes = list(outcomes)
    return Figure(sum(map(bool, outcomes)), len(outcomes))


def figures(results: Results) -> dict[str, Figure]:
    def of(*groups: str) -> list[tuple[Study, Screening]]:
        return [(study, found) for study, found in results.items() if study.group in groups]

    def minutes(*groups: str) -> float:
        return sum(study.seconds for study, _ in of(*groups)) / 60

    def at_marks(group: str) -> list[set[Verdict]]:
        return [
            {e.verdict for e in _at(found.events, t)} for study, found in of(group) for t in study.marks_s
        ]

    def flagged(verdicts: set[Verdict]) -> bool:
        return any(verdict.flagged for verdict in verdicts)

    rows = {"expert marks flagged": _share(map(flagged, at_marks("spikes")))}
    false_scores = sorted(e.score for _, found in of(*_HEALTHY) for e in (*found.events, *found.background()))
    best = [
        max((e.score for e in _at((*found.events, *found.background()), t)), default=0.0)
        for study, found in of("spikes")
        for t in study.marks_s
    ]
    for rate in (1, 3):
        cut = false_scores[-1 - int(rate * minutes(*_HEALTHY))]
        rows[f"expert marks found at {rate} false a minute"] = _share(score > cut for score in best)
    for group in _HEALTHY:
        rows[f"false flags a minute, {group}"] = Figure(
            sum(len(f.flagged) for _, f in of(group)), minutes(group)
        )
    rows["normal studies with no IED"] = _share(
        all(e.verdict is not Verdict.IED for e in f.events) for _, f in of("normal")
    )
    rows["clear discharges called IED"] = _share(Verdict.IED in verdicts for verdicts in at_marks("routine"))
    others = [e for s, f in of("routine") for e in f.flagged if not any(_at([e], t) for t in s.marks_s)]
    rows["other flags a minute, routine"] = Figure(len(others), minutes("routine"))
    rows["periodic clips flagged"] = _share(found.flagged for _, found in of("periodic"))
    rows["delta clips flagged"] = _share(found.flagged for _, found in of("delta"))
    wickets = [
        {e.verdict for e in _at(f.events, t, _WICKET_S)} for s, f in of("simulated") for t in s.wickets_s
    ]
    for name, marks in (("IEDs", at_marks("simulated")), ("wickets", wickets)):
        rows[f"simulated {name} called IED"] = _share(Verdict.IED in verdicts for verdicts in marks)
        rows[f"simulated {name} called wicket"] = _share(
            Verdict.WICKET in v and not flagged(v) for v in marks
        )
    return rows


def learning_gain(results: Results) -> tuple[Figure, Figure]:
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
    before: list[bool] = []
    after: list[bool] = []
    for study, found in patients:
        ranked = sorted((*found.events, *found.background()), key=lambda event: -event.score)
        confirmed = [event for event in ranked if any(_at([event], t) for t in study.marks_s)][:_CONFIRMED]
        remaining_s = [t for t in study.marks_s if not _at(confirmed, t)]
        templates = found._waves.measured[rows_of(found._waves, confirmed)]
        for decided, outcomes in ((templates[:0], before), (templates, after)):
            own, *others = (
                np.where(waves.shown, odds_of(waves.judged) + likeness_odds(waves, decided), -np.inf)
                for waves in (found._waves, *healthy.values())
            )
            cut = np.sort(np.concatenate(others))[-1 - allowed]
            outcomes += [(own[found._waves.near(t, _MARK_S)] > cut).any() for t in remaining_s]
    return _share(before), _share(after)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--shipped", action="store_true", help="use every network, as the product does")
    args = parser.parse_args()
    results = screen_corpus(args.corpus, held_out=not args.shipped)
    rows = figures(results)
    rows["other marks found before confirming five"], rows["and after"] = learning_gain(results)
    for name, figure in rows.items():
        print(f"{name:42} {figure.value:5.2f}  ({figure.count} in {figure.out_of:.4g})")


if __name__ == "__main__":
    main()
