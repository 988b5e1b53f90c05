"""Page one, which must make sense alone: the patient, the conclusion, the text and the signature."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from reportlab.lib.colors import black
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, KeepTogether, Spacer

from engine.review.decisions import Choice
from engine.review.findings import ReviewedFinding, standing_burden
from engine.text import counted, shortened
from engine.wording.labels import LIMITS, SCREENING_AID, SYNTHETIC, WHAT_DECIDES_IN_BRIEF
from engine.wording.report.events import standing_seizures
from engine.wording.seizures import seizure_alert
from reports.particulars import patient_rows
from reports.pdf.cluster_table import cluster_table
from reports.pdf.figure import Figure, pen, write
from reports.pdf.particulars import cautions, recording_rows
from reports.pdf.report_text import conclusion, description
from reports.pdf.study import Study
from reports.pdf.style import (
    BODY,
    CAPTION,
    MM,
    SMALL,
    SOFT,
    TINT,
    TITLE,
    TableRule,
    bullets,
    grid,
    heading,
    labelled,
    stack_height,
    text,
)
from reports.pdf.timeline import timeline

LONGEST_CAUTION = 400
_LONGEST_STATUS = 120


@dataclass(frozen=True)
class Room:
    """How much page one holds beside the text. What is over goes to the end of the report."""

    clusters: int
    cautions: int
    timeline: bool = True


def _title(study: Study) -> list[Flowable]:
    report = study.report
    if report.accepted:
        status = text(shortened(report.status.removesuffix("."), _LONGEST_STATUS))
    else:
        status = text(shortened(report.why_draft, _LONGEST_STATUS), lead="DRAFT:")
    box = [
        ("BOX", (1, 0), (1, 0), 0.4 if report.accepted else 1.4, black),
        ("LEFTPADDING", (1, 0), (1, 0), 6),
    ]
    status_width = min(
        status.wrap(study.width, 100) and max(status.getActualLineWidths0()) + 13, study.width * 0.6
    )
    row = [text("EEG report", TITLE), status]
    parts = [
        grid([row], [study.width - status_width, status_width], *box, ("VALIGN", (0, 0), (-1, -1), "MIDDLE"))
    ]
    if study.screening.recording.synthetic:
        parts.append(_band(study, SYNTHETIC, ("BACKGROUND", (0, 0), (-1, -1), TINT)))
    burden = standing_burden(study.findings, study.screening.recording.duration_s)
    confirmed = sum(choice is Choice.EPILEPTIFORM for _, choice in standing_seizures(study.findings))
    if alert := seizure_alert(burden, confirmed):
        parts.append(_band(study, alert, ("BOX", (0, 0), (-1, -1), 1.4, black)))
    lead, _, classes = study.summary.conclusion.partition(": ")
    return [*parts, Spacer(1, 4), text(classes, lead=f"SecondRead's {lead.lower()}:")]


def _band(study: Study, words: str, rule: TableRule) -> Flowable:
    padding = [(side, (0, 0), (-1, -1), 2.5) for side in ("TOPPADDING", "BOTTOMPADDING")]
    padding.append(("LEFTPADDING", (0, 0), (-1, -1), 4))
    return grid([[text("", lead=words)]], [study.width], rule, *padding, spaceBefore=4)


def _particulars(study: Study, room: Room) -> list[Flowable]:
    half, patient = study.width / 2, patient_rows(study.screening, study.review, anonymized=study.anonymized)
    columns = [labelled(rows, 17 * MM, half - 3, BODY) for rows in (patient, recording_rows(study))]
    warnings = cautions(study)
    shown = [shortened(warning, LONGEST_CAUTION) for warning in warnings[: room.cautions]]
    if len(warnings) > room.cautions:
        shown.append(f"{counted(len(warnings) - room.cautions, 'more warning')}: see the end of this report.")
    return [
        heading("Patient and recording", study.width),
        grid([columns], [half, half]),
        Spacer(1, 1.5),
        *bullets(shown, SMALL),
    ]


def _clusters(study: Study, room: Room, pages: Mapping[ReviewedFinding, int]) -> list[Flowable]:
    if not room.timeline:
        return []
    shown, rest = study.findings[: room.clusters], study.findings[room.clusters :]
    parts = [heading("Findings and their evidence" if shown else "Timeline", study.width)]
    parts += [cluster_table(study, shown, pages)] if shown else []
    if shown and rest:
        flagged = sum(cluster.verdict.flagged for cluster in rest)
        words = f"{counted(len(rest), 'more cluster')} ({flagged or 'none'} flagged)"
        parts += [Spacer(1, 2), text(f"{words}: see the end of this report.", CAPTION)]
    return [*parts, Spacer(1, 7 * bool(shown)), timeline(study.screening, study.findings, study.width)]


def _paint_signature(width: float, canvas: Canvas) -> None:
    for label, start, stop in (("Name", 0, 0.36), ("Date", 0.39, 0.57), ("Signature", 0.6, 1)):
        pen(canvas, 0.6)
        canvas.line(start * width, 15, stop * width, 15)
        write(canvas, start * width, 7, label, 7.2, colour=SOFT)


def _closing(study: Study) -> list[Flowable]:
    limits = f"{SCREENING_AID} {LIMITS} It does not replace reading the whole EEG. {WHAT_DECIDES_IN_BRIEF}"
    return [Figure(study.width, 14 * MM, partial(_paint_signature, study.width)), text(limits, SMALL)]


def _contents(study: Study, room: Room, pages: Mapping[ReviewedFinding, int]) -> list[Flowable]:
    return [
        *_title(study),
        *_particulars(study, room),
        *conclusion(study),
        *description(study),
        *_clusters(study, room, pages),
    ]


def find_room(study: Study) -> Room:
    """Give up rows of the table first, then the timeline, then warnings. A longer text runs on."""
    rooms = [Room(clusters, 8) for clusters in (16, 12, 9, 7, 5, 4, 3, 0)]
    rooms += [Room(0, cautions, timeline=False) for cautions in (8, 4, 2)]
    fitting = (
        room
        for room in rooms
        if stack_height([*_contents(study, room, {}), *_closing(study)], study.width) <= study.height - 1
    )
    return next(fitting, Room(0, 4, timeline=False))


def first_page(study: Study, room: Room, pages: Mapping[ReviewedFinding, int]) -> list[Flowable]:
    return [*_contents(study, room, pages), KeepTogether(_closing(study))]
