"""Put the pages together, each with the patient's identifier and its number."""

import io
import threading
from collections.abc import Sequence
from pathlib import Path

from reportlab import rl_config
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, KeepInFrame, PageBreak, PageTemplate, Spacer

from engine.review.decisions import Review
from engine.screening.result import Screening
from engine.version import __version__
from engine.wording.labels import SCREENING_AID
from reports.particulars import day
from reports.pdf.appendix import appendix
from reports.pdf.evidence import evidence
from reports.pdf.figure import pen, write
from reports.pdf.first_page import Room, find_room, first_page
from reports.pdf.fonts import REGULAR
from reports.pdf.noted import extra_pages, noted_section
from reports.pdf.overview import whole_study
from reports.pdf.particulars import identity
from reports.pdf.plan import Slot, most_pages, plan_evidence
from reports.pdf.study import Study
from reports.pdf.style import MM, RULE, SMALL, SOFT, text

_PAGE_SIZES = {"a4": A4, "letter": LETTER}
_SIDE, _TOP, _BOTTOM = 17 * MM, 20 * MM, 16 * MM
_FEWEST_HALF_PAGES = 4
# A font keeps its place in its file while it is embedded, so two reports cannot be written at once.
_WRITING = threading.Lock()
# ASCII85 makes the file a quarter larger, and reportlab encodes it in slow Python.
rl_config.useA85 = 0


def _paint_margins(study: Study, page_count: int, canvas: Canvas) -> None:
    recording = study.screening.recording
    canvas.saveState()
    canvas.translate(_SIDE, _BOTTOM)
    marks = ["SYNTHETIC"] * recording.synthetic + ["DRAFT"] * (not study.report.accepted)
    marks += [f"EEG of {day(recording.start_date)}"] if recording.start_date else []
    write(canvas, study.width, study.height + 4.2 * MM, " · ".join(marks), SMALL.fontSize, align=1, bold=True)
    room = (study.width - canvas.stringWidth(" · ".join(marks)) - 5 * MM, 7 * MM)
    name = KeepInFrame(*room, [text("", SMALL, lead=identity(study))], mode="shrink")
    name.wrapOn(canvas, *room)
    name.drawOn(canvas, 0, study.height + 4.2 * MM - 2)
    pen(canvas, 0.4, RULE)
    canvas.lines([(0, y, study.width, y) for y in (study.height + 2.6 * MM, -2 * MM)])
    write(canvas, 0, -5.6 * MM, SCREENING_AID, 7.2, colour=SOFT)
    write(canvas, study.width, -5.6 * MM, f"page {canvas.getPageNumber()} of {page_count}", 7.8, align=1)
    canvas.restoreState()


def _build(study: Study, story: list[Flowable], page_count: int) -> tuple[bytes, int]:
    """The PDF and its number of pages."""
    output = io.BytesIO()
    frame = Frame(_SIDE, _BOTTOM, study.width, study.height, 0, 0, 0, 0)
    document = BaseDocTemplate(
        output,
        pagesize=(study.width + 2 * _SIDE, study.height + _TOP + _BOTTOM),
        pageTemplates=[
            PageTemplate(frames=[frame], onPage=lambda c, _: _paint_margins(study, page_count, c))
        ],
        title="EEG report",
        author="",
        subject="",
        creator=f"SecondRead {__version__}",
        lang="en",
        initialFontName=REGULAR,
        invariant=study.anonymized,
    )
    document.build(story)
    return output.getvalue(), document.page


def _after_page_one(
    study: Study, room: Room, slots: Sequence[Slot], *, blank: bool = False
) -> list[Flowable]:
    pages = {slot.finding: slot.page for slot in slots}
    return [
        PageBreak(),
        *evidence(study, slots, blank=blank),
        *noted_section(study, blank=blank),
        *appendix(study, room, pages),
        *whole_study(study),
    ]


def _plan(study: Study, room: Room) -> tuple[list[Slot], int]:
    """The most evidence that keeps the report within its length, and the number of pages that results."""
    _, text_pages = _build(study, first_page(study, room, {}), 0)
    limit = most_pages(study.screening) + extra_pages(study.screening)
    half_pages = 2 * (limit - 1) - 1
    # A text that runs on takes one page from the evidence, and adds the rest.
    limit += max(text_pages - 2, 0)
    while True:
        slots = plan_evidence(study.findings, half_pages, first_page=text_pages + 1)
        _, page_count = _build(study, [Spacer(1, 1), *_after_page_one(study, room, slots, blank=True)], 0)
        page_count += text_pages - 1
        if page_count <= limit or half_pages <= _FEWEST_HALF_PAGES:
            return slots, page_count
        half_pages -= 1


def write_pdf(screening: Screening, review: Review, path: Path, *, paper: str, anonymized: bool) -> None:
    """`anonymized` says that the caller has taken out the personal data, so that it is marked as withheld."""
    page_width, page_height = _PAGE_SIZES[paper]
    study = Study(screening, review, anonymized, page_width - 2 * _SIDE, page_height - _TOP - _BOTTOM)
    with _WRITING:
        room = find_room(study)
        slots, page_count = _plan(study, room)
        summary = first_page(study, room, {slot.finding: slot.page for slot in slots})
        pdf, _ = _build(study, [*summary, *_after_page_one(study, room, slots)], page_count)
    path.write_bytes(pdf)
