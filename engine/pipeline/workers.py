"""Share chunks among cores, by forking.

Threads gained nothing here: a chunk is thousands of short numpy calls, each handing over the interpreter
lock. The standard library's ProcessPoolExecutor (3.11) waits for ever if a worker is killed while it sends a
result or if one of its own threads cannot start, leaves its workers behind when the parent is killed, and
cannot be used by a caller that is itself in a multiprocessing pool.
"""

import fcntl
import gc
import os
import signal
import sys
import warnings
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn, TypeVar

from engine.errors import SecondReadError

S = TypeVar("S")
T = TypeVar("T")

_PIPE_BYTES = 1 << 20
"""Room for a few results, so that a worker need not wait for each to be read."""
_DEALT_AHEAD = 3
"""Items that a worker holds, so that it has some left when this process next looks up from its own."""
_MOST_EARLY = 8
"""Results that may wait in memory for a slow worker's earlier one."""


@dataclass
class _Worker:
    pid: int
    orders: Connection
    results: Connection
    owed: deque[int] = field(default_factory=deque)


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
    workers: list[_Worker] = []
    try:
        # Where no more processes are allowed, this one does their share.
        with suppress(OSError):
            for _ in range(1, jobs):
                workers.append(_fork(work, items, workers))
        yield from _share(work, items, workers)
    finally:
        for worker in workers:
            with suppress(OSError):
                os.kill(worker.pid, signal.SIGKILL)
                os.waitpid(worker.pid, 0)
            worker.orders.close()
            worker.results.close()


def _share(
    work: Callable[[S], T], items: Sequence[S], workers: Sequence[_Worker]
) -> Generator[T, None, None]:
    """Each item goes to whoever is free, since this process has other work too, and shared cores vary."""
    done: dict[int, T] = {}
    dealt = 0
    for due in range(len(items)):
        while due not in done:
            waiting = dealt == len(items) or len(done) >= _MOST_EARLY
            if not waiting:
                own, dealt = dealt, _deal(workers, dealt + 1, len(items))
                done[own] = work(items[own])
            for worker in workers:
                while worker.owed and (worker.results.poll() or (waiting and worker.owed[0] == due)):
                    done[worker.owed.popleft()] = _receive(worker)
        yield done.pop(due)


def _deal(workers: Sequence[_Worker], dealt: int, count: int) -> int:
    """Top up each worker in turn from the items after `dealt`, and return how many are dealt by then."""
    for held in range(_DEALT_AHEAD):
        for worker in workers:
            # The last items are not piled on one worker.
            if len(worker.owed) == held < count - dealt:
                _order(worker, dealt)
                dealt += 1
    return dealt


def _fork(work: Callable[[S], T], items: Sequence[S], others: Sequence[_Worker]) -> _Worker:
    (inbox, orders), (results, outbox) = Pipe(duplex=False), Pipe(duplex=False)
    with inbox, outbox:
        with suppress(OSError):
            fcntl.fcntl(outbox, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        # Python warns of other threads' locks; a worker only reads the study and computes.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            worker = _Worker(os.fork(), orders, results)
        if worker.pid == 0:
            _serve(work, items, inbox, outbox, [worker, *others])
    return worker


def _serve(
    work: Callable[[S], T],
    items: Sequence[S],
    inbox: Connection,
    outbox: Connection,
    parents: Sequence[_Worker],
) -> NoReturn:
    """With the parent's ends of the pipes closed here, a worker ends when its parent is killed."""
    try:
        gc.freeze()
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        for ends in parents:
            ends.orders.close()
            ends.results.close()
        while True:
            item = items[inbox.recv()]
            try:
                result: T | Exception = work(item)
            except Exception as error:
                result = error
            outbox.send(result)
    finally:
        os._exit(0)


def _order(worker: _Worker, number: int) -> None:
    # If it has died, reading its result will say so.
    with suppress(BrokenPipeError):
        worker.orders.send(number)
    worker.owed.append(number)


def _receive(worker: _Worker) -> Any:
    try:
        result = worker.results.recv()
    except (EOFError, OSError):
        raise SecondReadError("A worker was stopped, perhaps for lack of memory; try --jobs 1.") from None
    if isinstance(result, Exception):
        raise result
    return result
