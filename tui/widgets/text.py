"""Lines of text in which each stretch has a role. No markup is ever parsed, so any text stays text."""

from collections.abc import Iterable, Sequence
from enum import IntEnum

from rich.cells import cell_len, chop_cells, set_cell_size


class Ink(IntEnum):
    PLAIN = 0
    FAINT = 1
    STRONG = 2
    LEFT = 3
    RIGHT = 4
    ECG = 5
    WAVE = 6
    NOTE = 7
    NEGATIVE = 8
    POSITIVE = 9
    SELECTED = 10
    WARNING = 11
    GOOD = 12
    KEY = 13


Line = list[tuple[str, Ink]]
Hints = list[tuple[str, str]]
"""Keys, each with what it does."""


def line_width(line: Line) -> int:
    return sum(cell_len(text) for text, _ in line)


def cut(text: str, width: int) -> str:
    return text if cell_len(text) <= width else set_cell_size(text, max(width - 1, 0)) + "…" * (width > 0)


def fitted(line: Line, width: int) -> Line:
    """Exactly `width` cells: padded, or cut with an ellipsis."""
    spare = width - line_width(line)
    if spare >= 0:
        return [*line, (" " * spare, Ink.PLAIN)]
    kept: Line = []
    for text, ink in line:
        if cell_len(text) >= width:
            return [*kept, (cut(text + " ", width), ink)]
        kept.append((text, ink))
        width -= cell_len(text)
    return kept


def spread(left: Line, right: Line, width: int) -> Line:
    """`right` at the right edge, and as much of `left` as fits."""
    return fitted(left, max(width - line_width(right), 0)) + right


def side_by_side(left: Sequence[Line], left_width: int, right: Sequence[Line]) -> list[Line]:
    rows = range(max(len(left), len(right)))
    return [
        fitted(left[row] if row < len(left) else [], left_width) + (right[row] if row < len(right) else [])
        for row in rows
    ]


def wrapped(
    text: str, width: int, ink: Ink = Ink.PLAIN, *, lead: str = "", most: int | None = None
) -> list[Line]:
    """Broken between words, hanging under `lead`. Past `most` lines it ends in an ellipsis."""
    room = max(width - cell_len(lead), 2)
    rows = [""]
    for word in text.split():
        if rows[-1] and cell_len(f"{rows[-1]} {word}") <= room:
            rows[-1] += f" {word}"
        else:
            rows[len(rows) - (not rows[-1]) :] = chop_cells(word, room)
    if most is not None and len(rows) > most:
        rows = [*rows[: most - 1], cut(" ".join(rows[most - 1 : most + 1]), room)] if most > 0 else []
    return [[(" " * cell_len(lead) if n else lead, ink), (row, ink)] for n, row in enumerate(rows)]


def first_that_fits(wordings: Iterable[str], width: int) -> str:
    """The wordings run from the fullest to the shortest."""
    text = ""
    for text in wordings:
        if cell_len(text) <= width:
            break
    return cut(text, width)


def hint_line(hints: Hints, always: Hints, width: int) -> Line:
    """As many of `hints` as leave room for `always`."""

    def worded(pairs: Hints) -> Line:
        return [part for key, word in pairs for part in ((key, Ink.KEY), (f" {word}  ", Ink.PLAIN))]

    hints = list(hints)
    while hints and line_width(worded(hints + always)) - 2 > width:
        hints.pop()
    *line, (last, ink) = worded(hints + always)
    return [*line, (last.rstrip(), ink)]
