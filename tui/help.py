"""The page that ? shows."""

from engine.wording.labels import WHAT_DECIDES
from tui.event_list.timeline import SEIZURE_MARK, STATE_MARKS
from tui.keys import KEY_GROUPS
from tui.study.facts import limits_lines
from tui.widgets.text import Ink, Line, side_by_side, wrapped

_HELP_COLUMNS = 37


def help_lines(width: int) -> list[Line]:
    columns: list[list[Line]] = [[] for _ in range(max(min(width // _HELP_COLUMNS, 3), 1))]
    for heading, keys in KEY_GROUPS.items():
        rows: list[Line] = [
            [(f"{key.shown:<6}", Ink.KEY), (key.title, Ink.PLAIN)] for key in keys if key.keys
        ]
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
