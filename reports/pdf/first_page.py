"""Page one, which must make sense alone: the patient, the findings, the impression and the signature."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from reportlab.lib.colors import black
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, KeepInFrame, Spacer

from engine.review.findings import ReviewedFinding, standing_burden
from engine.text import clock, counted
from engine.wording.labels import LIMITS, SCREENING_AID, SYNTHETIC, WHAT_DECIDES_IN_BRIEF
from engine.wording.seizures import seizure_alert
from engine.wording.terms import series
from reports.pdf.cluster_table import cluster_table
from reports.pdf.figure import Figure, pen, write
from reports.pdf.particulars import cautions, coverage_sentence, day, patient_rows, recording_rows
from reports.pdf.study import Study
from reports.pdf.style import (
    BODY,
    CAPTION,
    MM,
    RULE,
    SMALL,
    SOFT,
    TINT,
    TITLE,
    TableRule,
    bullets,
    grid,
    heading,
    labelled,
    shortened,
    stack_height,
    text,
)
from reports.pdf.timeline import timeline

_WRITING_LINE = 7 * MM
LONGEST_CAUTION = 400


@dataclass(frozen=True)
class Room:
    """How much page one holds. What is over goes to the end of the report."""

    clusters: int
    cautions: int
    impression_lines: int


def _impression_paragraphs(study: Study) -> list[str]:
    return study.review.impression.strip().splitlines()


def impression(study: Study) -> list[Flowable]:
    return [text(line) if line.strip() else Spacer(1, 4) for line in _impression_paragraphs(study)]


def impression_fits(study: Study, room: Room) -> bool:
    return stack_height(impression(study), study.width) <= room.impression_lines * float(BODY.leading) + 1


def _title(study: Study) -> list[Flowable]:
    found = study.summary
    if found.draft:
        status = text(
            f"{found.unreviewed:,} of {counted(found.flagged, 'flagged event')} not reviewed", lead="DRAFT:"
        )
    else:
        status = text("Every flagged event was reviewed" if found.flagged else "No flagged event to review")
    box = [("BOX", (1, 0), (1, 0), 1.4 if found.draft else 0.4, black), ("LEFTPADDING", (1, 0), (1, 0), 6)]
    status_width = min(
        status.wrap(study.width, 100) and max(status.getActualLineWidths0()) + 13, study.width / 2
    )
    row = [text("EEG screening report", TITLE), status]
    parts = [
        grid([row], [study.width - status_width, status_width], *box, ("VALIGN", (0, 0), (-1, -1), "MIDDLE"))
    ]
    if study.screening.recording.synthetic:
        parts.append(_band(study, SYNTHETIC, ("BACKGROUND", (0, 0), (-1, -1), TINT)))
    if alert := seizure_alert(standing_burden(study.findings, study.screening.recording.duration_s)):
        parts.append(_band(study, alert, ("BOX", (0, 0), (-1, -1), 1.4, black)))
    return parts


def _band(study: Study, words: str, rule: TableRule) -> Flowable:
    padding = [(side, (0, 0), (-1, -1), 2.5) for side in ("TOPPADDING", "BOTTOMPADDING")]
    padding.append(("LEFTPADDING", (0, 0), (-1, -1), 4))
    return grid([[text("", lead=words)]], [study.width], rule, *padding, spaceBefore=4)


def _particulars(study: Study, room: Room) -> list[Flowable]:
    half = study.width / 2
    columns = [labelled(rows(study), 17 * MM, half - 3, BODY) for rows in (patient_rows, recording_rows)]
    warnings = cautions(study)
    shown = [shortened(warning, LONGEST_CAUTION) for warning in warnings[: room.cautions]]
    if len(warnings) > room.cautions:
        shown.append(f"{counted(len(warnings) - room.cautions, 'more warning')}: see the end of this report.")
    return [
        heading("Patient and recording", study.width),
        grid([columns], [half, half]),
        heading("What was screened", study.width),
        text(coverage_sentence(study)),
        Spacer(1, 1.5),
        *bullets(shown, SMALL),
    ]


def _reviewed_by(study: Study) -> list[Flowable]:
    decided = [decision for decision in study.review.decisions if decision.choice and decision.reader]
    if not decided:
        return []
    readers = sorted({shortened(decision.reader, 40) for decision in decided})
    names = series(readers[:4], len(readers))
    last = max(decision.decided_at for decision in decided).astimezone()
    return [text(f"Decisions recorded by {names}; the last on {day(last)} at {last:%H:%M}.", CAPTION)]


def _findings(study: Study) -> list[Flowable]:
    reader = bullets(study.summary.reader, headed=True) or [text("No decision has been recorded.")]
    return [
        heading("SecondRead's findings (automatic)", study.width),
        *bullets(study.summary.in_order, headed=True),
        heading("Reader's decisions", study.width),
        *reader,
        *_reviewed_by(study),
    ]


def _clusters(study: Study, room: Room, pages: Mapping[ReviewedFinding, int]) -> list[Flowable]:
    shown, rest = study.findings[: room.clusters], study.findings[room.clusters :]
    parts = [heading("Events by cluster and time" if shown else "Timeline", study.width)]
    parts += [cluster_table(study, shown, pages)] if shown else []
    if rest:
        flagged = sum(cluster.verdict.flagged for cluster in rest)
        words = f"{counted(len(rest), 'more cluster')} ({flagged or 'none'} flagged)"
        parts += [Spacer(1, 2), text(f"{words}: see the end of this report.", CAPTION)]
    return [*parts, Spacer(1, 7), timeline(study.screening, study.findings, study.width)]


def _paint_writing_lines(width: float, count: int, canvas: Canvas) -> None:
    pen(canvas, 0.3, RULE)
    canvas.lines([(0, line * _WRITING_LINE, width, line * _WRITING_LINE) for line in range(count)])


def _impression(study: Study, room: Room, spare: float) -> list[Flowable]:
    """What the reader typed, or lines to write on."""
    parts = impression(study)
    if not parts:
        count = 2 + min(5, int(spare / _WRITING_LINE))
        parts = [
            Figure(study.width, count * _WRITING_LINE, partial(_paint_writing_lines, study.width, count))
        ]
    elif not impression_fits(study, room):
        opening = shortened(" ".join(_impression_paragraphs(study)), 90 * (room.impression_lines - 1))
        parts = [text(opening), text("", lead="The impression is printed in full at the end of this report.")]
    title = "Reader's impression"
    if study.review.impression.strip():
        title += f", written on all {clock(study.screening.recording.duration_s, tenths=False)} of this EEG"
    elif study.review.unconfirmed_impression:
        parts = [
            text("One was written on another copy of this study, and awaits confirming.", CAPTION),
            *parts,
        ]
    return [heading(title, study.width), *parts]


def _paint_signature(width: float, canvas: Canvas) -> None:
    for label, start, stop in (("Name", 0, 0.36), ("Date", 0.39, 0.57), ("Signature", 0.6, 1)):
        pen(canvas, 0.6)
        canvas.line(start * width, 15, stop * width, 15)
        write(canvas, start * width, 7, label, 7.2, colour=SOFT)


def _closing(study: Study) -> list[Flowable]:
    limits = f"{SCREENING_AID} {LIMITS} It does not replace reading the whole EEG. {WHAT_DECIDES_IN_BRIEF}"
    return [Figure(study.width, 15 * MM, partial(_paint_signature, study.width)), text(limits, SMALL)]


def _contents(
    study: Study, room: Room, pages: Mapping[ReviewedFinding, int], spare: float = 0
) -> list[Flowable]:
    return [
        *_title(study),
        *_particulars(study, room),
        *_findings(study),
        *_clusters(study, room, pages),
        *_impression(study, room, spare),
        *_closing(study),
    ]


def find_room(study: Study) -> Room:
    """Give up rows of the table first, then warnings, and the reader's own words last."""
    rooms = [Room(clusters, 8, 30) for clusters in (16, 13, 11, 9, 8, 7, 6, 5)]
    rooms += [Room(4, 4, 30), Room(3, 3, 30), Room(3, 3, 12), Room(3, 3, 6), Room(3, 2, 3)]
    fitting = (
        room for room in rooms if stack_height(_contents(study, room, {}), study.width) <= study.height
    )
    return next(fitting, rooms[-1])


def first_page(study: Study, room: Room, pages: Mapping[ReviewedFinding, int]) -> Flowable:
    spare = study.height - stack_height(_contents(study, room, pages), study.width)
    contents = _contents(study, room, pages, max(spare, 0))
    return KeepInFrame(study.width, study.height, contents, mode="shrink")
