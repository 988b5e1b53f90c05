"""Wicket or IED: the clinical points on a temporal wave, each on the side to which it leans."""

from collections.abc import Sequence

from engine.events import Verdict
from engine.wording.labels import WICKET_SIDES
from engine.wording.wicket_points import WicketPoint
from tui.widgets.text import Ink, Line, first_that_fits, fitted, side_by_side, wrapped

COLUMN = 15
_NAME_COLUMNS = 19
_WIDEST_FINDING = 34


def _briefs(points: Sequence[WicketPoint], side: Verdict) -> list[str]:
    return [point.brief for point in points if point.leans is side]


def in_two_rows(points: Sequence[WicketPoint], width: int) -> list[Line]:
    rows: list[Line] = []
    for side, title in WICKET_SIDES.items():
        lead, briefs = f"{title}: ", _briefs(points, side)
        wordings = (
            ", ".join(briefs[:shown]) + (f" +{len(briefs) - shown}" if shown < len(briefs) else "")
            for shown in range(len(briefs), 0, -1)
        )
        rows.append(
            [(lead, Ink.FAINT), (first_that_fits(wordings, width - len(lead)) or "nothing", Ink.PLAIN)]
        )
    return rows


def in_two_columns(points: Sequence[WicketPoint]) -> list[Line]:
    def column(side: Verdict) -> list[Line]:
        return [
            [(WICKET_SIDES[side], Ink.STRONG)],
            *([(brief, Ink.PLAIN)] for brief in _briefs(points, side)),
        ]

    return side_by_side(column(Verdict.IED), COLUMN, column(Verdict.WICKET))


def in_full(points: Sequence[WicketPoint], width: int) -> list[Line]:
    """A row for each point. One that leans neither way runs across both columns, faintly."""
    column = min((width - _NAME_COLUMNS - 1) // 2, _WIDEST_FINDING)
    titles = [part for title in WICKET_SIDES.values() for part in fitted([(title, Ink.STRONG)], column)]
    lines = [fitted([("Wicket or IED?", Ink.STRONG)], _NAME_COLUMNS) + titles]
    for point in points:
        if point.leans is None:
            indent, finding = 0, wrapped(f"{point.finding} (leans neither way)", 2 * column, Ink.FAINT)
        else:
            indent, finding = column * (point.leans is Verdict.WICKET), wrapped(point.finding, column + 1)
        lines += side_by_side([[(point.name, Ink.FAINT)]], _NAME_COLUMNS + indent, finding)
    return lines
