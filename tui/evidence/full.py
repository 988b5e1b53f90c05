"""All the evidence on a wave, as Enter shows it: why it got its verdict, then what was measured."""

from engine.events import Event
from engine.review.decisions import Decision
from engine.wording.event import bems_row, formula_row, measures_of, reasons_with_score, why_heading
from engine.wording.labels import SCORE_NOTE
from engine.wording.wave import BEMS_RULE
from engine.wording.wicket_points import wicket_points
from tui.evidence import wicket
from tui.evidence.parts import CRITERIA_COLUMNS, bullets, criteria, decision_lines, headline
from tui.facts import labelled
from tui.widgets.text import Ink, Line, side_by_side

_LABEL_COLUMNS = 16
_LEAST_COLUMNS_BESIDE = 38


def full_evidence(event: Event, decision: Decision | None, age: int | None, width: int) -> list[Line]:
    points = wicket_points(event)
    return [
        headline(event, width),
        *decision_lines(event, decision, width),
        [],
        [(why_heading(event), Ink.STRONG)],
        *bullets(reasons_with_score(event, SCORE_NOTE), width),
        [],
        *([*wicket.in_full(points, width), []] if points else []),
        *_measured(event, age, width),
    ]


def _measured(event: Event, age: int | None, width: int) -> list[Line]:
    def table(rows: list[tuple[str, str]], width: int) -> list[Line]:
        return [line for name, value in rows for line in labelled(name, value, width, _LABEL_COLUMNS)]

    heading: Line = [("What was measured", Ink.STRONG)]
    rows, wave = measures_of(event), event.evidence.wave
    if not wave:
        return [heading, *table(rows, width)]
    name, bems = bems_row(wave, age)
    bems += " (b enters it)" if age is None else ""
    scores = table([(name, f"{bems}. {BEMS_RULE}"), formula_row(event, wave, age)], width)
    left_width = width - CRITERIA_COLUMNS
    if left_width < _LEAST_COLUMNS_BESIDE:
        return [heading, *table(rows, width), *scores, [], *criteria(wave)]
    return [*side_by_side([heading, *table(rows, left_width - 1)], left_width, criteria(wave)), *scores]
