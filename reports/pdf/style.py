"""The report's type and rules. Everything is black, white or grey, as it will be printed."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from reportlab.lib.colors import Color, black
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Paragraph, Table

from reports.pdf.fonts import BOLD, REGULAR, typeset

MM: float = mm


def grey(level: float) -> Color:
    """0 is black and 1 is white."""
    return Color(level, level, level)


SOFT, RULE, TINT = grey(0.32), grey(0.7), grey(0.93)

BODY = ParagraphStyle("body", fontName=REGULAR, bulletFontName=REGULAR, fontSize=9, leading=11.6)
SMALL = ParagraphStyle("small", BODY, fontSize=7.8, leading=9.8)
CAPTION = ParagraphStyle("caption", BODY, fontSize=7.2, leading=9, textColor=SOFT)
LABEL = ParagraphStyle("label", SMALL, textColor=SOFT)
STRONG = ParagraphStyle("strong", SMALL, fontName=BOLD)
TITLE = ParagraphStyle("title", BODY, fontName=BOLD, fontSize=17, leading=20)
SUBTITLE = ParagraphStyle("subtitle", BODY, fontName=BOLD, fontSize=11.5, leading=14.5)
_HEADING = ParagraphStyle("heading", BODY, fontName=BOLD, fontSize=9.6, leading=12)

_HEAD = re.compile(r"^[^:.]+:|^No[^:.]+\.")

TableRule = tuple[Any, ...]
_BARE: tuple[TableRule, ...] = (
    ("FONTNAME", (0, 0), (-1, -1), REGULAR),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LEFTPADDING", (0, 0), (-1, -1), 0),
    ("RIGHTPADDING", (0, 0), (-1, -1), 5),
    ("TOPPADDING", (0, 0), (-1, -1), 0.6),
    ("BOTTOMPADDING", (0, 0), (-1, -1), 0.6),
)


def text(words: str, style: ParagraphStyle = BODY, *, lead: str = "") -> Paragraph:
    """A paragraph that prints as typed, after an optional bold `lead`."""
    return Paragraph((f"<b>{typeset(lead)}</b> " if lead else "") + typeset(words), style)


def bullets(
    sentences: Iterable[str], style: ParagraphStyle = BODY, *, headed: bool = False
) -> list[Paragraph]:
    """`headed` sets a sentence's opening in bold: up to a colon, or a statement that nothing was found."""
    hanging = ParagraphStyle("bullet", style, leftIndent=8, bulletFontSize=style.fontSize, spaceAfter=1)
    markups = (
        _HEAD.sub(r"<b>\g<0></b>", markup, count=1) if headed else markup
        for markup in map(typeset, sentences)
    )
    return [Paragraph(markup, hanging, bulletText="•") for markup in markups]


def grid(rows: Sequence[Sequence[Any]], widths: Sequence[float], *rules: TableRule, **options: Any) -> Table:
    """A table without lines or margins but for `rules`."""
    return Table(rows, widths, style=[*_BARE, *rules], hAlign="LEFT", **options)


def ruled(
    columns: Sequence[tuple[str, float]],
    rows: Iterable[Sequence[Flowable]],
    width: float,
    *rules: TableRule,
    **options: Any,
) -> Table:
    """Under headings that each page repeats. `columns` has each one's title and share of the width."""
    lines = ("LINEBELOW", (0, 0), (-1, 0), 0.5, black), ("LINEBELOW", (0, 1), (-1, -1), 0.25, RULE)
    cells = [[text(title, LABEL) for title, _ in columns], *rows]
    return grid(cells, [width * share for _, share in columns], *lines, *rules, repeatRows=1, **options)


def readers_column(at: int) -> tuple[TableRule, ...]:
    """Sets what the reader says apart from what SecondRead does."""
    return ("BACKGROUND", (at, 0), (at, -1), TINT), ("LEFTPADDING", (at, 0), (at, -1), 3)


def labelled(
    pairs: Iterable[tuple[str, str]], label_width: float, width: float, style: ParagraphStyle
) -> Table:
    label = ParagraphStyle("label", style, textColor=SOFT)
    return grid(
        [[text(name, label), text(value, style)] for name, value in pairs], [label_width, width - label_width]
    )


def heading(title: str, width: float) -> Flowable:
    rule = ("LINEBELOW", (0, 0), (-1, -1), 0.6, black)
    table = grid([[text(title, _HEADING)]], [width], rule, spaceBefore=7, spaceAfter=3)
    table.keepWithNext = True
    return table


def stack_height(flowables: Iterable[Flowable], width: float) -> float:
    return float(sum(f.wrap(width, 1e6)[1] + f.getSpaceBefore() + f.getSpaceAfter() for f in flowables))
