"""A task of several keys on a screen of traces, such as measuring with the ruler."""

from collections.abc import Sequence
from typing import Any

from tui.traces.page import Page
from tui.widgets.keys import Key
from tui.widgets.text import Hints, Line


class Mode:
    """Set as the screen's `mode`, and ended by setting None. Keys that it does not take work as ever."""

    keys: Sequence[Key[Any]] = ()
    hints: Hints
    """For the footer."""

    @property
    def is_over(self) -> bool:
        """Whether another key has taken away what it worked on."""
        return False

    def marked(self, page: Page) -> Page:
        return page

    def lines(self, width: int, height: int) -> list[Line]:
        """To show in place of the evidence, if any."""
        return []

    def point_at(self, time_s: float, lane: int) -> bool:
        """Take a click on the traces. False leaves it to the cursor."""
        return False
