"""Screen many studies on several cores, in order, with few results held at a time."""

import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from dataclasses import replace

from engine.pipeline.workers import default_jobs
from tui.cli.console import Console
from tui.cli.screening import Screened, Screener
from tui.cli.studies import Study

LONG_STUDY_BYTES = 16 << 20
"""From about half an hour of EEG, a study has enough chunks to keep every core busy by itself."""
_REDRAW_S = 0.1
_STOP_WITHIN_S = 1.0


class _Work(threading.Thread):
    """One study's screening. A daemon, so that Ctrl-C need not wait for a read from a slow share."""

    def __init__(
        self, study: Study, screener: Screener, cores: int, stop: threading.Event, changed: threading.Event
    ) -> None:
        super().__init__(daemon=True)
        self.study, self.cores, self.share = study, cores, 0.0
        self.result: Screened | Exception | None = None
        self._screener, self._stopping, self._changed = replace(screener, jobs=cores), stop, changed

    def run(self) -> None:
        try:
            self.result = self._screener.screen(self.study, self._advance, self._stopping.is_set)
        except Exception as error:
            self.result = error
        self.share = 1.0
        self._changed.set()

    def _advance(self, share: float) -> None:
        self.share = share


def _size(study: Study) -> int:
    try:
        return max(1, study.path.stat().st_size)
    except OSError:
        return 1


def screen_all(
    studies: Sequence[Study], screener: Screener, console: Console
) -> Generator[tuple[Study, Screened | Exception], None, None]:
    """Yield each study's result or failure. Closing the generator stops the work."""
    jobs = screener.jobs or default_jobs()
    sizes = [_size(study) for study in studies]
    cores = [jobs if size >= LONG_STUDY_BYTES else max(1, jobs // len(studies)) for size in sizes]
    running: deque[_Work] = deque()
    stop, changed, finished = threading.Event(), threading.Event(), 0
    try:
        while finished < len(studies):
            changed.clear()
            at = finished + len(running)
            free = jobs - sum(work.cores for work in running if work.result is None)
            if at < len(studies) and cores[at] <= free and len(running) < 2 * jobs - 1:
                work = _Work(studies[at], screener, cores[at], stop, changed)
                work.start()
                running.append(work)
            elif (result := running[0].result) is not None:
                finished += 1
                yield running.popleft().study, result
            elif not changed.wait(_REDRAW_S):
                begun = sum(work.share * size for work, size in zip(running, sizes[finished:at], strict=True))
                count = f"{finished + 1} of {len(studies)}  " if len(studies) > 1 else ""
                console.progress(
                    (sum(sizes[:finished]) + begun) / sum(sizes), count + running[0].study.path.name
                )
    finally:
        stop.set()
        deadline = time.monotonic() + _STOP_WITHIN_S
        for work in running:
            work.join(max(0.0, deadline - time.monotonic()))
        console.clear_progress()
