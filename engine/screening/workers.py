"""Share chunks among cores, by forking.

Threads gained nothing here: a chunk is thousands of short numpy calls, each handing over the interpreter
lock. The standard library's ProcessPoolExecutor (3.11) waits for ever if a worker is killed while it sends a
result or if one of its own threads cannot start, leaves its workers behind when the parent is killed, and
cannot be used by a caller that is itself in a multiprocessing pool.
"""

import fcntl
import gc
import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from typing import Any, BinaryIO, NoReturn, TypeVar

from engine.errors import SecondReadError

S = TypeVar("S")
T = TypeVar("T")

_PIPE_BYTES = 1 << 20
"""Room for a few results, so that a worker need not wait for each to be read."""


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_jobs() -> int:
    """At most four unless more are asked for, since each holds a chunk in memory and the server is shared."""
    return min(core_count(), 4)


def map_in_order(work: Callable[[S], T], items: Sequence[S], jobs: int) -> Generator[T, None, None]:
    """Yield each item's result in order. Closing the generator ends the workers at once."""
    # The first is done here, so that every worker starts with its imports made and its tables filled.
    yield from map(work, items[:1])
    items = items[1:]
    # Only on Linux are numpy's libraries safe to use after a fork.
    jobs = min(jobs, len(items)) if sys.platform == "linux" else 1
    workers: list[tuple[int, BinaryIO]] = []
    try:
        # Where no more processes are allowed, this one does their share.
        with suppress(OSError):
            for turn in range(1, jobs):
                workers.append(_fork(work, items[turn::jobs], [pipe for _, pipe in workers]))
        for number, item in enumerate(items):
            turn = number % jobs
            yield _receive(workers[turn - 1][1]) if 0 < turn <= len(workers) else work(item)
    finally:
        for pid, pipe in workers:
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
                os.waitpid(pid, 0)
            pipe.close()


def _fork(work: Callable[[S], T], items: Sequence[S], others: Sequence[BinaryIO]) -> tuple[int, BinaryIO]:
    read_end, write_end = os.pipe()
    pipe = os.fdopen(read_end, "rb")
    try:
        with suppress(OSError):
            fcntl.fcntl(write_end, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        # Python warns of other threads' locks; a worker only reads the study and computes.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            pid = os.fork()
        if pid == 0:
            _serve(work, items, write_end, [pipe, *others])
    finally:
        os.close(write_end)
    return pid, pipe


def _serve(
    work: Callable[[S], T], items: Sequence[S], write_end: int, unused: Sequence[BinaryIO]
) -> NoReturn:
    """With the read ends closed, a worker whose parent was killed ends at its next result."""
    try:
        gc.freeze()
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        for pipe in unused:
            os.close(pipe.fileno())
        with os.fdopen(write_end, "wb") as out:
            for item in items:
                try:
                    result: T | Exception = work(item)
                except Exception as error:
                    result = error
                pickle.dump(result, out)
                out.flush()
    finally:
        os._exit(0)


def _receive(pipe: BinaryIO) -> Any:
    try:
        result = pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError):
        raise SecondReadError("A worker was stopped, perhaps for lack of memory; try --jobs 1.") from None
    if isinstance(result, Exception):
        raise result
    return result
