"""Take out whatever could identify the patient or the reader, before any export sees it."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from engine.recording.channels.labels import electrode_named
from engine.recording.model import Patient, Recording
from engine.review.decisions import Review
from engine.screening.result import Screening
from engine.wording.report.text import report_text
from engine.wording.study import age_years

WITHHELD = "withheld"
OLDEST_AGE_YEARS = 90
"""So few people are older that an exact age could identify one."""

_QUOTED = r"""(?<!\w)'.*'(?!\w)|".*"|“.*”|‘.*’"""
_DATE = r"\b\d{1,4}([-./])(?:\d{1,2}|[a-z]{3})\1\d{1,4}\b"


def _private_text(recording: Recording) -> re.Pattern[str]:
    """Warnings quote the header and name files; the rest of their words are the product's own."""
    patient, path = recording.patient, recording.path
    known = {
        path.name,
        patient.identifier,
        *(label for label in recording.other_signals if not electrode_named(label)),
        *re.findall(r"\w{3,}", patient.name),
    } - {""}
    words = [rf"(?<!\w){re.escape(text)}(?!\w)" for text in sorted(known, key=len, reverse=True)]
    companions = rf"{re.escape(path.stem)}\.\w+"
    return re.compile("|".join([_QUOTED, companions, *words, _DATE]), re.IGNORECASE)


def anonymized(screening: Screening, review: Review) -> tuple[Screening, Review]:
    """Copies without names, identifiers, dates, times of day, file names or free text. The age is kept."""
    private = _private_text(screening.recording)
    recording = replace(
        screening.recording,
        path=Path(WITHHELD),
        patient=Patient(),
        start_date=None,
        start_time=None,
        annotations=(),
        other_signals=(),
        others=(),
        warnings=(),
    )
    warnings = tuple(private.sub(f"[{WITHHELD}]", warning) for warning in screening.warnings)
    never = datetime.fromtimestamp(0, UTC)
    decisions, background = (
        tuple(replace(decision, note="", reader="", decided_at=never) for decision in some)
        for some in (review.decisions, review.background)
    )
    marks = tuple(replace(mark, note="", reader="", made_at=never) for mark in review.marks)
    age = age_years(screening, review)
    hidden = replace(screening, recording=recording, warnings=warnings)
    bare = Review(decisions, background, marks, age_years=None if age is None else min(age, OLDEST_AGE_YEARS))
    text = report_text(screening, review) if review.accepted_text else None
    # Where the reader rewrote the findings, what is left is not what they accepted.
    if text and text.accepted and not any(text.draft[section] for section in text.typed):
        bare = replace(bare, accepted_text=report_text(hidden, bare).body)
    return hidden, bare
