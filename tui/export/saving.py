"""A dialog whose text is saved as it is typed."""

from contextlib import suppress

from textual.timer import Timer

from engine.errors import RecordingError, StoreError
from tui.widgets.dialogs import Dialog

_SAVE_AFTER_S = 1.0


class SavingDialog(Dialog):
    def __init__(self, title: str, *, classes: str = "") -> None:
        super().__init__(title, classes=classes)
        self._due: Timer | None = None

    def store(self) -> None:
        """Raises StoreError or RecordingError."""
        raise NotImplementedError

    def save(self) -> bool:
        self._due = None
        try:
            self.store()
        except (StoreError, RecordingError) as error:
            self.complain(error)
            return False
        return True

    def may_close(self) -> bool:
        """A second Esc leaves even if the text cannot be saved."""
        warned = self.query_one("#problem").display
        return self.save() or warned

    def on_text_area_changed(self) -> None:
        # Further keys do not put it off, or someone who never pauses would lose it all with the link.
        self._due = self._due or self.set_timer(_SAVE_AFTER_S, self.save)

    def on_unmount(self) -> None:
        """Quitting may come before the timer."""
        with suppress(StoreError, RecordingError):
            self.store()
