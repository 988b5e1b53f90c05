"""Results go to standard output; messages and progress to standard error. A pipe gets plain text alone."""

import json
import os
import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from enum import IntEnum, StrEnum
from pathlib import Path
from typing import TextIO

from engine.errors import ExportError
from tui.charset import locale_is_utf8, to_ascii

_MAX_WIDTH = 110
_BAR_CELLS = 20


class Exit(IntEnum):
    DONE = 0
    REFUSED = 1
    WRONG_CALL = 2
    INTERRUPTED = 130
    PIPE_CLOSED = 141


class Style(StrEnum):
    PLAIN = ""
    STRONG = "1"
    WARNING = "33"


def table(rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """Columns two spaces apart; `align` has '<' or '>' for each."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True) if width
        ).rstrip()
        for row in rows
    ]


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


class Console:
    def __init__(self, *, ascii_only: bool = False) -> None:
        # Held from the start, because sys.stdout is swapped while a vendor's talkative reader runs.
        self._out, self._err = sys.stdout, sys.stderr
        encoding = (getattr(self._out, "encoding", None) or "utf-8").lower().replace("-", "")
        self.ascii_only = ascii_only or encoding != "utf8" or not locale_is_utf8()
        self.width = max(40, min(shutil.get_terminal_size().columns, _MAX_WIDTH))
        self._colour = _is_terminal(self._out) and not os.environ.get("NO_COLOR")
        self._progress_shown = False

    def _safe(self, text: str) -> str:
        from engine.text import plain

        return to_ascii(plain(text)) if self.ascii_only else plain(text)

    def verbatim(self, text: str) -> None:
        """For text that is safe as it stands."""
        self.clear_progress()
        try:
            print(text, file=self._out, flush=True)
        except OSError as error:
            # Otherwise Python would try the write again as it exits, and print a traceback.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._out.fileno())
            if isinstance(error, BrokenPipeError):
                raise
            raise ExportError(
                f"The results cannot be written: {error.strerror}. Send them elsewhere."
            ) from None

    def _tell(self, text: str) -> None:
        # Losing the messages is no reason to lose the results.
        with suppress(OSError):
            if self._err is not None:
                print(text, end="", file=self._err, flush=True)

    def json(self, result: Mapping[str, object]) -> None:
        self.verbatim(json.dumps(result))

    def path(self, path: Path | str) -> None:
        """A path, or a call that holds one, is used as printed: it keeps its accents even among ASCII."""
        text, encoding = str(path), self._out.encoding or "utf-8"
        exact = text.isprintable() and text.encode(encoding, "replace").decode(encoding) == text
        self.verbatim(text if exact else self._safe(text))

    def lines(self, lines: Iterable[str], style: Style = Style.PLAIN) -> None:
        text = "\n".join(map(self._safe, lines))
        self.verbatim(f"\x1b[{style}m{text}\x1b[0m" if style and self._colour else text)

    def line(self, text: str = "", style: Style = Style.PLAIN) -> None:
        self.lines([text], style)

    def paragraph(self, text: str, lead: str = "", style: Style = Style.PLAIN) -> None:
        """Wrapped to the terminal, and hanging after `lead`."""
        wrapper = textwrap.TextWrapper(
            self.width, lead, " " * len(lead), break_long_words=False, break_on_hyphens=False
        )
        self.lines(wrapper.wrap(text), style)

    def warnings(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self.paragraph(warning, "  ! ", Style.WARNING)

    def message(self, text: str) -> None:
        self.clear_progress()
        self._tell(self._safe(text) + "\n")

    def error(self, text: str) -> None:
        self.message(f"secondread: {text}")

    def progress(self, share: float, what: str) -> None:
        if _is_terminal(self._err):
            filled = round(share * _BAR_CELLS)
            bar = "█" * filled + "░" * (_BAR_CELLS - filled)
            self._tell("\r" + self._safe(f"{bar} {share:4.0%}  {what}")[: self.width - 1] + "\x1b[K")
            self._progress_shown = True

    def clear_progress(self) -> None:
        if self._progress_shown:
            self._progress_shown = False
            self._tell("\r\x1b[K")
