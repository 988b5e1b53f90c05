"""The Load and Screen steps: what the file holds, and the screening's progress."""

from __future__ import annotations

import importlib
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from textual import work
from textual.app import ComposeResult
from textual.message import Message

from engine.errors import Cancelled, SecondReadError
from engine.recording.model import Recording
from engine.recording.opening import open_recording
from engine.text import clock, plain
from tui.facts import fact_lines, limits_lines, study_names, title_line, warning_lines
from tui.options import Options
from tui.preferences import remember_study
from tui.widgets.keys import BROWSE, HELP, NEXT_STUDY, QUIT, Key, KeyedScreen
from tui.widgets.pane import Pane
from tui.widgets.text import Ink, Line, hint_line

if TYPE_CHECKING:
    from tui.preview import PreviewScreen
    from tui.reading.reading import Reading

_REDRAW_EVERY_S = 0.2


@dataclass
class Loaded(Message):
    reading: Reading


@dataclass
class Refused(Message):
    reason: str


def study_path(target: Path | Recording) -> Path:
    return target if isinstance(target, Path) else target.path


def time_left(share: float, elapsed_s: float) -> str:
    """Nothing is promised until the pace is known."""
    if share < 0.02 or elapsed_s < 0.5:
        return ""
    return f"about {clock(elapsed_s * (1 - share) / share + 1, tenths=False)} left"


class LoadingScreen(KeyedScreen):
    KEYS = (
        Key["LoadingScreen"]("escape c", "Cancel screening", lambda s: s._stop.set()),
        Key["LoadingScreen"]("space pagedown", "Read the traces meanwhile", lambda s: s._show_traces()),
        Key["LoadingScreen"]("r", "Screen again", lambda s: s._again()),
        replace(BROWSE, keys="O o"),
        NEXT_STUDY,
        HELP,
        QUIT,
    )

    def __init__(self, target: Path | Recording, options: Options) -> None:
        super().__init__()
        self._options = options
        self._path = study_path(target)
        self._recording = None if isinstance(target, Path) else target
        self._stop: threading.Event = threading.Event()
        self._share, self._left = 0.0, ""
        self._preview: PreviewScreen | None = None
        self._reading: Reading | None = None

    def compose(self) -> ComposeResult:
        yield Pane(self._title, id="title")
        yield Pane(self._progress, id="progress")
        yield Pane(self._facts, id="facts")
        yield Pane(self._footer, id="footer")

    def on_mount(self) -> None:
        self.call_after_refresh(self._load, self._stop)

    def on_unmount(self) -> None:
        self._stop.set()

    def on_screen_resume(self) -> None:
        self._hand_over()
        self.redraw()

    def _show_traces(self) -> None:
        from tui.preview import PreviewScreen

        if (recording := self._recording) and recording.electrodes and recording.segments:
            earlier = self._preview.viewport if self._preview else None
            self._preview = PreviewScreen(
                recording, self._status, earlier, ascii_only=self._options.ascii_only
            )
            self.app.push_screen(self._preview)

    def _advance(self) -> None:
        if self._preview in self.app.screen_stack and self._preview:
            self._preview.show_status()
        else:
            self.redraw()

    def _screened(self, reading: Reading) -> None:
        self._reading = reading
        self._advance()
        self._hand_over()

    def _hand_over(self) -> None:
        """Not while the reader is at the traces, where the next key would become a decision."""
        if self._reading and self._preview not in self.app.screen_stack:
            reading, self._reading = self._reading, None
            if self._preview:
                chosen = self._preview.viewport
                reading.viewport.montage, reading.viewport.filters = chosen.montage, chosen.filters
            self.post_message(Loaded(reading))

    def _again(self) -> None:
        if self._stop.is_set():
            self._stop, self._share, self._left = threading.Event(), 0.0, ""
            self._load(self._stop)

    @work(thread=True)
    def _load(self, stop: threading.Event) -> None:
        try:
            self._recording = recording = self._recording or open_recording(
                self._path, self._options.for_reading(self._path)
            )
            self.call_later(self.redraw)
            reading = self._screen_study(recording, stop)
        except Cancelled:
            return
        except SecondReadError as error:
            self.post_message(Refused(plain(f"{self._path}: {error}")))
            return
        if self._path.is_file():
            remember_study(self._path)
        if not stop.is_set():
            self.call_later(self._screened, reading)

    def _screen_study(self, recording: Recording, stop: threading.Event) -> Reading:
        # Hashing the file leaves the interpreter free, so the slow imports pass meanwhile.
        with ThreadPoolExecutor(1) as pool:
            hashing = pool.submit(recording.samples.fingerprint)
            from engine.pipeline.cache import screen_cached
            from engine.review.store import ReviewStore, check_store
            from tui.reading.reading import Reading

            importlib.import_module("tui.review.screen")
            check_store()
            hashing.result()

        started = drawn = time.monotonic()

        def progress(share: float) -> None:
            nonlocal drawn
            if (now := time.monotonic()) - drawn >= _REDRAW_EVERY_S and not stop.is_set():
                drawn, self._share, self._left = now, share, time_left(share, now - started)
                self.call_later(self._advance)

        options = self._options
        screening = screen_cached(
            recording, options.settings, jobs=options.jobs, progress=progress, cancelled=stop.is_set
        )
        store = ReviewStore(recording, screening=screening)
        return Reading(screening, store, ascii_only=options.ascii_only)

    def _title(self, width: int, height: int) -> list[Line]:
        if self._recording is None:
            return [title_line([plain(self._path.name)], 0, "Load", width)]
        return [title_line(study_names(self._recording, self._recording.age_years), 1, "Screen", width)]

    def _status(self) -> Line:
        if self._reading:
            from engine.wording.brief import brief_line, in_brief

            found = brief_line(in_brief(self._reading.screening), self.app.size.width - 36)
            return [
                (f"Screened: {found}. ", Ink.STRONG),
                ("Esc", Ink.KEY),
                (" begins the review.", Ink.PLAIN),
            ]
        if self._stop.is_set():
            return [("Screening was cancelled. Nothing is known of this study yet.", Ink.STRONG)]
        return [(f"Screening  {self._share:.0%}  ", Ink.STRONG), (self._left, Ink.PLAIN)]

    def _progress(self, width: int, height: int) -> list[Line]:
        if self._stop.is_set():
            return [self._status()]
        if self._recording is None:
            return [[("Opening the file…", Ink.STRONG)]]
        columns = min(width, 72)
        done = round(self._share * columns)
        return [
            self._status(),
            [("█" * done, Ink.KEY), ("░" * (columns - done), Ink.FAINT)],
        ]

    def _facts(self, width: int, height: int) -> list[Line]:
        if (recording := self._recording) is None:
            return limits_lines(width)
        lines = [
            *fact_lines(recording, recording.age_years, width),
            [],
            *warning_lines(recording.warnings, width),
        ]
        limits = limits_lines(width)
        return [*lines[: max(height - len(limits) - 1, 0)], *([[]] if recording.warnings else []), *limits]

    def _footer(self, width: int, height: int) -> list[Line]:
        first = ("r", "screen again") if self._stop.is_set() else ("Esc", "cancel")
        return [
            hint_line(
                [("Space", "read the traces"), first, ("O", "open another")],
                [("?", "help"), ("q", "quit")],
                width,
            )
        ]
