"""Textual's link to the terminal, taught to ask questions without waiting for the answers."""

import fcntl
import os
import select
import struct
import termios
import time
from codecs import getincrementaldecoder
from contextlib import suppress

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver

from tui.graphics.abilities import IDENTIFY, is_identity
from tui.graphics.replies import Replied, ReplySieve

_POLL_S = 0.1
_LAST_REPLY_WAIT_S = 2.0
"""On leaving, how long after a question its reply is waited for, lest it be typed into the shell."""


class AskingDriver(LinuxDriver):
    farewell = ""
    """Sent before the terminal is given back, however the app ends."""
    _asked = _answered = 0
    _asked_at_s = 0.0

    @property
    def reply_due(self) -> bool:
        return self._answered < self._asked

    def ask(self, questions: str = "") -> None:
        """Each reply comes as a `Replied`. The terminal's identity comes last."""
        if not self.exit_event.is_set() and self._key_thread and self._key_thread.is_alive():
            self._asked, self._asked_at_s = self._asked + 1, time.monotonic()
            self.write(questions + IDENTIFY)

    def window_pixels(self) -> tuple[int, int]:
        """Zero unless the terminal, or its SSH client, has told the line."""
        with suppress(OSError):
            _, _, width, height = struct.unpack("4H", fcntl.ioctl(self.fileno, termios.TIOCGWINSZ, bytes(8)))
            return width, height
        return 0, 0

    def stop_application_mode(self) -> None:
        self.write(self.farewell)
        super().stop_application_mode()

    def run_input_thread(self) -> None:
        parser, sieve, decode = XTermParser(), ReplySieve(), getincrementaldecoder("utf-8")("replace").decode
        while not self.exit_event.is_set() or self._worth_waiting():
            received = ""
            if select.select([self.fileno], [], [], _POLL_S)[0]:
                if not (data := os.read(self.fileno, 4096)):
                    return
                received = decode(data)
            keys, replies = sieve.sift(received, time.monotonic(), reply_due=self.reply_due)
            self._answered = min(self._answered + sum(map(is_identity, replies)), self._asked)
            for message in (*map(Replied, replies), *(parser.feed(keys) if keys else ()), *parser.tick()):
                if not self.exit_event.is_set():
                    self.process_message(message)

    def _worth_waiting(self) -> bool:
        return self.reply_due and time.monotonic() < self._asked_at_s + _LAST_REPLY_WAIT_S
