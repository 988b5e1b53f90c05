"""From the paths of a call to the studies that they name."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from engine.errors import RecordingError
from engine.recording.folders import find_studies
from engine.recording.model import Recording
from engine.recording.opening import ReadOptions, open_recording
from reports.json_report import error_json
from tui.cli.console import Console, Exit
from tui.cli.options import typed_path
from tui.failure import explain_failure


@dataclass(frozen=True)
class Study:
    file: str
    """The path as given, which is how results name it."""
    problem: str | None = None
    """Why a folder gave no study."""

    @property
    def path(self) -> Path:
        return typed_path(self.file)

    def open(self, options: ReadOptions) -> Recording:
        if self.problem:
            raise RecordingError(self.problem)
        return open_recording(self.path, options)


def _in_folder(given: str) -> list[Study]:
    folder, closed = typed_path(given), list[Path]()
    paths = find_studies(folder, on_unreadable=closed.append)

    def named(path: Path) -> str:
        return given if path == folder else f"{given.rstrip('/')}/{path.relative_to(folder)}"

    found = [Study(named(path)) for path in paths]
    found += [
        Study(named(path), "This folder cannot be read. Ask its owner for permission.") for path in closed
    ]
    return found or [Study(given, "This folder holds no study. Check the path.")]


def list_studies(paths: Iterable[str]) -> list[Study]:
    """Each folder is replaced by the studies in and below it."""
    return [
        study
        for given in paths
        for study in (_in_folder(given) if given and os.path.isdir(typed_path(given)) else [Study(given)])  # noqa: PTH112 (never raises)
    ]


def refuse(console: Console, study: Study, error: Exception, *, as_json: bool = False) -> Exit:
    reason = explain_failure(error)
    console.error(f"{study.file}: {reason}")
    if as_json:
        console.json(error_json(study.file, reason))
    return Exit.REFUSED
