"""A page of EEG: labelled traces, negative up, over a time axis, with a scale bar and marks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.recording.electrodes import ELECTRODES, Side
from engine.text import clock
from engine.traces.filtering import RATE_HZ, Traces
from engine.traces.montage import Derivation, derive_uv
from tui.traces.strokes import draw_curve
from tui.widgets.grid import BLANK, Grid
from tui.widgets.text import Ink

_TICKS_S = (0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 60.0)
_SIDE_INKS = {Side.LEFT: Ink.LEFT, Side.RIGHT: Ink.RIGHT, Side.MIDLINE: Ink.PLAIN}
_LABEL_COLUMNS = 7


@dataclass(frozen=True)
class Mark:
    """Text that starts at a time."""

    time_s: float
    text: str
    ink: Ink


@dataclass(frozen=True)
class Page:
    traces: Traces
    shown: Sequence[Derivation]
    uv_per_row: float
    with_ecg: bool = False
    electrode: str | None = None
    wave_s: tuple[float, float] | None = None
    """The stretch to pick out on the traces of `electrode`."""
    burst_s: tuple[float, float] | None = None
    """The stretch to underline on the time axis."""
    cursor_s: float | None = None
    pointers: Sequence[Mark] = ()
    """On the time axis; a later one lies over an earlier."""
    annotations: Sequence[Mark] = ()

    @property
    def span_s(self) -> float:
        return float(self.traces.eeg_uv.shape[1] / RATE_HZ)


@dataclass(frozen=True)
class Layout:
    """Labels on the left, the scale bar in the last column, and the time axis in the last row."""

    left: int
    columns: int
    rows: int
    lanes: int

    @classmethod
    def of(cls, width: int, height: int, shown: Sequence[Derivation], with_ecg: bool) -> "Layout":
        left = max([_LABEL_COLUMNS, *(len(d.label) + 1 for d in shown)])
        return cls(left, max(width - left - 1, 1), max(height - 1, 1), max(len(shown) + with_ecg, 1))

    @property
    def lane_rows(self) -> float:
        # A margin, where there is room, lets the outer traces swing as far as the inner.
        return self.rows / (self.lanes + (0.4 if self.rows >= 2 * self.lanes else 0))

    def baseline(self, lane: int) -> float:
        return self.rows / 2 + (lane - (self.lanes - 1) / 2) * self.lane_rows


def draw_page(page: Page, width: int, height: int, *, ascii_only: bool) -> Grid:
    layout = Layout.of(width, height, page.shown, page.with_ecg)
    grid, paper = Grid(width, height), Grid(layout.columns, layout.rows)
    rows_uv = derive_uv(page.traces, page.shown)
    if page.with_ecg and page.traces.ecg_uv is not None:
        baseline = _steadied(layout.baseline(len(page.shown)), ascii_only)
        curve = baseline + _fitted(page.traces.ecg_uv) * layout.lane_rows * 0.6
        draw_curve(paper, curve, Ink.ECG, ascii_only=ascii_only)
        grid.put(int(baseline), 0, "ECG", Ink.ECG)
    # The traces that carry the wave go on top.
    for lane, derivation in sorted(enumerate(page.shown), key=lambda item: item[1].shows(page.electrode)):
        baseline = _steadied(layout.baseline(lane), ascii_only)
        curve = baseline + rows_uv[lane] / page.uv_per_row
        draw_curve(paper, curve, _inks(page, derivation, layout.columns), ascii_only=ascii_only)
        ink = Ink.STRONG if derivation.shows(page.electrode) else _side_ink(derivation)
        grid.put(int(baseline), 0, derivation.label, ink)
    _write_on_paper(paper, page)
    grid.paste(0, layout.left, paper)
    free_columns = layout.columns + 1 - draw_scale_bar(grid, page.uv_per_row)
    grid.paste(layout.rows, layout.left, _time_axis(page, layout.columns, free_columns))
    _point(grid, page, layout, free_columns)
    return grid


def place_at(page: Page, width: int, height: int, x: int, y: int) -> tuple[float, Derivation]:
    """The time and the trace under a cell of the drawn page."""
    layout = Layout.of(width, height, page.shown, page.with_ecg)
    lane = min(range(len(page.shown)), key=lambda lane: abs(layout.baseline(lane) - y - 0.5))
    share = max(x - layout.left + 0.5, 0) / layout.columns
    return page.traces.start_s + share * page.span_s, page.shown[lane]


def draw_scale_bar(grid: Grid, uv_per_row: float) -> int:
    """In the bottom right corner; returns the columns that its label takes."""
    rows = 4 if grid.height > 24 else 2
    label = f" {uv_per_row * rows:g} µV ┴"
    for step in range(1, rows + 1):
        grid.put(grid.height - 1 - step, grid.width - 1, "┬" if step == rows else "│")
    grid.put(grid.height - 1, grid.width - len(label), label)
    return len(label)


def _steadied(baseline: float, ascii_only: bool) -> float:
    """The middle of a dot or a row, so that a quiet trace does not flicker between two."""
    steps = 1 if ascii_only else 4
    return (int(baseline * steps) + 0.5) / steps


def _column(page: Page, time_s: float, columns: int) -> int:
    return math.floor((time_s - page.traces.start_s) / page.span_s * columns)


def _fitted(ecg_uv: Floats) -> Floats:
    """The ECG is for timing, and has its own gain."""
    return ecg_uv / max(float(np.abs(np.nan_to_num(ecg_uv)).max()), 50.0)


def _side_ink(derivation: Derivation) -> Ink:
    return _SIDE_INKS[ELECTRODES[derivation.electrode].side]


def _inks(page: Page, derivation: Derivation, columns: int) -> Ints:
    inks = np.full(columns, _side_ink(derivation), dtype=np.uint8)
    if page.wave_s and derivation.shows(page.electrode):
        first, last = (_column(page, time_s, columns) for time_s in page.wave_s)
        inks[max(first, 0) : max(last + 1, 0)] = Ink.WAVE
    return inks


def _write_on_paper(paper: Grid, page: Page) -> None:
    missing = np.isnan(page.traces.eeg_uv[0])
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False)) * paper.width // len(missing)
    for first, last in edges.reshape(-1, 2).tolist():
        if last - first >= len("not recorded") + 2:
            paper.put(paper.height // 2, (first + last - len("not recorded")) // 2, "not recorded", Ink.FAINT)
    if page.cursor_s is not None and 0 <= (at := _column(page, page.cursor_s, paper.width)) < paper.width:
        for row in np.flatnonzero(paper.codes[:, at] == BLANK).tolist():
            paper.put(row, at, "┊", Ink.STRONG)
    for note in page.annotations:
        paper.put(0, _column(page, note.time_s, paper.width), note.text, note.ink)


def _time_axis(page: Page, columns: int, free_columns: int) -> Grid:
    axis = Grid(free_columns, 1)
    axis.put(0, 0, "─" * columns, Ink.FAINT)
    if page.burst_s:
        first, last = (min(max(_column(page, time_s, columns), 0), columns) for time_s in page.burst_s)
        axis.put(0, first, "═" * (last - first), Ink.WAVE)
    step_s = next((s for s in _TICKS_S if s / page.span_s * columns >= 10 + (s < 1)), _TICKS_S[-1])
    taken = [_column(page, mark.time_s, columns) for mark in page.pointers]
    start_s, written = page.traces.start_s, 0
    for tick in range(max(math.ceil(start_s / step_s), 0), math.ceil((start_s + page.span_s) / step_s)):
        at, time = _column(page, tick * step_s, columns), clock(tick * step_s, tenths=step_s < 1)
        axis.put(0, at, "┴", Ink.FAINT)
        # The time goes after its tick, or before it where a pointer or the scale is in the way.
        for first, label in ((at, f"┴{time}"), (at - len(time), f"{time}┴")):
            last = first + len(label)
            if (
                written <= first
                and last < free_columns
                and not any(first <= column < last for column in taken)
            ):
                axis.put(0, first, label, Ink.FAINT)
                written = last + 1
                break
        written = max(written, at + 2)
    return axis


def _point(grid: Grid, page: Page, layout: Layout, free_columns: int) -> None:
    for mark in page.pointers:
        if 0 <= (at := _column(page, mark.time_s, layout.columns)) < layout.columns:
            # On the scale's label it would hide a digit, so there it goes a row higher.
            grid.put(layout.rows - (at >= free_columns), layout.left + at, mark.text, mark.ink)
