"""A folder's studies and what is known of each, which a thread keeps finding out: the rows in sight first."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

from engine.errors import SecondReadError
from tui.browse.clerk import Clerk
from tui.browse.entries import Entry, picker_entries, worklist_entries
from tui.browse.inquiry import Header, Result, look_up, read_header, screen_study
from tui.options import Options

_LIST_EVERY_S = 60.0
_SETTLED_S = 30.0
"""A file that changed more lately is still being written, and keeps its result until it rests."""


class Step(IntEnum):
    HEADER = 0
    LOOK_UP = 1
    SCREEN = 2
    DONE = 3


@dataclass(eq=False)
class Study:
    path: Path
    entry: Entry
    step: Step = Step.HEADER
    """What is due."""
    header: Header | None = None
    result: Result | None = None
    share: float | None = None
    """How far its screening has come, while that runs."""
    visited: bool = False
    rewritten: bool = False
    """Since its result."""


class Folder:
    """Only a worklist screens. `changed` is called from the thread, with any study that has a new result."""

    def __init__(
        self,
        path: Path,
        options: Options,
        changed: Callable[[Study | None], object],
        *,
        worklist: bool,
        with_recent: bool,
    ) -> None:
        self.path, self.is_worklist, self._with_recent = path, worklist, with_recent
        self._options, self._changed = options, changed
        self.entries: list[Entry] | None = None
        self.studies: dict[Path, Study] = {}
        self.problem = ""
        self.in_sight: Sequence[Study] = ()
        self.in_hand: Study | None = None
        """The study that the reader has open, which is screened there."""
        self.at_work: Study | None = None
        self._due: dict[Step, deque[Study]] = {step: deque() for step in Step}
        self._clerk, self._wake, self._lock = Clerk(), threading.Event(), threading.Lock()
        self._closed = self._interrupted = False
        self._list_at_s = 0.0
        self._thread = threading.Thread(target=self._work, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        self._clerk.stop()

    def refresh(self) -> None:
        """List it again, and ask anew after the rows in sight, which another reader may have decided."""
        with self._lock:
            self._list_at_s = 0.0
            for study in self.in_sight:
                if study.step is Step.DONE and not (study.result and study.result.problem):
                    self._queue(study, Step.LOOK_UP)
        self._wake.set()

    def take(self, path: Path) -> None:
        with self._lock:
            self.in_hand = study = self.studies.get(path)
            if study:
                study.visited = True
                if study.share is not None:
                    self._interrupted = True
                    self._clerk.stop()

    def give_back(self, result: Result | None) -> None:
        """With what the reader's own screening and review came to, if they got so far."""
        with self._lock:
            study, self.in_hand = self.in_hand, None
            if study and result:
                study.result, study.rewritten = result, False
            if study:
                self._queue(study, Step.DONE if result and study.header else study.step)
        self._wake.set()

    def _queue(self, study: Study, step: Step) -> None:
        study.step = Step.DONE if step is Step.SCREEN and not self.is_worklist else step
        if study.step is not Step.DONE:
            self._due[study.step].append(study)

    def _work(self) -> None:
        with suppress(OSError):
            self._clerk.start()
        try:
            while not self._closed:
                self._wake.clear()
                if time.monotonic() >= self._list_at_s:
                    self._list()
                elif study := self._next():
                    self._inquire(study)
                else:
                    self._clerk.close()
                    self._wake.wait(self._list_at_s - time.monotonic())
        finally:
            self._clerk.close()

    def _list(self) -> None:
        lister: Callable[..., list[Entry]] = worklist_entries if self.is_worklist else picker_entries
        arguments = (self.path,) if self.is_worklist else (self.path, self._with_recent)
        try:
            # The first time, nobody waits for a key and the clerk is still starting.
            entries = lister(*arguments) if self.entries is None else self._clerk.call(lister, *arguments)
            self.problem = ""
        except (OSError, SecondReadError) as error:
            entries = self.entries or []
            self.problem = f"{self.path} cannot be listed: {getattr(error, 'strerror', error)}"
        with self._lock:
            studies: dict[Path, Study] = {}
            # Small studies come first, so that one long one does not hold up the night's.
            for entry in sorted(entries, key=lambda entry: entry.size_bytes):
                if entry.path and not entry.is_folder:
                    studies[entry.path] = studies.get(entry.path) or self._listed(entry.path, entry)
            self.studies, self.entries = studies, entries
            self._list_at_s = time.monotonic() + _LIST_EVERY_S
        self._changed(None)

    def _listed(self, path: Path, entry: Entry) -> Study:
        study = self.studies.get(path)
        if study is None or (study.entry != entry and abs(time.time() - entry.changed_at_s) > _SETTLED_S):
            study = study or Study(path, entry)
            study.entry, study.rewritten = entry, True
            self._queue(study, Step.HEADER)
        return study

    def _next(self) -> Study | None:
        with self._lock:
            self._interrupted = False
            quick = [s for s in self.in_sight if s.step < Step.SCREEN and s is not self.in_hand]
            if quick:
                return min(quick, key=lambda study: study.step)
            for step, due in self._due.items():
                while due:
                    study = due.popleft()
                    if study.step is step and study is not self.in_hand and study.path in self.studies:
                        study.share = 0.0 if step is Step.SCREEN else None
                        return study
            return None

    def _inquire(self, study: Study) -> None:
        def advance(share: float) -> None:
            study.share = share
            self._changed(None)

        step, before, result, self.at_work = study.step, study.result, None, study
        try:
            if step is Step.HEADER:
                study.header = self._clerk.call(read_header, study.path, self._options)
            elif step is Step.LOOK_UP:
                result = self._clerk.call(look_up, study.path, self._options)
            else:
                advance(0.0)
                result = self._clerk.call(screen_study, study.path, self._options, progress=advance)
        except SecondReadError as error:
            result = Result.refused(str(error))
        with self._lock:
            study.share = self.at_work = None
            if self._interrupted:
                self._clerk.close()
            elif study.step is step:
                # A result that the cache could not keep, or has dropped, still holds.
                settled = bool(result or (step is Step.LOOK_UP and before and not study.rewritten))
                study.result, study.rewritten = result or before, study.rewritten and not settled
                self._queue(study, Step.DONE if settled else Step(step + 1))
        is_news = result and not self._interrupted and (before is None or before.urgency != result.urgency)
        self._changed(study if is_news else None)
