"""Where in the study the events fall, charted by plotext."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.recording.model import Recording
from engine.text import clock
from engine.wording.terms import ROUND_TIMES_S
from tui.widgets.grid import Grid
from tui.widgets.text import Ink


class Timeline:
    """A row of events to review between the study's ends; given three rows, mimics and an axis too."""

    def __init__(
        self,
        recording: Recording,
        flagged_s: Floats,
        mimics_s: Floats,
        width: int,
        height: int,
        ascii_only: bool,
    ) -> None:
        self._end_s, tall = recording.end_s, height >= 3
        start, end = ("review  ", "") if tall else ("00:00 ", f" {clock(self._end_s, tenths=False)}")
        self._left, self._columns = len(start), max(width - len(start) - len(end), 2)
        recorded = np.zeros(self._columns, dtype=bool)
        for segment in recording.segments:
            recorded[self._column(segment.start_s) : self._column(segment.end_s - 1e-3) + 1] = True
        bars = "_|H#" if ascii_only else "▁▄▆█"
        rows = [self._symbols(times_s, recorded, bars) for times_s in (flagged_s, mimics_s)[: 1 + tall]]
        self._grid = Grid(width, height)
        for row, text in enumerate(self._chart(rows, tall)):
            self._grid.put(row, self._left, text, Ink.FAINT)
        self._grid.inks[0, np.isin(self._grid.codes[0], [ord(bar) for bar in bars[1:]])] = Ink.PLAIN
        self._grid.put(0, 0, start, Ink.FAINT)
        self._grid.put(0, self._left + self._columns, end, Ink.FAINT)
        self._grid.put(1, 0, "mimics", Ink.FAINT)

    def drawn(self, now_s: float) -> Grid:
        grid = Grid(self._grid.width, self._grid.height)
        grid.paste(0, 0, self._grid)
        grid.put(0, self._left + self._column(now_s), "▼", Ink.WAVE)
        return grid

    def span_at(self, x: int) -> tuple[float, float]:
        """The seconds that a column of the screen stands for."""
        column = min(max(x - self._left, 0), self._columns - 1)
        return column * self._end_s / self._columns, (column + 1) * self._end_s / self._columns

    def _column(self, time_s: float) -> int:
        return min(max(int(time_s / self._end_s * self._columns), 0), self._columns - 1)

    def _symbols(self, times_s: Floats, recorded: Bools, bars: str) -> list[str]:
        """A bar for each column, as high as its share of the busiest; a blank for a gap."""
        counts, _ = np.histogram(times_s, self._columns, (0, self._end_s))
        levels = np.ceil(counts / max(counts.max(), 3) * 3).astype(int)
        return [bars[level] if on else " " for level, on in zip(levels.tolist(), recorded, strict=True)]

    def _chart(self, rows: list[list[str]], with_axis: bool) -> list[str]:
        import plotext

        plotext.terminal.limit(False, False)
        figure = plotext.figure
        figure.clear()
        figure.plot_size(self._columns, len(rows) + with_axis)
        figure.axes(False)
        for y, symbols in enumerate(reversed(rows)):
            figure.draw(figure.signal(list(range(self._columns)), [y] * self._columns, marker=symbols))
        figure.ruler("x").lim(0, self._columns - 1)
        figure.ruler("y").lim(0, 1)
        figure.ruler("both").frequency(0)
        if with_axis:
            step_s = next(
                (s for s in ROUND_TIMES_S if s / self._end_s * self._columns >= 12), int(self._end_s)
            )
            ticks_s = range(0, int(self._end_s) + 1, max(step_s, 1))
            labels = [clock(time_s, tenths=False) for time_s in ticks_s]
            figure.ruler("x").ticks([self._column(time_s) for time_s in ticks_s], labels)
        lines: list[str] = figure.build().string(colorless=True).splitlines()
        return lines
