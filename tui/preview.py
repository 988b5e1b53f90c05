"""A study's traces and notes, to page through while it is screened. Nothing can be decided here."""

from collections.abc import Callable
from dataclasses import replace

from textual import events
from textual.app import ComposeResult

from engine.recording.model import Recording
from tui.facts import study_names, title_line
from tui.graphics.pane import Illustrated, PicturePane
from tui.traces.viewport import View, Viewport
from tui.viewing.keys import DRAWING, GOING, PAGING
from tui.viewing.screen import ViewingScreen
from tui.widgets.declined import Declined
from tui.widgets.keys import BROWSE, HELP, NEXT_STUDY, QUIT, Key
from tui.widgets.pane import Pane
from tui.widgets.text import Line, hint_line

_HINTS = [
    ("PgDn", "page"), ("A", "annotations"), ("g", "go to"), ("m", "montage"), ("+-", "gain"), ("M", "ruler"),
]  # fmt: skip
_Key = Key["PreviewScreen"]


def _not_yet(screen: "PreviewScreen") -> None:
    raise Declined("Nothing is decided here. Esc goes to the review, once the study is screened.")


class PreviewScreen(ViewingScreen):
    KEYS = (
        _Key("escape enter", "Leave the traces", lambda s: s.app.pop_screen()),
        _Key("left", "", lambda s: s.turn(-0.1)),
        _Key("right", "", lambda s: s.turn(0.1)),
        _Key("y w x s Y W X S", "", _not_yet),
        PAGING[0],
        replace(PAGING[1], keys=f"{PAGING[1].keys} space"),
        *GOING,
        *DRAWING,
        NEXT_STUDY,
        BROWSE,
        HELP,
        QUIT,
    )

    def __init__(
        self, recording: Recording, status: Callable[[], Line], earlier: Viewport | None, *, ascii_only: bool
    ) -> None:
        super().__init__(earlier or Viewport(recording, (), ascii_only=ascii_only), ascii_only=ascii_only)
        self.viewport.view, self._status = View.PAGE, status

    def compose(self) -> ComposeResult:
        yield Pane(self._title, id="title")
        yield PicturePane(self._page, id="traces")
        yield Pane(self._notice, id="notice")
        yield Pane(self._footer, id="footer")

    def show_status(self) -> None:
        """The traces are left alone, so that no picture is sent again."""
        for pane in self.query("#notice").results(Pane):
            pane.redraw()

    def on_click(self, click: events.Click) -> None:
        if (region := self.query_one("#traces").content_region).contains_point(click.screen_offset):
            self.act(lambda: self.click_traces(click.screen_offset - region.offset, region.size))

    def _title(self, width: int, height: int) -> list[Line]:
        recording = self.viewport.recording
        return [title_line(study_names(recording, recording.age_years), 1, "Screen", width)]

    def _page(self, width: int, height: int) -> Illustrated:
        return self.traces(width, height, lambda page: (self.viewport.caption(page, None, width), page))

    def _notice(self, width: int, height: int) -> list[Line]:
        return (
            [self.message] if self.message else self.mode.lines(width, 1) if self.mode else [self._status()]
        )

    def _footer(self, width: int, height: int) -> list[Line]:
        if self.mode:
            return [hint_line(self.mode.hints, [("?", "help")], width)]
        return [hint_line(_HINTS, [("Esc", "back"), ("?", "help")], width)]
