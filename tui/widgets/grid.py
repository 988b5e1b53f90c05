"""A rectangle of character cells, each with a role that the screen turns into a colour."""

import unicodedata
from itertools import pairwise

import numpy as np

from tui.widgets.text import Ink, Line

BLANK = ord(" ")


class Grid:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = max(width, 0), max(height, 0)
        self.codes = np.full((self.height, self.width), BLANK, dtype="<u4")
        self.inks = np.zeros((self.height, self.width), dtype=np.uint8)

    def put(self, row: int, column: int, text: str, ink: Ink = Ink.PLAIN) -> None:
        """Write text, cut at the edges. A character that is not one cell wide would shift the traces."""
        cells = [ord(c) if c.isascii() or _one_cell(c) else ord("?") for c in text]
        first, last = max(column, 0), min(column + len(cells), self.width)
        if 0 <= row < self.height and first < last:
            self.codes[row, first:last] = cells[first - column : last - column]
            self.inks[row, first:last] = ink

    def paste(self, row: int, column: int, other: "Grid") -> None:
        place = np.s_[row : row + other.height, column : column + other.width]
        height, width = self.codes[place].shape
        self.codes[place], self.inks[place] = other.codes[:height, :width], other.inks[:height, :width]

    def line(self, row: int) -> str:
        return str(self.codes[row].tobytes(), "utf-32-le")

    def lines(self) -> list[str]:
        return [self.line(row).rstrip() for row in range(self.height)]

    def inked_lines(self) -> list[Line]:
        return [self._runs(row) for row in range(self.height)]

    def _runs(self, row: int) -> Line:
        """Stretches of one ink. Blanks join their neighbour, which saves escape codes on a slow link."""
        text = self.line(row)
        # In reverse video a blank can be seen, so there each keeps its own ink.
        drawn = np.flatnonzero((self.codes[row] != BLANK) | (self.inks[row] == Ink.SELECTED.value).any())
        if not len(drawn):
            return [(text, Ink.PLAIN)]
        inks = self.inks[row, drawn]
        changes = np.flatnonzero(inks[1:] != inks[:-1]) + 1
        edges = pairwise([0, *drawn[changes].tolist(), self.width])
        return [
            (text[a:b], Ink(ink)) for (a, b), ink in zip(edges, inks[[0, *changes]].tolist(), strict=True)
        ]


def _one_cell(char: str) -> bool:
    return unicodedata.east_asian_width(char) not in "WF" and unicodedata.category(char)[0] not in "MC"
