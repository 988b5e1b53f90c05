"""The file's annotations on a line of their own, so that they hide neither a trace nor each other."""

import bisect
import math
from collections.abc import Sequence

from engine.recording.model import Annotation
from engine.text import plain
from tui.widgets.grid import Grid
from tui.widgets.text import Ink, cut

_LONGEST, _SHORTEST = 40, 8
"""Of one note's text, in columns."""
_MOST_ON_A_PAGE = 200


class Notes:
    def __init__(self, annotations: Sequence[Annotation]) -> None:
        self.in_order = sorted(annotations, key=lambda note: note.time_s)
        self._lasting = [note for note in self.in_order if note.duration_s > 0]

    def before(self, time_s: float) -> int:
        """How many begin before this time."""
        return bisect.bisect_left(self.in_order, time_s, key=lambda note: note.time_s)

    def between(self, start_s: float, stop_s: float) -> list[Annotation]:
        """The latest that is still going on, such as hyperventilation, and those that begin."""
        going_on = [note for note in self._lasting if note.time_s < start_s < note.time_s + note.duration_s]
        return [*going_on[-1:], *self.in_order[self.before(start_s) : self.before(stop_s)]]


def draw_notes(notes: Sequence[Annotation], start_s: float, span_s: float, columns: int, rows: int) -> Grid:
    """Each at a tick. They are shortened until all fit, and what still does not is counted."""
    for longest in (_LONGEST, 24, 14, _SHORTEST):
        grid = Grid(columns, rows)
        lost = len(notes) - _write(grid, notes[:_MOST_ON_A_PAGE], start_s, span_s, longest)
        if not lost:
            return grid
    room = max(columns - len(f" +{len(notes):,} more"), 0)
    narrower, grid = Grid(room, rows), Grid(columns, rows)
    lost = len(notes) - _write(narrower, notes[:_MOST_ON_A_PAGE], start_s, span_s * room / columns, _SHORTEST)
    grid.paste(0, 0, narrower)
    grid.put(rows - 1, room, f" +{lost:,} more", Ink.STRONG)
    return grid


def _write(grid: Grid, notes: Sequence[Annotation], start_s: float, span_s: float, longest: int) -> int:
    """Returns how many were written. One whose place is taken follows on, saying how much later it came."""
    if not (grid.width and grid.height):
        return 0
    ends, ticks_s, written = [0] * grid.height, [start_s] * grid.height, 0
    for note in notes:
        text = cut(plain(note.text[: 4 * longest]), longest)
        time_s = max(note.time_s, start_s)
        at = math.floor((time_s - start_s) / span_s * grid.width)
        row = next((row for row, end in enumerate(ends) if end <= at), ends.index(min(ends)))
        if ends[row] > at:
            at, text = ends[row], f"{time_s - ticks_s[row]:+.1f} s: {text}"
        elif at + len(text) >= grid.width > at and at - len(text) >= ends[row]:
            at, text, ticks_s[row] = at - len(text), f"{text}▕", time_s
        else:
            text, ticks_s[row] = ("◂" if note.time_s < start_s else "▏") + text, time_s
        if at + len(text) <= grid.width:
            grid.put(row, at, text, Ink.NOTE)
            ends[row], written = at + len(text) + 1, written + 1
    return written
