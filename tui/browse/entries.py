"""What the file picker and the worklist list."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from engine.recording.folders import find_studies, is_study
from engine.text import plain
from tui.preferences import load_preferences


@dataclass(frozen=True)
class Entry:
    """A study, a folder, or, without a path, a heading."""

    label: str
    path: Path | None = None
    is_folder: bool = False
    size_bytes: int = 0
    changed_at_s: float = 0.0


def _study(label: object, path: Path) -> Entry:
    with suppress(OSError):
        status = path.stat()
        return Entry(plain(str(label)), path, False, status.st_size, status.st_mtime)
    return Entry(plain(str(label)), path)


def worklist_entries(folder: Path) -> list[Entry]:
    """Every study in the folder and below it. A folder that cannot be read is listed, to be refused aloud."""
    unreadable: list[Path] = []
    studies = find_studies(folder, unreadable.append)
    return [_study(path.relative_to(folder), path) for path in (*studies, *unreadable)]


def picker_entries(folder: Path, with_recent: bool) -> list[Entry]:
    """The recent studies that are still there, then the folder's own studies and folders. Raises OSError."""
    recent = [path for path in load_preferences().recent if os.path.isfile(path)] if with_recent else []  # noqa: PTH113
    children = sorted(
        (p for p in folder.iterdir() if not p.name.startswith(".")), key=lambda p: p.name.casefold()
    )
    # os.path says no where pathlib would raise, as in a folder that cannot be searched.
    folders = [path for path in children if os.path.isdir(path)]  # noqa: PTH112
    return [
        *([Entry("Recent")] if recent else []),
        *(_study(path.name, path) for path in recent),
        Entry(plain(f"In {folder}")),
        *(_study(path.name, path) for path in children if os.path.isfile(path) and is_study(path)),  # noqa: PTH113
        *(Entry(plain(f"{path.name}/"), path, is_folder=True) for path in folders),
        *([Entry("../", folder.parent, is_folder=True)] if folder.parent != folder else []),
    ]
