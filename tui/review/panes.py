"""The review screen's layout, and what each of its panes draws."""

import importlib
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import numpy as np
from textual import work
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.worker import get_current_worker

from engine.arrays import Floats
from engine.errors import RecordingError
from engine.events import Event
from engine.findings.finding import Finding
from engine.text import counted, plain
from engine.traces.filtering import Filters
from engine.wording.background import looked_for_sentence, not_judged_sentences
from engine.wording.labels import NOTHING_FLAGGED
from engine.wording.states import no_sleep_sentence
from engine.wording.terms import capital
from reports.drawing.field import Field, why_no_map
from tui.event_list import sidebar
from tui.event_list.groups import Part
from tui.event_list.timeline import Timeline
from tui.evidence.own import evidence_with_own
from tui.facts import study_names, title_line, warning_lines
from tui.graphics.pane import Illustrated, PicturePane
from tui.reading.look_alikes import LookAlikeTour
from tui.reading.reading import Reading
from tui.reading.screen import ReadingScreen
from tui.review import marks, notices
from tui.review.trend_pane import TrendPane
from tui.traces.medium import Medium
from tui.traces.overlay import fitted_overlay
from tui.traces.page import Page
from tui.traces.viewport import View
from tui.widgets.keys import Key
from tui.widgets.pane import Pane
from tui.widgets.text import Ink, Line, first_that_fits, hint_line, wrapped

_MOST_OVERLAID = 16
_MOST_WARNING_ROWS = 4


class ReviewPanes(ReadingScreen):
    HORIZONTAL_BREAKPOINTS = [(0, "-tiny"), (64, "-narrow"), (110, "-wide"), (150, "-widest")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-flat"), (20, "-short"), (34, "-tall"), (46, "-tallest")]  # noqa: RUF012

    def __init__(self, reading: Reading, *, ascii_only: bool) -> None:
        super().__init__(reading, ascii_only=ascii_only, classes="review")
        self.tour = LookAlikeTour(reading)
        self.reporting = self.reported = False
        self.timeline: Timeline | None = None
        self._timeline_of: object = None
        self._can_chart = False
        self._overlays: dict[object, Floats] = {}
        self._overlay_wanted: object = None
        self._drawn_overlay = lru_cache(4)(self._draw_overlay)
        self._in_sight: Event | None = None
        self.trend = TrendPane(self)

    def compose(self) -> ComposeResult:
        yield Pane(self._title, id="title")
        yield Pane(self._notice, id="notice")
        with Horizontal(id="body"):
            with Vertical(id="side"):
                yield Pane(self._list, id="list")
                yield PicturePane(self._overlay, id="overlay")
                yield PicturePane(self._head_map, id="head")
            with Vertical(id="main"):
                yield PicturePane(self._traces, id="traces")
                yield self.trend
                yield Pane(self._evidence, id="evidence")
        yield Pane(self._timeline, id="timeline")
        yield Pane(self._footer, id="footer")

    def on_mount(self) -> None:
        if self.reading.review.count:
            self.message = [(notices.resumed(self.reading), Ink.GOOD)]
        elif opening := notices.opening(self.reading):
            self.message = [(opening, Ink.NOTE)]
        # Warnings stand in full until the first key, over the message or what the product does not do.
        rows = len(warning_lines(self.reading.warnings, self.app.size.width))
        self.query_one("#notice").styles.min_height = min(rows, _MOST_WARNING_ROWS) + 1
        self.set_class(bool(rows), "-warns")
        self._lay_out()
        self.call_after_refresh(self._load_plotext)

    def act(self, action: Callable[[], object]) -> None:
        self._fold_warnings()
        super().act(action)

    def redraw(self) -> None:
        self._lay_out()
        super().redraw()

    def _lay_out(self) -> None:
        self.set_class(self.reading.viewport.view is View.PAGE, "-page")
        self.set_class(bool(self.message) and self.has_class("-page"), "-says")
        self.set_class(self.trend.seizure is not None, "-seizure")

    def frame_sent(self) -> None:
        if self._in_sight:
            self.reading.shown.add([self._in_sight])

    def _fold_warnings(self) -> None:
        # Setting a style, even to what it is, lays the whole screen out again.
        if (styles := self.query_one("#notice").styles).has_rule("min_height"):
            styles.min_height = None
            self.remove_class("-warns")

    def _title(self, width: int, height: int) -> list[Line]:
        names = study_names(self.reading.named_recording, self.reading.age_years)
        step, here = (3, "Report") if self.reporting else (2, notices.position(self.reading))
        queue = self.reading.queue
        done = {
            "Review": self.reporting and not queue.undecided(queue.places(Part.FLAGGED)),
            "Report": self.reported,
        }
        return [title_line(names, step, here, width, [name for name in done if done[name]])]

    def _notice(self, width: int, height: int) -> list[Line]:
        if not self.message:
            return notices.standing_notice(self.reading, width, height)
        above = notices.standing_notice(self.reading, width, height - 1)[: height - 1] if height > 1 else []
        return [*above, self.message]

    def _list(self, width: int, height: int) -> list[Line]:
        queue, subject = self.reading.queue, self.reading.subject
        in_hand = not self.reading.cursor or (subject is not None and queue.at in queue.places_of(subject))
        rows = sidebar.visible_rows(queue, height)
        return [sidebar.row_line(row, queue, self.reading.review, width, in_hand=in_hand) for row in rows]

    def _head_map(self, width: int, height: int) -> Illustrated:
        subject = self.reading.subject
        if not subject or not (field := Field.of(subject)).voltages_uv:
            return [], None
        heading = _rule(capital(field.sizes_of or "field"), width)
        if why_not := why_no_map(self.reading.recording, field):
            return [heading, *wrapped(why_not, width, Ink.FAINT)], None
        return self.medium(width, height).head_map(heading, field)

    def _traces(self, width: int, height: int) -> Illustrated:
        reading, self._in_sight = self.reading, None

        def dress(page: Page) -> tuple[Line, Page]:
            if reading.subject and reading.viewport.holds(reading.subject.time_s):
                self._in_sight = reading.subject
            return marks.caption(reading, page, width), marks.marked_page(reading, page)

        if reading.viewport.view is View.OVERLAY:
            return self._overlay(width, height, with_own=True)
        return self.traces(width, height, dress)

    def _evidence(self, width: int, height: int) -> list[Line]:
        reading = self.reading
        if self.mode and (lines := self.mode.lines(width, height)):
            return lines
        if subject := reading.subject:
            above = notices.opinion_lines(reading, subject, width) if height > 3 else []
            own = evidence_with_own(subject, reading.review, reading.age_years, width, height - len(above))
            return [*above, *own]
        if reading.cursor:
            return wrapped(plain(reading.cursor.why_not), width, most=height)
        if reading.screening.flagged:
            return wrapped("All that was flagged is uncertain. ] lists it.", width, Ink.STRONG, most=height)
        mimics = counted(len(reading.screening.events), "mimic")
        offer = f"z shows the closest calls, d what was dismissed ({mimics}), Space the full page."
        no_sleep = no_sleep_sentence(reading.screening, quiet=True)
        assessment = reading.screening.at_age(reading.review.age_years).assessment
        told = [*not_judged_sentences(assessment), no_sleep, looked_for_sentence(assessment, ())]
        offered = wrapped(offer, width)
        quiet = wrapped(" ".join(filter(None, told)), width, most=max(height - 1 - len(offered), 1))
        return [*wrapped(NOTHING_FLAGGED, width, Ink.STRONG), *quiet, *offered]

    def _footer(self, width: int, height: int) -> list[Line]:
        hints, always = notices.footer_hints(self.reading)
        return [hint_line(self.mode.hints if self.mode else hints, always, width)]

    def _timeline(self, width: int, height: int) -> list[Line]:
        reading, queue = self.reading, self.reading.queue
        if not self._can_chart:
            return []
        # With one row, it shows the part of the list that the reader is in.
        first = queue.part if height == 1 else Part.FLAGGED
        if self.timeline is None or self._timeline_of != (queue, first, width, height):
            times_s = queue.times_s(first), queue.times_s(Part.MIMICS)
            self.timeline = Timeline(
                reading.screening, *times_s, queue.seizures(), width, height, self.ascii_only
            )
            self._timeline_of = (queue, first, width, height)
        return self.timeline.drawn(reading.viewport.anchor_s).inked_lines()

    @work(thread=True)
    def _load_plotext(self) -> None:
        """Its import is slow, so the traces are shown first."""
        importlib.import_module("plotext")
        self._can_chart = True
        self.call_later(self.redraw)

    def _overlay(self, width: int, height: int, with_own: bool = False) -> Illustrated:
        group, filters = self.reading.queue.group, self.reading.viewport.filters
        if group is None or (cluster := group.finding) is None:
            return wrapped("No cluster is selected. o goes back.", width) if with_own else [], None
        if cluster.kind.of_background:
            return wrapped("The background has no average. o goes back.", width) if with_own else [], None
        key, total = _overlay_key(cluster, filters), len(cluster.events)
        count = f"{total:,}" if total <= _MOST_OVERLAID else f"{_MOST_OVERLAID} of {total:,}"
        trace = f"{cluster.channel}-Av"
        titles = [f"Average of {count}, {cluster.channel}" if total > 1 else f"This wave, {trace}"]
        if with_own and total > 1:
            titles[:0] = (
                f"Average (bold) of {count} (faint), and this one · {trace} · negative up",
                f"Average of {count}, and this one · {trace} · neg up",
            )
        heading = _rule(first_that_fits(titles, width - 3), width)
        if key not in self._overlays:
            if key != self._overlay_wanted:
                self._overlay_wanted = key
                self.call_after_refresh(self._read_overlay, cluster, filters)
            return [heading], None
        own = self.reading.queue.current if with_own else None
        lines, picture = self._drawn_overlay(key, cluster.channel, filters, own, self.medium(width, height))
        return [heading, *lines[1:]], picture

    def _draw_overlay(
        self, key: object, channel: str, filters: Filters, own: Event | None, medium: Medium
    ) -> Illustrated:
        own_uv = None
        with suppress(RecordingError):
            own_uv = self.reading.viewport.signals.aligned(own, channel, filters) if own else None
        overlay = fitted_overlay(self._overlays[key], own_uv, medium.height)
        return medium.overlay([], overlay) if overlay else ([], None)

    @work(thread=True, exclusive=True, group="overlay")
    def _read_overlay(self, cluster: Finding, filters: Filters) -> None:
        """Members lie all over the file, so they are read while the reader looks at the first."""
        step = max(len(cluster.events) / _MOST_OVERLAID, 1)
        rows_uv = []
        # A sample from the strongest to the weakest, since one key may decide them all.
        for event in (cluster.events[int(n * step)] for n in range(min(len(cluster.events), _MOST_OVERLAID))):
            if get_current_worker().is_cancelled:
                return
            with suppress(RecordingError):
                rows_uv.append(self.reading.viewport.signals.aligned(event, cluster.channel, filters))
        self._overlays[_overlay_key(cluster, filters)] = np.array(rows_uv)
        self.call_later(self.redraw)


ReviewKey = Key[ReviewPanes]


def _overlay_key(cluster: Finding, filters: Filters) -> object:
    """The reader's corrections can part a cluster, or add to it."""
    return cluster.number, cluster.channel, len(cluster.events), cluster.events[0].time_s, filters


def _rule(title: str, width: int) -> Line:
    return [(f"─ {title} {'─' * width}"[:width], Ink.FAINT)]
