"""The keys that choose which part of the traces is drawn, and how."""

from engine.notes.terms import Terms
from engine.text import clock
from engine.traces.filtering import Filters
from engine.wording.labels import time_of_day
from engine.wording.notes import with_reading
from tui.traces.filters import FiltersDialog
from tui.viewing.ruler import start_ruler
from tui.viewing.screen import ViewingScreen
from tui.viewing.times import parse_place
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Choose, Prompt
from tui.widgets.keys import Key

_MOST_ANNOTATIONS_LISTED = 1000
_Key = Key[ViewingScreen]


def ask_time(screen: ViewingScreen) -> None:
    def go(text: str) -> None:
        place = parse_place(text, screen.viewport.recording, screen.viewport.anchor_s)
        screen.act(lambda: screen.go_to(*place))

    help_text = (
        "From the start: 8:28.4 or 508.4. By the clock: @14:13:37. An electrode may follow: 8:28.4 F8."
    )
    screen.app.push_screen(Prompt("Go to a time", help_text, go))


def list_annotations(screen: ViewingScreen) -> None:
    viewport, notes = screen.viewport, screen.viewport.notes.in_order
    if not notes:
        raise Declined("This file holds no annotations.")
    here = min(viewport.notes.before(viewport.start_s), len(notes) - 1)
    first = max(here - _MOST_ANNOTATIONS_LISTED // 2, 0)
    near = notes[first : first + _MOST_ANNOTATIONS_LISTED]
    title = "Annotations" + (
        f": the nearest {len(near):,} of {len(notes):,}" if len(near) < len(notes) else ""
    )
    recording, terms = viewport.recording, Terms(viewport.recording.terms)
    rows = [
        f"{clock(n.time_s)}  {time_of_day(recording, n.time_s) or ''}  {with_reading(n.text[:300], terms)}"
        for n in near
    ]
    screen.app.push_screen(
        Choose(title, rows, lambda at: screen.act(lambda: screen.go_to(near[at].time_s)), here - first)
    )


def ask_filters(screen: ViewingScreen) -> None:
    def apply(filters: Filters) -> None:
        screen.viewport.filters = filters
        screen.redraw()

    screen.app.push_screen(FiltersDialog(screen.viewport.filters, apply))


GOING = (
    _Key("g", "Go to a time", ask_time),
    _Key("A", "The file's annotations", list_annotations),
)
DRAWING = (
    _Key("m", "Next montage", lambda s: s.viewport.step_montage()),
    _Key("+ =", "More gain: fewer µV/mm", lambda s: s.viewport.step_gain(1)),
    _Key("-", "Less gain", lambda s: s.viewport.step_gain(-1)),
    _Key("<", "Time base: fewer seconds", lambda s: s.viewport.step_span(-1)),
    _Key(">", "Time base: more seconds", lambda s: s.viewport.step_span(1)),
    _Key("f", "Filters and notch", ask_filters),
    _Key("k", "ECG on or off", lambda s: s.viewport.toggle_ecg()),
    _Key("K", "Eye, muscle, photic, breathing", lambda s: s.viewport.step_others()),
    _Key("M", "Ruler: measure a wave", start_ruler),
    _Key("v", "Pictures or text", lambda s: s.picture_app.switch_pictures()),
    _Key("0", "Reset gain, seconds, filters", lambda s: s.viewport.reset()),
)
PAGING = (
    _Key("pageup shift+left", "Previous page", lambda s: s.turn(-1)),
    _Key("pagedown shift+right", "Next page", lambda s: s.turn(1)),
)
