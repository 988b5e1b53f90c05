"""A seizure's spectrogram as text: left beside right, over an axis that shows where the reader is."""

import numpy as np

from engine.arrays import Floats
from engine.rhythms.seizures.trend import Trend, height_of
from engine.text import clock
from tui.widgets.grid import BLANK, Grid
from tui.widgets.text import Ink

_LABELS, _BETWEEN = 6, 2
_LABELLED_HZ = (2, 10, 5, 20, 3)
"""In the order in which they get a row."""
_BRAILLE, _DOT_BITS = 0x2800, np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_DOT_LEVELS = np.array([0.5, 0.68])
"""A cell's left dots light at the first and its right at the second, so each band has three shades."""
_STRONG_LEVEL = 0.85
_ASCII_SHADES, _ASCII_LEVELS = " .:#", (0.45, 0.65, _STRONG_LEVEL)


def _columns(trend: Trend, width: int) -> int:
    return (width - _LABELS + _BETWEEN) // len(trend.sides) - _BETWEEN


def time_at(trend: Trend, width: int, column: int) -> float:
    """The time under a click."""
    columns = max(_columns(trend, width), 1)
    share = (max(column - _LABELS, 0) % (columns + _BETWEEN) + 0.5) / columns
    return trend.start_s + min(share, 1) * (trend.stop_s - trend.start_s)


def _shaded(levels: Floats, *, ascii_only: bool) -> Grid:
    """`levels` is (row, band within the row, column)."""
    grid, strongest = Grid(levels.shape[2], len(levels)), levels.max(axis=1)
    if ascii_only:
        grid.codes[:] = np.array([*map(ord, _ASCII_SHADES)])[np.digitize(strongest, _ASCII_LEVELS)]
    else:
        bits = ((levels[..., None] >= _DOT_LEVELS) * _DOT_BITS[:, None]).sum(axis=(1, 3))
        grid.codes[:] = np.where(bits, _BRAILLE + bits, BLANK)
    grid.inks[:] = np.where(strongest >= _STRONG_LEVEL, Ink.WAVE, Ink.PLAIN)
    return grid


def _axis(trend: Trend, columns: int, page_s: tuple[float, float]) -> Grid:
    def column(time_s: float) -> int:
        return min(int(trend.share_of(time_s) * columns), columns - 1)

    axis = Grid(columns, 1)
    axis.put(0, 0, "─" * columns, Ink.FAINT)
    if page_s[1] > trend.start_s and page_s[0] < trend.stop_s:
        axis.put(0, column(page_s[0]), "█" * max(column(page_s[1]) - column(page_s[0]) + 1, 1), Ink.KEY)
    axis.put(0, column(trend.onset_s), "▲", Ink.WAVE)
    axis.put(0, column(trend.end_s), "┤" if trend.end_s <= trend.stop_s else "▸", Ink.WAVE)
    return axis


def _heading(side: str, trend: Trend, columns: int) -> str:
    span = f"{clock(trend.start_s, tenths=False)}–{clock(trend.stop_s, tenths=False)}"
    choices = (f"{side} spectrogram {span}", f"{side} {span}", side)
    return next((words for words in choices if len(words) <= columns), side[0])


def draw_trend(
    trend: Trend, page_s: tuple[float, float], width: int, height: int, *, ascii_only: bool
) -> Grid:
    """`page_s` is what the traces show."""
    grid, rows, columns = Grid(width, height), height - 2, _columns(trend, width)
    if rows < 1 or columns < 4:
        return grid
    pictures = trend.picture(rows * len(_DOT_BITS), columns).reshape(len(trend.sides), rows, -1, columns)
    for at, (side, levels) in enumerate(zip(trend.sides, pictures, strict=True)):
        left = _LABELS + at * (columns + _BETWEEN)
        grid.put(0, left, _heading(side.capitalize(), trend, columns), Ink.FAINT)
        grid.paste(1, left, _shaded(levels, ascii_only=ascii_only))
        grid.paste(height - 1, left, _axis(trend, columns, page_s))
        for row in range(1, rows + 1):
            grid.put(row, left - 1, "│", Ink.FAINT)
    for hz in reversed(_LABELLED_HZ):
        grid.put(rows - int(height_of(hz) * rows), 0, f"{hz:2} Hz", Ink.FAINT)
    return grid
