"""A cluster's members behind their average, as a picture."""

import numpy as np

from tui.graphics.paper import Colour, Paper, Pixels
from tui.graphics.sheet import Sheet
from tui.traces.overlay import AFTER_S, BEFORE_S, Overlay
from tui.traces.page import scale_rows
from tui.traces.pictures.page import paint_scale_bar

_GRID_S = (-0.2, 0.0, 0.2, 0.4)


def paint_overlay(overlay: Overlay, width: int, height: int, paper: Paper) -> Pixels:
    sheet, curves = Sheet.of_cells(paper, width, height), Sheet.of_cells(paper, width - 1, height - 1)
    free = paint_scale_bar(sheet, overlay.uv_per_row, scale_rows(height))
    for time_s in _GRID_S:
        at, label = (time_s + BEFORE_S) / (BEFORE_S + AFTER_S) * curves.width, f"{time_s:g} s"
        curves.line(at, 0, at, curves.height, Colour.GRID)
        half = sheet.text_width(label) / 2
        if half <= at < free - half:
            sheet.write(at, curves.height + paper.cell_height / 2 + 1, label, align=0.5, faint=True)
    x = np.linspace(0, curves.width, len(overlay.average), endpoint=False)
    for member in overlay.members:
        curves.curve(x, member * paper.cell_height, Colour.GRID if overlay.own is not None else Colour.FAINT)
    if overlay.own is not None:
        curves.curve(x, overlay.own * paper.cell_height, Colour.INK)
    curves.curve(x, overlay.average * paper.cell_height, Colour.WAVE, bold=True)
    sheet.paste(0, 0, curves.pixels)
    sheet.line(0, curves.height, curves.width, curves.height, Colour.FAINT)
    return sheet.pixels
