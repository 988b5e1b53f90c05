"""Which pictures the terminal holds, and the least to send so that it holds those wanted."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

import numpy as np
from textual.geometry import Region

from tui.graphics.abilities import Graphics
from tui.graphics.kitty import kitty_deletion, kitty_picture
from tui.graphics.paper import Paper, Pixels
from tui.graphics.sixel import BAND, sixel

CLEAR_SCREEN = "\x1b[0m\x1b[2J"
_LARGEST_SIXEL = 1000
"""In pixels, either way: xterm cuts off what is larger."""
_SCROLL_AWAY = "\x1b[999S"


def uncovered(region: Region, covers: Sequence[Region]) -> list[Region]:
    """What is left of the region, as rectangles."""
    if not covers:
        return [region] if region.area else []
    if not (cover := covers[0].intersection(region)).area:
        return uncovered(region, covers[1:])
    around = (
        Region.from_corners(region.x, region.y, region.right, cover.y),
        Region.from_corners(region.x, cover.y, cover.x, cover.bottom),
        Region.from_corners(cover.right, cover.y, region.right, cover.bottom),
        Region.from_corners(region.x, cover.bottom, region.right, region.bottom),
    )
    return [part for side in around for part in uncovered(side, covers[1:])]


def cropped(pixels: Pixels, cells: Region, paper: Paper) -> Pixels:
    width, height = paper.cell_width, paper.cell_height
    return pixels[cells.y * height : cells.bottom * height, cells.x * width : cells.right * width]


class Display:
    """Pictures lie only on cells that the text leaves blank, so erasing one never harms the text.

    xterm repaints an uncovered window from only 16 pictures, and makes room by dropping the highest on the
    screen, not the oldest. There a picture is erased before it is replaced, so that no earlier wave can come
    back; and clearing the screen scrolls too, which makes the erased ones the highest.
    """

    def __init__(self, protocol: Graphics, paper: Paper, *, is_xterm: bool = False) -> None:
        self.protocol, self.paper, self._is_xterm = protocol, paper, is_xterm
        self._shown: dict[Region, tuple[int, Pixels]] = {}
        self._numbers = count(2)

    @property
    def empty(self) -> bool:
        return not self._shown

    def update(
        self, wanted: Mapping[Region, Pixels], written: Sequence[Region], screen_rows: int
    ) -> tuple[str, str]:
        """What to send before and after a frame of text, which fills the regions in `written`."""
        is_sixel = self.protocol is Graphics.SIXEL
        pieces = dict(self._tiles(wanted)) if is_sixel else wanted
        before = [self._erase(region) for region in [*self._shown] if region not in pieces]
        after = []
        for region, pixels in pieces.items():
            # Text wipes out a Sixel picture, but passes under one of kitty's.
            intact = region in self._shown and not (is_sixel and any(map(region.overlaps, written)))
            if intact and np.array_equal(self._shown[region][1], pixels):
                continue
            number = next(self._numbers)
            if self._is_xterm and region in self._shown:
                before.append(self._erase(region))
            after.append(_move_to(region.x, region.y))
            if is_sixel:
                # A last band that reached into the bottom row would make some terminals scroll.
                spare = len(pixels) % BAND if region.bottom >= screen_rows - 1 else 0
                after.append(sixel(pixels[: len(pixels) - spare], self.paper.palette))
            else:
                after.append(kitty_picture(number, pixels, self.paper.palette))
                after.append(self._erase(region) if region in self._shown else "")
            self._shown[region] = number, pixels
        return "".join(before), "".join(after)

    def erasure(self) -> str:
        """Removes every picture, wherever a resize has moved it, and the text with them."""
        numbers = [number for number, _ in self._shown.values() if self.protocol is Graphics.KITTY]
        return "".join(map(kitty_deletion, numbers)) + CLEAR_SCREEN + _SCROLL_AWAY * self._is_xterm

    def _erase(self, region: Region) -> str:
        number, _ = self._shown.pop(region)
        if self.protocol is Graphics.KITTY:
            return kitty_deletion(number)
        return "\x1b[0m" + "".join(f"{_move_to(region.x, y)}\x1b[{region.width}X" for y in region.line_range)

    def _tiles(self, wanted: Mapping[Region, Pixels]) -> Iterator[tuple[Region, Pixels]]:
        columns, rows = _LARGEST_SIXEL // self.paper.cell_width, _LARGEST_SIXEL // self.paper.cell_height
        for region, pixels in wanted.items():
            for y in range(0, region.height, rows):
                for x in range(0, region.width, columns):
                    tile = Region(x, y, columns, rows).intersection(region.reset_offset)
                    yield tile.translate(region.offset), cropped(pixels, tile, self.paper)


def _move_to(x: int, y: int) -> str:
    return f"\x1b[{y + 1};{x + 1}H"
