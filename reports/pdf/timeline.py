"""When the events occur, with the product's verdicts and the reader's confirmations in separate lanes."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from reportlab.lib.colors import black
from reportlab.pdfgen.canvas import Canvas

from engine.arrays import Floats
from engine.events import Event, Kind, Verdict
from engine.review.decisions import Choice
from engine.screening.result import Screening
from engine.text import clock
from engine.wording.clusters import ReviewedCluster
from engine.wording.terms import ROUND_TIMES_S
from reports.pdf.figure import Figure, pen, shade, write
from reports.pdf.style import MM, RULE, SOFT, grey

_LANE, _AXIS, _LABELS, _BIN = 3.7 * MM, 4.2 * MM, 33 * MM, 1.2
_VERDICT_LANES = (
    ("SecondRead: IED", (Verdict.IED,)),
    ("SecondRead: spike-wave", (Verdict.SPIKE_WAVE,)),
    ("SecondRead: uncertain", (Verdict.UNCERTAIN,)),
    ("SecondRead: mimics", (Verdict.WICKET, Verdict.BENIGN, Verdict.ARTIFACT)),
)

_Lane = tuple[str, Sequence[Event]]
_Spans = Sequence[tuple[float, float]]


def _counts(events: Sequence[Event], end_s: float, width: float) -> Floats:
    """The number of events in each sliver of time."""
    counts = np.zeros(int(width / _BIN) + 1)
    for event in events:
        stop_s = event.time_s + (event.duration_s if event.kind is Kind.BURST else 0)
        counts[int(event.time_s / end_s * width / _BIN) : int(stop_s / end_s * width / _BIN) + 1] += 1
    return counts


def _bars(canvas: Canvas, counts: Floats, tallest: float, width: float) -> None:
    """All lanes share one scale, on which a single event is still tall enough to see."""
    least = 0.6 if tallest <= 5 else 0.3
    for at in np.flatnonzero(counts):
        share = least + (1 - least) * (counts[at] - 1) / max(tallest - 1, 2)
        shade(canvas, min(at * _BIN, width - _BIN), 0, _BIN + 0.05, share * (_LANE - 1.5), black)


def _paint(lanes: Sequence[_Lane], unscreened_s: _Spans, end_s: float, width: float, canvas: Canvas) -> None:
    height = _LANE * (len(lanes) + bool(unscreened_s))
    write(canvas, _LABELS - 16, 1.5, "time from start", 6.4, align=1, colour=SOFT)
    canvas.translate(_LABELS, _AXIS)
    tick_s = next((step for step in ROUND_TIMES_S if end_s / step <= 10), round(end_s / 10))
    for time_s in range(0, int(end_s + 1e-6) + 1, tick_s):
        x = time_s / end_s * width
        pen(canvas, 0.3, RULE)
        canvas.line(x, -2, x, height - 1.5)
        write(canvas, x, -_AXIS + 1.5, clock(time_s, tenths=False), 6.4, align=0.5, colour=SOFT)
    if unscreened_s:
        # Slivers are merged first: a day of EEG may have thousands.
        covered = np.zeros(int(width * 2) + 2, dtype=int)
        for start_s, stop_s in unscreened_s:
            covered[int(start_s / end_s * width * 2) : int(min(stop_s / end_s, 1) * width * 2) + 1] = 1
        for left, right in np.flatnonzero(np.diff(covered, prepend=0, append=0)).reshape(-1, 2) / 2:
            shade(canvas, left, 0, right - left, _LANE - 3.5, grey(0.6))
    upwards = [*([("Not screened", ())] if unscreened_s else []), *reversed(lanes)]
    counts = np.array([_counts(events, end_s, width) for _, events in upwards])
    for (label, _), lane_counts in zip(upwards, counts, strict=True):
        write(canvas, -4, 1, label, 7.2, align=1)
        pen(canvas, 0.4, SOFT)
        canvas.line(0, 0, width, 0)
        _bars(canvas, lane_counts, counts.max(), width)
        canvas.translate(0, _LANE)


def timeline(screening: Screening, clusters: Sequence[ReviewedCluster], width: float) -> Figure:
    lanes: list[_Lane] = [] if screening.flagged else [("SecondRead: flagged", ())]
    for label, verdicts in _VERDICT_LANES:
        if events := [event for event in screening.events if event.verdict in verdicts]:
            lanes.append((label, events))
    if confirmed := [event for cluster in clusters for event in cluster.decided((Choice.EPILEPTIFORM,))]:
        lanes.append(("Reader: epileptiform", confirmed))
    unscreened_s = (*screening.recording.gaps_s, *screening.coverage.unreadable_s)
    paint = partial(_paint, lanes, unscreened_s, screening.recording.end_s, width - _LABELS - 5 * MM)
    return Figure(width, _AXIS + _LANE * (len(lanes) + bool(unscreened_s)), paint)
