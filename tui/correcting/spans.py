"""Setting an onset and an end on the traces."""

import re
from collections.abc import Callable
from dataclasses import replace

from engine.errors import SettingsError
from engine.events import Span
from engine.review.marks import check_span
from engine.text import clock
from engine.wording.terms import length
from tui.traces.page import Page, RulerMarks
from tui.traces.viewport import View
from tui.viewing.mode import Mode
from tui.viewing.screen import ViewingScreen
from tui.viewing.times import parse_place
from tui.widgets.dialogs import Prompt
from tui.widgets.keys import Key, grouped
from tui.widgets.text import Ink, Line, wrapped

_ONSET, _END = 0, 1
_NUDGE_S = 0.1
_STEPS_TO_A_PAGE = 20


class SpanSetter(Mode):
    """Enter fixes the onset, and then the end. It stays on until `done` has stored the span."""

    def __init__(self, screen: ViewingScreen, title: str, span: Span, done: Callable[[Span], object]) -> None:
        self._screen, self._viewport, self._title, self._done = screen, screen.viewport, title, done
        self._ends_s, self._moving = list(span), _ONSET
        self._end_follows = not span.duration_s
        self._moved = screen.subject if span.duration_s else None
        self._show()
        self.hints = [
            ("←→", "move"), ("Enter", "set"), ("Tab", "other end"), ("g", "type"), ("Esc", "cancel"),
            (", .", "0.1 s"), ("PgDn", "page"),
        ]  # fmt: skip
        self.keys = grouped(
            title,
            Key("left", "Earlier", lambda _: self._move(-self._step_s)),
            Key("right", "Later", lambda _: self._move(self._step_s)),
            Key(",", "0.1 s earlier", lambda _: self._move(-_NUDGE_S)),
            Key(".", "0.1 s later", lambda _: self._move(_NUDGE_S)),
            Key("pageup", "A page back", lambda _: self._turn(-1)),
            Key("pagedown", "A page on", lambda _: self._turn(1)),
            Key("tab", "Move the other end", lambda _: self._change_ends()),
            Key("g", "Type the times", lambda _: self._ask_times()),
            Key("enter B", "Set the onset, then the end", lambda _: self._set()),
            Key("escape", "Cancel", lambda s: setattr(s, "mode", None)),
        )

    @property
    def span(self) -> Span:
        return Span(*self._ends_s)

    @property
    def is_over(self) -> bool:
        left = self._moved is not None and self._screen.subject is not self._moved
        return left or self._viewport.view is View.OVERLAY

    def marked(self, page: Page) -> Page:
        lane = next((at for at, trace in enumerate(page.shown) if trace.shows(page.electrode)), 0)
        ends = RulerMarks(lane, self.span, self._moving)
        return replace(page, ruler=ends, burst_s=self.span, wave=None, cursor_s=None)

    def lines(self, width: int, height: int) -> list[Line]:
        span = self.span
        onset, end = (
            (clock(span[at]), Ink.SELECTED if at == self._moving else Ink.STRONG) for at in (_ONSET, _END)
        )
        lasts = "backwards" if span.duration_s < 0 else length(span.duration_s)
        first = [
            (f"{self._title}: A ", Ink.STRONG),
            onset,
            (" to B ", Ink.STRONG),
            end,
            (f", {lasts}", Ink.STRONG),
        ]
        what = "the end (B), and press Enter to finish" if self._moving else "the onset (A), and press Enter"
        return [first, *wrapped(f"Move or click {what}.", width, Ink.FAINT)][:height]

    def point_at(self, time_s: float, lane: int) -> bool:
        self._move_to(round(time_s, 1))
        if self._moving == _ONSET and self._end_follows:
            self._moving, self._end_follows = _END, False
        return True

    @property
    def _step_s(self) -> float:
        return max(round(self._viewport.span_s / _STEPS_TO_A_PAGE, 1), _NUDGE_S)

    def _move(self, by_s: float) -> None:
        """It stops at the edge of a gap, and the next step jumps it."""
        from_s = self._ends_s[self._moving]
        to_s = round(from_s + by_s, 1)
        for gap_s in self._viewport.recording.gaps_s:
            if gap_s[0] < to_s < gap_s[1]:
                near_s, far_s = gap_s if by_s > 0 else gap_s[::-1]
                to_s = far_s if from_s == near_s else near_s
        self._move_to(to_s)

    def _move_to(self, time_s: float) -> None:
        self._ends_s[self._moving] = min(max(time_s, 0.0), self._viewport.recording.end_s)
        if self._end_follows:
            self._ends_s[_END] = self._ends_s[_ONSET]
        self._show()

    def _show(self) -> None:
        self._viewport.follow(self._ends_s[self._moving], self._viewport.electrode)

    def _turn(self, pages: int) -> None:
        before_s = self._viewport.start_s
        self._viewport.scroll(pages)
        self._move(self._viewport.start_s - before_s or pages * self._viewport.span_s)

    def _change_ends(self) -> None:
        self._moving, self._end_follows = 1 - self._moving, False
        self._show()

    def _set(self) -> object:
        if self._moving == _ONSET:
            self._change_ends()
            return None
        check_span(self._viewport.recording, self.span)
        return self._done(self.span)

    def _ask_times(self) -> None:
        recording = self._viewport.recording

        def take(text: str) -> None:
            parts = re.split(r"\s*(?:\bto\b|[-–])\s*|(?<=\d)\s+(?=[\d@])", text)
            if len(parts) > 2:
                raise SettingsError("Give one time, or an onset and an end: 8:20 to 8:45.")
            times_s = [parse_place(part, recording, self.span.start_s)[0] for part in parts]
            if len(times_s) == 2:
                check_span(recording, Span(*times_s))
                self._ends_s, self._moving, self._end_follows = times_s, _END, False
                self._screen.act(self._show)
            else:
                self._screen.act(lambda: self._move_to(times_s[0]))

        help_text = (
            "One time for the end in hand, or both: 8:20 to 8:45. By the clock: @14:13:37 to @14:14:02."
        )
        self._screen.app.push_screen(Prompt(self._title, help_text, take))
