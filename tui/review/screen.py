"""The review screen: what each key and click does."""

import bisect
from collections.abc import Callable
from functools import cached_property
from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Offset, Size

from engine.errors import SettingsError
from engine.review.decisions import Choice
from engine.review.store import AGE_RANGE
from engine.text import clock, plain
from engine.traces.filtering import Filters
from engine.wording.labels import time_of_day
from tui.event_list import sidebar
from tui.evidence.full import full_evidence
from tui.gallery.screen import GalleryScreen
from tui.gallery.sorting import Sorting
from tui.keys import KEYS
from tui.review import notices
from tui.review.acting import outcome_of
from tui.review.look_alikes import LookAlikeTour
from tui.review.panes import ReviewPanes
from tui.review.times import parse_place
from tui.traces.filters import FiltersDialog
from tui.traces.page import place_at
from tui.traces.viewport import View
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Choose, Prompt, Question, TextDialog

_MOST_ANNOTATIONS_LISTED = 1000


class ReviewScreen(ReviewPanes):
    BINDINGS: ClassVar[list[BindingType]] = [Binding(key.keys, key.action) for key in KEYS if key.keys]

    def act(self, action: Callable[[], object]) -> None:
        """Do something, and show its outcome. What it saves is on the disk before anything is redrawn."""
        if (message := outcome_of(action, self.reading, self)) is not None:
            self.message = message
            self.fold_warnings()
            self.redraw()

    def on_unmount(self) -> None:
        self.reading.store.close()

    def action_step(self, by: int) -> None:
        self.act(lambda: self.reading.step(by))

    def action_step_group(self, by: int) -> None:
        self.act(lambda: self.reading.step_group(by))

    def action_jump_to_undecided(self) -> None:
        self.act(self.reading.jump_to_undecided)

    @cached_property
    def _tour(self) -> LookAlikeTour:
        return LookAlikeTour(self.reading)

    def action_look_alike(self, by: int) -> None:
        self.act(lambda: self._tour.step(by))

    def action_switch_part(self) -> None:
        self.act(self.reading.switch_part)

    def action_decide(self, choice: str) -> None:
        self.act(lambda: self.reading.decide(Choice(choice)))

    def action_decide_group(self, choice: str) -> None:
        self.act(lambda: self.reading.decide_group(Choice(choice)))

    def action_undo(self) -> None:
        self.act(self.reading.undo)

    def action_cursor(self) -> None:
        self.act(self.reading.toggle_cursor)

    def action_add(self) -> None:
        self.act(self.reading.add)

    def action_learn(self) -> None:
        self.act(self.reading.learn)

    def action_forget(self) -> None:
        self.act(self.reading.forget)

    def action_sensitivity(self, by: int) -> None:
        self.act(lambda: self.reading.step_sensitivity(by))

    def action_view(self, name: str) -> None:
        self.act(lambda: self.reading.toggle_view(View[name]))

    def action_gallery(self) -> None:
        def show() -> None:
            sorting = Sorting(self.reading)
            self.app.push_screen(GalleryScreen(sorting, self.redraw, ascii_only=self._ascii_only))

        self.act(show)

    def action_pictures(self) -> None:
        self.act(self.picture_app.switch_pictures)

    def action_montage(self) -> None:
        self.act(self.reading.viewport.step_montage)

    def action_gain(self, by: int) -> None:
        self.act(lambda: self.reading.viewport.step_gain(by))

    def action_span(self, by: int) -> None:
        self.act(lambda: self.reading.viewport.step_span(by))

    def action_ecg(self) -> None:
        self.act(self.reading.viewport.toggle_ecg)

    def action_reset_view(self) -> None:
        self.act(self.reading.viewport.reset)

    def action_sideways(self, by: int) -> None:
        reading, cursor = self.reading, self.reading.cursor
        pages = by * (0.1 if reading.viewport.view is View.PAGE else 0.25)
        self.act(lambda: reading.move_cursor(cursor, waves=by) if cursor else reading.scroll(pages))

    def action_upright(self, by: int) -> None:
        reading, cursor = self.reading, self.reading.cursor
        self.act(lambda: reading.move_cursor(cursor, electrodes=by) if cursor else reading.step(by))

    def action_turn_page(self, by: int) -> None:
        self.act(lambda: self.reading.scroll(by))

    def action_back(self) -> None:
        self.act(lambda: self.reading.select(self.reading.queue.at))

    def action_go_to(self) -> None:
        def go(text: str) -> None:
            place = parse_place(text, self.reading.recording, self.reading.viewport.anchor_s)
            self.act(lambda: self.reading.go_to(*place))

        help_text = (
            "From the start: 8:28.4 or 508.4. By the clock: @14:13:37. An electrode may follow: 8:28.4 F8."
        )
        self.app.push_screen(Prompt("Go to a time", help_text, go))

    def action_note(self) -> None:
        def ask() -> None:
            event, decision = self.reading.wave_in_sight(), self.reading.decision

            def save(text: str) -> None:
                outcome = self.reading.note(event, text)
                self.act(lambda: outcome)

            help_text = "It is kept with the decision, and printed in the report."
            self.app.push_screen(
                Prompt(f"Note on {clock(event.time_s)}", help_text, save, decision.note if decision else "")
            )

        self.act(ask)

    def action_age(self) -> None:
        def save(text: str) -> None:
            if text and not (text.isascii() and text.isdigit() and len(text) <= 3):
                raise SettingsError(AGE_RANGE)
            self.reading.store.set_age(int(text) if text else None)
            self.act(lambda: "Age saved.")

        help_text = "Whole years at the recording, for BEMS. Leave it empty to use the file's."
        entered = self.reading.review.age_years
        self.app.push_screen(
            Prompt("Patient's age", help_text, save, "" if entered is None else str(entered), select=True)
        )

    def action_filters(self) -> None:
        def apply(filters: Filters) -> None:
            self.reading.viewport.filters = filters
            self.redraw()

        self.app.push_screen(FiltersDialog(self.reading.viewport.filters, apply))

    def action_annotations(self) -> None:
        def choose() -> None:
            reading, notes = self.reading, self.reading.annotations
            if not notes:
                raise Declined("This file holds no annotations.")
            here = min(
                bisect.bisect_left(notes, reading.viewport.start_s, key=lambda n: n.time_s), len(notes) - 1
            )
            first = max(here - _MOST_ANNOTATIONS_LISTED // 2, 0)
            near = notes[first : first + _MOST_ANNOTATIONS_LISTED]
            title = "Annotations" + (
                f": the nearest {len(near):,} of {len(notes):,}" if len(near) < len(notes) else ""
            )
            rows = [
                f"{clock(n.time_s)}  {time_of_day(reading.recording, n.time_s) or ''}  {plain(n.text[:300])}"
                for n in near
            ]
            self.app.push_screen(
                Choose(title, rows, lambda at: self.act(lambda: reading.go_to(near[at].time_s)), here - first)
            )

        self.act(choose)

    def action_evidence(self) -> None:
        reading = self.reading
        if event := reading.subject:
            title = f"Evidence on {clock(event.time_s)}"
            self.app.push_screen(
                TextDialog(
                    title, lambda width: full_evidence(event, reading.decision, reading.age_years, width)
                )
            )

    def action_study(self) -> None:
        self.app.push_screen(TextDialog("Study", lambda width: notices.study_lines(self.reading, width)))

    def action_erase(self) -> None:
        question = "Erase all that any reader entered on this study? This cannot be undone."
        self.app.push_screen(Question("Erase", question, lambda: self.act(self.reading.erase)))

    def action_export(self) -> None:
        from tui.export.dialog import ExportDialog

        def closed(written: bool) -> None:
            self.reporting, self.reported = False, self.reported or written
            self.redraw()

        def begin() -> None:
            self.reporting = True
            self.app.push_screen(ExportDialog(self.reading.screening, self.reading.store, closed))

        self.act(begin)

    def on_click(self, click: events.Click) -> None:
        handlers = {"list": self._select_row, "traces": self._point_at_wave, "timeline": self._go_to_column}
        handlers["trend"] = lambda at, size: self.trend.turn_to(at.x)
        pane, _ = self.get_widget_at(*click.screen_offset)
        if handle := handlers.get(pane.id or ""):
            region = pane.content_region
            self.act(lambda: handle(click.screen_offset - region.offset, region.size))

    def _select_row(self, at: Offset, size: Size) -> None:
        queue = self.reading.queue
        row = sidebar.visible_rows(queue, size.height)[at.y : at.y + 1]
        if row and (number := row[0].group_number) is not None:
            self.reading.select(queue.starts[number] if row[0].place is None else row[0].place)

    def _point_at_wave(self, at: Offset, size: Size) -> None:
        if self.reading.viewport.view is not View.OVERLAY and at.y > 0:
            # The caption takes the pane's first row.
            page = self.reading.viewport.page(size.width, size.height - 1)
            time_s, trace = place_at(page, size.width, size.height - 1, at.x, at.y - 1)
            self.reading.place_cursor(time_s, trace.electrode)

    def _go_to_column(self, at: Offset, size: Size) -> None:
        if self.timeline:
            start_s, stop_s = self.timeline.span_at(at.x)
            if places := self.reading.queue.between(start_s, stop_s):
                self.reading.select(places[0])
            else:
                self.reading.go_to((start_s + stop_s) / 2)
