"""Levels from 0 to 1 as shades or bars of text, and as the colours of a picture."""

import numpy as np

from engine.arrays import Floats
from tui.graphics.paper import Colour, Paper, Pixels
from tui.widgets.grid import Grid
from tui.widgets.text import Ink

_SHADES = {False: " ░▒▓█", True: " .:*#"}
_SHADE_INKS = np.array([Ink.PLAIN, Ink.LEFT, Ink.LEFT, Ink.PLAIN, Ink.WAVE], np.uint8)
_BARS = {False: " ▁▂▃▄▅▆▇█", True: " __..==##"}
_COOL = (Colour.PAPER, Colour.NEGATIVE_1, Colour.NEGATIVE_2, Colour.NEGATIVE_3)
_RAMPS = {True: (*_COOL, Colour.ECG, Colour.WAVE, Colour.RIGHT), False: (*_COOL, Colour.INK)}
"""With colour, and without."""


def shaded(levels: Floats, lowest: float, *, ascii_only: bool) -> Grid:
    """A cell for each level; blank under `lowest`, and for NaN."""
    edges = np.linspace(lowest, 1, 4, endpoint=False)
    grid, steps = Grid(levels.shape[1], len(levels)), np.digitize(np.nan_to_num(levels), edges)
    grid.codes[:], grid.inks[:] = np.array([*map(ord, _SHADES[ascii_only])])[steps], _SHADE_INKS[steps]
    return grid


def bars(levels: Floats, rows: int, ink: Ink, *, ascii_only: bool) -> Grid:
    """A column for each level. Anything above 0 shows."""
    grid, eighths = Grid(len(levels), rows), np.ceil(np.nan_to_num(levels).clip(0, 1) * 8 * rows).astype(int)
    filled = (eighths - 8 * np.arange(rows)[::-1, None]).clip(0, 8)
    grid.codes[:], grid.inks[:] = np.array([*map(ord, _BARS[ascii_only])])[filled], ink
    return grid


def heat_pixels(levels: Floats, paper: Paper) -> Pixels:
    """A pixel for each level; NaN is blank."""
    ramp = np.array(_RAMPS[paper.coloured], np.uint8)
    return np.take(ramp, (np.nan_to_num(levels) * len(ramp)).astype(int), mode="clip")
