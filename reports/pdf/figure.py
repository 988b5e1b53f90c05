"""A drawing that takes its place among the paragraphs."""

from collections.abc import Callable

import numpy as np
from reportlab.lib.colors import Color, black
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from engine.arrays import Floats
from reports.pdf.fonts import BOLD, REGULAR

STEPS_PER_POINT = 20


class Figure(Flowable):  # type: ignore[misc]
    """Calls `paint` with the origin at the figure's lower left, and only when the page is drawn."""

    def __init__(self, width: float, height: float, paint: Callable[[Canvas], None]) -> None:
        super().__init__()
        self.width, self.height, self._paint = width, height, paint

    def draw(self) -> None:
        self._paint(self.canv)


def write(
    canvas: Canvas,
    x: float,
    y: float,
    words: str,
    size: float = 6.8,
    *,
    align: float = 0.0,
    bold: bool = False,
    colour: Color = black,
    within: float | None = None,
) -> None:
    """The product's own words on one line. `align` is 0 for left, 0.5 for centre and 1 for right.

    The letters shrink if they would be wider than `within`.
    """
    font = BOLD if bold else REGULAR
    if within and (width := canvas.stringWidth(words, font, size)) > within:
        size *= within / width
    canvas.setFont(font, size)
    canvas.setFillColor(colour)
    canvas.drawString(x - align * canvas.stringWidth(words), y, words)


def pen(canvas: Canvas, width: float, colour: Color = black) -> None:
    canvas.setLineWidth(width)
    canvas.setStrokeColor(colour)


def shade(canvas: Canvas, x: float, y: float, width: float, height: float, colour: Color) -> None:
    canvas.setFillColor(colour)
    canvas.rect(x, y, width, height, stroke=0, fill=1)


def polyline(canvas: Canvas, x: Floats, y: Floats, width: float) -> None:
    """Stroke a line through every point, lifting the pen where `y` is NaN.

    It writes whole numbers straight into the page: a path object takes ten times as long for a page of EEG.
    """
    known = np.flatnonzero(np.isfinite(y))
    points = np.rint(np.column_stack([x[known], y[known]]) * STEPS_PER_POINT).astype(int)
    strokes = np.split(points, np.flatnonzero(np.diff(known) > 1) + 1)
    path = "".join(
        ("%d %d m " + "%d %d l " * (len(stroke) - 1)) % tuple(stroke.ravel().tolist())
        for stroke in strokes
        if len(stroke) > 1
    )
    if path:
        scale = 1 / STEPS_PER_POINT
        canvas.addLiteral(f"q {scale} 0 0 {scale} 0 0 cm {width * STEPS_PER_POINT:g} w 1 j 0 G {path}S Q")
