"""A wave's field on the head as a picture: blue where it is negative, red where positive."""

import numpy as np
from PIL import Image

from engine.recording.electrodes import ELECTRODES
from reports.drawing.field import HEAD_RADIUS, Field
from tui.graphics.paper import Colour, Paper, Pixels
from tui.graphics.sheet import Sheet

_GRID = np.linspace(-HEAD_RADIUS, HEAD_RADIUS, 41)
_SHARES = (-0.75, -0.5, -0.2, 0.2, 0.5, 0.75)
_SHADES = np.array(
    [
        *(Colour.NEGATIVE_3, Colour.NEGATIVE_2, Colour.NEGATIVE_1, Colour.PAPER),
        *(Colour.POSITIVE_1, Colour.POSITIVE_2, Colour.POSITIVE_3),
    ],
    dtype=np.uint8,
)


def paint_head_map(field: Field, width: int, height: int, paper: Paper) -> Pixels:
    """The head at the left, and a legend that names the field's two poles."""
    sheet = Sheet.of_cells(paper, width, height)
    radius = max(int(min(sheet.height / 2.2, (width - 9) * paper.cell_width / 2)), 2)
    middle_x, middle_y = radius + paper.cell_width // 2, sheet.height - radius - 2
    sheet.paste(middle_x - radius, middle_y - radius, _shaded(field, radius))
    sheet.dot(middle_x, middle_y, radius, None, Colour.FAINT)
    for side, letter in ((-1, "L"), (1, "R")):
        sheet.line(
            middle_x + side * 0.15 * radius,
            middle_y - radius,
            middle_x,
            middle_y - 1.15 * radius,
            Colour.FAINT,
        )
        sheet.write(middle_x + side * 0.92 * radius, middle_y - 0.92 * radius, letter, align=0.5, faint=True)
    for name in field.voltages_uv:
        x, y = np.multiply(ELECTRODES[name].map_position, radius / HEAD_RADIUS)
        size = radius / 12 if name == field.electrode else radius / 60
        sheet.dot(middle_x + x, middle_y - y, max(size, 0.6), Colour.INK, Colour.INK)
    left, swatch = sheet.width - 7 * paper.cell_width, paper.cell_height / 4
    for row, (name, uv) in zip((0, height - 2), field.poles, strict=False):
        y = (row + 0.5) * paper.cell_height
        sheet.dot(
            left + swatch,
            y,
            swatch,
            _SHADES[np.digitize(uv / field.largest_uv, _SHARES)].item(),
            Colour.FAINT,
        )
        sheet.write(left + 3 * swatch, y, name, bold=name == field.electrode)
        sheet.write(left, y + paper.cell_height, field.label(uv), faint=True)
    return sheet.pixels


def _shaded(field: Field, radius: int) -> Pixels:
    shares = np.nan_to_num(field.surface_uv(*np.meshgrid(_GRID, -_GRID))) / field.largest_uv
    smooth = Image.fromarray(shares.astype(np.float32)).resize(
        (2 * radius + 1,) * 2, Image.Resampling.BILINEAR
    )
    y, x = np.ogrid[-radius : radius + 1, -radius : radius + 1]
    shades: Pixels = _SHADES[np.digitize(np.asarray(smooth), _SHARES)] * (np.hypot(x, y) <= radius)
    return shades
