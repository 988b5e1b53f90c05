"""Draw under a heading, as a picture where the terminal takes one and else as text, in the same cells."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from textual.geometry import Region

from reports.drawing.field import Field
from tui.graphics.pane import Illustrated, Picture
from tui.graphics.paper import Paper, Pixels
from tui.traces.head_map import draw_head_map
from tui.traces.overlay import Overlay, draw_overlay
from tui.traces.page import Layout, Page, draw_annotations, draw_page
from tui.traces.pictures.head_map import paint_head_map
from tui.traces.pictures.overlay import paint_overlay
from tui.traces.pictures.page import paint_page
from tui.widgets.grid import Grid
from tui.widgets.text import Line


@dataclass(frozen=True)
class Medium:
    """The room under a pane's heading, in cells, and what to draw it with."""

    width: int
    height: int
    paper: Paper | None
    ascii_only: bool

    def show(
        self,
        heading: Line,
        draw: Callable[..., Grid],
        paint: Callable[[int, int, Paper], Pixels],
        words: Grid | None = None,
        holes: Sequence[Region] = (),
        strips: int = 1,
    ) -> Illustrated:
        """`draw` takes a width, a height and `ascii_only`. `words` show through the picture's `holes`."""
        if self.paper is None or self.height < 2:
            return [heading, *draw(self.width, self.height, ascii_only=self.ascii_only).inked_lines()], None
        picture = Picture(
            self.paper,
            Region(0, 1, self.width, self.height),
            partial(paint, self.width, self.height, self.paper),
            [hole.translate((0, 1)) for hole in holes],
            strips,
        )
        return [heading, *(words.inked_lines() if words else [])], picture

    def page(self, heading: Line, page: Page) -> Illustrated:
        notes = Grid(self.width, page.note_rows)
        draw_annotations(notes, page, Layout.of(self.width, self.height, page))
        holes = [Region(0, 0, self.width, page.note_rows)] if page.note_rows else []
        return self.show(heading, partial(draw_page, page), partial(paint_page, page), notes, holes)

    def overlay(self, heading: Line, overlay: Overlay) -> Illustrated:
        return self.show(heading, partial(draw_overlay, overlay), partial(paint_overlay, overlay))

    def head_map(self, heading: Line, field: Field) -> Illustrated:
        return self.show(heading, partial(draw_head_map, field), partial(paint_head_map, field))
