"""The trends as text or as a picture, in the same cells. Labels and the rows under them are always text."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from textual.geometry import Region

from engine.arrays import Floats
from engine.text import clock
from reports.drawing.overview import ASYMMETRY_DB, Columns, aeeg_height
from tui.event_list.timeline import SEIZURE_MARK, STATE_MARKS, name_states
from tui.graphics.paper import Colour, Paper, Pixels
from tui.graphics.sheet import Sheet
from tui.traces.heat import bars, heat_pixels, shaded
from tui.traces.strokes import draw_curve
from tui.widgets.grid import BLANK, Grid
from tui.widgets.text import Ink

LABEL_COLUMNS = 14
_UNDER = ("Seizure?", "State", "Notes", "")
_BANDS = ("13-20", "8-13", "4-8", "<4 Hz")
_LOWEST_SHADE = 0.35
_TILES_A_ROW = 4


@dataclass(frozen=True)
class Chart:
    columns: Columns
    """One for each column of text."""
    fine: Columns
    """One for each pixel of a picture; else the same."""
    height: int

    @cached_property
    def _rows(self) -> list[range]:
        """Of the two spectrograms, the two aEEGs, the asymmetry, the suppression and the discharges."""
        room = self.height - len(_UNDER)
        spectrogram = 8 if room >= 26 else 4 if room >= 15 else max((room - 5) // 2, 1)
        rest = room - 2 * spectrogram
        small, asymmetry = max(rest // 7, 1), 2 * max(rest // 12, 1) if rest >= 8 else 1
        aeeg = max((rest - asymmetry - 2 * small) // 2, 1)
        sizes = [spectrogram] * 2 + [aeeg] * 2 + [asymmetry, small]
        ends = np.cumsum([0, *sizes, max(room - sum(sizes), 1)]).tolist()
        return list(map(range, ends, ends[1:]))

    @property
    def holes(self) -> list[Region]:
        width, bottom = LABEL_COLUMNS + self.columns.count, self._rows[-1].stop
        return [Region(0, 0, LABEL_COLUMNS, bottom), Region(0, bottom, width, len(_UNDER))]

    def words(self, cursor_s: float) -> Grid:
        columns, top = self.columns, self._rows[-1].stop
        grid = Grid(LABEL_COLUMNS + columns.count, self.height)
        self._label(grid)
        for row, label in enumerate(_UNDER, top):
            grid.put(row, 0, label, Ink.STRONG)
        grid.put(top, LABEL_COLUMNS, "".join(np.where(columns.in_seizure, SEIZURE_MARK, " ")), Ink.WAVE)
        grid.put(
            top + 1, LABEL_COLUMNS, "".join(STATE_MARKS[s] if s else " " for s in columns.states), Ink.FAINT
        )
        name_states(grid, top + 1, LABEL_COLUMNS, columns.states)
        notes = (
            " " if not count else "◆" if count == 1 else str(count) if count < 10 else "+"
            for count in columns.note_counts
        )
        grid.put(top + 2, LABEL_COLUMNS, "".join(notes), Ink.NOTE)
        grid.put(top + 3, LABEL_COLUMNS, "─" * columns.count, Ink.FAINT)
        for time_s in columns.ticks_s(columns.count / 11):
            at, label = LABEL_COLUMNS + columns.at(time_s), f"┴{clock(time_s, tenths=False)}"
            grid.put(top + 3, at, label if at + len(label) <= grid.width else "┴", Ink.FAINT)
        grid.put(top + 3, LABEL_COLUMNS + columns.at(cursor_s), "▲", Ink.KEY)
        return grid

    def _label(self, grid: Grid) -> None:
        busiest = self.fine.busiest_per_min
        most = f"{busiest:.2g}" if busiest < 10 else f"{busiest:.0f}"
        asymmetry = self._rows[4]
        labels = (
            ("Left", "", ""), ("Right", "", ""), ("aEEG L", "100 µV", "0"), ("aEEG R", "100 µV", "0"),
            ("L higher", f"{ASYMMETRY_DB}dB", "") if len(asymmetry) > 1 else ("L over R", "", ""),
            ("Suppressed", "", ""), ("Flags/min", most, ""),
        )  # fmt: skip
        for rows, (name, top, foot) in zip(self._rows, labels, strict=True):
            for row, words in ((rows[-1], foot), (rows[0], top)):
                grid.put(row, LABEL_COLUMNS - 1 - len(words), words, Ink.FAINT)
            grid.put(rows[0], 0, name, Ink.STRONG)
        if len(asymmetry) > 1:
            grid.put(asymmetry[-1], 0, "R higher", Ink.STRONG)
        for rows in self._rows[:2]:
            for row, band in (
                zip(rows[:: max(len(rows) // 4, 1)], _BANDS, strict=False) if len(rows) >= 4 else ()
            ):
                grid.put(row + len(rows) // 8, LABEL_COLUMNS - 1 - len(band), band, Ink.FAINT)

    def draw(self, cursor_s: float, width: int, height: int, *, ascii_only: bool) -> Grid:
        grid, columns, rows = self.words(cursor_s), self.columns, self._rows
        panels = [
            shaded(side, _LOWEST_SHADE, ascii_only=ascii_only) for side in columns.spectrogram(len(rows[0]))
        ]
        for (low, high), own, ink in zip(
            _bands(columns), rows[2:5], (Ink.LEFT, Ink.RIGHT, Ink.PLAIN), strict=True
        ):
            panels.append(_band(low, high, len(own), ink, ascii_only=ascii_only))
        for levels, own in zip(_bars(columns), rows[5:], strict=True):
            panels.append(bars(levels, len(own), Ink.PLAIN, ascii_only=ascii_only))
        for panel, own in zip(panels, rows, strict=True):
            grid.paste(own.start, LABEL_COLUMNS, panel)
        at = LABEL_COLUMNS + columns.at(cursor_s)
        for row in np.flatnonzero(grid.codes[:, at] == BLANK).tolist():
            grid.put(row, at, "│", Ink.KEY)
        return grid

    def _tiles(self, height: int) -> Floats:
        """The spectrograms by pixel. A finer speckle would say little, and double what Sixel must send."""
        rows, columns = len(self._rows[0]) * _TILES_A_ROW, self.columns.halves.count
        y, x = np.arange(height) * rows // height, np.arange(self.fine.count) * columns // self.fine.count
        return self.columns.halves.spectrogram(rows)[:, y[:, None], x]

    def paint(self, cursor_s: float, width: int, height: int, paper: Paper) -> Pixels:
        fine = self.fine
        sheet, left = Sheet.of_cells(paper, width, height), LABEL_COLUMNS * paper.cell_width
        sizes = [len(rows) * paper.cell_height - 3 for rows in self._rows]
        panels = [heat_pixels(side, paper) for side in self._tiles(sizes[0])]
        (left_uv, right_uv, (low, high)), (suppressed, discharges) = _bands(fine), _bars(fine)
        lined = (
            _filled(*left_uv, sizes[2], Colour.LEFT),
            _filled(*right_uv, sizes[3], Colour.RIGHT),
            _filled(low, high, sizes[4], np.where(low < 0.5, Colour.RIGHT, Colour.LEFT)),
        )
        for panel in lined:
            np.copyto(
                panel[len(panel) // 2], np.uint8(Colour.GRID), where=panel[len(panel) // 2] == Colour.PAPER
            )
        panels += lined
        for levels, size, colour in ((suppressed, sizes[5], Colour.INK), (discharges, sizes[6], Colour.WAVE)):
            panels.append(_filled(np.where(levels > 0, 0, np.nan), levels, size, colour))
        for panel, rows in zip(panels, self._rows, strict=True):
            top = rows.start * paper.cell_height
            sheet.paste(left, top, panel)
            sheet.draw.rectangle((left, top, left + fine.count - 1, top + len(panel)), None, Colour.GRID)
        sheet.dashed_line(left + (self.columns.at(cursor_s) + 0.5) * paper.cell_width, Colour.INK)
        return sheet.pixels


def _bands(columns: Columns) -> list[tuple[Floats, Floats]]:
    """The lower and upper edge, from 0 to 1, of each aEEG and of the asymmetry."""
    leftward = (0.5 - columns.rightward_db / ASYMMETRY_DB / 2).clip(0, 1)
    aeeg = [(low, high) for low, high in aeeg_height(columns.aeeg_uv)]
    return [*aeeg, (np.minimum(leftward, 0.5), np.maximum(leftward, 0.5))]


def _bars(columns: Columns) -> tuple[Floats, Floats]:
    """Under 1% of suppression is a stray second."""
    return np.floor(columns.suppressed_share * 100) / 100, columns.discharges_per_min / (
        columns.busiest_per_min or 1
    )


def _band(low: Floats, high: Floats, rows: int, ink: Ink, *, ascii_only: bool) -> Grid:
    grid, (top, foot) = Grid(len(low), rows), (1 - np.array([high, low]).clip(0.01, 0.99)) * rows
    if ascii_only:
        covered = np.minimum(foot, np.arange(rows)[:, None] + 1) - np.maximum(top, np.arange(rows)[:, None])
        grid.codes[:] = np.select([covered > 0.6, covered > 0.3, covered >= 0], [*map(ord, "#=-")], BLANK)
        grid.inks[:] = ink
    else:
        # A curve that runs to and fro between the margins fills the band.
        draw_curve(grid, np.tile(np.c_[top, foot], 4).ravel(), ink, ascii_only=False)
        grid.codes[:, np.isnan(low)] = BLANK
    return grid


def _filled(low: Floats, high: Floats, height: int, colour: Colour | Floats) -> Pixels:
    steps = np.arange(height)[::-1, None]
    inside = (steps >= np.floor(low * (height - 1))) & (steps <= np.ceil(high * (height - 1)))
    return np.where(inside, colour, Colour.PAPER).astype(np.uint8)
