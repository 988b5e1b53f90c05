"""EEG as vector traces: negative up, at a standard paper speed and sensitivity."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from reportlab.lib.colors import black, white
from reportlab.pdfgen.canvas import Canvas

from engine.arrays import Floats
from engine.events import Event, Kind
from engine.recording.model import Recording, Segment
from engine.text import clock
from engine.traces.filtering import RATE_HZ, STANDARD_FILTERS, read_traces
from engine.traces.montage import Derivation, Montage, derive_uv
from reports.drawing.points import MeasuredPoints, extent_s, measured_points
from reports.pdf.figure import Figure, pen, polyline, shade, write
from reports.pdf.style import MM, RULE, SOFT, grey

LABELS_WIDTH, SCALE_WIDTH, GUTTER = 14 * MM, 12 * MM, 3 * MM
_HEAD, _FOOT = 9.5 * MM, 7.5 * MM
_CHAIN_GAP, _OVERSHOOT = 0.45, 1.1
"""In rows: between chains, and beyond the first and last trace."""
_SENSITIVITIES_UV_MM = (3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 1000)
_POINTS_LEGEND = " · rings: onset and end; dot: peak; filled: slow wave"
_SCALE_BARS_UV = (20, 50, 100, 200, 500, 1000, 2000, 5000)


@dataclass(frozen=True)
class Example:
    """One event and the seconds around it."""

    event: Event
    seconds: float
    title: str
    subtitle: str
    into_s: float = 0.0
    """For a later stretch of a long burst: how far into it the example starts."""


@dataclass(frozen=True)
class View:
    """How a row of examples is drawn."""

    montage: Montage
    derivations: tuple[Derivation, ...]
    speed_mm_s: int
    ecg: bool


@dataclass(frozen=True)
class _Panel:
    example: Example
    start_s: float
    rows_uv: Floats
    ecg_uv: Floats | None
    points: MeasuredPoints | None

    @property
    def marked_s(self) -> tuple[float, float]:
        """The event's extent within the panel, from the panel's start."""
        first_s, last_s = extent_s(self.example.event)
        return max(first_s - self.start_s, 0.0), min(last_s - self.start_s, self.example.seconds)


def segment_of(recording: Recording, event: Event) -> Segment:
    after = bisect.bisect_right(recording.segments, event.time_s, key=lambda segment: segment.start_s)
    return recording.segments[max(after - 1, 0)]


def _window_start_s(recording: Recording, event: Event, seconds: float) -> float:
    """Show what leads up to the event, and keep to its own stretch of the recording if possible."""
    lead_s = (
        max((seconds - event.duration_s) / 2, 0.12 * seconds) if event.kind is Kind.BURST else 0.45 * seconds
    )
    if event.possible_seizure:
        # It is read by its change from the background.
        lead_s = 0.3 * seconds
    segment = segment_of(recording, event)
    start_s = max(min(event.time_s - lead_s, segment.end_s - seconds), segment.start_s)
    return start_s if start_s <= event.time_s <= start_s + seconds else event.time_s - lead_s


def _read(recording: Recording, example: Example, view: View) -> _Panel:
    event = example.event
    start_s = (
        event.time_s + example.into_s
        if example.into_s
        else _window_start_s(recording, event, example.seconds)
    )
    traces = read_traces(recording, start_s, start_s + example.seconds)
    rows_uv = derive_uv(traces, view.derivations)
    points = measured_points(event, rows_uv, view.derivations, start_s)
    return _Panel(example, start_s, rows_uv, traces.ecg_uv if view.ecg else None, points)


def _sensitivity_uv_mm(panels: Sequence[_Panel], baselines: Floats, row: float, height: float) -> int:
    """The largest traces at which the events stay in the frame and the background stays in its rows."""
    least = 0.0
    for panel in panels:
        start, stop = (round(time_s * RATE_HZ) for time_s in panel.marked_s)
        event_uv = np.nan_to_num(panel.rows_uv[:, max(start - 8, 0) : stop + RATE_HZ // 4])
        recorded_uv = panel.rows_uv[:, np.isfinite(panel.rows_uv[0])]
        if not event_uv.size or not recorded_uv.size:
            continue
        low_uv, high_uv = np.percentile(recorded_uv, [3, 97], axis=1)
        # A blink within a long burst must not shrink the burst.
        spared, rows = (4, 1.1) if panel.example.event.kind is Kind.BURST else (0, 1.7)
        trough_uv, crest_uv = np.percentile(event_uv, [spared, 100 - spared], axis=1)
        least = max(
            least,
            (crest_uv - trough_uv).max() / (rows * row),
            np.percentile(high_uv - low_uv, 60) / (0.9 * row),
            (-trough_uv / (height - baselines)).max(),
            (crest_uv / baselines).max(),
        )
    return next((step for step in _SENSITIVITIES_UV_MM if step >= least * MM), math.ceil(least * MM))


def _time_grid(canvas: Canvas, panel: _Panel, per_second: float, height: float) -> None:
    width = panel.example.seconds * per_second
    for second in range(math.ceil(panel.start_s), math.floor(panel.start_s + panel.example.seconds) + 1):
        x = (second - panel.start_s) * per_second
        pen(canvas, 0.3, RULE)
        canvas.line(x, -2, x, height)
        align = 0.0 if x < 10 else 1.0 if x > width - 10 else 0.5
        write(canvas, x, -8.5, clock(second, tenths=False), 6.2, align=align, colour=SOFT)
    pen(canvas, 0.4, RULE)
    canvas.rect(0, 0, width, height)


def _mark(canvas: Canvas, panel: _Panel, per_second: float, height: float) -> None:
    """A grey band and a black pointer: the band alone may not survive a photocopier."""
    left, right = (time_s * per_second for time_s in panel.marked_s)
    event = panel.example.event
    if event.kind is Kind.BURST:
        shade(canvas, left, 0, right - left, height, grey(0.95))
        shade(canvas, left, height, right - left, 1.8, black)
    else:
        shade(canvas, left, 0, right - left, height, grey(0.89))
    if not panel.example.into_s:
        x = (event.time_s - panel.start_s) * per_second
        pointer = canvas.beginPath()
        pointer.moveTo(x, height)
        pointer.lineTo(x - 3, height + 5.5)
        pointer.lineTo(x + 3, height + 5.5)
        canvas.setFillColor(black)
        canvas.drawPath(pointer, stroke=0, fill=1)
    room = panel.example.seconds * per_second
    write(canvas, 0, height + 17.5, panel.example.title, 7.2, bold=True, within=room)
    write(canvas, 0, height + 9, panel.example.subtitle, 6.6, colour=SOFT, within=room)


def _mark_points(canvas: Canvas, points: MeasuredPoints, x: Floats, y: Floats) -> None:
    """Rings at the onset and the end, a dot off the peak's tip, and the slow wave filled in."""
    if len(slow := points.slow_wave) > 2:
        area = canvas.beginPath()
        area.moveTo(x[slow[0]], y[slow[0]])
        for sample in slow[1:]:
            area.lineTo(x[sample], y[sample])
        canvas.setFillColor(grey(0.72))
        canvas.drawPath(area, stroke=0, fill=1)
    pen(canvas, 0.45)
    for sample in (points.onset, points.end):
        canvas.circle(x[sample], y[sample], 1.9)
    canvas.setFillColor(black)
    canvas.circle(x[points.peak], y[points.peak] + (2.8 if points.upward else -2.8), 1.1, stroke=0, fill=1)


def _scale_bar(canvas: Canvas, x: float, y: float, sensitivity: int, speed_mm_s: int) -> None:
    bar_uv = next((uv for uv in _SCALE_BARS_UV if uv / sensitivity >= 4.5), 5 * sensitivity)
    tall, bar_ms = bar_uv / sensitivity * MM, 200 if speed_mm_s >= 30 else 500
    pen(canvas, 0.9)
    canvas.setLineCap(2)
    canvas.lines([(x, y, x, y + tall), (x, y, x + bar_ms / 1000 * speed_mm_s * MM, y)])
    write(canvas, x + 2.5, y + tall / 2 - 1, f"{bar_uv} µV", 6.4)
    write(canvas, x, y - 7.5, f"{bar_ms} ms", 6.4)


def _settings_line(recording: Recording, view: View, sensitivity: int) -> str:
    low_hz, top_hz = STANDARD_FILTERS.band_hz(recording.rate_hz)
    referenced = any(derivation.references for derivation in view.derivations)
    return (
        f"{view.montage.capitalize() if referenced else 'As recorded'} · {low_hz:g}–"
        f"{top_hz:g} Hz, notch 50 and 60 Hz · {sensitivity} µV/mm · {view.speed_mm_s} mm/s · negative up"
    )


def _paint(
    recording: Recording, examples: Sequence[Example], view: View, height: float, canvas: Canvas
) -> None:
    panels = [_read(recording, example, view) for example in examples]
    has_ecg = panels[0].ecg_uv is not None
    chains = [derivation.chain for derivation in view.derivations] + [-1] * has_ecg
    steps = np.cumsum([0, *(1 + _CHAIN_GAP * (np.diff(chains) != 0))])
    row = height / (steps[-1] + 2 * _OVERSHOOT)
    baselines = height - (steps + _OVERSHOOT) * row
    count = len(view.derivations)
    sensitivity = _sensitivity_uv_mm(panels, baselines[:count], row, height)
    per_second = view.speed_mm_s * MM

    legend = _POINTS_LEGEND if any(panel.points for panel in panels) else ""
    write(canvas, 0, 1, _settings_line(recording, view, sensitivity) + legend, 6.2, colour=SOFT)
    canvas.translate(LABELS_WIDTH, _FOOT)
    at_peak = [derivation.shows(examples[0].event.channel) for derivation in view.derivations]
    labels = [derivation.label for derivation in view.derivations] + ["ECG"] * has_ecg
    for label, baseline, bold in zip(labels, baselines, [*at_peak, False], strict=False):
        write(canvas, -3, baseline - 2.2, label, min(6.8, row * 0.85), align=1, bold=bold)
    for panel in panels:
        width = panel.example.seconds * per_second
        _mark(canvas, panel, per_second, height)
        _time_grid(canvas, panel, per_second, height)
        _draw_rows(canvas, panel, baselines, at_peak, MM / sensitivity, row, (width, height))
        canvas.translate(width + GUTTER, 0)
    _scale_bar(canvas, -GUTTER + 4, 10, sensitivity, view.speed_mm_s)


def _draw_rows(
    canvas: Canvas,
    panel: _Panel,
    baselines: Floats,
    at_peak: Sequence[bool],
    per_uv: float,
    row: float,
    size: tuple[float, float],
) -> None:
    x = np.arange(panel.rows_uv.shape[1]) / RATE_HZ * size[0] / panel.example.seconds
    blank = x[np.isnan(panel.rows_uv[0])]
    if len(blank) and blank[-1] - blank[0] > 50:
        middle = float(np.median(blank))
        shade(canvas, middle - 21, size[1] / 2 - 3, 42, 11, white)
        write(canvas, middle, size[1] / 2, "not recorded", align=0.5, colour=SOFT)
    canvas.saveState()
    frame = canvas.beginPath()
    frame.rect(0, 0, *size)
    canvas.clipPath(frame, stroke=0)
    if points := panel.points:
        _mark_points(canvas, points, x, baselines[points.row] - panel.rows_uv[points.row] * per_uv)
    for row_uv, baseline, bold in zip(panel.rows_uv, baselines, at_peak, strict=False):
        polyline(canvas, x, baseline - row_uv * per_uv, 0.6 if bold else 0.38)
    if panel.ecg_uv is not None:
        # The ECG is there to time the heartbeats, so it is fitted to its row.
        largest_uv = max(float(np.nan_to_num(np.abs(panel.ecg_uv)).max()), 100.0)
        polyline(canvas, x, baselines[-1] - panel.ecg_uv / largest_uv * 0.8 * row, 0.38)
    canvas.restoreState()


def seconds_across(width: float, speed_mm_s: int, panels: int) -> float:
    """The seconds that `panels` examples side by side have to share."""
    return (width - LABELS_WIDTH - SCALE_WIDTH - GUTTER * (panels - 1)) / (speed_mm_s * MM)


def trace_figure(
    recording: Recording, examples: Sequence[Example], view: View, width: float, height: float
) -> Figure:
    """Examples side by side at one sensitivity. A few traces do not take all of `height`."""
    frame_height = min(height - _HEAD - _FOOT, (len(view.derivations) + 3) * 11 * MM)
    return Figure(
        width, frame_height + _HEAD + _FOOT, partial(_paint, recording, examples, view, frame_height)
    )
