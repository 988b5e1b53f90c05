"""The report's text on the screen: to read, edit, accept and copy."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult, SuspendNotSupported
from textual.binding import Binding, BindingType
from textual.widgets import TextArea
from textual.widgets.text_area import Selection

from engine.errors import SecondReadError
from engine.review.decisions import Choice
from engine.review.findings import reviewed_findings
from engine.review.passages import Section
from engine.text import plain, shortened
from engine.wording.report.impression import normal_impression
from engine.wording.report.sections import heading_of, parted
from reports.text_report import plain_report
from tui.export import external
from tui.export.editing import Editing
from tui.export.issues import issues, since_accepted
from tui.export.saving import SavingDialog
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Item, Menu, Question
from tui.widgets.pane import Pane
from tui.widgets.text import Ink, Line, hint_line, wrapped

_QUOTED = 600
"""Characters, which leave room for the question at 80x24."""
_READING_HINTS = [
    ("e", "edit"), ("i", "impression"), ("n", "normal"), ("a", "accept"), ("c", "copy"), ("w", "file"),
    ("o", "$EDITOR"), ("h", "history"), ("C", "copy anonymized"), ("d", "section to draft"),
]  # fmt: skip
_TYPING_HINTS = [("Esc", "done; it is saved as you type"), ("Ctrl+Z", "undo")]
_ROWS_OF_A_QUOTE = 3
_ACTIONS = {
    "e,enter": "type", "i": "type('impression')", "h": "type('history')", "n": "normal", "a": "accept",
    "r": "resolve", "d": "restore", "o": "external", "c": "copy", "C": "copy(True)", "w": "export",
}  # fmt: skip


class ReportDialog(SavingDialog):
    """Letters are commands until e starts the typing, so that no control key has to get through SSH."""

    HINT = ""
    BINDINGS: ClassVar[list[BindingType]] = [Binding(keys, action) for keys, action in _ACTIONS.items()]

    def __init__(self, editing: Editing, export: Callable[[], object], closed: Callable[[], object]) -> None:
        super().__init__("Report", classes="-whole")
        self._editing, self._export, self._when_closed = editing, export, closed
        self._area = TextArea(editing.body, read_only=True, compact=True, highlight_cursor_line=False)
        self._message: Line = []

    def contents(self) -> ComposeResult:
        yield Pane(self._status, id="status")
        yield self._area
        yield Pane(self._issue, id="issue")
        yield Pane(self._keys, id="keys")

    def on_mount(self) -> None:
        self._point_at_issue()

    def on_paste(self) -> None:
        if self._area.read_only:
            self._act(lambda: "Nothing was pasted. Press e first.")

    def store(self) -> None:
        self._editing.save_body(self._area.text)
        self._redraw()

    def action_close(self) -> None:
        if not self._area.read_only:
            self._area.read_only = True
            self._act(self._show_saved)
        elif self.may_close():
            super().action_close()
            self._when_closed()

    def action_type(self, section: str = "") -> None:
        self._area.read_only, self._message = False, []
        if section:
            self._select(Section(section), "")
        self._redraw()

    def action_normal(self) -> None:
        self._act(self._offer_normal)

    def action_accept(self) -> None:
        self._act(self._offer_to_accept)

    def action_resolve(self) -> None:
        if issue := next(issues(self._editing), None):
            items = [
                Item(key, title, partial(self._settle, issue.section, text))
                for key, title, text in issue.ways
            ]
            self.app.push_screen(Menu(heading_of(issue.section), items, self._act))

    def action_restore(self) -> None:
        row, _ = self._area.cursor_location
        *_, section = parted("\n".join(self._area.document.lines[: row + 1]))
        item = Item("y", "Put the draft in place of my words", partial(self._settle, section, None))
        self.app.push_screen(Menu(heading_of(section), [item], self._act))

    def action_external(self) -> None:
        self._act(self._edit_outside)

    def action_copy(self, anonymize: bool = False) -> None:
        def copy() -> str:
            editing = self._editing
            self.app.copy_to_clipboard(plain_report(editing.screening, editing.review, anonymize=anonymize))
            return "Copied, if your terminal allows it. If not, w writes a .txt file."

        self._act(copy)

    def action_export(self) -> None:
        if self.may_close():
            self.dismiss()
            self._export()

    def _act(self, action: Callable[[], object]) -> None:
        try:
            outcome = action()
            self._message = [(outcome, Ink.GOOD)] if isinstance(outcome, str) else []
        except (Declined, SecondReadError, OSError) as error:
            self._message = [(plain(str(error)), Ink.STRONG)]
        self._redraw()

    def _redraw(self) -> None:
        for pane in self.query(Pane):
            pane.refresh(layout=True)
            pane.redraw()

    def _show_saved(self) -> None:
        self._editing.save_body(self._area.text)
        self._show()

    def _show(self) -> None:
        """As an edit, so that Ctrl+Z brings back what it replaces."""
        if (body := self._editing.body) != self._area.text:
            at = self._area.cursor_location
            self._area.replace(body, (0, 0), self._area.document.end)
            self._area.move_cursor(self._area.clamp_visitable(at))

    def _select(self, section: Section, words: str) -> None:
        """These words of a section, or else its end."""
        text, heading = self._area.text, f"{heading_of(section)}\n"
        start = max(f"\n{text}".find(f"\n{heading}"), 0) + len(heading.lstrip())
        own = self._editing.sections.get(section, "")
        first = start + (own.find(words) if words and words in own else len(own))
        last = first + len(words) * (words in own)
        ends = ((text.count("\n", 0, at), at - text.rfind("\n", 0, at) - 1) for at in (first, last))
        self._area.selection = Selection(*map(self._area.clamp_visitable, ends))
        self.call_after_refresh(self._area.scroll_cursor_visible, center=True)

    def _point_at_issue(self) -> None:
        if issue := next(issues(self._editing), None):
            self._select(issue.section, issue.quoted)

    def _settle(self, section: Section, text: str | None) -> None:
        self._editing.settle(section, text)
        self._show()
        self._point_at_issue()

    def _offer_normal(self) -> None:
        editing = self._editing
        findings = reviewed_findings(editing.screening, editing.review)
        if any(finding.choice_counts[Choice.EPILEPTIFORM] for finding in findings):
            raise Declined("You have confirmed a finding. Reject it first, or type your own impression (i).")
        if editing.text.undecided:
            raise Declined(f"First decide what is flagged: {editing.text.obstacle}.")
        normal = normal_impression(editing.screening)
        self._ask(f"Is this your impression? “{normal}”", partial(self._call_normal, normal))

    def _ask(self, question: str, agreed: Callable[[], object]) -> None:
        """A letter that was meant for the text must not sign anything."""
        self.app.push_screen(Question("Report", question, lambda: self._act(agreed)))

    def _call_normal(self, normal: str) -> str:
        editing = self._editing
        own = editing.typed(Section.IMPRESSION)
        editing.save(
            Section.IMPRESSION,
            own.text if own and normal in own.text else f"{normal} {own.text if own else ''}".strip(),
        )
        self._show()
        self._select(Section.IMPRESSION, "")
        return "Your impression is now: normal. a accepts the report."

    def _offer_to_accept(self) -> str | None:
        editing = self._editing
        editing.save_body(self._area.text)
        if editing.text.accepted:
            editing.store.accept("")
            return "It is a draft again."
        editing.store.refresh()
        editing.take_in()
        if editing.body != self._area.text.strip() + "\n" * editing.body.endswith("\n"):
            self._show()
            raise Declined("Another terminal has changed the text. Read it, and press a again.")
        if obstacle := editing.text.obstacle:
            raise Declined(f"It cannot be accepted yet: {obstacle}.")
        # It stands at the end of the text, and so is often out of sight.
        impression = shortened(" ".join(editing.text.sections.get(Section.IMPRESSION, "").split()), _QUOTED)
        quoted = f" Its impression: “{impression}”" * bool(impression)
        self._ask(f"Have you read this text, and do you accept it as your report?{quoted}", self._accept)
        return None

    def _accept(self) -> str:
        self._editing.store.accept(self._editing.text.body)
        return "c copies it, and w writes the PDF. a makes it a draft again."

    def _edit_outside(self) -> None:
        command, failures = external.editor_command(), list[Exception]()

        def save(body: str) -> None:
            # The editor goes on, and the text is held here until the store takes it.
            try:
                self._editing.save_body(body)
                failures.clear()
            except SecondReadError as error:
                failures.append(error)

        try:
            with self.app.suspend():
                try:
                    external.edit(command, self._editing.body.strip(), save)
                except OSError as error:
                    # Raised through `suspend`, it would leave the app without its terminal.
                    failures.append(error)
        except SuspendNotSupported:
            raise Declined("This terminal cannot be handed to an editor. Edit here with e.") from None
        self._show()
        if failures:
            raise failures[-1]

    def _status(self, width: int, height: int) -> list[Line]:
        text = self._editing.text
        status = wrapped(text.status, width, Ink.GOOD if text.accepted else Ink.WAVE)
        return status + [line for words, ink in self._message for line in wrapped(words, width, ink)]

    def _issue(self, width: int, height: int) -> list[Line]:
        found = list(issues(self._editing))
        said = found[0].lines if found else since_accepted(self._editing) * self._area.read_only
        lines = [
            line for words in said for line in wrapped(plain(words), width, Ink.NOTE, most=_ROWS_OF_A_QUOTE)
        ]
        more = f" ({len(found) - 1} more)" * (len(found) > 1)
        return lines + [[("r", Ink.KEY), (f" settles this{more}", Ink.PLAIN)]] * (
            bool(found) and self._area.read_only
        )

    def _keys(self, width: int, height: int) -> list[Line]:
        if not self._area.read_only:
            return [hint_line(_TYPING_HINTS, [], width)]
        return [
            hint_line(_READING_HINTS[:6], [("Esc", "back")], width),
            hint_line(_READING_HINTS[6:], [], width),
        ]
