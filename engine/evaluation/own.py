"""The reader's decisions and marks as labels: from the store, or from one of SecondRead's own exports."""

import re
from pathlib import Path

from engine.evaluation.labels import LabelError, Labels, Mark, MarkKind, Source
from engine.evaluation.marks import counted_once
from engine.evaluation.table import MISSING, Row, read_table
from engine.events import POSSIBLE_SEIZURE, Span
from engine.recording.model import Annotation
from engine.review import marks as reader
from engine.review.calling import SEIZURE
from engine.review.corrections import corrected_findings
from engine.review.decisions import Choice, Review
from engine.screening.result import Screening
from engine.text import counted

OUR_ANNOTATION = re.compile(
    r"(?P<screened>.*?)(?: \[reader's: (?P<own>.*)\])? \((?:reader: (?P<choice>\w+)|SecondRead, unreviewed)\)"
)
_OF_CHOICE = {
    Choice.EPILEPTIFORM: MarkKind.IED,
    Choice.WICKET: MarkKind.WICKET,
    Choice.REJECTED: MarkKind.OTHER,
    Choice.UNSURE: MarkKind.UNSURE,
}
_OF_SPAN: dict[str, MarkKind] = {
    reader.MarkKind.SEIZURE: MarkKind.SEIZURE,
    reader.MarkKind.SPIKE_WAVE: MarkKind.IED,
    reader.MarkKind.ARTIFACT: MarkKind.OTHER,
}
"""Slowing and a clinical event say nothing of the flags within them."""


def from_decisions(screening: Screening, review: Review) -> Labels | None:
    spans = (mark for mark in review.marks if mark.kind in _OF_SPAN)
    marks, unseen = [Mark(_OF_SPAN[m.kind], m.span.start_s, m.span.duration_s) for m in spans], 0
    for finding in corrected_findings(screening, review):
        for event in () if finding.kind.of_background else finding.events:
            if (decision := review.decision_on(event)) and decision.choice:
                seizure = event.possible_seizure and decision.choice is Choice.EPILEPTIFORM
                kind = MarkKind.SEIZURE if seizure else _OF_CHOICE[decision.choice]
                marks.append(Mark(kind, event.time_s, Span.of(event).duration_s))
                unseen += decision.unseen
    warnings = (f"{counted(unseen, 'decision')} made without the wave being shown.",) * bool(unseen)
    return Labels(Source.DECISIONS, counted_once(marks), frozenset(), warnings) if marks else None


def row_label(row: Row, column: str, *, decided: bool) -> str | None:
    """In a reviewed export, trial_type is our own verdict, unless the reader added the row."""
    cells = {name: cell for name, cell in row.cells.items() if cell.casefold() not in MISSING}
    if decided and "review_within" in cells:
        return None
    if decided and "review" in cells:
        on_seizure = cells.get("review_called", cells.get("pattern")) in (SEIZURE, POSSIBLE_SEIZURE)
        return _decided(cells["review"], on_seizure, moved="review_onset" in cells)
    return None if decided and "score" in cells else row.cells[column]


def annotation_label(match: re.Match[str]) -> str | None:
    screened, choice, own = match["screened"], match["choice"], (match["own"] or "").split("; ")
    if choice == "marked":
        return _OF_SPAN.get(screened.removeprefix("mark ").partition(",")[0])
    if not choice or screened.startswith("finding ") or own[-1].startswith("within "):
        return None
    on_seizure = own[0] == SEIZURE or (SEIZURE in screened and POSSIBLE_SEIZURE not in screened)
    return _decided(choice, on_seizure, moved=any(" to " in part for part in own))


def spans_beside(events_table: Path) -> list[Annotation]:
    """From the table of marks that was exported with it, each with its label."""
    if not reader.is_marks_table(path := reader.marks_table(events_table)):
        return []
    try:
        rows = [row.cells for row in read_table(path).rows if row.cells["trial_type"] in _OF_SPAN]
        return [Annotation(float(r["onset"]), float(r["duration"]), _OF_SPAN[r["trial_type"]]) for r in rows]
    except (KeyError, ValueError):
        raise LabelError(
            f"{path.name} is not a table of marks as SecondRead writes it. Export it again."
        ) from None


def _decided(choice: str, on_seizure: bool, *, moved: bool) -> str | None:
    """A confirmed seizure that the reader moved is among the marks, with its new span."""
    if on_seizure and choice.casefold() == Choice.EPILEPTIFORM:
        return None if moved else MarkKind.SEIZURE
    return choice
