"""The entries of the file picker and the worklist, and how far each study has come."""

import os
from dataclasses import dataclass
from pathlib import Path

from engine.errors import SecondReadError
from engine.recording.folders import find_studies, is_study
from engine.recording.model import Recording
from engine.recording.opening import open_recording
from engine.text import clock, plain
from tui.options import Options
from tui.preferences import load_preferences


@dataclass(frozen=True)
class Entry:
    """A study, a folder, or, without a path, a heading."""

    label: str
    path: Path | None = None
    is_folder: bool = False


@dataclass(frozen=True)
class StudyState:
    state: str
    patient: str = ""
    date: str = ""
    length: str = ""
    needs_reader: bool = False


def worklist_entries(folder: Path) -> list[Entry]:
    """Every study in the folder and below it."""
    return [Entry(plain(str(path.relative_to(folder))), path) for path in find_studies(folder)]


def picker_entries(folder: Path, *, with_recent: bool) -> list[Entry]:
    """The recent studies that are still there, then the folder's own studies and folders. Raises OSError."""
    recent = [path for path in load_preferences().recent if os.path.isfile(path)] if with_recent else []  # noqa: PTH113
    children = sorted(
        (p for p in folder.iterdir() if not p.name.startswith(".")), key=lambda p: p.name.casefold()
    )
    # os.path says no where pathlib would raise, as in a folder that cannot be searched.
    folders = [path for path in children if os.path.isdir(path)]  # noqa: PTH112
    return [
        *([Entry("Recent")] if recent else []),
        *(Entry(plain(path.name), path) for path in recent),
        Entry(plain(f"In {folder}")),
        *(Entry(plain(path.name), path) for path in children if os.path.isfile(path) and is_study(path)),  # noqa: PTH113
        *(Entry(plain(f"{path.name}/"), path, is_folder=True) for path in folders),
        *([Entry("../", folder.parent, is_folder=True)] if folder.parent != folder else []),
    ]


def study_state(path: Path, options: Options, *, header_only: bool) -> StudyState:
    """Whose study it is and, unless `header_only`, how far it has come. It screens nothing."""
    try:
        recording = open_recording(path, options.read_options)
        state, needs_reader = ("…", False) if header_only else _progress(recording, options)
    except SecondReadError as error:
        return StudyState(plain(f"cannot open: {error}"))
    patient = plain(recording.patient.name or recording.patient.identifier)
    length = clock(recording.duration_s, tenths=False)
    return StudyState(state, patient, str(recording.start_date or ""), length, needs_reader)


def _progress(recording: Recording, options: Options) -> tuple[str, bool]:
    """From the cache and the store: the state, and whether flagged events await the reader."""
    from engine.pipeline.cache import cached_screening
    from engine.review.store import load_review

    screening = cached_screening(recording, options.settings)
    review = load_review(recording, screening)
    if screening is None:
        return f"{len(review.decisions):,} decided" if review.decisions else "not screened", False
    flagged = screening.flagged
    if waiting := review.count_undecided(flagged):
        seizure = "seizure? " * any(event.possible_seizure for event in flagged)
        return f"{seizure}{waiting:,} of {len(flagged):,} to review", True
    return f"✓ all {len(flagged):,} decided" if flagged else "nothing flagged", False
