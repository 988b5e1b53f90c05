"""What SecondRead said, what the reader decided, and what they corrected: each under its own name."""

from reportlab.platypus import Flowable

from engine.review.passages import Section
from engine.text import shortened
from engine.wording.corrections import corrections
from engine.wording.terms import series
from reports.particulars import day
from reports.pdf.study import Study
from reports.pdf.style import CAPTION, SMALL, bullets, heading, readers_column, ruled, text

_COLUMNS = (("Time", 0.22), ("SecondRead had said", 0.39), ("The reader says", 0.39))
_MOST_CORRECTIONS, _LONGEST_CELL = 40, 400


def opinions(study: Study) -> list[Flowable]:
    """The background and the states are in the text, unless the reader rewrote it."""
    found = study.summary
    rewritten = study.report.typed.keys() & {Section.BACKGROUND, Section.STATES}
    screened = [
        found.seizures,
        *found.machine,
        *((*found.background, *found.states) if rewritten else ()),
        *found.marks,
    ]
    return [
        heading("SecondRead's findings (automatic)", study.width),
        *bullets(filter(None, screened), SMALL, headed=True),
        heading("Reader's decisions", study.width),
        *(bullets(found.reader, SMALL, headed=True) or [text("No finding has been decided.", SMALL)]),
        *_reviewed_by(study),
        *_corrections(study),
    ]


def _reviewed_by(study: Study) -> list[Flowable]:
    review = study.review
    words = [
        (d.reader, d.decided_at) for d in (*review.decisions, *review.background) if d.choice and d.reader
    ]
    words += [(mark.reader, mark.made_at) for mark in review.marks if mark.reader and mark.made_at]
    if not words:
        return []
    readers = sorted({shortened(reader, 40) for reader, _ in words})
    names, last = series(readers[:4], len(readers)), max(when for _, when in words).astimezone()
    return [text(f"Decisions recorded by {names}; the last on {day(last)} at {last:%H:%M}.", CAPTION)]


def _corrections(study: Study) -> list[Flowable]:
    if not (found := corrections(study.in_order, study.screening, study.review)):
        return []
    rows = [
        [text(shortened(cell, _LONGEST_CELL), SMALL) for cell in row[1:]] for row in found[:_MOST_CORRECTIONS]
    ]
    table = ruled(_COLUMNS, rows, study.width, *readers_column(-1))
    rest = len(found) - _MOST_CORRECTIONS
    more = [text(f"{rest:,} more are in the exports.", CAPTION)] if rest > 0 else []
    return [heading("Reader's marks and corrections", study.width), table, *more]
