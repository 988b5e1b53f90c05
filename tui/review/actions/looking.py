"""How the traces are drawn, and which part of them."""

from engine.text import clock
from tui.evidence.own import full_evidence_with_own
from tui.reading.reading import Reading
from tui.reading.stepping import step
from tui.review.notices import opinion_lines
from tui.review.panes import ReviewKey, ReviewPanes
from tui.traces.viewport import View
from tui.viewing.keys import DRAWING, PAGING
from tui.widgets.dialogs import TextDialog
from tui.widgets.keys import grouped
from tui.widgets.text import Line


def show_evidence(screen: ReviewPanes) -> None:
    reading = screen.reading
    if event := reading.subject:

        def lines(width: int) -> list[Line]:
            own = full_evidence_with_own(event, reading.review, reading.age_years, width)
            return [*opinion_lines(reading, event, width, in_full=True), *own]

        screen.app.push_screen(TextDialog(f"Evidence on {clock(event.time_s)}", lines))


def sideways(reading: Reading, by: int) -> None:
    if reading.cursor:
        reading.move_cursor(reading.cursor, waves=by)
    else:
        reading.scroll(by * (0.1 if reading.viewport.view is View.PAGE else 0.25))


def upright(reading: Reading, by: int) -> None:
    if reading.cursor:
        reading.move_cursor(reading.cursor, electrodes=by)
    else:
        step(reading, by)


KEYS = grouped(
    "Look",
    ReviewKey("space", "Full page, and back", lambda s: s.reading.toggle_view(View.PAGE)),
    ReviewKey("o", "Overlay the cluster, and back", lambda s: s.reading.toggle_view(View.OVERLAY)),
    ReviewKey("enter", "All the evidence", show_evidence),
    *DRAWING,
) + grouped(
    "Scroll",
    ReviewKey("left", "Back; cursor: previous wave", lambda s: sideways(s.reading, -1)),
    ReviewKey("right", "Forward; cursor: next wave", lambda s: sideways(s.reading, 1)),
    ReviewKey("up", "Previous; cursor: upper trace", lambda s: upright(s.reading, -1)),
    ReviewKey("down", "Next; cursor: lower trace", lambda s: upright(s.reading, 1)),
    *PAGING,
    ReviewKey("escape", "Back to the selected event", lambda s: s.reading.select(s.reading.queue.at)),
)
