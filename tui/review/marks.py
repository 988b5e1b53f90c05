"""What the review screen shows of the traces: the caption, and the marks that go on the page."""

from dataclasses import replace

from engine.events import Event, Kind
from reports.drawing.points import extent_s
from tui.event_list.groups import Part
from tui.reading.reading import Reading
from tui.traces.page import EVENT, IN_HAND, MIMIC, Mark, Page
from tui.widgets.text import Ink, Line


def caption(reading: Reading, page: Page, width: int) -> Line:
    """It begins with the time of the wave in hand, or of the page if that wave is out of sight."""
    viewport, subject = reading.viewport, reading.subject
    if subject and viewport.holds(subject.time_s):
        return viewport.caption(page, subject.time_s, width)
    return viewport.caption(page, reading.cursor.time_s if reading.cursor else None, width)


def marked_page(reading: Reading, page: Page) -> Page:
    queue, subject = reading.queue, reading.subject
    start_s, stop_s = page.traces.start_s, page.traces.start_s + page.span_s
    flagged = queue.places(Part.FLAGGED)
    pointers = [_pointer(queue.events[place], place in flagged) for place in queue.between(start_s, stop_s)]
    return replace(
        page,
        wave=subject,
        burst_s=extent_s(subject) if subject and subject.kind is Kind.BURST else None,
        cursor_s=reading.cursor.time_s if reading.cursor else None,
        pointers=[*pointers, *([Mark(subject.time_s, IN_HAND, Ink.WAVE)] if subject else [])],
    )


def _pointer(event: Event, flagged: bool) -> Mark:
    return Mark(event.time_s, EVENT, Ink.PLAIN) if flagged else Mark(event.time_s, MIMIC, Ink.FAINT)
