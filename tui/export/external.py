"""Editing the text in the reader's own editor."""

import os
import shlex
import shutil
import subprocess
from collections.abc import Callable
from contextlib import suppress

from engine.errors import SettingsError
from engine.review.storage.scratch import scratch_file

_LOOK_EVERY_S = 0.5


def editor_command() -> list[str]:
    """Raises SettingsError."""
    named = os.environ.get("VISUAL") or os.environ.get("EDITOR") or ""
    try:
        command = shlex.split(named)
    except ValueError:
        command = [named]
    if not command or not shutil.which(command[0]):
        cause = f"There is no editor {named!r}" if named else "EDITOR is not set"
        raise SettingsError(f"{cause}. Start SecondRead with, say, EDITOR=nano; or edit here with e.")
    return command


def edit(command: list[str], text: str, save: Callable[[str], object]) -> None:
    """`save` gets the text whenever the editor writes it, so a dropped link loses nothing that was written.

    An empty file is passed over: editors empty it for a moment as they write, and to abandon an edit.
    """
    with scratch_file(text + "\n") as path, subprocess.Popen([*command, str(path)]) as editor:
        running = True
        while running:
            with suppress(subprocess.TimeoutExpired):
                editor.wait(_LOOK_EVERY_S)
                running = False
            with suppress(FileNotFoundError):
                written = _decoded(path.read_bytes()).strip()
                if written and written != text:
                    save(text := written)


def _decoded(content: bytes) -> str:
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")
