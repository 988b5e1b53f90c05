"""What a picture is drawn on: the size of the terminal's cells, and colours that suit its background."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]
"""A `Colour` for each pixel, by row and column."""
Rgb = tuple[int, int, int]


class Colour(IntEnum):
    """Sixteen, which is all that a VT340 has, and so an xterm that acts as one."""

    PAPER = 0
    BAND = 1
    GRID = 2
    FAINT = 3
    INK = 4
    LEFT = 5
    RIGHT = 6
    ECG = 7
    WAVE = 8
    NOTE = 9
    NEGATIVE_1 = 10
    NEGATIVE_2 = 11
    NEGATIVE_3 = 12
    POSITIVE_1 = 13
    POSITIVE_2 = 14
    POSITIVE_3 = 15


# Ink, left, right, ECG, the wave in hand, and notes.
_ON_LIGHT = ((20, 20, 20), (20, 70, 200), (190, 30, 35), (20, 125, 60), (200, 115, 0), (150, 40, 160))
_ON_DARK = (
    (230, 230, 230),
    (110, 175, 255),
    (255, 125, 120),
    (120, 200, 130),
    (255, 200, 60),
    (215, 140, 235),
)


@dataclass(frozen=True)
class Paper:
    cell_width: int
    cell_height: int
    background: Rgb = (255, 255, 255)
    coloured: bool = True

    @cached_property
    def palette(self) -> list[Rgb]:
        """In the order of `Colour`."""
        light = np.dot(self.background, (0.3, 0.59, 0.11)) > 128
        hues = _ON_LIGHT if light else _ON_DARK
        ink, left, right, ecg, wave, note = hues if self.coloured else (hues[0],) * len(hues)
        tints = [self._tint(wave, 0.14), self._tint(ink, 0.25), self._tint(ink, 0.6)]
        # Without colour only the negative is shaded, as in the PDF.
        poles = (left, right if self.coloured else self.background)
        shades = [self._tint(hue, share) for hue in poles for share in (0.22, 0.48, 0.78)]
        return [self.background, *tints, ink, left, right, ecg, wave, note, *shades]

    def _tint(self, hue: Rgb, share: float) -> Rgb:
        red, green, blue = (round(a + share * (b - a)) for a, b in zip(self.background, hue, strict=True))
        return red, green, blue
