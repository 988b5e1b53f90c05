import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from engine import RecordingError, SecondReadError
from engine.pipeline.workers import map_in_order

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked on Linux only")


def running(pid):
    status = Path(f"/proc/{pid}/stat")
    try:
        return status.read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize(
    ("count", "jobs", "processes"), [(0, 2, 0), (1, 2, 1), (9, 1, 1), (9, 3, 3), (3, 8, 2)]
)
def test_results_come_in_order_from_at_most_so_many_processes(count, jobs, processes):
    results = list(map_in_order(lambda n: (n, os.getpid()), range(count), jobs))
    assert [n for n, _ in results] == list(range(count))
    assert len({pid for _, pid in results}) == processes


def test_this_process_takes_over_from_a_worker_that_is_held_up():
    parent, (held, release) = os.getpid(), os.pipe()

    def work(n):
        if n == 2:
            os.read(held, 1)
        if n == 9 and os.getpid() == parent:
            os.write(release, b".")
        return os.getpid() == parent

    assert list(map_in_order(work, range(10), 2)) == [True] * 2 + [False] * 3 + [True] * 5


def test_a_workers_error_reaches_the_caller():
    def work(n):
        if n == 2:
            raise RecordingError("the file has gone")

    with pytest.raises(RecordingError, match="has gone"):
        list(map_in_order(work, range(6), 2))


def test_a_killed_worker_is_an_error_with_a_remedy():
    parent = os.getpid()
    with pytest.raises(SecondReadError, match="--jobs 1"):
        list(
            map_in_order(lambda _: os.getpid() == parent or os.kill(os.getpid(), signal.SIGKILL), range(6), 2)
        )


def test_the_work_is_done_here_if_no_process_can_be_started(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert list(map_in_order(abs, range(7), 3)) == list(range(7))


def test_stopping_early_leaves_no_worker():
    results = map_in_order(lambda _: os.getpid(), range(10**7), 2)
    (worker,) = {next(results) for _ in range(4)} - {os.getpid()}
    results.close()
    assert not running(worker)


def test_a_killed_parent_leaves_no_worker():
    code = """
import os
from engine.pipeline.workers import map_in_order
results = map_in_order(lambda _: os.getpid(), range(10**9), 3)
print(*{next(results) for _ in range(6)} - {os.getpid()}, flush=True)
input()
"""
    with subprocess.Popen(
        [sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as parent:
        workers = parent.stdout.readline().decode().split()
        assert len(workers) == 2 and all(map(running, workers))
        parent.kill()
    for _ in range(600):
        if not any(map(running, workers)):
            return
        time.sleep(0.05)
    pytest.fail("a worker outlived its parent")


def count_processes(jobs):
    return len(set(map_in_order(lambda _: os.getpid(), range(9), jobs)))


def test_a_caller_that_is_itself_a_pools_worker_gets_workers():
    context = multiprocessing.get_context("fork")
    caller = context.Process(target=lambda: sys.exit(count_processes(3)), daemon=True)
    caller.start()
    caller.join()
    assert caller.exitcode == 3
