"""When the events occur and in which state. Verdicts and the reader's confirmations have separate lanes."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from reportlab.lib.colors import black
from reportlab.pdfgen.canvas import Canvas

from engine.arrays import Floats
from engine.events import Event, Span, State, Verdict
from engine.review.decisions import Choice
from engine.review.findings import ReviewedFinding
from engine.screening.result import Screening
from engine.text import clock
from engine.wording.terms import ROUND_TIMES_S, capital
from reports.pdf.figure import Figure, pen, shade, write
from reports.pdf.style import MM, RULE, SOFT, grey

_LANE, _AXIS, _LABELS, _BIN = 3.7 * MM, 4.2 * MM, 33 * MM, 1.2
_VERDICT_LANES = (
    ("SecondRead: IED", (Verdict.IED,)),
    ("SecondRead: spike-wave", (Verdict.SPIKE_WAVE,)),
    ("SecondRead: uncertain", (Verdict.UNCERTAIN,)),
    ("SecondRead: mimics", (Verdict.WICKET, Verdict.BENIGN, Verdict.ARTIFACT)),
)

_STATE_LANE = 2.9 * MM
_STATES_UPWARDS = (State.ASLEEP, State.DROWSY, State.AWAKE)

_Lane = tuple[str, Sequence[Event]]
_Spans = Sequence[tuple[float, float]]
_Stretches = tuple[str, _Spans]


def _counts(events: Sequence[Event], end_s: float, width: float) -> Floats:
    """The number of events in each sliver of time."""
    counts = np.zeros(int(width / _BIN) + 1)
    for event in events:
        stop_s = Span.of(event).end_s
        counts[int(event.time_s / end_s * width / _BIN) : int(stop_s / end_s * width / _BIN) + 1] += 1
    return counts


def _bars(canvas: Canvas, counts: Floats, tallest: float, width: float) -> None:
    """All lanes share one scale, on which a single event is still tall enough to see."""
    least = 0.6 if tallest <= 5 else 0.3
    for at in np.flatnonzero(counts):
        share = least + (1 - least) * (counts[at] - 1) / max(tallest - 1, 2)
        shade(canvas, min(at * _BIN, width - _BIN), 0, _BIN + 0.05, share * (_LANE - 1.5), black)


def _stripes(canvas: Canvas, spans_s: _Spans, end_s: float, width: float, height: float) -> None:
    # Slivers are merged first: a day of EEG may have thousands.
    covered = np.zeros(int(width * 2) + 2, dtype=int)
    for start_s, stop_s in spans_s:
        covered[int(start_s / end_s * width * 2) : int(min(stop_s / end_s, 1) * width * 2) + 1] = 1
    for left, right in np.flatnonzero(np.diff(covered, prepend=0, append=0)).reshape(-1, 2) / 2:
        shade(canvas, left, 0, right - left, height, grey(0.6))


def _height(lanes: Sequence[_Lane], stretches: Sequence[_Stretches]) -> float:
    return _LANE * len(lanes) + _STATE_LANE * len(stretches)


def _paint(
    lanes: Sequence[_Lane], stretches: Sequence[_Stretches], end_s: float, width: float, canvas: Canvas
) -> None:
    write(canvas, _LABELS - 16, 1.5, "time from start", 6.4, align=1, colour=SOFT)
    canvas.translate(_LABELS, _AXIS)
    tick_s = next((step for step in ROUND_TIMES_S if end_s / step <= 10), round(end_s / 10))
    for time_s in range(0, int(end_s + 1e-6) + 1, tick_s):
        x = time_s / end_s * width
        pen(canvas, 0.3, RULE)
        canvas.line(x, -2, x, _height(lanes, stretches) - 1.5)
        write(canvas, x, -_AXIS + 1.5, clock(time_s, tenths=False), 6.4, align=0.5, colour=SOFT)
    for label, spans_s in stretches:
        write(canvas, -4, 0, label, 7.2, align=1, colour=SOFT)
        _stripes(canvas, spans_s, end_s, width, _STATE_LANE - 3)
        canvas.translate(0, _STATE_LANE)
    counts = np.array([_counts(events, end_s, width) for _, events in lanes])
    for (label, _), lane_counts in zip(reversed(lanes), counts[::-1], strict=True):
        write(canvas, -4, 1, label, 7.2, align=1)
        pen(canvas, 0.4, SOFT)
        canvas.line(0, 0, width, 0)
        _bars(canvas, lane_counts, counts.max(), width)
        canvas.translate(0, _LANE)


def _lanes(screening: Screening, clusters: Sequence[ReviewedFinding]) -> list[_Lane]:
    """From the top, without the empty ones."""
    flagged = screening.flagged or any(cluster.measures for cluster in clusters)
    clusters = [cluster for cluster in clusters if not cluster.kind.of_background]
    confirmed = [event for cluster in clusters for event in cluster.decided((Choice.EPILEPTIFORM,))]
    interictal = [event for event in screening.events if not event.possible_seizure]
    lanes: list[_Lane] = [
        ("SecondRead: seizure?", [event for event in screening.events if event.possible_seizure]),
        *((label, [e for e in interictal if e.verdict in verdicts]) for label, verdicts in _VERDICT_LANES),
        ("Reader: seizure", [event for event in confirmed if event.possible_seizure]),
        ("Reader: epileptiform", [event for event in confirmed if not event.possible_seizure]),
    ]
    quiet: list[_Lane] = [] if flagged else [("SecondRead: flagged", ())]
    return quiet + [(label, events) for label, events in lanes if events]


def _stretches(screening: Screening) -> list[_Stretches]:
    """From the bottom: what was not screened, then the states in a hypnogram's order."""
    rows: list[_Stretches] = [
        ("Not screened", (*screening.recording.gaps_s, *screening.coverage.unreadable_s))
    ]
    for state in _STATES_UPWARDS:
        rows.append((capital(state), [(a, b) for a, b, found in screening.states if found is state]))
    return [(label, spans_s) for label, spans_s in rows if spans_s]


def timeline(screening: Screening, clusters: Sequence[ReviewedFinding], width: float) -> Figure:
    lanes, stretches = _lanes(screening, clusters), _stretches(screening)
    paint = partial(_paint, lanes, stretches, screening.recording.end_s, width - _LABELS - 5 * MM)
    return Figure(width, _AXIS + _height(lanes, stretches), paint)
