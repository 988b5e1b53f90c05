"""A wave's field on the head, seen from above: shaded where it is negative, with pluses where positive."""

import bisect

import numpy as np

from reports.drawing.field import HEAD_RADIUS, Field
from tui.widgets.grid import Grid
from tui.widgets.text import Ink

_SHADE_SHARES = (0.25, 0.45, 0.65, 0.85)
_POSITIVE_SHARE = 0.4


def draw_head_map(field: Field, width: int, height: int, *, ascii_only: bool) -> Grid:
    """The head at the left, and a legend that names the field's two poles."""
    grid = Grid(width, height)
    if height < 3:
        return grid
    columns = 2 * height + 1
    across, down = ((np.arange(count) + 0.5) * 2 / count - 1 for count in (columns, height))
    x, y = np.meshgrid(across * HEAD_RADIUS, -down * HEAD_RADIUS)
    shares = np.nan_to_num(field.surface_uv(x, y)) / field.largest_uv
    for row, column in np.argwhere(np.hypot(x, y) <= HEAD_RADIUS).tolist():
        grid.put(row, column + 1, *_symbol(shares[row, column], ascii_only))
    grid.put(0, height + 1, "▲", Ink.FAINT)
    grid.put(height // 2, 0, "L", Ink.FAINT)
    grid.put(height // 2, columns + 1, "R", Ink.FAINT)
    left = min(columns + 3, width - 7)
    for row, (name, uv) in zip((0, height - 2), field.poles, strict=False):
        grid.put(row, left, *_symbol(uv / field.largest_uv, ascii_only))
        grid.put(row, left + 2, name)
        grid.put(row + 1, left, field.label(uv), Ink.FAINT)
    return grid


def _symbol(share: float, ascii_only: bool) -> tuple[str, Ink]:
    if share > _POSITIVE_SHARE:
        return "+", Ink.POSITIVE
    level = bisect.bisect(_SHADE_SHARES, -share)
    return (".:=%#" if ascii_only else "·░▒▓█")[level], Ink.NEGATIVE if level else Ink.FAINT
