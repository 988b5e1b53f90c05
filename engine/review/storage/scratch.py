"""A private file for an editor to work on. It lies beside the store, so that erasing reaches it."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.home import data_folder, make_private

_PREFIX = "decisions.editing-"


@contextmanager
def scratch_file(text: str) -> Iterator[Path]:
    """In a folder of its own, which also takes the editor's swap and backup files. Raises OSError."""
    remove_abandoned()
    folder = make_private(data_folder() / f"{_PREFIX}{os.getpid()}")
    try:
        (path := folder / "report.txt").touch(0o600)
        path.write_text(text, encoding="utf-8", errors="replace")
        yield path
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def remove_abandoned() -> None:
    """The folders of processes that were killed while their editor was open."""
    for folder in data_folder().glob(f"{_PREFIX}*"):
        with suppress(ValueError, PermissionError):
            try:
                os.kill(int(folder.name.removeprefix(_PREFIX)), 0)
            except ProcessLookupError:
                shutil.rmtree(folder, ignore_errors=True)
