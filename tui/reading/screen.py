"""What the screens on a reading share: an action sees what others stored, and a fault opens a dialog."""

from collections.abc import Callable
from dataclasses import dataclass

from textual.message import Message

from engine.errors import RecordingError, StoreError, StudyChanged
from tui.graphics.app import PictureScreen
from tui.reading.reading import Reading
from tui.traces.medium import Medium
from tui.widgets.dialogs import Problem


@dataclass
class Changed(Message):
    """The file under review has been rewritten, which ends the review."""

    reason: str


class ReadingScreen(PictureScreen):
    def __init__(self, reading: Reading, *, ascii_only: bool, classes: str = "") -> None:
        super().__init__(classes=classes)
        self.reading, self.ascii_only = reading, ascii_only

    def act(self, action: Callable[[], object]) -> None:
        def guarded() -> object:
            try:
                self.reading.catch_up()
                return action()
            except StoreError as error:
                return self.app.push_screen(Problem("The store of decisions", error))
            except StudyChanged:
                raise
            except RecordingError as error:
                return self.app.push_screen(Problem("The study cannot be read", error))

        try:
            super().act(guarded)
        except StudyChanged as error:
            self.post_message(Changed(str(error)))

    def medium(self, width: int, height: int) -> Medium:
        """The room under a pane's first row."""
        return Medium(width, max(height - 1, 2), self.picture_app.paper, self.ascii_only)
