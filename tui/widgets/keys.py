"""A screen's actions, each stated once: its keys, its help and its place in the palette come from this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

from textual import events
from textual.screen import Screen

from tui.widgets.declined import Declined
from tui.widgets.pane import Pane
from tui.widgets.text import Ink, Line

On = TypeVar("On", contravariant=True)
_SHOWN = {"pageup": "PgUp", "pagedown": "PgDn", "escape": "Esc"}


@dataclass(frozen=True)
class Key(Generic[On]):
    keys: str
    """Characters, or Textual's names for other keys, separated by spaces. Empty for the palette alone."""
    title: str
    """Empty for a key that neither the help nor the palette lists."""
    do: Callable[[On], object]
    """Given the screen. It may return a line for the reader, or raise Declined."""
    group: str = ""
    """Its heading in the help."""

    @property
    def shown(self) -> str:
        first = self.keys.partition(" ")[0]
        return _SHOWN.get(first, first.title() if len(first) > 1 else first)

    def matches(self, pressed: events.Key) -> bool:
        return not {pressed.key, pressed.character}.isdisjoint(self.keys.split())


def grouped(group: str, *keys: Key[On]) -> tuple[Key[On], ...]:
    return tuple(Key(key.keys, key.title, key.do, group) for key in keys)


class KeyedScreen(Screen[None]):
    KEYS: ClassVar[Sequence[Key[Any]]] = ()

    def __init__(self, *, classes: str = "") -> None:
        super().__init__(classes=classes)
        self.message: Line = []
        """The outcome of the last action."""
        self._alert: Callable[[int], str] | None = None

    @property
    def keys(self) -> Sequence[Key[Any]]:
        """Those that apply now. Of two on one key, the earlier is taken."""
        return self.KEYS

    def announce(self, alert: Callable[[int], str]) -> None:
        """Over the footer, until Esc. `alert` words it for a width."""
        if self._alert is None:
            self.mount(Pane(self._alert_lines, id="alert"))
        self._alert = alert
        self.query_one("#alert").display = True
        self.query_one("#alert", Pane).redraw()

    def _alert_lines(self, width: int, height: int) -> list[Line]:
        return [[(self._alert(width).ljust(width), Ink.WARNING)]] if self._alert else []

    def on_key(self, pressed: events.Key) -> None:
        if pressed.key == "escape" and self._alert and (alert := self.query_one("#alert")).display:
            pressed.stop()
            alert.display = False
        elif key := next((key for key in self.keys if key.matches(pressed)), None):
            pressed.stop()
            self.run_key(key)

    def run_key(self, key: Key[Any]) -> None:
        self.act(partial(key.do, self))

    def act(self, action: Callable[[], object]) -> None:
        """Do something, and show its outcome. What it saves is on the disk before anything is redrawn."""
        try:
            outcome = action()
            self.message = [(outcome, Ink.GOOD)] if isinstance(outcome, str) else []
        except Declined as declined:
            self.message = [(str(declined), Ink.STRONG)]
        self.redraw()

    def redraw(self) -> None:
        for pane in self.query(Pane):
            pane.redraw()


HELP: Key[KeyedScreen] = Key("? f1", "Help", lambda s: s.app.call_next(s.app.run_action, "help"))
QUIT: Key[KeyedScreen] = Key("q", "Quit; all is saved", lambda s: s.app.exit())
BROWSE: Key[KeyedScreen] = Key(
    "O", "Open another study", lambda s: s.app.call_next(s.app.run_action, "browse")
)
NEXT_STUDY: Key[KeyedScreen] = Key(
    "J", "Next study that needs a reader", lambda s: s.app.call_next(s.app.run_action, "next_study")
)
