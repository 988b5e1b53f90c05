"""What the screens on a reading share: an action sees what others stored, and a fault opens a dialog."""

import math
from collections.abc import Callable

from textual import events

from engine.errors import SettingsError, StoreError
from engine.events import Event
from tui.reading.reading import Reading
from tui.viewing.screen import ViewingScreen
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Problem


class ReadingScreen(ViewingScreen):
    def __init__(self, reading: Reading, *, ascii_only: bool, classes: str = "") -> None:
        super().__init__(reading.viewport, ascii_only=ascii_only, classes=classes)
        self.reading = reading

    @property
    def subject(self) -> Event | None:
        return self.reading.subject

    def on_key(self, pressed: events.Key) -> None:
        self.reading.shown.key_at_s = pressed.time
        self.call_next(setattr, self.reading.shown, "key_at_s", math.inf)

    def act(self, action: Callable[[], object]) -> None:
        def guarded() -> object:
            try:
                self.reading.catch_up()
                return action()
            except SettingsError as error:
                raise Declined(str(error)) from None
            except StoreError as error:
                return self.app.push_screen(Problem("The store of decisions", error))

        super().act(guarded)

    def turn(self, pages: float) -> None:
        self.reading.scroll(pages)

    def go_to(self, time_s: float, electrode: str | None = None) -> None:
        self.reading.go_to(time_s, electrode)

    def point_at(self, time_s: float, electrode: str) -> None:
        self.reading.place_cursor(time_s, electrode)
