"""A seizure's course, left beside right: a spectrogram over an axis, or in a single row its amplitude."""

from functools import partial

from textual.geometry import Region

from engine.rhythms.seizures.trend import RANGE_DB, Trend, height_of
from engine.text import clock
from tui.graphics.pane import Illustrated
from tui.graphics.paper import Colour, Paper, Pixels
from tui.graphics.sheet import Sheet
from tui.traces.heat import bars, heat_pixels, shaded
from tui.traces.medium import Medium
from tui.widgets.grid import Grid
from tui.widgets.text import Ink, Line

_LABELS = 7
"""Columns before each side."""
_LOWEST_SHADE = 0.5
_LABELLED_HZ = (2, 10, 5, 20, 3)
"""In the order in which they get a row."""


def _columns(trend: Trend, width: int) -> int:
    return max(width // len(trend.sides) - _LABELS, 4)


def _lefts(trend: Trend, width: int) -> range:
    step = _LABELS + _columns(trend, width)
    return range(_LABELS, _LABELS + step * len(trend.sides), step)


def time_at(trend: Trend, width: int, column: int) -> float:
    """The time under a click."""
    columns = _columns(trend, width)
    share = (max(column % (columns + _LABELS) - _LABELS, 0) + 0.5) / columns
    return trend.start_s + share * (trend.stop_s - trend.start_s)


def _column(trend: Trend, columns: int, time_s: float) -> int:
    return min(max(int(trend.share_of(time_s) * columns), 0), columns - 1)


def _on_page(trend: Trend, columns: int, page_s: tuple[float, float]) -> range:
    if page_s[1] <= trend.start_s or page_s[0] >= trend.stop_s:
        return range(0)
    return range(_column(trend, columns, page_s[0]), _column(trend, columns, page_s[1]) + 1)


def amplitude_line(trend: Trend, page_s: tuple[float, float], width: int, *, ascii_only: bool) -> Line:
    """Brackets hold what the traces show."""
    grid, columns = Grid(width, 1), _columns(trend, width) - 2
    page = _on_page(trend, columns, page_s)
    for left, side, levels in zip(_lefts(trend, width), trend.sides, trend.picture(1, columns), strict=True):
        text = bars(10 ** ((levels[0] - 1) * RANGE_DB / 20), 1, Ink.PLAIN, ascii_only=ascii_only).line(0)
        grid.put(0, left - _LABELS, f"{side.capitalize():>{_LABELS - 1}}", Ink.FAINT)
        grid.put(0, left, f"{text[: page.start]} {text[page.start : page.stop]} {text[page.stop :]}")
        if page:
            grid.put(0, left + page.start, f"[{text[page.start : page.stop]}]", Ink.KEY)
    return grid.inked_lines()[0]


def spectrograms(trend: Trend, page_s: tuple[float, float], medium: Medium) -> Illustrated:
    """`page_s` is what the traces show."""
    width, rows, columns = medium.width, medium.height - 1, _columns(trend, medium.width)
    heading, words = Grid(width, 1), Grid(width, medium.height)
    for left, side in zip(_lefts(trend, width), trend.sides, strict=True):
        heading.put(0, left, _heading(side.capitalize(), trend, columns), Ink.FAINT)
        words.paste(rows, left, _axis(trend, columns, page_s))
        for hz in reversed(_LABELLED_HZ):
            words.put(rows - 1 - int(height_of(hz) * rows), left - _LABELS, f"{hz:3} Hz", Ink.FAINT)

    def draw(width: int, height: int, *, ascii_only: bool) -> Grid:
        for left, levels in zip(_lefts(trend, width), trend.picture(rows, columns), strict=True):
            words.paste(0, left, shaded(levels, _LOWEST_SHADE, ascii_only=ascii_only))
        return words

    holes = [
        Region(0, rows, width, 1),
        *(Region(x - _LABELS, 0, _LABELS, rows) for x in _lefts(trend, width)),
    ]
    return medium.show(heading.inked_lines()[0], draw, partial(_paint, trend), words, holes)


def _paint(trend: Trend, width: int, height: int, paper: Paper) -> Pixels:
    sheet = Sheet.of_cells(paper, width, height)
    across, down = _columns(trend, width) * paper.cell_width, (height - 1) * paper.cell_height
    for left, levels in zip(_lefts(trend, width), trend.picture(down, across), strict=True):
        x = left * paper.cell_width
        sheet.paste(x, 0, heat_pixels(levels, paper))
        sheet.draw.rectangle((x, 0, x + across - 1, down - 1), None, Colour.GRID)
    return sheet.pixels


def _axis(trend: Trend, columns: int, page_s: tuple[float, float]) -> Grid:
    axis, page = Grid(columns, 1), _on_page(trend, columns, page_s)
    axis.put(0, 0, "─" * columns, Ink.FAINT)
    axis.put(0, page.start, "═" * len(page), Ink.KEY)
    axis.put(0, _column(trend, columns, trend.onset_s), "▲", Ink.WAVE)
    axis.put(0, _column(trend, columns, trend.end_s), "┤" if trend.end_s <= trend.stop_s else "▸", Ink.WAVE)
    return axis


def _heading(side: str, trend: Trend, columns: int) -> str:
    span = f"{clock(trend.start_s, tenths=False)}–{clock(trend.stop_s, tenths=False)}"
    choices = (f"{side} spectrogram {span}", f"{side} {span}", side)
    return next((words for words in choices if len(words) <= columns), side[0])
