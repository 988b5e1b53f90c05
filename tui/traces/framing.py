"""How many traces, how many seconds and what gain show a wave best in the room that a terminal has."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.events import Event, Kind
from engine.traces.filtering import RATE_HZ
from reports.drawing.points import extent_s

SPANS_S = (0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0, 60.0)
MM_PER_ROW = 5
"""Nominal, since a terminal has no millimetres: about a line of text on a desktop screen."""
_SENSITIVITIES_UV_PER_MM = (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000)
GAINS_UV_PER_ROW = tuple(float(step * MM_PER_ROW) for step in _SENSITIVITIES_UV_PER_MM)
SEIZURE_LEAD_SHARE, SEIZURE_STRETCH = 0.35, 2
"""A seizure is read by its change from the background, so it gets more time before it, and more in all."""


def sensitivity_label(uv_per_row: float) -> str:
    return f"{uv_per_row / MM_PER_ROW:g} µV/mm"


def stepped(values: Sequence[float], value: float, steps: int) -> float:
    return values[min(max(values.index(value) + steps, 0), len(values) - 1)]


def close_trace_count(rows: int, *, ascii_only: bool) -> int:
    """A whole chain of four if it can be squeezed in; more only while each keeps a good height."""
    rows_for_braille = rows / (1.6 if ascii_only else 1)
    return int(max(2, min(4, rows_for_braille / 3), min(8, rows_for_braille / 4)))


def background_trace_count(rows: int, *, ascii_only: bool) -> int:
    """Slowing and voltage are read by their spread, so whole chains count for more than a trace's height."""
    return 2 * max(int(rows / (4 if ascii_only else 2.5)), 1)


def close_span_s(columns: int, kind: Kind, *, ascii_only: bool) -> float:
    """Wide enough for what surrounds the wave, and stretched enough that a spike has two slopes."""
    columns_per_s = (26 if kind is Kind.TRANSIENT else 20) * (1.7 if ascii_only else 1)
    return min(SPANS_S[1:], key=lambda span_s: abs(np.log(span_s * columns_per_s / max(columns, 1))))


def lead_share(kind: Kind) -> float:
    """How much of the span goes before an event: a peak needs room for its slow wave, a burst for itself."""
    return 0.45 if kind is Kind.TRANSIENT else 0.2


def samples_of(event: Event, start_s: float) -> slice:
    """Where the event, with what leads up to it and its slow wave, lies in traces that begin at `start_s`."""
    first_s, last_s = extent_s(event)
    first, last = (max(round((time_s - start_s) * RATE_HZ), 0) for time_s in (first_s - 0.1, last_s + 0.3))
    return slice(first, last)


def middling_trace(rows_uv: Floats) -> Floats:
    """The background's gain suits this one, or muscle in a few traces would flatten all the rest."""
    order = np.argsort(np.abs(np.nan_to_num(rows_uv)).mean(axis=1))
    return rows_uv[order[len(order) // 2], None]


def fitting_gain(rows_uv: Floats, lane_rows: float, wave: slice | None, *, ascii_only: bool) -> float:
    """µV per row at which the background stays in its lane and the wave, if given, just clears the next."""
    size_uv = np.abs(rows_uv)
    recorded = size_uv[np.isfinite(size_uv)]
    # A floor keeps a flat trace flat, where a gain that fits anything would blow up its noise.
    lane_uv = max(3.2 * float(np.percentile(recorded, 95)), 50.0) if recorded.size else 100.0
    if wave is not None and np.isfinite(size_uv[:, wave]).any():
        # In a phase reversal two traces point at each other, and must not be seen as one line.
        part_uv = np.nan_to_num(rows_uv[:, wave])
        closing_uv = np.max(part_uv[:-1].max(axis=1) - part_uv[1:].min(axis=1), initial=0.0)
        closing_uv /= max(1 - (1.0 if ascii_only else 0.3) / lane_rows, 0.5)
        lane_uv = max(lane_uv * 0.8, 1.4 * float(np.abs(part_uv).max()), float(closing_uv))
    return next((gain for gain in GAINS_UV_PER_ROW if gain * lane_rows >= lane_uv), GAINS_UV_PER_ROW[-1])
