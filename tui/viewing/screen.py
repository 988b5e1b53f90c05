"""What the screens that show a page of traces share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from textual.geometry import Offset, Size
from textual.message import Message

from engine.errors import RecordingError, StudyChanged
from engine.events import Event
from engine.text import plain
from tui.graphics.app import PictureScreen
from tui.graphics.pane import Illustrated
from tui.traces.medium import Medium
from tui.traces.page import Page, place_at
from tui.traces.viewport import View, Viewport
from tui.viewing.mode import Mode
from tui.widgets.dialogs import Problem
from tui.widgets.keys import Key
from tui.widgets.text import Line, wrapped


@dataclass
class Changed(Message):
    """The file on show has been rewritten, which ends its review."""

    reason: str


class ViewingScreen(PictureScreen):
    def __init__(self, viewport: Viewport, *, ascii_only: bool, classes: str = "") -> None:
        super().__init__(classes=classes)
        self.viewport, self.ascii_only = viewport, ascii_only
        self.mode: Mode | None = None

    @property
    def subject(self) -> Event | None:
        """The wave in hand."""
        return None

    @property
    def keys(self) -> Sequence[Key[Any]]:
        return (*self.mode.keys, *self.KEYS) if self.mode else self.KEYS

    def act(self, action: Callable[[], object]) -> None:
        def guarded() -> object:
            try:
                return action()
            except StudyChanged:
                raise
            except RecordingError as error:
                return self.app.push_screen(Problem("The study cannot be read", error))

        try:
            super().act(guarded)
        except StudyChanged as error:
            self.post_message(Changed(str(error)))

    def redraw(self) -> None:
        if self.mode and self.mode.is_over:
            self.mode = None
        super().redraw()

    def turn(self, pages: float) -> None:
        self.viewport.scroll(pages)

    def go_to(self, time_s: float, electrode: str | None = None) -> None:
        self.viewport.centre_on(time_s, electrode or self.viewport.electrode, None)

    def point_at(self, time_s: float, electrode: str) -> None:
        """Take a click on the traces."""

    def click_traces(self, at: Offset, size: Size) -> None:
        if self.viewport.view is not View.OVERLAY and at.y > 0:
            # The caption takes the pane's first row.
            page = self.viewport.page(size.width, size.height - 1)
            time_s, trace = place_at(page, size.width, size.height - 1, at.x, at.y - 1)
            if not (self.mode and self.mode.point_at(time_s, page.shown.index(trace))):
                self.point_at(time_s, trace.electrode)

    def medium(self, width: int, height: int) -> Medium:
        """The room under a pane's first row."""
        return Medium(width, max(height - 1, 2), self.picture_app.paper, self.ascii_only)

    def traces(self, width: int, height: int, dress: Callable[[Page], tuple[Line, Page]]) -> Illustrated:
        """`dress` gives the page its caption and its marks."""
        medium = self.medium(width, height)
        try:
            caption, page = dress(self.viewport.page(width, medium.height))
            return medium.page(caption, self.mode.marked(page) if self.mode else page)
        except RecordingError as error:
            return wrapped(plain(f"The traces cannot be read. {error}"), width), None
