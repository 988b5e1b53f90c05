"""The ruler: duration, amplitude and frequency between two points of a trace, as it is drawn."""

from dataclasses import replace

from engine.errors import RecordingError
from engine.events import Kind
from engine.text import clock
from engine.traces.filtering import RATE_HZ
from engine.traces.montage import Derivation, derive_uv
from engine.traces.ruler import Measurement, measure
from reports.drawing.points import extent_s, measured_points
from tui.traces.page import Page, RulerMarks
from tui.traces.viewport import View
from tui.viewing.mode import Mode
from tui.viewing.screen import ViewingScreen
from tui.widgets.keys import Key, grouped
from tui.widgets.text import Ink, Line, first_that_fits, wrapped

_LONGEST_READ_S = 60.0
"""Over a longer stretch only the duration is given."""


def start_ruler(screen: ViewingScreen) -> None:
    screen.viewport.leave_overlay()
    screen.mode = Ruler(screen)


class Ruler(Mode):
    """It begins on the wave in hand, from its onset to its end, and lasts until another is taken up."""

    def __init__(self, screen: ViewingScreen) -> None:
        self._screen, self._viewport, self._wave = screen, screen.viewport, screen.subject
        page, wave = self._viewport.last_page(), self._wave
        self._shown = page.shown
        self._trace = next((trace for trace in page.shown if trace.shows(page.electrode)), page.shown[0])
        if points := measured_points(
            wave, derive_uv(page.traces, page.shown), page.shown, page.traces.start_s
        ):
            self._trace = page.shown[points.row]
        middle_s = page.traces.start_s + page.span_s / 2
        self._ends_s, self._moving = [middle_s, middle_s + min(page.span_s / 4, 1.0)], 1
        if wave and self._viewport.holds(wave.time_s):
            whole = wave.kind is Kind.TRANSIENT or self._viewport.holds(extent_s(wave)[1])
            self._ends_s = list(extent_s(wave)) if whole else [wave.time_s, wave.time_s + 1]
        self._ends_s = [self._on_sample(time_s) for time_s in self._ends_s]
        self.hints = [
            ("←→", "next peak"), (", .", "nudge"), ("Tab", "other end"), ("↑↓", "trace"), ("Esc", "done"),
        ]  # fmt: skip
        self.keys = grouped(
            "Ruler",
            Key("left", "To the previous peak", lambda _: self._hop(-1)),
            Key("right", "To the next peak", lambda _: self._hop(1)),
            Key(",", "A little earlier", lambda _: self._nudge(-1)),
            Key(".", "A little later", lambda _: self._nudge(1)),
            Key("tab enter", "Move the other end", lambda _: self._change_ends()),
            Key("up", "The trace above", lambda _: self._change_trace(-1)),
            Key("down", "The trace below", lambda _: self._change_trace(1)),
            Key("pageup", "A page back", lambda _: self._turn(-1)),
            Key("pagedown", "A page on", lambda _: self._turn(1)),
            Key("escape M", "Put the ruler away", lambda s: setattr(s, "mode", None)),
        )

    @property
    def is_over(self) -> bool:
        return self._screen.subject is not self._wave or self._viewport.view is View.OVERLAY

    def marked(self, page: Page) -> Page:
        self._shown = page.shown
        if self._trace not in page.shown:
            self._trace = next((d for d in page.shown if d.shows(self._trace.electrode)), page.shown[0])
        first_s, second_s = self._ends_s
        marks = RulerMarks(page.shown.index(self._trace), (first_s, second_s), self._moving)
        return replace(page, ruler=marks, wave=None, cursor_s=None)

    def lines(self, width: int, height: int) -> list[Line]:
        first_s, last_s = sorted(self._ends_s)
        duration_s, found = last_s - first_s, self._measured(first_s, last_s)
        length = f"{duration_s * 1000:.0f} ms" if duration_s < 1 else f"{duration_s:.2f} s"
        parts = [f"Ruler on {self._trace.label}: {length}"]
        if found:
            parts.append(f"{found.step_uv:.0f} µV A to B, {found.peak_to_peak_uv:.0f} µV peak to peak")
        if found and found.rhythm_hz:
            parts.append(f"{found.rhythm_hz:.1f} Hz over {found.rhythm_hz * duration_s:.0f} waves")
        elif 0 < duration_s <= 2:
            parts.append(f"{1 / duration_s:.1f} Hz as one wave")
        full = " · ".join(parts)
        if height == 1:
            brief = full.removeprefix("Ruler on ").replace("peak to peak", "p-p")
            return [[(first_that_fits((full, brief), width), Ink.STRONG)]]
        where = f"From {clock(first_s)} to {clock(last_s)}, as filtered. Clicks set A, then B."
        return [*wrapped(full, width, Ink.STRONG), *wrapped(where, width, Ink.FAINT)]

    def point_at(self, time_s: float, lane: int) -> bool:
        self._moving = 1 - self._moving
        self._trace = self._shown[lane] if self._moving == 0 else self._trace
        self._ends_s[self._moving] = self._on_sample(time_s)
        return True

    def _measured(self, first_s: float, last_s: float) -> Measurement | None:
        if last_s - first_s > _LONGEST_READ_S:
            return None
        try:
            traces = self._viewport.signals.traces(
                first_s, last_s - first_s + 1 / RATE_HZ, self._viewport.filters
            )
        except RecordingError:
            return None
        return measure(derive_uv(traces, [self._trace])[0])

    def _on_sample(self, time_s: float) -> float:
        return round(min(max(time_s, 0.0), self._viewport.recording.end_s - 1 / RATE_HZ) * RATE_HZ) / RATE_HZ

    def _move_to(self, time_s: float) -> None:
        self._ends_s[self._moving] = self._on_sample(time_s)
        self._viewport.follow(self._ends_s[self._moving], self._viewport.electrode)

    def _hop(self, direction: int) -> None:
        viewport, time_s = self._viewport, self._ends_s[self._moving]
        self._move_to(viewport.signals.next_peak_s(time_s, self._trace, direction, viewport.filters))

    def _nudge(self, direction: int) -> None:
        self._move_to(self._ends_s[self._moving] + direction * max(self._viewport.span_s / 500, 1 / RATE_HZ))

    def _turn(self, pages: int) -> None:
        before_s = self._viewport.start_s
        self._viewport.scroll(pages)
        self._move_to(self._ends_s[self._moving] + self._viewport.start_s - before_s)

    def _change_ends(self) -> None:
        self._moving = 1 - self._moving
        self._move_to(self._ends_s[self._moving])

    def _change_trace(self, by: int) -> None:
        traces: tuple[Derivation, ...] = self._viewport.montage_shown()[1]
        at = traces.index(self._trace) if self._trace in traces else 0
        self._trace = traces[(at + by) % len(traces)]
        if self._trace not in self._shown:
            self._viewport.follow(self._ends_s[self._moving], self._trace.electrode)
