"""A second process that does a list's slow work.

In a thread that work would share the interpreter with the keys, and a file that crashes its reader or fills
the memory would end the review. multiprocessing cannot start one while Textual holds standard error.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, TypeVar

from engine.errors import SecondReadError
from tui.failure import explain_failure

T = TypeVar("T")
_PATIENCE_S = 600.0
"""Without a word, as from a share that has gone away."""
_NICENESS = 15


class Clerk:
    """One thread calls it; any may stop it. It starts again with the next call."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._line: Connection | None = None

    def call(
        self, work: Callable[..., T], *arguments: object, progress: Callable[[float], None] | None = None
    ) -> T:
        """Work with `progress` gets it as a last argument, and yields to all else. Raises SecondReadError."""
        try:
            line = self.start()
            line.send((work, arguments, progress is not None))
            while line.poll(_PATIENCE_S):
                kind, value = line.recv()
                if kind == "error":
                    raise SecondReadError(value)
                if kind == "result":
                    return value  # type: ignore[no-any-return]
                if progress:
                    progress(value)
            problem = "It gave no answer in ten minutes. Check that its disk can be reached."
        except (EOFError, OSError):
            problem = "The work on it was stopped, perhaps for lack of memory. Open it to try again."
        self.close()
        raise SecondReadError(problem)

    def start(self) -> Connection:
        """Raises OSError."""
        if self._line and self._process and self._process.poll() is None:
            return self._line
        self.close()
        self._line, theirs = Pipe()
        with theirs:
            # -P keeps the working folder, which may be anyone's, out of the search for modules.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(os.path.isabs, sys.path))},
            )
        return self._line

    def stop(self) -> None:
        if process := self._process:
            process.kill()

    def close(self) -> None:
        self.stop()
        if self._process:
            self._process.wait()
        if self._line:
            self._line.close()
        self._process = self._line = None


def _serve(line: Connection) -> None:
    """It ends when the app does, however that ends, since the line then breaks."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    while True:
        work, arguments, slow = line.recv()
        if slow:
            os.nice(max(_NICENESS - os.nice(0), 0))
            arguments += (lambda share: line.send(("progress", share)),)
        try:
            answer: tuple[str, Any] = "result", work(*arguments)
        except Exception as error:
            answer = "error", explain_failure(error)
        line.send(answer)


if __name__ == "__main__":
    with suppress(EOFError, OSError):
        _serve(Connection(sys.stdin.fileno()))
