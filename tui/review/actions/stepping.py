"""Going from event to event, to a time, or to an annotation."""

import bisect

from engine.text import clock, plain
from engine.wording.labels import time_of_day
from tui.reading.times import parse_place
from tui.review.panes import ReviewKey, ReviewPanes
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Choose, Prompt
from tui.widgets.keys import grouped

_MOST_ANNOTATIONS_LISTED = 1000


def ask_time(screen: ReviewPanes) -> None:
    reading = screen.reading

    def go(text: str) -> None:
        place = parse_place(text, reading.recording, reading.viewport.anchor_s)
        screen.act(lambda: reading.go_to(*place))

    help_text = (
        "From the start: 8:28.4 or 508.4. By the clock: @14:13:37. An electrode may follow: 8:28.4 F8."
    )
    screen.app.push_screen(Prompt("Go to a time", help_text, go))


def list_annotations(screen: ReviewPanes) -> None:
    reading, notes = screen.reading, screen.reading.annotations
    if not notes:
        raise Declined("This file holds no annotations.")
    here = min(bisect.bisect_left(notes, reading.viewport.start_s, key=lambda n: n.time_s), len(notes) - 1)
    first = max(here - _MOST_ANNOTATIONS_LISTED // 2, 0)
    near = notes[first : first + _MOST_ANNOTATIONS_LISTED]
    title = "Annotations" + (
        f": the nearest {len(near):,} of {len(notes):,}" if len(near) < len(notes) else ""
    )
    rows = [
        f"{clock(n.time_s)}  {time_of_day(reading.recording, n.time_s) or ''}  {plain(n.text[:300])}"
        for n in near
    ]
    screen.app.push_screen(
        Choose(title, rows, lambda at: screen.act(lambda: reading.go_to(near[at].time_s)), here - first)
    )


KEYS = grouped(
    "Step",
    ReviewKey("n", "Next event", lambda s: s.reading.step(1)),
    ReviewKey("p", "Previous event", lambda s: s.reading.step(-1)),
    ReviewKey("N tab", "Next cluster", lambda s: s.reading.step_group(1)),
    ReviewKey("P shift+tab", "Previous cluster", lambda s: s.reading.step_group(-1)),
    ReviewKey("j", "Next undecided event", lambda s: s.reading.jump_to_undecided()),
    ReviewKey("r", "Next look-alike of this wave", lambda s: s.tour.step(1)),
    ReviewKey("R", "Previous look-alike", lambda s: s.tour.step(-1)),
    ReviewKey("d", "Mimics, and back", lambda s: s.reading.switch_part()),
    ReviewKey("g", "Go to a time", ask_time),
    ReviewKey("A", "The file's annotations", list_annotations),
)
