"""The file picker, and a folder's worklist."""

import os
from dataclasses import dataclass
from pathlib import Path

from rich.cells import cell_len
from textual import events
from textual.app import ComposeResult
from textual.message import Message

from engine.errors import SettingsError
from engine.text import counted, plain
from tui.browse import rows
from tui.browse.entries import Entry
from tui.browse.folder import Folder, Study
from tui.browse.order import ORDERS, in_order, is_urgent, matches, next_for_reader
from tui.facts import limits_lines, title_line
from tui.options import Options
from tui.widgets.declined import Declined
from tui.widgets.dialogs import Prompt
from tui.widgets.keys import HELP, NEXT_STUDY, QUIT, Key, KeyedScreen
from tui.widgets.pane import Pane
from tui.widgets.text import Ink, Line, fitted, hint_line, wrapped

_REDRAW_EVERY_S = 0.15
_EMPTY = "There is no study in this folder or below it. w browses the folders; / takes a path."


@dataclass
class Chosen(Message):
    path: Path


@dataclass
class Urgent(Message):
    study: Study


_Key = Key["BrowseScreen"]


class BrowseScreen(KeyedScreen):
    """Results sort the rows until the first key. Then they stand, until the reader asks or comes back."""

    KEYS = (
        _Key("down n", "Next study", lambda s: s._move(1)),
        _Key("up p", "Previous study", lambda s: s._move(-1)),
        _Key("pagedown", "", lambda s: s._move(s._height)),
        _Key("pageup", "", lambda s: s._move(-s._height)),
        _Key("home", "", lambda s: s._move(-len(s._rows))),
        _Key("end", "", lambda s: s._move(len(s._rows))),
        _Key("enter right", "Open", lambda s: s._open()),
        NEXT_STUDY,
        _Key("s", "Sort another way", lambda s: s._step_order()),
        _Key("r", "Refresh, and sort again", lambda s: s._refresh_list()),
        _Key("/", "Search, or type a path", lambda s: s._ask()),
        _Key("escape", "End the search", lambda s: s._search_for("")),
        _Key("left backspace", "Folder above", lambda s: s._go_up()),
        _Key("w", "Worklist of this folder, and back", lambda s: s._switch_worklist()),
        HELP,
        QUIT,
    )

    def __init__(self, folder: Path, options: Options, *, worklist: bool) -> None:
        super().__init__()
        self._options, self._first_folder = options, folder.absolute()
        self._rows: list[Entry] = []
        self._height: int = 15
        self._at = self._top = 0
        self._order, self._search = next(iter(ORDERS)), ""
        self._wanted: Path | None = None
        """Where the cursor goes once the folder is listed."""
        self._standing = self._out_of_order = self._redraw_due = False
        self.folder = self._folder_at(self._first_folder, worklist=worklist)

    def compose(self) -> ComposeResult:
        yield Pane(self._title, id="title")
        yield Pane(self._status, id="notice")
        yield Pane(self._list, id="entries")
        yield Pane(self._details, id="details")
        yield Pane(lambda width, _: limits_lines(width), id="limits")
        yield Pane(self._footer, id="footer")

    def on_mount(self) -> None:
        self.folder.start()

    def on_unmount(self) -> None:
        self.folder.close()

    def on_screen_resume(self) -> None:
        self._catch_up()

    def come_back_to(self, study: Study | None) -> None:
        """From a study, whose state has changed."""
        self._standing = False
        self._arrange(study.path if study else None, sort=True)
        self.folder.refresh()

    def next_study(self) -> Path:
        """Of those that the search leaves."""
        if not self.folder.is_worklist:
            raise Declined("No worklist is open. O lists this folder, and w makes it one.")
        if study := next_for_reader(self._found(), self.folder.in_hand):
            return study.path
        raise Declined("No other study in the worklist needs a reader.")

    def _folder_at(self, path: Path, *, worklist: bool) -> Folder:
        return Folder(
            path, self._options, self._changed, worklist=worklist, with_recent=path == self._first_folder
        )

    def _changed(self, news: Study | None) -> None:
        """Called from the folder's thread."""
        if news and is_urgent(news) and self.folder.is_worklist:
            self.post_message(Urgent(news))
        if not self._redraw_due:
            self._redraw_due = True
            self.call_later(self.set_timer, _REDRAW_EVERY_S if self._rows else 0.001, self._catch_up)

    def _catch_up(self) -> None:
        self._redraw_due = False
        if self.is_active:
            self._arrange(None, sort=False)
            self.redraw()

    @property
    def _selected(self) -> Entry | None:
        return self._rows[self._at] if self._at < len(self._rows) else None

    def _found(self) -> list[Study]:
        return [
            study
            for study in self.folder.studies.values()
            if not self._search or matches(study, self._search)
        ]

    def _arrange(self, select: Path | None, *, sort: bool) -> None:
        """The cursor stays on its study, or goes to `select`."""
        before, entries = self._selected, self.folder.entries or []
        select = select or (before.path if before else self._wanted)
        if self.folder.is_worklist:
            ordered = in_order(self._found(), self._order)
            stays_in_sight = any(study.path == select for study in ordered[: self._height])
            studies = ordered
            if self._rows and not sort and (self._standing or not stays_in_sight):
                places = {entry.path: at for at, entry in enumerate(self._rows)}
                studies = sorted(ordered, key=lambda study: places.get(study.path, len(places)))
            entries, self._out_of_order = [study.entry for study in studies], studies != ordered
        openable = [at for at, entry in enumerate(entries) if entry.path]
        if not (self._at in openable and entries[self._at].path == select):
            self._at = next((at for at in openable if entries[at].path == select), next(iter(openable), 0))
        self._rows = entries

    def _from_the_top(self) -> None:
        self._rows, self._wanted, self._at = [], None, 0
        self._arrange(None, sort=True)

    def _move(self, by: int) -> None:
        self._standing, openable = True, [at for at, entry in enumerate(self._rows) if entry.path]
        if self._at in openable:
            self._at = openable[min(max(openable.index(self._at) + by, 0), len(openable) - 1)]

    def _open(self) -> None:
        if (entry := self._selected) and entry.path:
            if entry.is_folder:
                self._enter(entry.path, worklist=False)
            else:
                self.post_message(Chosen(entry.path))

    def _step_order(self) -> None:
        if not self.folder.is_worklist:
            raise Declined("A worklist can be sorted; w makes one of this folder.")
        names = list(ORDERS)
        self._order = names[(names.index(self._order) + 1) % len(names)]
        self._from_the_top()

    def _refresh_list(self) -> None:
        self._from_the_top()
        self.folder.refresh()

    def _search_for(self, words: str) -> None:
        if words != self._search:
            selected, self._search = self._selected, words
            self._arrange(selected.path if selected else None, sort=True)

    def _go_up(self) -> None:
        self._enter(self.folder.path.resolve().parent, worklist=False, select=self.folder.path)

    def _switch_worklist(self) -> None:
        self._enter(self.folder.path, worklist=not self.folder.is_worklist)

    def _ask(self) -> None:
        here, searches = self.folder.path, self.folder.is_worklist

        def accept(text: str) -> None:
            path = here / os.path.expanduser(text)  # noqa: PTH111 (Path's own raises on "~name")
            if searches and not text.startswith(("/", "~", "./", "..")):
                self._search_for(text)
            elif not os.path.exists(path):  # noqa: PTH110 (Path's own raises on a name that is too long)
                raise SettingsError(f"There is no {path}. Check the spelling.")
            elif path.is_dir():
                self._enter(path.resolve(), worklist=False)
            else:
                self.post_message(Chosen(path))

        if searches:
            help_text = "Words of the file, patient, date or findings. A path begins with /, ./ or ~."
            self.app.push_screen(Prompt("Search", help_text, accept, self._search, select=True))
        else:
            self.app.push_screen(Prompt("Open", plain(f"A study or a folder, from {here}"), accept))

    def on_click(self, click: events.Click) -> None:
        region = self.query_one("#entries").content_region
        at = self._top + click.screen_y - region.y - 1
        if region.y < click.screen_y < region.bottom and at < len(self._rows) and self._rows[at].path:
            if at == self._at:
                self._open()
            self._at, self._standing = at, True
            self.redraw()

    def _enter(self, folder: Path, *, worklist: bool, select: Path | None = None) -> None:
        self.folder.close()
        self._rows, self._wanted, self._search = [], select, ""
        self._at, self._standing, self._out_of_order = 0, False, False
        self.folder = self._folder_at(folder, worklist=worklist)
        self.folder.start()

    def _title(self, width: int, height: int) -> list[Line]:
        path, count = self.folder.path, counted(len(self.folder.studies), "file")
        names = [plain(f"Worklist of {where} · {count}") for where in (path, path.name)]
        return [
            title_line(
                names if self.folder.is_worklist else ["SecondRead · choose a study"], 0, "Load", width
            )
        ]

    def _status(self, width: int, height: int) -> list[Line]:
        if self.message or not (self.folder.is_worklist and self.folder.studies):
            return [self.message]
        studies = self.folder.studies.values()
        done, urgent = sum(study.result is not None for study in studies), sum(map(is_urgent, studies))
        parts = [
            f"Screened {done:,} of {len(studies):,}" if done < len(studies) else "All screened",
            f"{len(self._rows):,} with '{self._search}' (Esc ends)" if self._search else "",
            f"r sorts by {self._order} again" if self._out_of_order else f"by {self._order}",
        ]
        alert: Line = [(f" {urgent:,} urgent ", Ink.WARNING), (" ", Ink.PLAIN)] if urgent else []
        return [[*alert, (" · ".join(filter(None, parts)), Ink.PLAIN)]]

    def _list(self, width: int, height: int) -> list[Line]:
        folder, self._height = self.folder, max(height - 1, 1)
        if not self._rows:
            empty = (
                "No study matches."
                if self._search
                else _EMPTY
                if folder.entries == []
                else "Looking for studies…"
            )
            return wrapped(plain(f"{folder.problem}. Backspace goes up.") if folder.problem else empty, width)
        top = min(max(self._top, self._at - self._height + 1), self._at - (not folder.is_worklist))
        self._top = top = max(min(top, len(self._rows) - self._height), 0)
        shown = {
            at: None if entry.is_folder or not entry.path else folder.studies.get(entry.path)
            for at, entry in enumerate(self._rows[top : top + self._height], top)
        }
        folder.in_sight = [study for study in shown.values() if study]
        headers = (study.header for study in folder.studies.values() if study.header)
        widths = rows.column_widths(
            width,
            max((len(study.entry.label) for study in folder.studies.values()), default=0),
            max((cell_len(header.name or header.identifier) for header in headers), default=0),
        )
        lines = [
            rows.study_line(study, widths, width, selected=at == self._at)
            if study
            else self._other_row(at, width)
            for at, study in shown.items()
        ]
        return [rows.heading_line(widths), *lines]

    def _other_row(self, at: int, width: int) -> Line:
        entry = self._rows[at]
        if at == self._at and entry.path:
            return [(part, Ink.SELECTED) for part, _ in fitted([(f"▸ {entry.label}", Ink.PLAIN)], width)]
        return [(f"  {entry.label}", Ink.LEFT)] if entry.path else [(entry.label, Ink.STRONG)]

    def _details(self, width: int, height: int) -> list[Line]:
        study = self.folder.studies.get(entry.path) if (entry := self._selected) and entry.path else None
        return [[("─" * width, Ink.FAINT)], *(rows.detail_lines(study, width, height - 1) if study else ())]

    def _footer(self, width: int, height: int) -> list[Line]:
        hints = [("↑↓", "choose"), ("Enter", "open"), ("←", "up"), ("/", "type a path"), ("w", "worklist")]
        if self.folder.is_worklist:
            hints = [
                ("Enter", "open"),
                ("J", "next to read"),
                ("/", "search"),
                ("s", "sort"),
                ("w", "folders"),
            ]
        return [hint_line(hints, [("?", "help"), ("q", "quit")], width)]
