"""The voltage over the scalp at an event's peak, as contours that read in black and white."""

from functools import partial

import numpy as np
from contourpy import contour_generator
from reportlab.lib.colors import black, white
from reportlab.pdfgen.canvas import FILL_EVEN_ODD, Canvas

from engine.arrays import Floats
from engine.recording.electrodes import ELECTRODES
from reports.drawing.field import HEAD_RADIUS, MOST_STEPS, Field
from reports.pdf.figure import Figure, pen, shade, write
from reports.pdf.style import SOFT, grey

_GRID = np.linspace(-1.25, 1.25, 41)
_LEGEND_HEIGHT = 18


def _path(canvas: Canvas, lines: list[Floats]) -> object:
    path = canvas.beginPath()
    for line in lines:
        path.moveTo(*line[0].tolist())
        for x, y in line[1:].tolist():
            path.lineTo(x, y)
    return path


def _contours(canvas: Canvas, field: Field, unit: float) -> None:
    x, y = np.meshgrid(_GRID, _GRID)
    step_uv = field.step_uv
    contours = contour_generator(
        x * unit, y * unit, field.surface_uv(x, y), line_type="Separate", fill_type="OuterOffset"
    )
    canvas.saveState()
    head = canvas.beginPath()
    head.circle(0, 0, HEAD_RADIUS * unit)
    canvas.clipPath(head, stroke=0)
    for steps in range(1, MOST_STEPS + 1):
        canvas.setFillColor(grey(1 - 0.11 * steps))
        pen(canvas, 0.3, SOFT)
        for points, offsets in zip(*contours.filled(-np.inf, -steps * step_uv), strict=True):
            outline = _path(canvas, np.split(np.asarray(points), np.asarray(offsets)[1:-1]))
            canvas.drawPath(outline, stroke=1, fill=1, fillMode=FILL_EVEN_ODD)
    canvas.setDash(1.6, 1.3)
    pen(canvas, 0.5)
    for steps in range(1, MOST_STEPS + 1):
        if lines := contours.lines(steps * step_uv):
            canvas.drawPath(_path(canvas, [np.asarray(line) for line in lines]))
    canvas.restoreState()


def _outline(canvas: Canvas, unit: float) -> None:
    radius = HEAD_RADIUS * unit
    pen(canvas, 0.8)
    canvas.circle(0, 0, radius)
    canvas.lines([(side * 0.13 * radius, 0.99 * radius, 0, 1.13 * radius) for side in (-1, 1)])
    for side, letter in ((-1, "L"), (1, "R")):
        write(canvas, side * radius, 0.85 * radius, letter, 7, align=0.5, bold=True)


def _paint(field: Field, width: float, canvas: Canvas) -> None:
    field_uv, channel, step_uv = field.voltages_uv, field.electrode, field.step_uv
    key = f"Darker: more {field.sizes_of}." if field.sizes_of else "Grey: negative. Dashed: positive."
    reference = "bipolar" if field.sizes_of == "voltage" else "average reference"
    write(canvas, width / 2, 9.5, key, 6.2, align=0.5, colour=SOFT)
    write(canvas, width / 2, 2, f"{step_uv} µV a line, {reference}", 6.2, align=0.5, colour=SOFT)
    unit = width / 2.9
    canvas.translate(width / 2, _LEGEND_HEIGHT + 1.3 * unit)
    _contours(canvas, field, unit)
    _outline(canvas, unit)
    pen(canvas, 0.3, white)
    canvas.setFillColor(black)
    for name in field_uv:
        x, y = ELECTRODES[name].map_position
        canvas.circle(x * unit, y * unit, 1.9 if name == channel else 1.0, stroke=1, fill=1)
    if channel in field_uv:
        x, y = ELECTRODES[channel].map_position
        half = 2.3 * len(channel) + 1
        y = y * unit + (-10.5 if y > 0 else 3)
        shade(canvas, x * unit - half, y, 2 * half, 7.5, white)
        write(canvas, x * unit, y + 1.5, channel, 6.6, align=0.5, bold=True)


def head_map(field: Field, width: float) -> Figure:
    return Figure(width, _LEGEND_HEIGHT + 0.93 * width, partial(_paint, field, width))
