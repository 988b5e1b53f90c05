"""The dialog that sets the display's filters. The traces behind it follow each key."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from engine.traces.filtering import Filters
from tui.widgets.dialogs import Dialog
from tui.widgets.pane import Pane
from tui.widgets.text import Ink, Line

_ROWS: tuple[tuple[str, str, Sequence[float | bool]], ...] = (
    ("Low cut, Hz", "high_pass_hz", (0.1, 0.3, 0.5, 1.0, 1.6, 3.0, 5.0)),
    ("High cut, Hz", "low_pass_hz", (15.0, 30.0, 35.0, 50.0, 70.0, 100.0)),
    ("Notch 50+60 Hz", "notch", (False, True)),
)


class FiltersDialog(Dialog):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "row(-1)"),
        Binding("down", "row(1)"),
        Binding("left", "value(-1)"),
        Binding("right", "value(1)"),
        Binding("enter,f", "close"),
    ]
    HINT = "↑↓ filter · ←→ value · Enter closes"

    def __init__(self, filters: Filters, changed: Callable[[Filters], object]) -> None:
        super().__init__("Filters of the display; verdicts do not change", classes="-low")
        self._filters, self._changed, self._row = filters, changed, 0

    def contents(self) -> ComposeResult:
        yield Pane(lambda width, height: [self._line(row) for row in range(len(_ROWS))], id="text")

    def action_row(self, by: int) -> None:
        self._row = (self._row + by) % len(_ROWS)
        self.query_one(Pane).redraw()

    def action_value(self, by: int) -> None:
        _, name, values = _ROWS[self._row]
        at = min(max(values.index(getattr(self._filters, name)) + by, 0), len(values) - 1)
        self._filters = replace(self._filters, **{name: values[at]})  # type: ignore[arg-type]
        self.query_one(Pane).redraw()
        self._changed(self._filters)

    def _line(self, row: int) -> Line:
        label, name, values = _ROWS[row]
        line: Line = [
            (f"{'▸' if row == self._row else ' '} {label:<16}", Ink.STRONG if row == self._row else Ink.PLAIN)
        ]
        for value in values:
            word = ("off", "on")[value] if isinstance(value, bool) else f"{value:g}"
            chosen = value == getattr(self._filters, name)
            line.append((f"[{word}]", Ink.SELECTED) if chosen else (f" {word} ", Ink.PLAIN))
        return line
