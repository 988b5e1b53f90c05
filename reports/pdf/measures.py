"""Beside an example's traces: its head map, its measures and the reasons for its verdict."""

from reportlab.platypus import Flowable, Spacer

from engine.events import Event, Verdict
from engine.text import clock
from engine.wording.event import (
    bems_row,
    criteria_of,
    measures_of,
    rated_wave,
    reasons_with_score,
    verdict_headline,
    why_heading,
    wicket_sides,
)
from engine.wording.terms import sentence
from reports.drawing.field import Field, why_no_map
from reports.pdf.head_map import head_map
from reports.pdf.study import Study
from reports.pdf.style import CAPTION, MM, SMALL, STRONG, bullets, grid, labelled, stack_height, text

_MAP_WIDTH, _MEASURES_WIDTH, _GUTTER = 33 * MM, 57 * MM, 3 * MM


def _map(study: Study, event: Event) -> Flowable:
    field = Field.of(event)
    why_not = why_no_map(study.screening.recording, field)
    return text(why_not, CAPTION) if why_not else head_map(field, _MAP_WIDTH)


def measures(study: Study, event: Event) -> list[Flowable]:
    rows, under = measures_of(event), []
    if wave := rated_wave(event):
        rows.append(bems_row(wave, study.age_years))
        under = [Spacer(1, 2), text(criteria_of(wave), SMALL, lead="IFCN criteria,")]
        under += [text(f"{points}.", SMALL, lead=f"{side}:") for side, points in wicket_sides(event)]
    table = labelled(rows, 21 * MM, _MEASURES_WIDTH, SMALL)
    measured = [text(f"What was measured at {clock(event.time_s)}", STRONG), Spacer(1, 1), table]
    verdict = "" if event.verdict is Verdict.BACKGROUND else f": {verdict_headline(event)}"
    why = [text(why_heading(event) + verdict, STRONG), Spacer(1, 1.5)]
    why += bullets(map(sentence, reasons_with_score(event)), SMALL)
    first, second = _MAP_WIDTH + _GUTTER, _MEASURES_WIDTH + 1 * MM
    widths = [first, second, study.width - first - second]
    beside = [_map(study, event), measured]
    flush = ("RIGHTPADDING", (0, 0), (-1, -1), 0)
    # The criteria go wherever they take less height from the traces.
    layouts = [grid([[*beside, why + under]], widths, flush)], [grid([[*beside, why]], widths, flush), *under]
    return min(layouts, key=lambda layout: stack_height(layout, study.width))
