"""The report's text as it is printed: the impression first, then the rest in the reader's order."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Spacer

from engine.review.passages import Section
from engine.text import clock
from engine.wording.terms import capital
from reports.pdf.figure import Figure, pen
from reports.pdf.study import Study
from reports.pdf.style import CAPTION, MM, RULE, SMALL, heading, ruled, text

_CLOSING = (Section.IMPRESSION, Section.CORRELATION)
_WRITING_LINE = 6 * MM
_SEIZURE = re.compile(r"(\d+)\. At ([\d:]+), lasting ([^:]+): (.+)\.")
_FEWEST_IN_A_TABLE = 3
_SEIZURE_COLUMNS = (("Seizure", 0.08), ("Onset", 0.12), ("Length", 0.22), ("Place", 0.58))


def conclusion(study: Study) -> list[Flowable]:
    report, parts = study.report, []
    if impression := report.sections.get(Section.IMPRESSION):
        title = "Impression" if report.accepted else "Proposed impression"
        if Section.IMPRESSION in report.typed:
            whole = clock(study.screening.recording.duration_s, tenths=False)
            title = f"Reader's impression, written on all {whole} of this EEG"
        parts = [heading(title, study.width), *_paragraphs(study, impression)]
    if study.review.unconfirmed_impression:
        parts.append(
            text("The reader's was written on another copy of this study, and awaits confirming.", CAPTION)
        )
    return [*parts, *_section(study, Section.CORRELATION)]


def description(study: Study) -> list[Flowable]:
    sections = (section for section in study.report.sections if section not in _CLOSING)
    return [heading("Description", study.width), *(part for s in sections for part in _section(study, s))]


def _section(study: Study, section: Section) -> list[Flowable]:
    """Its heading runs in. In a draft, what is the reader's to write has a line for their pen."""
    words = study.report.sections.get(section)
    lead = "" if section is Section.OPENING else f"{'ECG' if section is Section.ECG else capital(section)}."
    if words:
        return [Spacer(1, 2.5), *_paragraphs(study, words, lead)]
    if words is None or study.report.accepted or section not in (Section.HISTORY, Section.CORRELATION):
        return []
    line = Figure(study.width, _WRITING_LINE / 2, partial(_paint_line, study.width))
    return [Spacer(1, 2.5), text("", lead=lead), line]


def _paint_line(width: float, canvas: Canvas) -> None:
    pen(canvas, 0.3, RULE)
    canvas.line(0, 1, width, 1)


def _paragraphs(study: Study, words: str, lead: str = "") -> Iterator[Flowable]:
    for seizures, group in groupby(words.splitlines(), key=lambda line: bool(_SEIZURE.fullmatch(line))):
        lines = list(group)
        if seizures and len(lines) >= _FEWEST_IN_A_TABLE and not lead:
            yield _seizure_table(study, lines)
            continue
        for line in lines:
            yield text(line, lead=lead) if line.strip() else Spacer(1, 4)
            lead = ""


def _seizure_table(study: Study, lines: Sequence[str]) -> Flowable:
    """Read from the text, so that it says what the reader has left of it."""
    matches = filter(None, map(_SEIZURE.fullmatch, lines))
    rows = [[text(cell, SMALL) for cell in match.groups()] for match in matches]
    return ruled(_SEIZURE_COLUMNS, rows, study.width, spaceBefore=2, spaceAfter=2)
