"""A cluster's members, laid over each other behind their average."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from tui.traces.framing import GAINS_UV_PER_ROW
from tui.traces.page import draw_scale_bar
from tui.traces.strokes import draw_curve
from tui.widgets.grid import BLANK, Grid
from tui.widgets.text import Ink

BEFORE_S, AFTER_S = 0.3, 0.6


@dataclass(frozen=True)
class Overlay:
    """Curves in rows from the top, each from `BEFORE_S` before its peak to `AFTER_S` after it."""

    members: Floats
    average: Floats
    own: Floats | None
    """The one that is picked out."""
    uv_per_row: float


def fitted_overlay(members_uv: Floats, own_uv: Floats | None, height: int) -> Overlay | None:
    """None if there is nothing to draw, or no room."""
    rows, recorded = height - 1, np.isfinite(members_uv)
    if rows < 1 or not recorded.any():
        return None
    counts = recorded.sum(axis=0)
    average_uv = np.where(counts > 0, np.nansum(members_uv, axis=0) / np.maximum(counts, 1), np.nan)
    # Most members fit; one with an artifact in it must not flatten the rest.
    filled_uv = np.nan_to_num(members_uv)
    low_uv, high_uv = np.percentile(filled_uv.min(axis=1), 20), np.percentile(filled_uv.max(axis=1), 80)
    needed = max(1.05 * float(high_uv - low_uv), 20.0) / rows
    uv_per_row = next((gain for gain in GAINS_UV_PER_ROW if gain >= needed), GAINS_UV_PER_ROW[-1])
    baseline = rows / 2 - (low_uv + high_uv) / 2 / uv_per_row
    own = None if own_uv is None else baseline + own_uv / uv_per_row
    return Overlay(baseline + members_uv / uv_per_row, baseline + average_uv / uv_per_row, own, uv_per_row)


def draw_overlay(overlay: Overlay, width: int, height: int, *, ascii_only: bool) -> Grid:
    grid, behind = Grid(width, height), Grid(width - 1, height - 1)
    for member in overlay.members:
        draw_curve(behind, member, Ink.FAINT, ascii_only=ascii_only)
    if ascii_only:
        behind.codes[behind.codes != BLANK] = ord(".")
    # These take their cells for themselves, so that they stand out without colour too.
    for curve, ink in ((overlay.own, Ink.PLAIN), (overlay.average, Ink.WAVE)):
        if curve is not None:
            front = Grid(behind.width, behind.height)
            draw_curve(front, curve, ink, ascii_only=ascii_only)
            over = front.codes != BLANK
            behind.codes[over], behind.inks[over] = front.codes[over], front.inks[over]
    grid.paste(0, 0, behind)
    _draw_axis(grid, behind.width)
    draw_scale_bar(grid, overlay.uv_per_row)
    return grid


def _draw_axis(grid: Grid, columns: int) -> None:
    row = grid.height - 1
    grid.put(row, 0, "─" * columns, Ink.FAINT)
    for time_s, label in ((-0.2, "┴-0.2 s"), (0.0, "▲"), (0.2, "┴0.2 s")):
        at = int((time_s + BEFORE_S) / (BEFORE_S + AFTER_S) * columns)
        grid.put(row, at, label if columns >= 40 or not time_s else "┴", Ink.FAINT if time_s else Ink.WAVE)
