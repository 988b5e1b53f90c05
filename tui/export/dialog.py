"""The Report step: the reader's impression, where to write, consent to replace, and how to fetch the file."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.content import Content
from textual.message import Message
from textual.widgets import Checkbox, Static, TextArea

from engine.errors import ExportError, RecordingError, StoreError
from engine.review.decisions import Review
from engine.review.passages import Section
from engine.text import clock, plain, shortened
from reports.export import FORMATS, OutputExists, export, scp_line
from tui.export.editing import Editing
from tui.export.saving import SavingDialog
from tui.preferences import load_preferences, save_preference
from tui.widgets.dialogs import Dialog, Question, line_input

_TYPING_HINT = "Enter new line · Tab, then Enter writes · Esc cancels"
_QUOTED_CHARACTERS = 200


@dataclass
class Exported(Message):
    """Reaches the app, which repeats the path when it closes."""

    path: Path


def offered_path(stem: str) -> Path:
    """A free name in the working folder, or at home if that cannot be written."""
    folder = Path.home()
    with suppress(OSError):  # the working folder may have been deleted
        folder = Path.cwd() if os.access(".", os.W_OK) else folder
    names = (f"{plain(stem)[:100]}-report{f'-{number}' if number > 1 else ''}.pdf" for number in count(1))
    return next(folder / name for name in names if not os.path.lexists(folder / name))


class Tick(Checkbox):
    """Says its state in words, since the stock box differs only in colour."""

    def render(self) -> Content:
        return Content(f"[{'x' if self.value else ' '}] {self.label}")


class ExportDialog(SavingDialog):
    HINT = "Enter writes · Tab next field · Esc cancels"
    AUTO_FOCUS = "#path"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "write", priority=True)]

    def __init__(self, editing: Editing, closed: Callable[[bool], object]) -> None:
        super().__init__("Export")
        self._editing, self._screening, self._when_closed = editing, editing.screening, closed
        self._path = line_input(self._offer(anonymous=False), id="path", select=True)
        typed, length = (
            editing.typed(Section.IMPRESSION),
            clock(self._screening.recording.duration_s, tenths=False),
        )
        proposed = editing.text.draft[Section.IMPRESSION]
        self._impression = TextArea(
            typed.text if typed else "", compact=True, highlight_cursor_line=False, placeholder=proposed
        )
        self._confirm = Tick(f"It holds for this study, all {length}", compact=True)
        self._confirm.display = bool(typed and typed.unconfirmed)
        self._saved_impression = self._impression.text
        self._anonymize = Tick("Anonymize", compact=True)
        self._letter = Tick("US Letter paper", load_preferences().paper == "letter", compact=True)
        self._writing = False

    def contents(self) -> ComposeResult:
        yield Static(Content(self._standing()), id="standing")
        yield Static(f"File: {', '.join(FORMATS)} (annotations)", classes="hint field")
        yield self._path
        hint = "Your impression, in place of the proposed one; saved as you type"
        if self._confirm.display:
            hint = "Impression on an earlier copy: left out until edited or ticked"
        yield Static(hint, classes="hint field")
        yield self._impression
        yield self._confirm
        with Horizontal(classes="field"):
            yield self._anonymize
            yield self._letter

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        # In the impression, Enter starts a new line.
        return action != "write" or self.focused is not self._impression

    def on_descendant_focus(self) -> None:
        if not self._writing:
            self.query_one("#box").border_subtitle = (
                _TYPING_HINT if self.focused is self._impression else self.HINT
            )

    def on_descendant_blur(self) -> None:
        self.save()

    def on_checkbox_changed(self, event: Checkbox.Changed) -> None:
        """The offered name is the study's, which may be the patient's."""
        if event.checkbox is self._anonymize and self._path.value == self._offer(anonymous=not event.value):
            self._path.value = self._offer(anonymous=event.value)

    def action_close(self) -> None:
        if not self._writing and self.may_close():
            self._when_closed(False)
            super().action_close()

    def action_write(self, force: bool = False) -> None:
        if self._writing:
            return
        if not (name := self._path.value.strip()):
            self.complain("Give the name of a file, such as report.pdf.")
            return
        # The report can still be had when the store cannot be written.
        self.save()
        try:
            self._editing.store.refresh()
        except (StoreError, RecordingError) as error:
            self.complain(error)
            return
        with suppress(StoreError):
            self._editing.keep_own()
        review = self._editing.review
        self._writing = True
        self.query_one("#box").border_subtitle = "Writing…"
        self._write(name, force, self._anonymize.value, "letter" if self._letter.value else "a4", review)

    @work(thread=True)
    def _write(self, name: str, force: bool, anonymize: bool, paper: str, review: Review) -> None:
        try:
            path = export(self._screening, review, name, force=force, anonymize=anonymize, paper=paper)
        except (ExportError, RecordingError) as error:
            self.call_later(self._failed, error)
        else:
            save_preference(paper=paper)
            self.call_later(self._written, path)

    def _failed(self, error: Exception) -> None:
        self._writing = False
        self.query_one("#box").border_subtitle = self.HINT
        if isinstance(error, OutputExists):
            question = f"{error.path} already exists. Replace it?"
            self.app.push_screen(
                Question("Replace the file?", question, lambda: self.action_write(force=True))
            )
        else:
            self.complain(error)

    def _written(self, path: Path) -> None:
        self.app.post_message(Exported(path))
        self.dismiss()
        self.app.push_screen(WrittenDialog(path, self._unseen_versions(), lambda: self._when_closed(True)))

    def store(self) -> None:
        """Only if it was edited or confirmed here, so that an old copy does not overwrite a colleague's."""
        text, typed = self._impression.text, self._editing.typed(Section.IMPRESSION)
        if text != self._saved_impression or (self._confirm.value and typed and typed.unconfirmed):
            self._editing.save(Section.IMPRESSION, text.strip() or None)
            self._saved_impression = text
            self._confirm.value = True
            for label in self.query("#standing").results(Static):
                label.update(Content(self._standing()))

    def _offer(self, *, anonymous: bool) -> str:
        return str(offered_path("eeg" if anonymous else self._screening.recording.path.stem))

    def _standing(self) -> str:
        text = self._editing.text
        return text.status + " E in the review shows the text." * (not text.accepted)

    def _unseen_versions(self) -> list[str]:
        rivals = (rival for section in Section for rival in self._editing.rivals(section))
        return [
            f"{rival.reader} saved another {rival.section} in another terminal, which was not printed: "
            f"“{shortened(rival.text, _QUOTED_CHARACTERS)}” Nothing is lost; E shows it."
            for rival in rivals
        ][:1]


class WrittenDialog(Dialog):
    HINT = "c copies the scp line · Esc closes · q quits"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "close"), Binding("c", "copy")]

    def __init__(self, path: Path, notices: Sequence[str], closed: Callable[[], object]) -> None:
        super().__init__("Saved", classes="-open")
        self._path, self._notices, self._when_closed = path, notices, closed

    def contents(self) -> ComposeResult:
        yield Static(Content(plain(str(self._path))))
        yield Static(
            "To fetch it, run this on your own computer. It is printed again when you quit.",
            classes="hint field",
        )
        yield Static(Content(plain(scp_line(self._path))))
        for notice in self._notices:
            yield Static(Content(plain(notice)), classes="field")

    def action_copy(self) -> None:
        self.app.copy_to_clipboard(scp_line(self._path))
        self.query_one("#box").border_subtitle = "Copied, if your terminal allows it · Esc closes"

    def action_close(self) -> None:
        self._when_closed()
        super().action_close()
