"""The page that ? shows."""

from collections.abc import Sequence
from typing import Any

from engine.wording.labels import WHAT_DECIDES
from tui.event_list.timeline import SEIZURE_MARK, STATE_MARKS
from tui.facts import limits_lines
from tui.review.actions import KEYS
from tui.widgets.keys import Key
from tui.widgets.text import Ink, Line, side_by_side, wrapped

_HELP_COLUMNS = 37


def help_lines(width: int, screen_keys: Sequence[Key[Any]] = ()) -> list[Line]:
    """The keys of the screen or the mode that the reader is in, then those of the review."""
    columns: list[list[Line]] = [[] for _ in range(max(min(width // _HELP_COLUMNS, 3), 1))]
    groups: dict[str, list[Line]] = {}
    for key in (*(key for key in screen_keys if key not in KEYS), *KEYS):
        if key.keys and key.title:
            row = [(f"{key.shown:<6}", Ink.KEY), (key.title, Ink.PLAIN)]
            groups.setdefault(key.group or "On this screen", []).append(row)
    for heading, rows in groups.items():
        min(columns, key=len).extend([[(heading, Ink.STRONG)], *rows, []])
    lines = columns.pop()
    for column in reversed(columns):
        lines = side_by_side(column, width // (len(columns) + 1), lines)
    states = ", ".join(f"{mark} {state}" for state, mark in STATE_MARKS.items())
    legend = (
        "Ctrl+P finds any action by name. A click selects an event, or puts the cursor on a trace.",
        "In the list: ✓ epileptiform, w wicket, ✗ rejected, ? unsure, * has a note.",
        "On the wave: [ onset, ▼ peak, ] end, ~ slow wave. In a picture: rings, an arrowhead and shading.",
        "In the gallery, x or a click strikes a wave out; Y rejects those and confirms the rest in sight.",
        "On the time axis: ▲ the wave in hand, ◆ another event, ○ a mimic. Negative is up.",
        f"On the timeline: {SEIZURE_MARK} a possible seizure, {states}.",
    )
    lines += [line for text in legend for line in wrapped(text, width)]
    return [
        *lines,
        [],
        [("What decides", Ink.STRONG)],
        *wrapped(WHAT_DECIDES, width),
        [],
        *limits_lines(width),
    ]
