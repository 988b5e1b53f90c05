"""Where in the study the events fall, and in which state, charted by plotext."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from engine.arrays import Floats
from engine.events import Span, State
from engine.screening.result import Screening
from engine.text import clock
from engine.wording.terms import ROUND_TIMES_S
from reports.drawing.overview import states_between
from tui.widgets.grid import Grid
from tui.widgets.text import Ink

STATE_MARKS = {State.AWAKE: "▁", State.DROWSY: "~", State.ASLEEP: "z", State.UNKNOWN: "."}
SEIZURE_MARK = "S"
_TALL_ROWS = 4


def name_states(grid: Grid, row: int, column: int, states: list[State | None]) -> None:
    """At the start of each run that has room for its name."""
    for state, run in groupby(states):
        length = len(list(run))
        if state and len(state) + 1 < length:
            grid.put(row, column, f"{state} ", Ink.PLAIN)
        column += length


class Timeline:
    """One row of events to review, on a ground that gives the state. Given four, mimics and an axis too."""

    def __init__(
        self,
        screening: Screening,
        flagged_s: Floats,
        mimics_s: Floats,
        seizures: Iterable[Span],
        width: int,
        height: int,
        ascii_only: bool,
    ) -> None:
        self._end_s, tall = screening.recording.end_s, height >= _TALL_ROWS
        start, end = ("review  ", "") if tall else ("00:00 ", f" {clock(self._end_s, tenths=False)}")
        self._left, self._columns = len(start), max(width - len(start) - len(end), 2)
        flat, *bars = list("_|H#" if ascii_only else "▁▄▆█")
        states = states_between(screening, np.linspace(0, self._end_s, self._columns + 1))
        ground = [STATE_MARKS[state] if state else " " for state in states]
        ground = [flat if mark == STATE_MARKS[State.AWAKE] else mark for mark in ground]
        plain = [flat if state else " " for state in states]
        rows = [self._symbols(flagged_s, plain if tall else ground, bars)]
        for start_s, end_s in seizures:
            for column in range(self._column(start_s), self._column(end_s) + 1):
                rows[0][column] = SEIZURE_MARK
        rows += [self._symbols(mimics_s, plain, bars), ground] if tall else []
        self._grid = Grid(width, height)
        for row, text in enumerate(self._chart(rows, tall)):
            self._grid.put(row, self._left, text, Ink.FAINT)
        self._grid.inks[0, np.isin(self._grid.codes[0], [ord(bar) for bar in bars])] = Ink.PLAIN
        self._grid.inks[0, self._grid.codes[0] == ord(SEIZURE_MARK)] = Ink.WAVE
        self._grid.put(0, self._left + self._columns, end, Ink.FAINT)
        for row, label in enumerate((start, "mimics", "state") if tall else (start,)):
            self._grid.put(row, 0, label, Ink.FAINT)
        if tall:
            name_states(self._grid, 2, self._left, states)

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

    def _symbols(self, times_s: Floats, ground: list[str], bars: list[str]) -> list[str]:
        """A bar for each column with events, as high as its share of the busiest."""
        counts, _ = np.histogram(times_s, self._columns, (0, self._end_s))
        levels = np.ceil(counts / max(counts.max(), 3) * 3).astype(int)
        return [
            bars[level - 1] if level else mark for level, mark in zip(levels.tolist(), ground, strict=True)
        ]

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
        figure.ruler("y").lim(0, max(len(rows) - 1, 1))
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
