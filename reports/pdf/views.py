"""The rows of traces that the report prints of an event."""

from dataclasses import replace

from engine.events import Event
from engine.screening.result import Screening
from engine.traces.montage import Montage
from reports.drawing.choice import nearest_traces, needs_both_sides, usable_montage
from reports.pdf.traces import View

PAPER_SPEED_MM_S = 30
_HALF_PAGE_ROWS, _CLOSE_UP_ROWS = 8, 5
_FEWEST_FOR_AVERAGE = 8
"""Among fewer electrodes, the average takes in too much of the wave itself."""


def whole_head(screening: Screening, event: Event, speed_mm_s: int = PAPER_SPEED_MM_S) -> View:
    """The longitudinal bipolar montage, or another where the recording cannot show the event in that one."""
    left_out = screening.coverage.left_out_electrodes
    montage, shown = usable_montage(screening.recording, Montage.BIPOLAR, left_out, event.channel)
    return View(montage, shown, speed_mm_s, ecg=True)


def both_sides(screening: Screening, event: Event, speed_mm_s: int = PAPER_SPEED_MM_S) -> View:
    """The chain through the electrode and its twin on the other side."""
    view = whole_head(screening, event, speed_mm_s)
    shown = nearest_traces(
        view.derivations, event.channel, _HALF_PAGE_ROWS, both_sides=needs_both_sides(event)
    )
    return replace(view, derivations=shown)


def close_up(screening: Screening, event: Event) -> View | None:
    """The electrode and its neighbours in the average reference, where the wave was measured."""
    recording, left_out = screening.recording, screening.coverage.left_out_electrodes
    montage, shown = usable_montage(recording, Montage.AVERAGE, left_out, event.channel)
    if len(recording.linked_groups) > 1 or len(shown) < _FEWEST_FOR_AVERAGE:
        return None
    rows = tuple(replace(d, chain=0) for d in nearest_traces(shown, event.channel, _CLOSE_UP_ROWS))
    return View(montage, rows, PAPER_SPEED_MM_S, ecg=False)
