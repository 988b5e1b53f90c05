"""`secondread evaluate`: score SecondRead against a site's own labels."""

import os
from argparse import Namespace
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace

from engine.errors import SecondReadError, SettingsError
from engine.evaluation.labels import SCORED_KINDS, MarkKind, Source
from engine.evaluation.scoring import StudyScore, score_study
from engine.evaluation.sources import ANNOTATION_FILE_ENDING, CIRCULAR, LabelFinder, person_of
from engine.notes.terms import Terms
from engine.text import counted
from reports.evaluation_json import evaluation_json
from tui.cli.batch import screen_all
from tui.cli.console import Console, Exit
from tui.cli.evaluate.text import print_evaluation
from tui.cli.options import read_options
from tui.cli.screening import Screened, Screener
from tui.cli.studies import Study, list_studies, refuse
from tui.failure import explain_failure

_FEW_PEOPLE = 10
"""Below this, even the intervals are rough."""


def _kind(text: str, choices: Sequence[MarkKind]) -> MarkKind:
    if text.strip().lower() not in choices:
        raise SettingsError(f"{text!r} is no kind of mark here. Give one of {', '.join(choices)}.")
    return MarkKind(text.strip().lower())


def _finder(arguments: Namespace) -> LabelFinder:
    complete = None
    if arguments.complete is not None:
        names = [] if arguments.complete.lower() == "none" else arguments.complete.split(",")
        complete = frozenset(_kind(name, SCORED_KINDS) for name in names)
    terms = Terms(read_options(arguments).terms)
    return LabelFinder(arguments.labels and Source(arguments.labels), terms, complete)


def _each_once(paths: Sequence[str]) -> list[Study]:
    studies: dict[str, Study] = {}
    for study in list_studies(paths):
        if study.file in paths or not study.file.lower().endswith(ANNOTATION_FILE_ENDING):
            studies.setdefault(os.path.realpath(study.path), study)
    return list(studies.values())


def _score(screened: Screened | Exception, finder: LabelFinder) -> StudyScore | Exception:
    if isinstance(screened, Exception):
        return screened
    screening = screened.screening
    try:
        labels = finder.find(screening, screened.review)
    except SecondReadError as error:
        return error
    # What was misread or left unscreened bears on the score.
    labels = replace(labels, warnings=labels.warnings + screening.warnings)
    return score_study(screening, labels, person_of(screening.recording))


def _caveats(studies: Sequence[StudyScore], refused: int) -> list[str]:
    caveats = [CIRCULAR] * any(CIRCULAR in study.labels.warnings for study in studies)
    if decided := [study for study in studies if not study.labels.shows_misses]:
        caveats.append(
            "Decisions alone cannot show misses, since a reader decides on what SecondRead listed. "
            f"Studies with no other labels ({len(decided):,} of {len(studies):,}) are left out of the shares "
            "of discharges and seizures found, of the rates, and of studies right."
        )
    if warned := sum(bool(study.labels.warnings) for study in studies):
        caveats.append(f"Studies with a warning on their labels or signal: {warned:,} of {len(studies):,}.")
    if unjudged := sum(study.unjudged_flags for study in studies):
        caveats.append(f"The labels leave {counted(unjudged, 'flag')} neither right nor false.")
    if 0 < (people := len({study.person for study in studies})) < _FEW_PEOPLE:
        whom = "one person" if people == 1 else f"{people} people"
        caveats.append(f"These figures rest on {whom}, and say little about the next patient.")
    return caveats + [f"Refused, and in no figure: {refused:,} of {refused + len(studies):,}."] * bool(
        refused
    )


def run(arguments: Namespace, console: Console) -> Exit:
    finder = _finder(arguments)
    screener = Screener.of(arguments, needs_review=finder.source is Source.DECISIONS)
    scored: list[tuple[str, StudyScore]] = []
    refused: list[tuple[str, str]] = []
    with closing(screen_all(_each_once(arguments.paths), screener, console)) as results:
        for study, screened in results:
            result = _score(screened, finder)
            if isinstance(result, Exception):
                refuse(console, study, result)
                refused.append((study.file, explain_failure(result)))
            else:
                scored.append((study.file, result))
    caveats = _caveats([study for _, study in scored], len(refused))
    if arguments.json:
        console.json(evaluation_json(scored, refused, screener.settings, caveats))
    elif scored:
        print_evaluation(console, scored, caveats, arguments)
    return Exit.REFUSED if refused else Exit.DONE
