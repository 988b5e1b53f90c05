"""The gallery's tiles: how many fit, and each member's traces at one gain, as text or as a picture."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

from textual.geometry import Region

from engine.events import Kind
from engine.traces.montage import Derivation, derive_uv
from tui.graphics.paper import Colour, Paper, Pixels
from tui.graphics.sheet import Sheet
from tui.traces import framing
from tui.traces.page import Layout, Page, draw_labels, draw_scale_bar, draw_traces, scale_rows
from tui.traces.pictures.page import paint_labels, paint_scale_bar, paint_traces
from tui.widgets.grid import Grid
from tui.widgets.text import Ink, Line

_LABEL_COLUMNS = 8


@dataclass(frozen=True)
class Shelves:
    """Trace names at the left, then tiles, each under its heading; the last row is the scale's."""

    across: int
    down: int
    width: int
    height: int
    """Of one tile, with its heading and the column that parts it from the next."""
    span_s: float
    lead_s: float

    @classmethod
    def of(cls, width: int, height: int, kind: Kind, members: int) -> "Shelves":
        columns, rows = max(width - _LABEL_COLUMNS, 2), max(height - 1, 2)
        least_width, span_s = (18, 1.0) if columns < 100 else (25, 1.5)
        if kind is Kind.BURST:
            least_width, span_s = 2 * least_width, 2 * span_s
        across, down = max(columns // least_width, 1), max(rows // (6 if rows < 30 else 9), 1)
        # A small cluster gets larger tiles.
        while across > max(down, 2) and (across - 1) * down >= members:
            across -= 1
        down = min(down, max(math.ceil(members / across), 2))
        return cls(across, down, columns // across, rows // down, span_s, framing.lead_share(kind) * span_s)

    @property
    def layout(self) -> Layout:
        """Two traces show a phase reversal; a third, where it fits, the field."""
        return Layout(0, self.width - 1, self.height - 1, 2 if self.height < 9 else 3)

    def region(self, number: int) -> Region:
        row, column = divmod(number, self.across)
        return Region(_LABEL_COLUMNS + column * self.width, row * self.height, self.width - 1, self.height)


@dataclass(frozen=True)
class Tile:
    heading: Line
    page: Page
    struck: bool


def at_one_gain(
    pages: Sequence[Page], shelves: Shelves, steps: int, *, ascii_only: bool, alike: bool = True
) -> list[Page]:
    """The gain that suits the middling member, so that an odd one looks odd; `steps` more of it.

    Waves that are not `alike` differ in size by right, so most of them must fit.
    """
    gains = [
        framing.fitting_gain(
            derive_uv(page.traces, page.shown),
            shelves.layout.lane_rows,
            framing.samples_of(page.wave, page.traces.start_s) if page.wave else None,
            ascii_only=ascii_only,
        )
        for page in pages
    ]
    usual = statistics.median_high(gains) if alike else sorted(gains)[len(gains) * 4 // 5]
    gain = framing.stepped(framing.GAINS_UV_PER_ROW, usual, -steps)
    return [replace(page, uv_per_row=gain) for page in pages]


@dataclass(frozen=True)
class Screenful:
    shelves: Shelves
    tiles: Sequence[Tile]
    shown: Sequence[Derivation]
    """The traces named at the left. A member that they do not show has its own, named in its tile."""

    def headings(self, width: int, height: int) -> Grid:
        grid = Grid(width, height)
        for number, tile in enumerate(self.tiles):
            x, y = self.shelves.region(number).offset
            for text, ink in tile.heading:
                grid.put(y, x, text, ink)
                x += len(text)
        return grid

    def heading_rows(self, width: int) -> list[Region]:
        return [Region(0, row * self.shelves.height, width, 1) for row in range(self.shelves.down)]

    def _leads_a_named_row(self, number: int) -> bool:
        """Where every tile of a row names its own traces, those at the left would mislead."""
        row = self.tiles[number : number + self.shelves.across]
        return number % self.shelves.across == 0 and any(tile.page.shown == self.shown for tile in row)

    def draw(self, width: int, height: int, *, ascii_only: bool) -> Grid:
        grid, layout = self.headings(width, height), self.shelves.layout
        for number, tile in enumerate(self.tiles):
            x, y = self.shelves.region(number).offset
            traces = draw_traces(tile.page, layout, ascii_only=ascii_only)
            if tile.page.shown != self.shown:
                draw_labels(traces, tile.page, layout, 0)
            if tile.struck:
                traces.inks[:] = Ink.FAINT
            grid.paste(y + 1, x, traces)
            if self._leads_a_named_row(number):
                draw_labels(grid, replace(tile.page, shown=self.shown), layout, y + 1)
        draw_scale_bar(grid, self.tiles[0].page.uv_per_row)
        return grid

    def paint(self, width: int, height: int, paper: Paper) -> Pixels:
        sheet, layout = Sheet.of_cells(paper, width, height), self.shelves.layout
        for number, tile in enumerate(self.tiles):
            x, y = self.shelves.region(number).offset
            part = Sheet.of_cells(paper, layout.columns, layout.rows)
            part.paste(0, 0, paint_traces(tile.page, layout, paper))
            if tile.page.shown != self.shown:
                paint_labels(part, tile.page, layout, -1)
            if tile.struck:
                part.line(0, 0, part.width, part.height, Colour.INK)
                part.line(0, part.height, part.width, 0, Colour.INK)
            part.draw.rectangle((0, 0, part.width - 1, part.height - 1), None, Colour.GRID)
            sheet.paste(x * paper.cell_width, (y + 1) * paper.cell_height, part.pixels)
            if self._leads_a_named_row(number):
                paint_labels(sheet, replace(tile.page, shown=self.shown), layout, y + 1)
        paint_scale_bar(sheet, self.tiles[0].page.uv_per_row, scale_rows(height))
        return sheet.pixels
