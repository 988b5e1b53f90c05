"""What the formats that MNE reads share."""

import io
import logging
import os
import shlex
import shutil
import sys
import tempfile
import threading
import warnings
import weakref
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.errors import RecordingError
from engine.recording.formats.kinds import FileKind
from engine.recording.formats.limits import EXPORT_AGAIN
from engine.recording.formats.vendors.study import VendorStudy

OLDEST_MNE = (1, 13)
"""Older ones fail on sound Nihon Kohden files, such as one whose .LOG was written by another version."""
# Standard output, warning filters and MNE's log level belong to the whole process.
_OPENING = threading.Lock()


def _unreadable(name: str, error: Exception) -> RecordingError:
    cause = " ".join(str(error).split())[:120] or type(error).__name__
    return RecordingError(
        f"This {name} file is in a layout that is not read, or is incomplete ({cause}). {EXPORT_AGAIN}"
    )


class MneFrames:
    def __init__(self, name: str, raw: Any) -> None:
        self._name, self._raw = name, raw
        # One for each process: a worker may be forked while the screen's thread is reading.
        self._locks: defaultdict[int, threading.Lock] = defaultdict(threading.Lock)

    def read(self, signals: Sequence[int], start: int, stop: int) -> Floats:
        try:
            with self._locks[os.getpid()], np.errstate(all="ignore"):
                values_uv: Floats = self._raw.get_data(list(signals), start, stop) * 1e6
        except Exception as error:
            raise _unreadable(self._name, error) from None
        return values_uv


@contextmanager
def _quietly() -> Iterator[None]:
    """MNE prints and logs to standard output, which must hold results alone."""
    with _OPENING, redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        logger = logging.getLogger("mne")
        was_disabled, logger.disabled = logger.disabled, True
        try:
            yield
        finally:
            logger.disabled = was_disabled


def _require_mne(kind: FileKind) -> None:
    try:
        import_module("mne.io")
        version = tuple(int(part) for part in import_module("mne").__version__.split(".")[:2])
    except ImportError:
        version = ()
    if version < OLDEST_MNE:
        raise RecordingError(
            f"{kind} files need the `vendors` extra, which is MNE {OLDEST_MNE[0]}.{OLDEST_MNE[1]} or later. "
            "In SecondRead's source folder run `pipx install --force '.[vendors]'`, or add MNE with "
            f"`{shlex.quote(sys.executable)} -m pip install --upgrade mne`. Or export the study as EDF+."
        )


def read_staged(kind: FileKind, name: str, read: Callable[[Path], VendorStudy]) -> VendorStudy:
    """`read` gets a folder in which to show MNE a tidy copy of the layout, one that names no patient."""
    _require_mne(kind)
    stage = Path(tempfile.mkdtemp(prefix="secondread-"))
    try:
        with _quietly():
            study = read(stage)
    except BaseException as error:
        shutil.rmtree(stage, ignore_errors=True)
        # MNE reports a bad file with whatever exception its parsing happens to meet.
        if isinstance(error, Exception) and not isinstance(error, RecordingError):
            raise _unreadable(name, error) from None
        raise
    weakref.finalize(study.frames, shutil.rmtree, stage, ignore_errors=True)
    return study
