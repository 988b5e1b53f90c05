"""A page of EEG as a picture: left in blue, right in red, on a grid of seconds."""

import math

import numpy as np

from engine.arrays import Floats
from engine.recording.electrodes import ELECTRODES, Side
from engine.text import clock
from engine.traces.filtering import RATE_HZ
from engine.traces.montage import derive_uv
from reports.drawing.points import MeasuredPoints, measured_points
from tui.graphics.paper import Colour, Paper, Pixels
from tui.graphics.sheet import Sheet
from tui.traces.framing import sensitivity_label
from tui.traces.page import EVENT, IN_HAND, NOT_RECORDED, Layout, Page, gaps, ruler_points, scale_rows

_SIDE_COLOURS = {Side.LEFT: Colour.LEFT, Side.RIGHT: Colour.RIGHT, Side.MIDLINE: Colour.INK}
_LABEL_STEPS_S = (1, 2, 5, 10, 20, 60)


def paint_page(page: Page, width: int, height: int, paper: Paper) -> Pixels:
    layout = Layout.of(width, height, page)
    sheet, left = Sheet.of_cells(paper, width, height), layout.left * paper.cell_width
    sheet.paste(left, layout.top * paper.cell_height, paint_traces(page, layout, paper))
    paint_labels(sheet, page, layout, layout.top)
    free = paint_scale_bar(sheet, page.uv_per_row, scale_rows(height))
    sensitivity = sensitivity_label(page.uv_per_row)
    sheet.write(0, sheet.height - paper.cell_height / 2 + 1, sensitivity, faint=True)
    _time_axis(sheet, page, left, layout.columns * paper.cell_width, (sheet.text_width(sensitivity), free))
    return sheet.pixels


def paint_labels(sheet: Sheet, page: Page, layout: Layout, top_row: int) -> None:
    labels = [(trace.label, trace.shows(page.electrode)) for trace in page.shown]
    for lane, (label, bold) in enumerate(labels + [(lane.label, False) for lane in page.under_eeg]):
        sheet.write(0, (top_row + layout.baseline(lane)) * sheet.paper.cell_height, label, bold=bold)


def paint_traces(page: Page, layout: Layout, paper: Paper) -> Pixels:
    sheet, row_height = Sheet.of_cells(paper, layout.columns, layout.rows), paper.cell_height
    rows_uv, start_s = derive_uv(page.traces, page.shown), page.traces.start_s
    per_s = sheet.width / page.span_s
    x = np.arange(rows_uv.shape[1]) / RATE_HZ * per_s
    curves = [
        (layout.baseline(n) + row_uv / page.uv_per_row) * row_height for n, row_uv in enumerate(rows_uv)
    ]
    if points := measured_points(page.wave, rows_uv, page.shown, start_s):
        sheet.draw.rectangle((x[points.onset], 0, x[points.end], sheet.height), Colour.BAND)
        if len(slow := points.slow_wave) > 2:
            outline = np.column_stack([x[slow], curves[points.row][slow].clip(0, sheet.height)])
            sheet.draw.polygon(outline.ravel().tolist(), Colour.GRID)
    for second in range(math.ceil(start_s), math.ceil(start_s + page.span_s)):
        sheet.line((second - start_s) * per_s, 0, (second - start_s) * per_s, sheet.height, Colour.GRID)
    for lane, other in enumerate(page.under_eeg, len(curves)):
        middle, half = layout.baseline(lane) * row_height, layout.lane_rows * row_height / 2
        sheet.curve(x, middle + other.curve * 2 * half, Colour.ECG)
        if other.scale:
            edge, y = sheet.width - sheet.pen, middle - max(half - row_height / 2, 0)
            box = (edge - 4 - sheet.text_width(other.scale), y - row_height / 3, edge, y + row_height / 3)
            sheet.draw.rectangle(box, Colour.PAPER)
            sheet.line(edge, middle - half + 1, edge, middle + half - 1, Colour.FAINT)
            sheet.write(edge - 2, y, other.scale, align=1, faint=True)
    for trace, curve in sorted(
        zip(page.shown, curves, strict=True), key=lambda t: t[0].shows(page.electrode)
    ):
        sheet.curve(x, curve, _SIDE_COLOURS[ELECTRODES[trace.electrode].side])
    if points:
        _mark_points(sheet, points, x, curves[points.row])
    for first, last in gaps(page, sheet.width):
        if last - first > sheet.text_width(NOT_RECORDED):
            sheet.write((first + last) / 2, sheet.height / 2, NOT_RECORDED, align=0.5, faint=True)
    if page.cursor_s is not None and 0 <= (at := (page.cursor_s - start_s) * per_s) <= sheet.width:
        sheet.dashed_line(at, Colour.INK)
    if page.ruler:
        curve = curves[page.ruler.lane].clip(0, sheet.height)
        for sample, name, moving in ruler_points(page, page.ruler, curve):
            sheet.dashed_line(x[sample], Colour.WAVE if moving else Colour.FAINT)
            sheet.dot(x[sample], curve[sample], row_height / 6, Colour.WAVE if moving else None, Colour.WAVE)
            earlier = page.ruler.ends_s["AB".index(name)] < max(page.ruler.ends_s)
            sheet.write(x[sample] + (-3 if earlier else 3), row_height / 2, name, align=earlier, bold=moving)
    return sheet.pixels


def paint_scale_bar(sheet: Sheet, uv_per_row: float, rows: int) -> float:
    """In the bottom right corner; returns where its label begins."""
    cell_width, cell_height = sheet.paper.cell_width, sheet.paper.cell_height
    x, foot, serif = sheet.width - cell_width // 2 - 1, sheet.height - cell_height, cell_width // 3
    sheet.line(x, foot - rows * cell_height, x, foot, Colour.INK)
    for y in (foot - rows * cell_height, foot):
        sheet.line(x - serif, y, x + serif, y, Colour.INK)
    label = f"{uv_per_row * rows:g} µV"
    sheet.write(sheet.width, foot + cell_height / 2 + 1, label, align=1)
    return sheet.width - sheet.text_width(label) - cell_width


def _mark_points(sheet: Sheet, points: MeasuredPoints, x: Floats, y: Floats) -> None:
    """Rings at the onset and the end, and an arrowhead off the peak, which leaves its tip to be seen."""
    size = max(min(sheet.paper.cell_height / 6, (x[points.end] - x[points.onset]) / 4), 2)
    y = y.clip(0, sheet.height)
    for sample in (points.onset, points.end):
        sheet.dot(x[sample], y[sample], size, None, Colour.WAVE)
    away = -size if points.upward else size
    _arrowhead(sheet, x[points.peak], y[points.peak] + away, 2 * away)


def _arrowhead(sheet: Sheet, x: float, tip_y: float, length: float) -> None:
    x, half = round(x), round(abs(length) * 0.6)
    sheet.draw.polygon([(x, tip_y), (x - half, tip_y + length), (x + half, tip_y + length)], Colour.WAVE)


def _time_axis(sheet: Sheet, page: Page, left: int, width: int, free: tuple[float, float]) -> None:
    cell_height, start_s, per_s = sheet.paper.cell_height, page.traces.start_s, width / page.span_s
    top, size = sheet.height - cell_height, cell_height / 4

    def at(time_s: float) -> float:
        return left + (time_s - start_s) * per_s

    sheet.line(left, top, left + width, top, Colour.FAINT)
    if page.burst_s:
        first, last = (min(max(at(time_s), left), left + width) for time_s in page.burst_s)
        if first < last:
            sheet.draw.rectangle((first, top - 2 * sheet.pen, last, top), Colour.WAVE)
    pointers = [
        (at(mark.time_s), mark.text) for mark in page.pointers if left <= at(mark.time_s) < left + width
    ]
    half = sheet.text_width(clock(start_s + page.span_s, tenths=False)) / 2
    step_s = next((step for step in _LABEL_STEPS_S if step * per_s > 3 * half), _LABEL_STEPS_S[-1])
    for tick in range(max(math.ceil(start_s / step_s), 0), math.ceil((start_s + page.span_s) / step_s)):
        x = at(tick * step_s)
        if free[0] + half + size < x < free[1] - half and all(
            abs(x - taken) > half + size for taken, _ in pointers
        ):
            sheet.write(
                x, top + cell_height / 2 + 1, clock(tick * step_s, tenths=False), align=0.5, faint=True
            )
    for x, glyph in pointers:
        # On the scale's label it would hide a digit, so there it goes a row higher.
        y = top + cell_height / 2 - cell_height * (not free[0] < x < free[1])
        if glyph == IN_HAND:
            _arrowhead(sheet, x, y - 1.4 * size, 2.8 * size)
        elif glyph == EVENT:
            sheet.draw.regular_polygon((x, y, size), 4, 45, Colour.INK)
        else:
            sheet.dot(x, y, 0.8 * size, None, Colour.FAINT)
