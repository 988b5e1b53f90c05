"""Run the `secondread` command in a pseudo-terminal, as an SSH server would, and watch what it sends."""

import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Self

_ESCAPES = re.compile(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]P_][^\x07\x1b]*(?:\x07|\x1b\\))")
_QUESTIONS = re.compile(rb"\x1b(?:\[(?:c|>q|1[46]t)|\]11;\?|_Gi=1,a=q)")
_PATIENCE_S = 120
IDENTITY, NAME, CELL_SIZE, BACKGROUND = b"\x1b[c", b"\x1b[>q", b"\x1b[16t", b"\x1b]11;?"
PLAIN = {IDENTITY: b"\x1b[?1;2c"}
"""A terminal's answer to each question that it knows."""
XTERM = {
    IDENTITY: b"\x1b[?63;1;2;4;6;9;15;16;22;28c",
    NAME: b"\x1bP>|XTerm(379)\x1b\\",
    CELL_SIZE: b"\x1b[6;20;10t",
    BACKGROUND: b"\x1b]11;rgb:ffff/ffff/ffff\x1b\\",
}
KITTY = {
    IDENTITY: b"\x1b[?62;c",
    NAME: b"\x1bP>|kitty(0.26.5)\x1b\\",
    CELL_SIZE: b"\x1b[6;20;10t",
    BACKGROUND: b"\x1b]11;rgb:0000/0000/0000\x1b\\",
    b"\x1b_Gi=1,a=q": b"\x1b_Gi=1;OK\x1b\\",
}
KONSOLE = KITTY | {IDENTITY: b"\x1b[?62;1;4c", NAME: b""}


class Terminal:
    def __init__(
        self,
        *arguments: str | Path,
        size: tuple[int, int],
        environment: Mapping[str, str],
        answers: Mapping[bytes, bytes] = PLAIN,
    ) -> None:
        self.answers = answers
        self.bytes_per_s: float | None = None
        """The speed of the link, if it is to be slow."""
        self.everything = bytearray()
        """All that was sent, where `received` begins anew with each key."""
        self._answered_to = 0
        self._master, slave = os.openpty()
        self._set_size(size)
        inherited = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES", "NO_COLOR")}
        self.received = b""
        self.last_received_at = self.started_at = time.perf_counter()
        self.process = subprocess.Popen(
            [sys.executable, "-m", "tui.cli", *arguments],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env={**inherited, "TERM": "xterm-256color", "LC_ALL": "C.UTF-8", **environment},
            start_new_session=True,
        )
        os.close(slave)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self._master)

    @property
    def text(self) -> str:
        """What was sent since the last key, without escape sequences."""
        return _ESCAPES.sub("", self.received.decode(errors="replace"))

    def type(self, keys: str) -> float:
        """Returns the time of typing."""
        self.received = b""
        os.write(self._master, keys.encode())
        return time.perf_counter()

    def resize(self, size: tuple[int, int]) -> None:
        self.received = b""
        self._set_size(size)
        self.process.send_signal(signal.SIGWINCH)

    def _set_size(self, size: tuple[int, int]) -> None:
        fcntl.ioctl(self._master, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))

    def wait_for(self, text: str) -> float:
        """Returns the time at which the text arrived."""
        while text not in self.text:
            if not self.receive(_PATIENCE_S):
                raise TimeoutError(f"{text!r} never came after {self.text[-2000:]!r}")
        return self.last_received_at

    def wait_for_quiet(self, quiet_s: float) -> float:
        """Returns the time at which the last byte arrived."""
        deadline = time.perf_counter() + _PATIENCE_S / 4
        while self.receive(quiet_s):
            if time.perf_counter() > deadline:
                raise TimeoutError("The output never stopped.")
        return self.last_received_at

    def receive(self, timeout_s: float) -> bool:
        if not select.select([self._master], [], [], timeout_s)[0]:
            return False
        try:
            more = os.read(self._master, 1 << 16)
        except OSError:  # Linux's way of saying that the other side has closed
            return False
        if self.bytes_per_s:
            time.sleep(len(more) / self.bytes_per_s)
        self.received += more
        self.last_received_at = time.perf_counter()
        self.everything += more
        while question := _QUESTIONS.search(self.everything, self._answered_to):
            os.write(self._master, self.answers.get(bytes(question[0]), b""))
            self._answered_to = question.end()
        return bool(more)
