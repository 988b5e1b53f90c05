"""Small dialogs: a page to read, a question, a line to type, a choice from a list."""

from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static

from engine.errors import SecondReadError
from engine.text import plain
from tui.widgets.pane import Pane
from tui.widgets.text import Line, wrapped


class Dialog(ModalScreen[None]):
    """A titled box. It acts through callbacks before it closes, so the next key finds the action done."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close"), Binding("q", "app.quit")]
    HINT = "Esc closes"

    def __init__(self, title: str, *, classes: str = "") -> None:
        super().__init__(classes=classes)
        self._title = title

    def compose(self) -> ComposeResult:
        with Vertical(id="box") as box:
            box.border_title, box.border_subtitle = Content(plain(self._title)), Content(self.HINT)
            yield from self.contents()
            yield Static(id="problem")

    def contents(self) -> ComposeResult:
        raise NotImplementedError

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss()

    def complain(self, problem: object) -> None:
        label = self.query_one("#problem", Static)
        label.update(Content(plain(str(problem))))
        label.display = bool(str(problem))


class TextDialog(Dialog):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter,question_mark,i", "close")]
    HINT = "↑↓ scroll · Esc closes"

    def __init__(self, title: str, lines: Callable[[int], Sequence[Line]], *, classes: str = "") -> None:
        super().__init__(title, classes=classes)
        self._lines = lines

    def contents(self) -> ComposeResult:
        with VerticalScroll():
            yield Pane(lambda width, _: self._lines(width), id="text")


class Problem(TextDialog):
    HINT = "Esc closes"

    def __init__(self, title: str, message: object) -> None:
        super().__init__(title, lambda width: wrapped(plain(str(message)), width), classes="-problem")


class Question(Dialog):
    """Only y agrees, so that a second Enter never does."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("y,Y", "agree"), Binding("n,N,enter", "close")]
    HINT = "y yes · n no"

    def __init__(self, title: str, question: str, agreed: Callable[[], object]) -> None:
        super().__init__(title, classes="-problem")
        self._question, self._agreed = question, agreed

    def contents(self) -> ComposeResult:
        yield Static(Content(plain(self._question)))

    def action_agree(self) -> None:
        self.action_close()
        self._agreed()


class Prompt(Dialog):
    """Stays open, with what was typed, while `accept` raises a SecondReadError."""

    HINT = "Enter accepts · Esc cancels"

    def __init__(
        self,
        title: str,
        help_text: str,
        accept: Callable[[str], object],
        value: str = "",
        *,
        select: bool = False,
    ) -> None:
        super().__init__(title)
        self._help_text, self._accept, self._input = help_text, accept, line_input(value, select=select)

    def contents(self) -> ComposeResult:
        yield Static(Content(self._help_text), classes="hint")
        yield self._input

    def on_input_submitted(self, event: Input.Submitted) -> None:
        try:
            self._accept(plain(event.value).strip())
        except SecondReadError as error:
            self.complain(error)
        else:
            self.action_close()


class Choose(Dialog):
    HINT = "Enter chooses · Esc cancels"

    def __init__(
        self, title: str, options: Sequence[str], chosen: Callable[[int], object], first: int = 0
    ) -> None:
        super().__init__(title)
        self._options, self._chosen, self._first = options, chosen, first

    def contents(self) -> ComposeResult:
        options = OptionList(*(Content(plain(text)) for text in self._options), compact=True)
        options.highlighted = self._first
        yield options

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._chosen(event.option_index)
        self.action_close()


class Item(NamedTuple):
    key: str
    title: str
    do: Callable[[], object]


class Menu(Choose):
    """A key for each item. It closes before it acts, so that an item can open the next dialog."""

    HINT = "A key or Enter chooses · Esc cancels"

    def __init__(
        self, title: str, items: Sequence[Item], act: Callable[[Callable[[], object]], object]
    ) -> None:
        super().__init__(title, [f"{item.key}  {item.title}" for item in items], self._choose)
        self.add_class("-low")
        self._items, self._act = items, act

    def on_key(self, pressed: events.Key) -> None:
        for at, item in enumerate(self._items):
            if item.key == pressed.character:
                pressed.stop()
                self._choose(at)

    def _choose(self, at: int) -> None:
        self.action_close()
        self._act(self._items[at].do)


class _LineInput(Input):
    def on_paste(self, event: events.Paste) -> None:
        """Textual's own handler, which comes next, keeps only the first line."""
        event.text = " ".join(filter(str.strip, event.text.splitlines()))


def line_input(value: str, *, id: str | None = None, select: bool = False) -> Input:
    return _LineInput(plain(value), id=id, compact=True, select_on_focus=select)
