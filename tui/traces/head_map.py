"""A wave's field on the head, seen from above: shaded where it is negative, with pluses where positive."""

import bisect
from collections.abc import Sequence

import numpy as np

from engine.recording.electrodes import ELECTRODES
from tui.widgets.grid import Grid
from tui.widgets.text import Ink

_SHADE_SHARES = (0.25, 0.45, 0.65, 0.85)
_POSITIVE_SHARE = 0.4
_SCALP_RADIUS = 1.15
_REACH = 0.75
"""Farther than this from every electrode, nothing is known of the field."""


def draw_head_map(
    field_uv: Sequence[tuple[str, float]], width: int, height: int, *, ascii_only: bool
) -> Grid:
    """The head at the left, and a legend that names the most negative and the most positive electrode."""
    grid = Grid(width, height)
    if not field_uv or height < 3:
        return grid
    columns = 2 * height + 1
    places = np.array([ELECTRODES[name].map_position for name, _ in field_uv])
    values_uv = np.array([uv for _, uv in field_uv])
    across, down = ((np.arange(count) + 0.5) * 2 / count - 1 for count in (columns, height))
    x, y = np.meshgrid(across * _SCALP_RADIUS, -down * _SCALP_RADIUS)
    distances = np.hypot(x[..., None] - places[:, 0], y[..., None] - places[:, 1])
    weights = 1 / (distances**4 + 1e-4)
    largest_uv = max(float(np.abs(values_uv).max()), 1e-6)
    shares = (weights @ values_uv) / weights.sum(axis=-1) / largest_uv
    shares[distances.min(axis=-1) > _REACH] = 0.0
    for row, column in np.argwhere(np.hypot(x, y) <= _SCALP_RADIUS).tolist():
        grid.put(row, column + 1, *_symbol(shares[row, column], ascii_only))
    grid.put(0, height + 1, "▲", Ink.FAINT)
    grid.put(height // 2, 0, "L", Ink.FAINT)
    grid.put(height // 2, columns + 1, "R", Ink.FAINT)
    extremes = [field_uv[int(values_uv.argmin())], field_uv[int(values_uv.argmax())]]
    left = min(columns + 3, width - 7)
    for row, (name, uv) in zip((0, height - 2), sorted(extremes, key=lambda e: -abs(e[1])), strict=True):
        grid.put(row, left, *_symbol(uv / largest_uv, ascii_only))
        grid.put(row, left + 2, name)
        grid.put(row + 1, left, f"{uv:+.0f} µV", Ink.FAINT)
    return grid


def _symbol(share: float, ascii_only: bool) -> tuple[str, Ink]:
    if share > _POSITIVE_SHARE:
        return "+", Ink.POSITIVE
    level = bisect.bisect(_SHADE_SHARES, -share)
    return (".:=%#" if ascii_only else "·░▒▓█")[level], Ink.NEGATIVE if level else Ink.FAINT
