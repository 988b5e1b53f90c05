"""A cluster's members, laid over each other behind their average."""

import numpy as np

from engine.arrays import Floats
from tui.traces.framing import GAINS_UV_PER_ROW
from tui.traces.page import draw_scale_bar
from tui.traces.strokes import draw_curve
from tui.widgets.grid import BLANK, Grid
from tui.widgets.text import Ink

BEFORE_S, AFTER_S = 0.3, 0.6


def draw_overlay(
    members_uv: Floats, own_uv: Floats | None, width: int, height: int, *, ascii_only: bool
) -> Grid:
    """Each wave runs from `BEFORE_S` before its peak to `AFTER_S` after it. `own_uv` is picked out."""
    grid = Grid(width, height)
    rows, columns = height - 1, width - 1
    recorded = np.isfinite(members_uv)
    if rows < 1 or not recorded.any():
        return grid
    counts = recorded.sum(axis=0)
    average_uv = np.where(counts > 0, np.nansum(members_uv, axis=0) / np.maximum(counts, 1), np.nan)
    # Most members fit; one with an artifact in it must not flatten the rest.
    filled_uv = np.nan_to_num(members_uv)
    low_uv, high_uv = np.percentile(filled_uv.min(axis=1), 20), np.percentile(filled_uv.max(axis=1), 80)
    needed = max(1.05 * float(high_uv - low_uv), 20.0) / rows
    uv_per_row = next((gain for gain in GAINS_UV_PER_ROW if gain >= needed), GAINS_UV_PER_ROW[-1])
    baseline = rows / 2 - (low_uv + high_uv) / 2 / uv_per_row
    behind = Grid(columns, rows)
    for member_uv in members_uv:
        draw_curve(behind, baseline + member_uv / uv_per_row, Ink.FAINT, ascii_only=ascii_only)
    if ascii_only:
        behind.codes[behind.codes != BLANK] = ord(".")
    # These take their cells for themselves, so that they stand out without colour too.
    for curve_uv, ink in ((own_uv, Ink.PLAIN), (average_uv, Ink.WAVE)):
        if curve_uv is not None:
            front = Grid(columns, rows)
            draw_curve(front, baseline + curve_uv / uv_per_row, ink, ascii_only=ascii_only)
            over = front.codes != BLANK
            behind.codes[over], behind.inks[over] = front.codes[over], front.inks[over]
    grid.paste(0, 0, behind)
    _draw_axis(grid, columns)
    draw_scale_bar(grid, uv_per_row)
    return grid


def _draw_axis(grid: Grid, columns: int) -> None:
    row = grid.height - 1
    grid.put(row, 0, "─" * columns, Ink.FAINT)
    for time_s, label in ((-0.2, "┴-0.2 s"), (0.0, "▲"), (0.2, "┴0.2 s")):
        at = int((time_s + BEFORE_S) / (BEFORE_S + AFTER_S) * columns)
        grid.put(row, at, label if columns >= 40 or not time_s else "┴", Ink.FAINT if time_s else Ink.WAVE)
