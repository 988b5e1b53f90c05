"""Turn sampled curves into Braille dots or ASCII strokes.

A curve gives each sample's height in rows from the top of the grid, and is NaN where nothing was recorded.
Each column is drawn from the least to the greatest height in it, so that no spike falls between columns.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints
from tui.widgets.grid import BLANK, Grid

_BRAILLE = 0x2800
_DOT_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]], dtype=np.uint32)
_LEVEL_GLYPHS = np.array([ord(c) for c in "'-._"])
_LEVEL_EDGES = (0.33, 0.64, 0.86)
_FLAT_ROWS = 0.6
_TURN_ROWS = 0.2


@dataclass(frozen=True)
class Envelope:
    """Per column: where the curve enters and leaves it, and how high and low it reaches."""

    entry: Floats
    exit: Floats
    top: Floats
    bottom: Floats

    def turns(self, by: float) -> tuple[Bools, Bools]:
        """The columns that hold a crest, and those that hold a trough."""
        crest = self.top < np.minimum(self.entry, self.exit) - by
        return crest, self.bottom > np.maximum(self.entry, self.exit) + by


def envelope(curve: Floats, columns: int) -> Envelope:
    count = len(curve)
    edges = np.linspace(0, count, columns + 1)
    at_edges = np.interp(edges, np.arange(count), curve)
    # Where columns are narrower than samples, one that holds no sample runs straight between its edges.
    firsts = np.ceil(edges).astype(int)
    holds = firsts[1:] > firsts[:-1]
    top, bottom = np.fmin(at_edges[:-1], at_edges[1:]), np.fmax(at_edges[:-1], at_edges[1:])
    top[holds] = np.fmin(top[holds], np.fmin.reduceat(curve, firsts[:-1][holds]))
    bottom[holds] = np.fmax(bottom[holds], np.fmax.reduceat(curve, firsts[:-1][holds]))
    return Envelope(at_edges[:-1], at_edges[1:], top, bottom)


def _spans(shape: Envelope) -> tuple[Floats, Floats]:
    """The first and last row to fill: those whose middle the curve crosses, which keeps a line thin."""
    crest, trough = shape.turns(0.0)
    first = np.where(crest, np.floor(shape.top), np.ceil(shape.top - 0.5))
    last = np.where(trough, np.floor(shape.bottom), np.floor(shape.bottom - 0.5))
    middle = np.floor((shape.top + shape.bottom) / 2)
    return np.where(first > last, middle, first), np.where(first > last, middle, last)


def _braille(curve: Floats, width: int, height: int) -> Ints:
    first, last = _spans(envelope(curve * 4, width * 2))
    rows = np.arange(height * 4)[:, None]
    dots = ((rows >= first) & (rows <= last)).reshape(height, 4, width, 2)
    bits: Ints = (dots * _DOT_BITS[:, None, :]).sum(axis=(1, 3), dtype=np.uint32)
    return bits


def _beyond_neighbours(values: Floats) -> Bools:
    return np.pad((values[1:-1] > values[:-2]) & (values[1:-1] > values[2:]), 1)[: len(values)]


def _ascii(curve: Floats, width: int, height: int) -> Ints:
    shape = envelope(curve, width)
    first, last = _spans(shape)
    crest, trough = shape.turns(_TURN_ROWS)
    rows = np.arange(height)[:, None]
    slope = np.where(shape.exit < shape.entry, ord("/"), ord("\\"))
    glyphs = np.where((last - first >= 2) | crest | trough, ord("|"), slope)
    # A stroke that rises above both its neighbours is a tip, even if it turns at the column's edge.
    above, below = _beyond_neighbours(-first), _beyond_neighbours(last)
    flat = (shape.bottom - shape.top < _FLAT_ROWS) & ~(crest & above) & ~(trough & below)
    crest, trough = crest | above, trough | below
    glyphs = np.where((rows == last) & trough & ~(crest & (first == last)), ord("v"), glyphs)
    glyphs = np.where((rows == first) & crest & ~(trough & (first == last)), ord("^"), glyphs)
    steep = np.where((rows >= first) & (rows <= last), glyphs, 0)
    middle = (shape.top + shape.bottom) / 2
    glyphs = _LEVEL_GLYPHS[np.digitize(middle % 1, _LEVEL_EDGES)]
    # Where whole waves fit in a column, as on a full page, a rhythm must not look like a flat line.
    ripples = np.logical_and(*shape.turns(0.0)) & (shape.bottom - shape.top > _FLAT_ROWS / 2)
    level = np.where(rows == np.floor(middle), np.where(ripples, ord("~"), glyphs), 0)
    return np.where(flat, level, steep)


def draw_curve(grid: Grid, curve: Floats, inks: Ints | int, *, ascii_only: bool) -> None:
    """Add a curve across the whole grid, in one ink or an ink per column. It lies over earlier curves."""
    if not grid.width or not np.isfinite(curve).any():
        return
    # Only the rows that the curve reaches are worked on.
    top = int(np.clip(np.floor(np.nanmin(curve)), 0, grid.height))
    bottom = int(np.clip(np.floor(np.nanmax(curve)) + 1, 0, grid.height))
    codes = grid.codes[top:bottom]
    drawn = (_ascii if ascii_only else _braille)(curve - top, grid.width, bottom - top)
    merged = drawn if ascii_only else np.where(codes == BLANK, 0, codes & 0xFF) | drawn | _BRAILLE
    np.copyto(codes, merged, where=drawn > 0, casting="unsafe")
    np.copyto(grid.inks[top:bottom], inks, where=drawn > 0, casting="unsafe")
