"""The review screen: its panes, its keys, and what a click does."""

from textual import events
from textual.geometry import Offset, Size

from tui.event_list import sidebar
from tui.review.actions import KEYS
from tui.review.panes import ReviewPanes


class ReviewScreen(ReviewPanes):
    KEYS = KEYS

    def on_unmount(self) -> None:
        self.reading.store.close()

    def on_click(self, click: events.Click) -> None:
        handlers = {"list": self._select_row, "traces": self.click_traces, "timeline": self._go_to_column}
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

    def _go_to_column(self, at: Offset, size: Size) -> None:
        if self.timeline:
            start_s, stop_s = self.timeline.span_at(at.x)
            if places := self.reading.queue.between(start_s, stop_s):
                self.reading.select(places[0])
            else:
                self.reading.go_to((start_s + stop_s) / 2)
