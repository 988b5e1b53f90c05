"""Score the product on a corpus, as `secondread evaluate` does, and print the tables of docs/accuracy.md.

    python -m tools.validate CORPUS [--shipped] [--groups NAME...] [--only DETECTOR]

A person who was trained on is judged only by the networks that never saw them, unless --shipped is given.
"""

import argparse
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from engine.errors import SecondReadError
from engine.evaluation.figures import FIGURE_NAMES, curve, figures
from engine.evaluation.intervals import Figure, Tally, share
from engine.evaluation.labels import Labels, Mark, MarkKind, Source
from engine.evaluation.scoring import StudyScore, score_study
from engine.evaluation.wording import HEADINGS, figure_cells
from engine.events import Detector, State
from engine.models.networks import Networks, load_networks
from engine.pipeline.concluding import conclude
from engine.pipeline.survey import survey
from engine.recording.memory import recording_from_array
from engine.recording.model import Recording
from engine.recording.opening import open_recording
from engine.screening.closest import CLOSEST_CALLS
from engine.screening.result import Screening
from engine.settings import Settings
from engine.traces.filtering import read_traces
from tools.corpus import TEST_GROUPS, Study, read_corpus
from tools.seizures.labels import cases_of

NEVER_TRAINED, TRAINED, SIMULATED = PARTS = (
    "Sources never trained on",
    "Sources trained on",
    "Simulated waves on real backgrounds",
)
ALONE = "spikes, each epoch alone"
_CLOSEST_CALLS_PER_MIN = CLOSEST_CALLS / 20
"""In a routine study of 20 minutes."""
_UNLABELLED = ("one-channel", "ward")
_CLIPS = {"periodic": "periodic", "delta": "neither"}
"""Groups whose clips all have one label."""


@dataclass
class Group:
    scores: list[StudyScore] = field(default_factory=list)
    clips_flagged: list[Tally] = field(default_factory=list)
    asleep_s: dict[str, list[Tally]] = field(default_factory=lambda: defaultdict(list))
    """By the stage that the source gives."""

    def figures(self) -> dict[str, Figure]:
        """By the keys of `FIGURE_NAMES`, and the others by name."""
        if self.clips_flagged:
            return {"Clips flagged": share(self.clips_flagged)}
        found = {key: figure for key, figure in figures(self.scores).items() if key != "flags_right"}
        return found | {f"Seconds{of} called asleep": share(s) for of, s in sorted(self.asleep_s.items())}


def _background_of(study: Study, corpus: Sequence[Study]) -> Study:
    """The person whose EEG lies under a simulated study."""

    def opening_uv(of: Study) -> np.ndarray:
        traces = read_traces(open_recording(of.path), 0, 20)
        return np.asarray(traces.eeg_uv[traces.electrodes.index("Pz")])

    own_uv = opening_uv(study)
    people = [other for other in corpus if other.trainable and other.source == study.source]
    return max(people, key=lambda other: np.corrcoef(own_uv, opening_uv(other))[0, 1], default=study)


def networks_for(study: Study, corpus: Sequence[Study], *, held_out: bool) -> Callable[[str], Networks]:
    """Each model by its name; if `held_out`, only the networks of it that never saw this person."""
    if not held_out or not (study.trainable or study.group in TEST_GROUPS):
        return load_networks
    person = _background_of(study, corpus) if study.group == "simulated" else study
    # Seizures are so few that their model deals people into folds of its own.
    dealt = {(case.study.source, case.study.person): case.fold for case in cases_of(corpus)}
    seizures = dealt.get((person.source, person.person))
    return lambda name: load_networks(name).left_out(seizures if name.startswith("seizure") else person.fold)


def _screen(recording: Recording, networks: Callable[[str], Networks], only: Detector | None) -> Screening:
    settings = Settings(only=only)
    return conclude(recording, settings, survey(recording, settings, jobs=1, networks=networks))


def screenings(
    corpus: Sequence[Study], groups: Collection[str] | None, *, held_out: bool, only: Detector | None = None
) -> Iterator[tuple[Study, Screening]]:
    for study in corpus:
        if study.group in groups if groups else study.group not in _UNLABELLED:
            try:
                networks = networks_for(study, corpus, held_out=held_out)
                yield study, _screen(open_recording(study.path), networks, only)
            except SecondReadError as error:
                raise SystemExit(f"{study.path}: {error}") from None


def labels_of(study: Study) -> Labels:
    marks = [Mark(MarkKind.IED, time_s) for time_s in study.marks_s]
    marks += [Mark(MarkKind.WICKET, time_s) for time_s in study.wickets_s]
    for kind, spans_s in ((MarkKind.IED, study.bursts_s), (MarkKind.SEIZURE, study.seizures_s)):
        marks += [Mark(kind, start_s, end_s - start_s) for start_s, end_s in spans_s]
    complete = {
        MarkKind.IED: study.complete or study.without_discharges or study.group in TEST_GROUPS,
        MarkKind.WICKET: study.no_wickets,
        MarkKind.SEIZURE: study.without_discharges,
    }
    return Labels(Source.TABLE, tuple(marks), frozenset(kind for kind in complete if complete[kind]))


def _epochs_alone(study: Study, recording: Recording) -> Iterator[tuple[Recording, Labels]]:
    """Each stretch as a study of its own, where no look-alike can help."""
    for number, segment in enumerate(recording.segments):
        rows_uv = recording.samples.read_uv(number, 0, recording.sample_count(number))
        epoch = recording_from_array(
            rows_uv[: len(recording.electrodes)], recording.rate_hz, recording.electrodes
        )
        times_s = (t - segment.start_s for t in study.marks_s if segment.start_s <= t < segment.end_s)
        yield epoch, Labels(Source.TABLE, tuple(Mark(MarkKind.IED, t) for t in times_s), frozenset())


def _add_states(group: Group, study: Study, screening: Screening, person: str) -> None:
    asleep_s = np.array([span[:2] for span in screening.states if span[2] is State.ASLEEP]).reshape(-1, 2)
    for start_s, end_s, stage in study.stages:
        within_s = np.diff(asleep_s.clip(start_s, end_s)).sum()
        group.asleep_s[f" of {stage}"].append((person, round(within_s), round(end_s - start_s)))
    if study.without_discharges and not study.stages:
        group.asleep_s[""].append((person, round(np.diff(asleep_s).sum()), round(study.seconds)))


def score_corpus(
    corpus: Sequence[Study], names: Collection[str] | None, *, held_out: bool, only: Detector | None = None
) -> dict[tuple[str, str], Group]:
    """By one of `PARTS`, and the group's name."""
    groups: dict[tuple[str, str], Group] = defaultdict(Group)
    for study, screening in screenings(corpus, names, held_out=held_out, only=only):
        part = SIMULATED if study.group in TEST_GROUPS else TRAINED if study.trainable else NEVER_TRAINED
        person = f"{study.source} {study.person}"
        if label := study.label or _CLIPS.get(study.group):
            # Clips of one source are numbered within their kind, and each is another person's.
            tally = (str(study.path), bool(screening.flagged), 1)
            groups[part, f"{study.group}: {label}" if study.label else study.group].clips_flagged.append(
                tally
            )
            continue
        group = groups[part, study.group]
        group.scores.append(score_study(screening, labels_of(study), person))
        _add_states(group, study, screening, person)
        if study.group == "spikes":
            networks = networks_for(study, corpus, held_out=held_out)
            for epoch, labels in _epochs_alone(study, screening.recording):
                groups[part, ALONE].scores.append(score_study(_screen(epoch, networks, only), labels, person))
    return dict(sorted(groups.items()))


def _print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if rows:
        print(f"## {title}\n")
        for row in (header, ["---"] * len(header), *rows):
            print(f"| {' | '.join(row)} |")
        print()


def _marks_alone(study: StudyScore) -> StudyScore:
    return replace(study, labels=replace(study.labels, complete=frozenset()))


def _print_curves(groups: dict[tuple[str, str], Group]) -> None:
    quiet = [s for group in groups.values() for s in group.scores if s.has_discharges is False]
    rows = [
        (part, name, f"{point.false_per_min:g}", *figure_cells("found", point.found))
        for (part, name), group in groups.items()
        if part != SIMULATED
        for point in curve(
            [*quiet, *(_marks_alone(s) for s in group.scores if s.has_discharges)],
            (0.1, _CLOSEST_CALLS_PER_MIN, 1, 3),
        )
    ]
    title = "Discharges found by score alone, against false flags in the studies without discharges"
    _print_table(title, ("Sources", "Group", "False a minute", *HEADINGS), rows)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path, help="a folder with a manifest.json; see docs/training.md")
    parser.add_argument("--shipped", action="store_true", help="use every network, as the product does")
    parser.add_argument("--groups", metavar="NAME", nargs="+", help="score only these groups")
    parser.add_argument("--only", type=Detector, choices=list(Detector), help="one published detector alone")
    args = parser.parse_args(argv)
    corpus = read_corpus(args.corpus)
    known = sorted({study.group for study in corpus})
    if not known or set(args.groups or ()) - set(known):
        raise SystemExit(f"The manifest has no such studies; its groups are: {', '.join(known) or 'none'}.")
    groups = score_corpus(corpus, args.groups, held_out=not args.shipped, only=args.only)
    for part in PARTS:
        rows = [
            (name, FIGURE_NAMES.get(key, key), *figure_cells(key, figure))
            for (own_part, name), group in groups.items()
            for key, figure in group.figures().items()
            if own_part == part
        ]
        _print_table(part, ("Group", "Figure", *HEADINGS), rows)
    _print_curves(groups)
    if args.shipped:
        print("Every network judged every study, so the figures on sources trained on flatter the product.")


if __name__ == "__main__":
    main()
