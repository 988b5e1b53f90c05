"""BIDS-style tables of events and marks. Columns may be added at the end; none is ever renamed or removed."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from engine.events import Event
from engine.review.decisions import Review
from engine.review.marks import MARK_COLUMNS, Mark
from engine.review.merge import listed_events
from engine.screening.result import Screening
from engine.text import plain

COLUMNS = (
    "onset", "duration", "trial_type", "kind", "channel", "pattern", "amplitude_uv", "frequency_hz", "score",
    "detectors", "cluster", "review", "note", "state", "ifcn", "review_unseen", "review_called",
    "review_place", "review_onset", "review_duration", "review_within",
)  # fmt: skip
_MISSING = "n/a"
# A spreadsheet may also split a line at commas and semicolons, so a cell can begin after either.
_FORMULA_START = re.compile(r'(^|[,;])(?="*[=+\-@＝＋－＠])')


def _as_text(cell: str) -> str:
    """On one line, with an apostrophe wherever a spreadsheet would start a formula."""
    return _FORMULA_START.sub(r"\1'", plain(cell).strip())


def _row(event: Event, review: Review) -> Sequence[object]:
    decision, cover = review.decision_on(event), review.cover_of(event)
    span = decision and decision.span
    return (
        f"{event.time_s:.3f}",
        f"{event.duration_s:.3f}",
        event.verdict,
        event.kind,
        event.channel,
        event.pattern,
        f"{event.amplitude_uv:.1f}",
        event.frequency_hz and f"{event.frequency_hz:.2f}",
        repr(float(event.score)),
        "|".join(event.detectors),
        event.cluster,
        decision and decision.choice,
        decision and _as_text(decision.note),
        event.state,
        None if event.ifcn is None else str(event.ifcn),
        decision and decision.choice and str(decision.unseen).lower(),
        decision and decision.called,
        decision and decision.place and decision.place.name,
        span and f"{span.start_s:.3f}",
        span and f"{span.duration_s:.3f}",
        cover and cover.kind,
    )


def _mark_row(mark: Mark) -> Sequence[object]:
    place, times = mark.place, (f"{mark.span.start_s:.3f}", f"{mark.span.duration_s:.3f}")
    where = (place.name, place.side, place.region) if place else (None,) * 3
    return (*times, mark.kind, *where, _as_text(mark.note))


def _write(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, delimiter="\t", lineterminator="\n")
        table.writerow(columns)
        table.writerows([cell or _MISSING for cell in row] for row in rows)


def write_tsv(screening: Screening, review: Review, path: Path) -> None:
    _write(path, COLUMNS, (_row(event, review) for event in listed_events(screening, review)))


def write_marks(marks: Iterable[Mark], path: Path) -> None:
    """A table of their own, since every row of the other has a verdict of SecondRead's."""
    _write(path, MARK_COLUMNS, map(_mark_row, marks))
