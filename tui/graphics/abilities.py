"""What to ask a terminal, and what its answers mean."""

import re
from dataclasses import dataclass, replace
from enum import StrEnum

from tui.graphics.paper import Rgb

IDENTIFY = "\x1b[c"
"""Every terminal answers this, and in turn, so its answer also says that all sent before has arrived."""
_CELL_SIZE, _WINDOW_SIZE, _NAME, _BACKGROUND = "\x1b[16t", "\x1b[14t", "\x1b[>q", "\x1b]11;?\x1b\\"
_KITTY = "\x1b_Gi=1,a=q,s=1,v=1,f=24;AAAA\x1b\\"
_SIXEL_ATTRIBUTE = 4
_VT220 = 62
_MULTIPLEXERS = ("tmux", "zellij")
"""They claim Sixel whether or not the terminal around them has it."""
_VT340_CELL = (10, 20)
_DENSE = 1.5
"""A cell that is this much larger by the line than by the terminal's word was given in points."""


class Graphics(StrEnum):
    AUTO = "auto"
    SIXEL = "sixel"
    KITTY = "kitty"
    TEXT = "text"


def is_identity(reply: str) -> bool:
    return reply.startswith("\x1b[?") and reply.endswith("c")


@dataclass(frozen=True)
class Abilities:
    """What the terminal has said of itself so far. Sizes are a width and a height, in pixels."""

    level: int = 0
    """1 for a VT100, 62 for a VT220 and so on; 0 until it has answered."""
    sixel: bool = False
    kitty: bool = False
    name: str = ""
    cell: tuple[int, int] | None = None
    window: tuple[int, int] | None = None
    background: Rgb | None = None

    @property
    def is_xterm(self) -> bool:
        return self.name.startswith("xterm(")

    @property
    def is_tmux(self) -> bool:
        return self.name.startswith("tmux")

    def told(self, reply: str) -> "Abilities":
        numbers = [int(digits) for digits in re.findall(r"[0-9]{1,6}", reply)]
        if is_identity(reply):
            return replace(self, level=max([*numbers[:1], 1]), sixel=_SIXEL_ATTRIBUTE in numbers[1:])
        if re.fullmatch(r"\x1b\[[46];\d{1,6};\d{1,6}t", reply):
            size = numbers[2], numbers[1]
            return replace(self, cell=size) if numbers[0] == 6 else replace(self, window=size)
        if reply.startswith("\x1bP>|"):
            return replace(self, name=reply[4:].lower())
        if reply.startswith("\x1b_Gi=1;"):
            return replace(self, kitty=reply.startswith("\x1b_Gi=1;OK"))
        if colour := re.match(r"\x1b\]11;rgba?:" + "/".join(["([0-9a-fA-F]{1,4})"] * 3), reply):
            red, green, blue = (int(part, 16) * 255 // (16 ** len(part) - 1) for part in colour.groups())
            return replace(self, background=(red, green, blue))
        return self

    def further_questions(self, wanted: Graphics) -> str:
        """None for a simple terminal, which would print those that it does not know."""
        if not (self.sixel or self.level >= _VT220 or wanted is not Graphics.AUTO):
            return ""
        kitty = _KITTY if wanted is Graphics.AUTO else ""
        return _NAME + _BACKGROUND + _CELL_SIZE + _WINDOW_SIZE + kitty

    def protocol(self, wanted: Graphics) -> Graphics:
        if wanted is not Graphics.AUTO:
            return Graphics.TEXT if wanted is Graphics.KITTY and self.is_tmux else wanted
        if self.name.startswith(_MULTIPLEXERS):
            return Graphics.TEXT
        # Konsole offers both, but text does not wipe out its Sixel pictures.
        return Graphics.KITTY if self.kitty else Graphics.SIXEL if self.sixel else Graphics.TEXT

    def cell_size(
        self, wanted: Graphics, cells: tuple[int, int], line_window: tuple[int, int]
    ) -> tuple[int, int] | None:
        """`line_window` is the size that SSH passed on. A wrong guess would spill over the text.

        On a dense display iTerm2 answers in points, and only the line has pixels. Otherwise the terminal's
        word is the more exact, since the line's size may include margins or be a client's default.
        """
        told = _cell_of(self.cell, (1, 1)) or _cell_of(self.window, cells)
        by_line = _cell_of(line_window, cells)
        if told and by_line and all(line >= _DENSE * said for line, said in zip(by_line, told, strict=True)):
            return by_line
        return told or by_line or (None if wanted is Graphics.AUTO else _VT340_CELL)


def _cell_of(window: tuple[int, int] | None, cells: tuple[int, int]) -> tuple[int, int] | None:
    """None unless it can be believed."""
    if window is None or not all(cells):
        return None
    width, height = window[0] // cells[0], window[1] // cells[1]
    return (width, height) if 4 <= width <= 64 and 8 <= height <= 128 else None
