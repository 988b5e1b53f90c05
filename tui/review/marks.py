"""What the review screen shows of the traces: the caption, and the marks that go on the page."""

import bisect
from dataclasses import replace

from engine.events import Event, Kind
from engine.text import clock, plain
from engine.wording.labels import time_of_day
from reports.drawing.points import extent_s
from tui.event_list.groups import Part
from tui.reading.reading import Reading
from tui.traces.captions import trace_caption
from tui.traces.page import EVENT, IN_HAND, MIMIC, Mark, Page
from tui.traces.viewport import View
from tui.widgets.text import Ink, Line, cut

_MOST_ANNOTATIONS = 40
_ANNOTATION_COLUMNS = 40


def caption(reading: Reading, traces_shown: int, width: int) -> Line:
    """It begins with the time of the wave in hand, or of the page if that wave is out of sight."""
    viewport, subject = reading.viewport, reading.subject
    if subject and viewport.holds(subject.time_s):
        time_s, lead = subject.time_s, ""
    elif reading.cursor:
        time_s, lead = reading.cursor.time_s, ""
    else:
        time_s, lead = max(viewport.start_s, 0.0), "from "
    of_day = time_of_day(reading.recording, time_s)
    when = lead + clock(time_s) + (f" ({of_day})" if of_day else "")
    montage, traces = viewport.montage_shown()
    parts = [when]
    if viewport.view is View.PAGE and traces_shown < len(traces):
        parts.append(f"{traces_shown} of {len(traces)} traces")
    text = trace_caption(parts, montage, viewport.filters, reading.recording.rate_hz, viewport.span_s, width)
    return [(text[: len(when)], Ink.STRONG), (text[len(when) :], Ink.FAINT)]


def marked_page(reading: Reading, width: int, height: int) -> Page:
    page, queue, subject = reading.viewport.page(width, height), reading.queue, reading.subject
    start_s, stop_s = page.traces.start_s, page.traces.start_s + page.span_s
    flagged = queue.places(Part.FLAGGED)
    pointers = [_pointer(queue.events[place], place in flagged) for place in queue.between(start_s, stop_s)]
    return replace(
        page,
        wave=subject,
        burst_s=extent_s(subject) if subject and subject.kind is Kind.BURST else None,
        cursor_s=reading.cursor.time_s if reading.cursor else None,
        pointers=[*pointers, *([Mark(subject.time_s, IN_HAND, Ink.WAVE)] if subject else [])],
        annotations=_annotations(reading, start_s, stop_s),
    )


def _annotations(reading: Reading, start_s: float, stop_s: float) -> list[Mark]:
    """Those that begin on the page, over the latest that is still going on, such as hyperventilation."""
    notes = reading.annotations
    first, last = (bisect.bisect_left(notes, t, key=lambda note: note.time_s) for t in (start_s, stop_s))
    going_on = [
        note for note in reading.lasting_annotations if note.time_s < start_s < note.time_s + note.duration_s
    ]
    return [
        Mark(
            max(note.time_s, start_s),
            ("◂" if note.time_s < start_s else "▏") + _shortened(note.text),
            Ink.NOTE,
        )
        for note in (*going_on[-1:], *notes[first : min(last, first + _MOST_ANNOTATIONS)])
    ]


def _shortened(text: str) -> str:
    return cut(plain(text[: 4 * _ANNOTATION_COLUMNS]), _ANNOTATION_COLUMNS)


def _pointer(event: Event, flagged: bool) -> Mark:
    return Mark(event.time_s, EVENT, Ink.PLAIN) if flagged else Mark(event.time_s, MIMIC, Ink.FAINT)
