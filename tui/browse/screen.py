"""The file picker, and a folder's worklist."""

import os
from dataclasses import dataclass
from pathlib import Path

from textual import events, work
from textual.app import ComposeResult
from textual.message import Message
from textual.worker import get_current_worker

from engine.errors import SettingsError
from engine.text import counted, plain
from tui.browse.worklist import Entry, StudyState, picker_entries, study_state, worklist_entries
from tui.facts import limits_lines, title_line
from tui.options import Options
from tui.widgets.dialogs import Prompt
from tui.widgets.keys import HELP, QUIT, Key, KeyedScreen
from tui.widgets.pane import Pane
from tui.widgets.text import Ink, Line, cut, fitted, hint_line, wrapped

_PAGE_ROWS = 15
_STATE_COLUMNS = 20


@dataclass
class Chosen(Message):
    path: Path


_Key = Key["BrowseScreen"]


class BrowseScreen(KeyedScreen):
    KEYS = (
        _Key("down n", "Next study", lambda s: s._move(1)),
        _Key("up p", "Previous study", lambda s: s._move(-1)),
        _Key("pagedown", "", lambda s: s._move(_PAGE_ROWS)),
        _Key("pageup", "", lambda s: s._move(-_PAGE_ROWS)),
        _Key("enter right", "Open", lambda s: s._open()),
        _Key("left backspace", "Folder above", lambda s: s._go_up()),
        _Key("/", "Type a path", lambda s: s._type_path()),
        _Key("w", "Worklist of this folder, and back", lambda s: s._switch_worklist()),
        HELP,
        QUIT,
    )

    def __init__(self, folder: Path, options: Options, *, worklist: bool) -> None:
        super().__init__()
        self._folder, self._options, self._worklist = folder.absolute(), options, worklist
        self._first_folder = self._folder
        self._entries: list[Entry] = []
        self._states: dict[Path, StudyState] = {}
        self._remark = ""
        self._at = 0

    def compose(self) -> ComposeResult:
        yield Pane(self._title, id="title")
        yield Pane(self._rows, id="entries")
        yield Pane(lambda width, _: limits_lines(width), id="limits")
        yield Pane(self._footer, id="footer")

    def on_screen_resume(self) -> None:
        """Also on coming back from a study, whose state has then changed."""
        self._list(self._folder, self._worklist, self._selected.path if self._selected else None)

    def on_screen_suspend(self) -> None:
        """The study that the reader opens needs the machine more."""
        self.workers.cancel_node(self)

    @property
    def _selected(self) -> Entry | None:
        return self._entries[self._at] if self._at < len(self._entries) else None

    def _move(self, by: int) -> None:
        openable = [at for at, entry in enumerate(self._entries) if entry.path]
        if self._at in openable:
            self._at = openable[min(max(openable.index(self._at) + by, 0), len(openable) - 1)]
            self.redraw()

    def _open(self) -> None:
        if (entry := self._selected) and entry.path:
            if entry.is_folder:
                self._enter(entry.path, worklist=False)
            else:
                self.post_message(Chosen(entry.path))

    def _go_up(self) -> None:
        self._enter(self._folder.resolve().parent, worklist=False, select=self._folder)

    def _switch_worklist(self) -> None:
        self._enter(self._folder, worklist=not self._worklist)

    def _type_path(self) -> None:
        def accept(text: str) -> None:
            path = self._folder / os.path.expanduser(text)  # noqa: PTH111 (Path's own raises on "~name")
            if not os.path.exists(path):  # noqa: PTH110 (Path's own raises on a name that is too long)
                raise SettingsError(f"There is no {path}. Check the spelling.")
            if path.is_dir():
                self._enter(path.resolve(), worklist=False)
            else:
                self.post_message(Chosen(path))

        self.app.push_screen(Prompt("Open", plain(f"A study or a folder, from {self._folder}"), accept))

    def on_click(self, click: events.Click) -> None:
        region = self.query_one("#entries").content_region
        at = self._top(region.height - 1) + click.screen_y - region.y - 1
        if region.y < click.screen_y < region.bottom and at < len(self._entries) and self._entries[at].path:
            if at == self._at:
                self._open()
            self._at = at
            self.redraw()

    def _enter(self, folder: Path, *, worklist: bool, select: Path | None = None) -> None:
        self._folder, self._worklist, self._entries, self._remark = folder, worklist, [], ""
        self.redraw()
        self._list(folder, worklist, select)

    @work(thread=True, exclusive=True)
    def _list(self, folder: Path, worklist: bool, select: Path | None) -> None:
        worker, entries, remark = get_current_worker(), [], ""
        try:
            entries = (
                worklist_entries(folder)
                if worklist
                else picker_entries(folder, with_recent=folder == self._first_folder)
            )
        except OSError as error:
            remark = f"{folder} cannot be listed: {error.strerror}. Backspace goes up."
        studies = [entry.path for entry in entries if entry.path and not entry.is_folder]
        if worklist and not studies:
            remark = "There is no study in this folder or below it. w browses the folders; / takes a path."
        if not worker.is_cancelled:
            self.call_later(self._listed, entries, remark, select)
        # A long study's findings take a moment to sum up, so every header is shown first.
        looks = [(path, True) for path in studies if path not in self._states]
        looks += [(path, False) for path in sorted(studies, key=lambda p: p != select)]
        for path, header_only in looks:
            if worker.is_cancelled:
                return
            self._states[path] = study_state(path, self._options, header_only=header_only)
            self.call_later(self.redraw)

    def _listed(self, entries: list[Entry], remark: str, select: Path | None) -> None:
        if entries != self._entries:
            openable = [at for at, entry in enumerate(entries) if entry.path]
            self._at = next((at for at in openable if entries[at].path == select), next(iter(openable), 0))
        self._entries, self._remark = entries, remark
        self.redraw()

    def _top(self, rows: int) -> int:
        return min(max(self._at - rows // 2, 0), max(len(self._entries) - rows, 0))

    def _title(self, width: int, height: int) -> list[Line]:
        count = counted(len(self._entries), "file")
        names = [plain(f"Worklist of {where} · {count}") for where in (self._folder, self._folder.name)]
        return [title_line(names if self._worklist else ["SecondRead · choose a study"], 0, "Load", width)]

    def _rows(self, width: int, height: int) -> list[Line]:
        if not self._entries:
            return wrapped(plain(self._remark) or "Looking for studies…", width)
        top = self._top(height - 1)
        heading = _columns(" Study", StudyState("State", "Patient", "Date", "Length"), width)
        return [
            [(heading, Ink.FAINT)],
            *(self._row(at, width) for at in range(top, min(top + height - 1, len(self._entries)))),
        ]

    def _row(self, at: int, width: int) -> Line:
        entry = self._entries[at]
        if entry.path is None:
            return [(entry.label, Ink.STRONG)]
        state = None if entry.is_folder else self._states.get(entry.path)
        label = ("▸" if at == self._at else " ") + entry.label
        text = _columns(label, state, width) if state else label
        if at == self._at:
            return [(part, Ink.SELECTED) for part, _ in fitted([(text, Ink.PLAIN)], width)]
        return [
            (text, Ink.LEFT if entry.is_folder else Ink.STRONG if state and state.needs_reader else Ink.PLAIN)
        ]

    def _footer(self, width: int, height: int) -> list[Line]:
        other = "folders" if self._worklist else "worklist"
        hints = [("↑↓", "choose"), ("Enter", "open"), ("←", "up"), ("/", "type a path"), ("w", other)]
        return [hint_line(hints, [("?", "help"), ("q", "quit")], width)]


def _columns(label: str, state: StudyState, width: int) -> str:
    spare = max(width - _STATE_COLUMNS - 21, 12)
    name_columns = min(spare * 2 // 3, 56)
    if len(label) >= name_columns:
        # The end of a path tells studies apart better than its start.
        label = f"{label[0]}…{label[3 - name_columns :]}"
    cells = [
        (label, name_columns),
        (state.patient, min(spare - name_columns, 30)),
        (state.date, 11),
        (state.length, 9),
    ]
    if not state.length:
        cells = cells[:1]
    return (
        "".join(
            text
            for cell, columns in cells
            for text, _ in fitted([(cut(cell, columns - 1), Ink.PLAIN)], columns)
        )
        + state.state
    )
