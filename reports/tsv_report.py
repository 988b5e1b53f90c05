"""A BIDS-style events table. Columns may be added at the end; none is ever renamed or removed."""

import csv
import re
from pathlib import Path

from engine.events import Event
from engine.review.decisions import Review
from engine.review.merge import listed_events
from engine.screening.result import Screening
from engine.text import plain

COLUMNS = (
    "onset", "duration", "trial_type", "kind", "channel", "pattern", "amplitude_uv", "frequency_hz", "score",
    "detectors", "cluster", "review", "note", "state", "ifcn", "review_unseen",
)  # fmt: skip
_MISSING = "n/a"
# A spreadsheet may also split a line at commas and semicolons, so a cell can begin after either.
_FORMULA_START = re.compile(r'(^|[,;])(?="*[=+\-@＝＋－＠])')


def _as_text(cell: str) -> str:
    """On one line, with an apostrophe wherever a spreadsheet would start a formula."""
    return _FORMULA_START.sub(r"\1'", plain(cell).strip())


def _row(event: Event, review: Review) -> list[object]:
    decision = review.decision_on(event)
    cells = (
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
    )
    return [cell or _MISSING for cell in cells]


def write_tsv(screening: Screening, review: Review, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, delimiter="\t", lineterminator="\n")
        table.writerow(COLUMNS)
        table.writerows(_row(event, review) for event in listed_events(screening, review))
