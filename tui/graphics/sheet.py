"""A picture in the making: lines, shapes and labels, in pixels from its top left corner."""

from functools import lru_cache

import font_roboto
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from engine.arrays import Floats
from tui.graphics.paper import Colour, Paper, Pixels

_FAR = 20_000
"""Pixels. A wild artifact must not make Pillow walk a line for miles outside the picture."""


class Sheet:
    def __init__(self, paper: Paper, width: int, height: int) -> None:
        self.paper, self.width, self.height = paper, max(width, 1), max(height, 1)
        self._image = Image.new("L", (self.width, self.height), Colour.PAPER)
        self.draw = ImageDraw.Draw(self._image)
        self.pen = max(paper.cell_height // 15, 1)
        """The width of a thin line, which grows with the cells of a dense screen."""

    @classmethod
    def of_cells(cls, paper: Paper, columns: int, rows: int) -> "Sheet":
        return cls(paper, columns * paper.cell_width, rows * paper.cell_height)

    @property
    def pixels(self) -> Pixels:
        return np.asarray(self._image)

    def paste(self, x: int, y: int, pixels: Pixels) -> None:
        self._image.paste(Image.fromarray(pixels), (x, y))

    def curve(self, x: Floats, y: Floats, colour: Colour, *, bold: bool = False) -> None:
        """Through every sample, so that no spike is lost; the pen lifts where `y` is NaN."""
        known = np.flatnonzero(np.isfinite(y))
        points = np.rint(np.column_stack([x[known], y[known].clip(-_FAR, _FAR)])).astype(int)
        for stroke in np.split(points, np.flatnonzero(np.diff(known) > 1) + 1):
            # Pillow's wide lines break up where each step is shorter than their width.
            for shift in np.ndindex(self.pen + bold, self.pen + bold) if len(stroke) > 1 else ():
                self.draw.line((stroke + shift).ravel().tolist(), colour)

    def line(self, x0: float, y0: float, x1: float, y1: float, colour: Colour) -> None:
        self.draw.line((round(x0), round(y0), round(x1), round(y1)), colour, self.pen)

    def dashed_line(self, x: float, colour: Colour) -> None:
        """From top to bottom."""
        for y in range(0, self.height, 8 * self.pen):
            self.line(x, y, x, y + 3 * self.pen, colour)

    def dot(self, x: float, y: float, radius: float, fill: Colour | None, outline: Colour) -> None:
        x, y, radius = round(x), round(y), round(radius)
        self.draw.ellipse((x - radius, y - radius, x + radius, y + radius), fill, outline, self.pen)

    def text_width(self, text: str) -> int:
        return _lettering(text, self._font_size, False, False)[0].width

    def write(
        self, x: float, y: float, text: str, *, align: float = 0, bold: bool = False, faint: bool = False
    ) -> None:
        """The product's own words, centred on `y`. `align` is 0 for left, 0.5 for centre and 1 for right."""
        letters, mask = _lettering(text, self._font_size, bold, faint)
        self._image.paste(letters, (round(x - align * letters.width), round(y - letters.height / 2)), mask)

    @property
    def _font_size(self) -> int:
        return max(round(min(0.75 * self.paper.cell_height, 1.6 * self.paper.cell_width)), 9)


@lru_cache(8)
def _font(size: int, bold: bool) -> ImageFont.FreeTypeFont:
    path = font_roboto.RobotoBold if bold else font_roboto.Roboto
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(512)
def _lettering(text: str, size: int, bold: bool, faint: bool) -> tuple[Image.Image, Image.Image]:
    """The letters, smoothed with the palette's greys, and where they are."""
    font = _font(size, bold)
    cover = Image.new("L", (int(font.getlength(text)) + 1, size + size // 3))
    ImageDraw.Draw(cover).text((0, cover.height / 2), text, 255, font, anchor="lm")
    greys = np.array(
        [Colour.PAPER, Colour.GRID, Colour.FAINT, Colour.FAINT if faint else Colour.INK], np.uint8
    )
    letters = greys[np.digitize(np.asarray(cover), (35, 105, 185))]
    return Image.fromarray(letters), Image.fromarray(letters != Colour.PAPER)
