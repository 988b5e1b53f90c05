"""The Report step: the reader's impression, where to write, consent to replace, and how to fetch the file."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.content import Content
from textual.message import Message
from textual.timer import Timer
from textual.widgets import Checkbox, Static, TextArea

from engine.errors import ExportError, RecordingError, StoreError
from engine.review.decisions import Review
from engine.review.passages import Passage, Section
from engine.review.store import ReviewStore
from engine.screening.result import Screening
from engine.text import clock, counted, plain
from engine.wording.labels import NOTHING_FLAGGED
from reports.export import FORMATS, OutputExists, export, scp_line
from tui.preferences import load_preferences, save_preference
from tui.widgets.dialogs import Dialog, Question, line_input

_SAVE_AFTER_S = 1.0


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


class ExportDialog(Dialog):
    HINT = "Enter writes · Tab next field · Esc cancels"
    AUTO_FOCUS = "#path"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "write", priority=True)]

    def __init__(self, screening: Screening, store: ReviewStore, closed: Callable[[bool], object]) -> None:
        super().__init__("Report")
        self._screening, self._store, self._when_closed = screening, store, closed
        self._path = line_input(self._offer(anonymous=False), id="path", select=True)
        review, length = store.review, clock(screening.recording.duration_s, tenths=False)
        written = review.impression or review.unconfirmed_impression
        self._impression = TextArea(written, compact=True, highlight_cursor_line=False)
        self._confirm = Tick(f"It holds for this study, all {length}", compact=True)
        self._confirm.display = bool(review.unconfirmed_impression)
        self._saved_impression = self._impression.text
        self._anonymize = Tick("Anonymize", compact=True)
        self._letter = Tick("US Letter paper", load_preferences().paper == "letter", compact=True)
        self._pause: Timer | None = None
        self._writing = False

    def contents(self) -> ComposeResult:
        yield Static(Content(self._standing()))
        yield Static(f"File: {', '.join(FORMATS)} (annotations)", classes="hint field")
        yield self._path
        hint = "Your impression, if you wish; saved as you type"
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

    def on_text_area_changed(self) -> None:
        if self._pause:
            self._pause.stop()
        self._pause = self.set_timer(_SAVE_AFTER_S, self._save_impression)

    def on_unmount(self) -> None:
        """Quitting may come before the pause is over."""
        with suppress(StoreError, RecordingError):
            self._store_impression()

    def on_descendant_blur(self) -> None:
        self._save_impression()

    def on_checkbox_changed(self, event: Checkbox.Changed) -> None:
        """The offered name is the study's, which may be the patient's."""
        if event.checkbox is self._anonymize and self._path.value == self._offer(anonymous=not event.value):
            self._path.value = self._offer(anonymous=event.value)

    def action_close(self) -> None:
        # A second Esc leaves even if the impression cannot be saved.
        warned = self.query_one("#problem").display
        if not self._writing and (self._save_impression() or warned):
            self._when_closed(False)
            super().action_close()

    def action_write(self, force: bool = False) -> None:
        if self._writing:
            return
        if not (name := self._path.value.strip()):
            self.complain("Give the name of a file, such as report.pdf.")
            return
        saved = self._save_impression()
        try:
            self._store.refresh()
        except (StoreError, RecordingError) as error:
            self.complain(error)
            return
        review = self._store.review
        if not saved:
            # The report can still be had when the store cannot be written.
            review = replace(review, passages=(Passage(Section.IMPRESSION, self._impression.text.strip()),))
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
        self.app.push_screen(WrittenDialog(path, lambda: self._when_closed(True)))

    def _save_impression(self) -> bool:
        try:
            self._store_impression()
        except (StoreError, RecordingError) as error:
            self.complain(error)
            return False
        return True

    def _store_impression(self) -> None:
        """Only if it was edited or confirmed here, so that an old copy does not overwrite a colleague's."""
        text = self._impression.text
        confirmed = self._confirm.value and self._store.review.unconfirmed_impression == text
        if text != self._saved_impression or confirmed:
            self._store.set_impression(text.strip())
            self._saved_impression = text
            self._confirm.value = True

    def _offer(self, *, anonymous: bool) -> str:
        return str(offered_path("eeg" if anonymous else self._screening.recording.path.stem))

    def _standing(self) -> str:
        flagged = self._screening.flagged
        if waiting := self._store.review.count_undecided(flagged):
            return f"Draft: no decision yet on {waiting:,} of {counted(len(flagged), 'flagged event')}."
        return "Every flagged event has a decision." if flagged else NOTHING_FLAGGED


class WrittenDialog(Dialog):
    HINT = "c copies the scp line · Esc closes · q quits"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "close"), Binding("c", "copy")]

    def __init__(self, path: Path, closed: Callable[[], object]) -> None:
        super().__init__("Saved", classes="-open")
        self._path, self._when_closed = path, closed

    def contents(self) -> ComposeResult:
        yield Static(Content(plain(str(self._path))))
        yield Static(
            "To fetch it, run this on your own computer. It is printed again when you quit.",
            classes="hint field",
        )
        yield Static(Content(plain(scp_line(self._path))))

    def action_copy(self) -> None:
        self.app.copy_to_clipboard(scp_line(self._path))
        self.query_one("#box").border_subtitle = "Copied, if your terminal allows it · Esc closes"

    def action_close(self) -> None:
        self._when_closed()
        super().action_close()
