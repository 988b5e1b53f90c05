"""The one widget that shows lines of inked text."""

from collections.abc import Callable, Sequence

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from tui.widgets.text import Ink, Line, fitted

Draw = Callable[[int, int], Sequence[Line]]

# The terminal's own colours, and of those only the ones that can be read on light and on dark.
_STYLES = {
    Ink.PLAIN: Style(),
    Ink.FAINT: Style(dim=True),
    Ink.STRONG: Style(bold=True),
    Ink.LEFT: Style(color="bright_blue"),
    Ink.RIGHT: Style(),
    Ink.ECG: Style(color="green"),
    Ink.WAVE: Style(color="red", bold=True),
    Ink.NOTE: Style(color="magenta"),
    Ink.NEGATIVE: Style(color="bright_blue"),
    Ink.POSITIVE: Style(color="red"),
    Ink.SELECTED: Style(reverse=True),
    Ink.WARNING: Style(color="black", bgcolor="yellow"),
    Ink.GOOD: Style(color="green"),
    Ink.KEY: Style(color="bright_blue", bold=True),
}


class Pane(Widget):
    """Shows what `draw(width, height)` returns, and sends the terminal only the rows that changed."""

    ALLOW_SELECT = False

    def __init__(self, draw: Draw, *, id: str) -> None:
        super().__init__(id=id)
        self._draw = draw
        self._lines: list[Line] = []

    def redraw(self) -> None:
        width, height = self.size
        if not (width and height):
            return
        lines = [fitted(line, width) for line in self._draw(width, height)[:height]]
        lines += [fitted([], width)] * (height - len(lines))
        before, self._lines = self._lines, lines
        changed = [y for y, line in enumerate(lines) if y >= len(before) or line != before[y]]
        if changed:
            self.refresh(*(Region(0, y, width, 1) for y in changed))

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._draw(width, viewport.height))

    def render_line(self, y: int) -> Strip:
        line = self._lines[y] if y < len(self._lines) else []
        strip = Strip([Segment(text, _STYLES[ink]) for text, ink in line if text])
        return strip.adjust_cell_length(self.size.width, _STYLES[Ink.PLAIN])

    def on_resize(self) -> None:
        self.redraw()
