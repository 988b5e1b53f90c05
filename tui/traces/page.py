"""A page of EEG: labelled traces, negative up, over a time axis, with a scale bar and marks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.events import Event
from engine.recording.electrodes import ELECTRODES, Side
from engine.recording.model import Annotation
from engine.text import clock
from engine.traces.filtering import RATE_HZ, Traces
from engine.traces.montage import Derivation, derive_uv
from reports.drawing.points import MeasuredPoints, measured_points
from tui.traces.framing import sensitivity_label
from tui.traces.notes import draw_notes
from tui.traces.strokes import draw_curve
from tui.widgets.grid import BLANK, Grid
from tui.widgets.text import Ink

IN_HAND, EVENT, MIMIC = "▲", "◆", "○"
"""The pointers on the time axis."""
NOT_RECORDED = "not recorded"
_TICKS_S = (0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 60.0)
_SIDE_INKS = {Side.LEFT: Ink.LEFT, Side.RIGHT: Ink.RIGHT, Side.MIDLINE: Ink.PLAIN}
LABEL_COLUMNS = 7


@dataclass(frozen=True)
class Mark:
    """Text that starts at a time."""

    time_s: float
    text: str
    ink: Ink


@dataclass(frozen=True)
class Lane:
    """A channel under the EEG, on a scale of its own."""

    label: str
    curve: Floats
    """In lanes below its baseline."""
    scale: str = ""
    """What the height of its lane stands for."""


@dataclass(frozen=True)
class RulerMarks:
    lane: int
    ends_s: tuple[float, float]
    moving: int
    """Which of the ends."""


@dataclass(frozen=True)
class Page:
    traces: Traces
    shown: Sequence[Derivation]
    uv_per_row: float
    with_ecg: bool = False
    electrode: str | None = None
    wave: Event | None = None
    """The event whose measured points are marked; a burst has none."""
    burst_s: tuple[float, float] | None = None
    """The stretch to underline on the time axis."""
    cursor_s: float | None = None
    pointers: Sequence[Mark] = ()
    """On the time axis; a later one lies over an earlier."""
    annotations: Sequence[Annotation] = ()
    note_rows: int = 0
    others: Sequence[Lane] = ()
    ruler: RulerMarks | None = None

    @property
    def span_s(self) -> float:
        return float(self.traces.eeg_uv.shape[1] / RATE_HZ)

    @property
    def under_eeg(self) -> list[Lane]:
        """The ECG is for timing, so it is fitted to its lane."""
        if not self.with_ecg or (ecg_uv := self.traces.ecg_uv) is None:
            return list(self.others)
        largest_uv = max(float(np.abs(np.nan_to_num(ecg_uv)).max()), 50.0)
        return [*self.others, Lane("ECG", 0.6 * ecg_uv / largest_uv)]


@dataclass(frozen=True)
class Layout:
    """Notes on top, labels on the left, the scale bar in the last column, the time axis in the last row."""

    left: int
    columns: int
    rows: int
    lanes: int
    top: int = 0

    @classmethod
    def of(cls, width: int, height: int, page: Page) -> "Layout":
        labels = [lane.label for lane in page.under_eeg] + [trace.label for trace in page.shown]
        left = max([LABEL_COLUMNS, *(len(label) + 1 for label in labels)])
        rows = max(height - 1 - page.note_rows, 1)
        return cls(left, max(width - left - 1, 1), rows, max(len(labels), 1), page.note_rows)

    @property
    def lane_rows(self) -> float:
        # A margin, where there is room, lets the outer traces swing as far as the inner.
        return self.rows / (self.lanes + (0.4 if self.rows >= 2 * self.lanes else 0))

    def baseline(self, lane: int) -> float:
        """In rows from the top of the traces."""
        return self.rows / 2 + (lane - (self.lanes - 1) / 2) * self.lane_rows


def draw_page(page: Page, width: int, height: int, *, ascii_only: bool) -> Grid:
    layout = Layout.of(width, height, page)
    grid, axis_row = Grid(width, height), layout.top + layout.rows
    draw_labels(grid, page, layout, layout.top)
    grid.paste(layout.top, layout.left, draw_traces(page, layout, ascii_only=ascii_only))
    draw_annotations(grid, page, layout)
    free_columns = layout.columns + 1 - draw_scale_bar(grid, page.uv_per_row)
    sensitivity = sensitivity_label(page.uv_per_row)
    taken = max(len(sensitivity) + 1 - layout.left, 0)
    grid.paste(axis_row, layout.left, _time_axis(page, layout.columns, taken, free_columns))
    grid.put(axis_row, 0, f"{sensitivity} ", Ink.FAINT)
    _point(grid, page, layout, range(taken, free_columns))
    return grid


def draw_labels(grid: Grid, page: Page, layout: Layout, top_row: int) -> None:
    labels = [(d.label, Ink.STRONG if d.shows(page.electrode) else _side_ink(d)) for d in page.shown]
    for lane, (label, ink) in enumerate(labels + [(lane.label, Ink.ECG) for lane in page.under_eeg]):
        grid.put(top_row + int(layout.baseline(lane)), 0, label, ink)


def draw_traces(page: Page, layout: Layout, *, ascii_only: bool) -> Grid:
    grid, rows_uv = Grid(layout.columns, layout.rows), derive_uv(page.traces, page.shown)
    baselines = [_steadied(layout.baseline(lane), ascii_only) for lane in range(layout.lanes)]
    under_eeg = list(zip(baselines[len(page.shown) :], page.under_eeg, strict=False))
    for baseline, other in under_eeg:
        draw_curve(grid, baseline + other.curve * layout.lane_rows, Ink.ECG, ascii_only=ascii_only)
    curves = [
        baseline + row_uv / page.uv_per_row for baseline, row_uv in zip(baselines, rows_uv, strict=False)
    ]
    points = measured_points(page.wave, rows_uv, page.shown, page.traces.start_s)
    columns = np.arange(rows_uv.shape[1]) * grid.width // rows_uv.shape[1]
    # The traces that carry the wave go on top.
    for lane, derivation in sorted(enumerate(page.shown), key=lambda item: item[1].shows(page.electrode)):
        inks = np.full(grid.width, _side_ink(derivation), dtype=np.uint8)
        if points and page.wave and derivation.shows(page.wave.channel):
            inks[columns[points.slow_wave]] = Ink.NOTE
            inks[columns[points.onset] : columns[points.end] + 1] = Ink.WAVE
        draw_curve(grid, curves[lane], inks, ascii_only=ascii_only)
    if points and layout.lane_rows >= 2:
        _mark_points(grid, points, columns, curves[points.row])
    for first, last in gaps(page, grid.width):
        if last - first >= len(NOT_RECORDED) + 2:
            grid.put(grid.height // 2, (first + last - len(NOT_RECORDED)) // 2, NOT_RECORDED, Ink.FAINT)
    if page.cursor_s is not None and 0 <= (at := _column(page, page.cursor_s, grid.width)) < grid.width:
        for row in np.flatnonzero(grid.codes[:, at] == BLANK).tolist():
            grid.put(row, at, "┊", Ink.STRONG)
    for baseline, other in under_eeg:
        grid.put(int(baseline - layout.lane_rows / 3), grid.width - len(other.scale), other.scale, Ink.FAINT)
    if page.ruler:
        _draw_ruler(grid, page, page.ruler, curves[page.ruler.lane])
    return grid


def ruler_points(page: Page, ruler: RulerMarks, curve: Floats) -> list[tuple[int, str, bool]]:
    """Of each end that is on the page: its sample, its name, and whether it is the one that moves."""
    samples = (round((time_s - page.traces.start_s) * RATE_HZ) for time_s in ruler.ends_s)
    return [
        (sample, "AB"[end], end == ruler.moving)
        for end, sample in enumerate(samples)
        if 0 <= sample < len(curve) and np.isfinite(curve[sample])
    ]


def _draw_ruler(grid: Grid, page: Page, ruler: RulerMarks, curve: Floats) -> None:
    for sample, name, moving in sorted(ruler_points(page, ruler, curve), key=lambda point: point[2]):
        at = sample * grid.width // len(curve)
        for row in np.flatnonzero(grid.codes[:, at] == BLANK).tolist():
            grid.put(row, at, "┊", Ink.KEY if moving else Ink.FAINT)
        grid.put(
            min(max(int(curve[sample]), 0), grid.height - 1), at, name, Ink.SELECTED if moving else Ink.WAVE
        )


def draw_annotations(grid: Grid, page: Page, layout: Layout) -> None:
    """Over a picture too they are text, since only the terminal has a font for every script."""
    notes = draw_notes(page.annotations, page.traces.start_s, page.span_s, layout.columns, layout.top)
    grid.paste(0, layout.left, notes)


def gaps(page: Page, width: int) -> list[list[int]]:
    """Where each stretch that was not recorded begins and ends, on a page of this width."""
    missing = np.isnan(page.traces.eeg_uv[0])
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False)) * width // len(missing)
    pairs: list[list[int]] = edges.reshape(-1, 2).tolist()
    return pairs


def scale_rows(height: int) -> int:
    return 4 if height > 24 else 2


def place_at(page: Page, width: int, height: int, x: int, y: int) -> tuple[float, Derivation]:
    """The time and the trace under a cell of the drawn page."""
    layout = Layout.of(width, height, page)
    lane = min(range(len(page.shown)), key=lambda lane: abs(layout.top + layout.baseline(lane) - y - 0.5))
    share = max(x - layout.left + 0.5, 0) / layout.columns
    return page.traces.start_s + share * page.span_s, page.shown[lane]


def draw_scale_bar(grid: Grid, uv_per_row: float) -> int:
    """In the bottom right corner; returns the columns that its label takes."""
    rows = scale_rows(grid.height)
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


def _side_ink(derivation: Derivation) -> Ink:
    return _SIDE_INKS[ELECTRODES[derivation.electrode].side]


def _mark_points(grid: Grid, points: MeasuredPoints, columns: Ints, curve: Floats) -> None:
    """An arrowhead beyond the peak's tip, and `[ ]~~~` at the wave's foot. They take only blank cells."""
    onset, peak, end = (int(columns[sample]) for sample in (points.onset, points.peak, points.end))
    outward = -1 if points.upward else 1
    foot = (max if points.upward else min)(curve[points.onset], curve[points.end])
    extent = {int(at): ("~", Ink.NOTE) for at in columns[points.slow_wave] if at > end + (end == onset)}
    extent |= {onset: ("[", Ink.WAVE), min(max(end, onset + 1), grid.width - 1): ("]", Ink.WAVE)}
    arrowhead = {peak: ("▼" if points.upward else "▲", Ink.WAVE)}
    for marks, first, step in ((arrowhead, curve[points.peak], outward), (extent, foot, -outward)):
        rows = [
            row
            for row in range(math.floor(first), math.floor(first) + 3 * step, step)
            if 0 <= row < grid.height
        ]
        blank = {row: [at for at in marks if grid.codes[row, at] == BLANK] for row in rows}
        for row in sorted(rows, key=lambda row: -len(blank[row]))[:1]:
            for at in blank[row]:
                grid.put(row, at, *marks[at])


def _time_axis(page: Page, columns: int, first_free: int, free_columns: int) -> Grid:
    axis = Grid(free_columns, 1)
    axis.put(0, 0, "─" * columns, Ink.FAINT)
    if page.burst_s:
        first, last = (min(max(_column(page, time_s, columns), 0), columns) for time_s in page.burst_s)
        axis.put(0, first, "═" * (last - first), Ink.WAVE)
    step_s = next((s for s in _TICKS_S if s / page.span_s * columns >= 10 + (s < 1)), _TICKS_S[-1])
    taken = [_column(page, mark.time_s, columns) for mark in page.pointers]
    start_s, written = page.traces.start_s, first_free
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


def _point(grid: Grid, page: Page, layout: Layout, free: range) -> None:
    for mark in page.pointers:
        if 0 <= (at := _column(page, mark.time_s, layout.columns)) < layout.columns:
            # On a scale's label it would hide a digit, so there it goes a row higher.
            grid.put(layout.top + layout.rows - (at not in free), layout.left + at, mark.text, mark.ink)
