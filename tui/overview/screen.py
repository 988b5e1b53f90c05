"""The whole study's screen: its cursor, its zoom, and the way from there to the traces."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from textual import events
from textual.app import ComposeResult

from engine.events import Event
from engine.review.findings import reviewed_findings
from engine.text import clock, plain
from engine.wording.labels import time_of_day
from engine.wording.terms import length, percent
from reports.drawing.overview import Columns, Overview
from tui.facts import study_names, title_line
from tui.graphics.pane import Illustrated, PicturePane
from tui.overview.chart import LABEL_COLUMNS, Chart
from tui.reading.reading import Reading
from tui.reading.screen import ReadingScreen
from tui.traces.viewport import View
from tui.viewing.keys import GOING
from tui.widgets.declined import Declined
from tui.widgets.keys import HELP, NEXT_STUDY, QUIT, Key
from tui.widgets.pane import Pane
from tui.widgets.text import Ink, Line, first_that_fits, hint_line

_HINTS = [
    ("←→", "cursor"), ("Enter", "traces"), ("+-", "zoom"), ("n", "next seizure"), ("g", "go to"),
    ("A", "annotations"),
]  # fmt: skip
_ZOOM, _SHORTEST_SPAN_S = 3, 120.0
_STRIPS = 10
"""So that a step of the cursor sends one or two. xterm keeps only 16 pictures."""
_Key = Key["OverviewScreen"]


class OverviewScreen(ReadingScreen):
    KEYS = (
        _Key("enter space", "The traces at the cursor", lambda s: s._to_traces()),
        _Key("left", "", lambda s: s._move(-1)),
        _Key("right", "", lambda s: s._move(1)),
        _Key("pageup shift+left", "Ten columns back", lambda s: s._move(-10)),
        _Key("pagedown shift+right", "Ten columns on", lambda s: s._move(10)),
        _Key("home", "", lambda s: s.go_to(0.0)),
        _Key("end", "", lambda s: s.go_to(s.reading.recording.end_s)),
        _Key("+ = <", "Zoom in", lambda s: s._zoom(1 / _ZOOM)),
        _Key("- >", "Zoom out", lambda s: s._zoom(_ZOOM)),
        _Key("0", "All of the study", lambda s: s._zoom(np.inf)),
        _Key("n", "Next possible seizure", lambda s: s._step_seizure(1)),
        _Key("p", "Previous possible seizure", lambda s: s._step_seizure(-1)),
        *GOING,
        _Key("v", "Pictures or text", lambda s: s.picture_app.switch_pictures()),
        _Key("escape T", "Back to the review", lambda s: s._close()),
        NEXT_STUDY,
        HELP,
        QUIT,
    )

    def __init__(self, reading: Reading, closed: Callable[[], object], *, ascii_only: bool) -> None:
        super().__init__(reading, ascii_only=ascii_only)
        screening, self._left = reading.screening, closed
        if screening.trends is None:
            raise Declined("This screening holds no trends.")
        self._overview = Overview(screening, screening.trends, reviewed_findings(screening, reading.review))
        self._columns_of = lru_cache(4)(partial(Columns, self._overview))
        self._start_s, self._span_s, self._count = 0.0, self._overview.end_s, 80 - LABEL_COLUMNS
        self._cursor_s = min(max(reading.viewport.anchor_s, 0.0), self._overview.end_s)

    def compose(self) -> ComposeResult:
        yield Pane(self._title, id="title")
        yield PicturePane(self._chart, id="traces")
        yield Pane(self._readout, id="notice")
        yield Pane(
            lambda width, height: [hint_line(_HINTS, [("Esc", "back"), ("?", "help")], width)], id="footer"
        )

    @property
    def _columns(self) -> Columns:
        return self._columns_of(self._start_s, self._start_s + self._span_s, self._count)

    @property
    def _under_cursor_s(self) -> tuple[float, float]:
        first_s, last_s = self._columns.edges_s[self._columns.at(self._cursor_s) :][:2].tolist()
        return first_s, last_s

    def go_to(self, time_s: float, electrode: str | None = None) -> None:
        self._cursor_s = min(max(time_s, 0.0), self._overview.end_s - 0.01)
        if not 0 <= self._cursor_s - self._start_s < self._span_s:
            self._zoom(1)

    def _move(self, by: int) -> None:
        self.go_to(sum(self._under_cursor_s) / 2 + by * self._columns.step_s)

    def _zoom(self, times: float) -> None:
        """Around the cursor, and no finer than the trends are."""
        end_s, shortest_s = (
            self._overview.end_s,
            max(self._overview.trends.epoch_s * self._count, _SHORTEST_SPAN_S),
        )
        self._span_s = min(max(self._span_s * times, shortest_s), end_s)
        self._start_s = min(max(self._cursor_s - self._span_s / 2, 0.0), end_s - self._span_s)

    def _step_seizure(self, by: int) -> None:
        onsets_s = [event.time_s for event in self._overview.seizures[::by]]
        if (onset_s := next((t for t in onsets_s if (t - self._cursor_s) * by > 0), None)) is None:
            raise Declined(f"No {'later' if by > 0 else 'earlier'} possible seizure was flagged.")
        self.go_to(onset_s)

    def _seizure_at_cursor(self) -> Event | None:
        first_s, last_s = self._under_cursor_s
        here = (e for e in self._overview.seizures if e.time_s < last_s and e.time_s + e.duration_s > first_s)
        return min(here, key=lambda event: abs(event.time_s - self._cursor_s), default=None)

    def _to_traces(self) -> None:
        """A seizure that begins in the column is taken from its onset, and a gap is passed over."""
        reading, seizure, first_s = self.reading, self._seizure_at_cursor(), self._under_cursor_s[0]
        place = reading.queue.place_of(seizure) if seizure else None
        if place is not None:
            reading.select(place)
        if not (seizure and place is not None and seizure.time_s >= first_s):
            segments = reading.recording.segments
            segment = next((s for s in segments if s.end_s > self._cursor_s), segments[-1])
            reading.viewport.centre_on(max(self._cursor_s, segment.start_s), reading.viewport.electrode, None)
            reading.cursor = None
        reading.viewport.view = View.PAGE
        self._close()

    def _close(self) -> None:
        self.app.pop_screen()
        self._left()

    def on_click(self, click: events.Click) -> None:
        region = self.query_one("#traces").content_region
        if (
            region.contains_point(click.screen_offset)
            and (at := click.screen_x - region.x - LABEL_COLUMNS) >= 0
        ):
            by = at - self._columns.at(self._cursor_s)
            self.act(partial(self._move, by) if by else self._to_traces)

    def _title(self, width: int, height: int) -> list[Line]:
        return [title_line(study_names(self.reading.recording, self.reading.age_years), 2, "Trends", width)]

    def _chart(self, width: int, height: int) -> Illustrated:
        medium, self._count = self.medium(width, height), max(width - LABEL_COLUMNS, 1)
        pixels = self._count * (medium.paper.cell_width if medium.paper else 1)
        fine = self._columns_of(self._start_s, self._start_s + self._span_s, pixels)
        chart = Chart(self._columns, fine, medium.height)
        self.call_later(self.query_one("#notice", Pane).redraw)
        return medium.show(
            self._caption(width),
            partial(chart.draw, self._cursor_s),
            partial(chart.paint, self._cursor_s),
            chart.words(self._cursor_s),
            chart.holes,
            _STRIPS,
        )

    def _caption(self, width: int) -> Line:
        columns, of_day = self._columns, time_of_day(self.reading.recording, self._cursor_s)
        when = clock(self._cursor_s, tenths=False) + (f" ({of_day})" if of_day else "")
        parts = [
            str(columns.states[columns.at(self._cursor_s)] or "not recorded").replace(
                "unknown", "state not known"
            )
        ]
        parts += ["possible seizure"] * (self._seizure_at_cursor() is not None)
        notes, (first_s, last_s) = self.viewport.notes, self._under_cursor_s
        here = notes.in_order[notes.before(first_s) : notes.before(last_s)]
        said = "; ".join(plain(note.text[:80]) for note in here[:8])
        scale = f"{length(columns.step_s)} a column"
        return [
            (when, Ink.STRONG),
            (f" · {' · '.join(parts)} · ", Ink.PLAIN),
            (said or scale, Ink.NOTE if said else Ink.FAINT),
        ]

    def _readout(self, width: int, height: int) -> list[Line]:
        columns = self._columns
        at = columns.at(self._cursor_s)
        aeeg = [
            f"{side} {low:.0f}-{high:.0f}"
            for side, (low, high) in zip("LR", columns.aeeg_uv[..., at], strict=True)
            if np.isfinite(low)
        ]
        parts = [f"aEEG {', '.join(aeeg)} µV"] if aeeg else []
        if np.isfinite(rightward_db := columns.rightward_db[at]):
            parts.append(f"{'R' if rightward_db > 0 else 'L'} higher by {abs(rightward_db):.1f} dB")
        if np.isfinite(share := columns.suppressed_share[at]):
            parts.append(f"{percent(round(share, 2))} suppressed")
        if np.isfinite(per_min := columns.discharges_per_min[at]):
            parts.append(f"{per_min:.1f} flagged discharges a minute")
        full = " · ".join(parts)
        brief = full.replace(" flagged discharges a minute", " flags/min").replace("higher by ", "+")
        return [self.message or [(first_that_fits((full, brief), width), Ink.PLAIN)]]
