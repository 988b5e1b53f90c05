"""Find the studies in a folder. One that cannot be read counts too, so that it is refused aloud."""

import os
import re
import zipfile
from collections.abc import Callable
from pathlib import Path

from engine.errors import RecordingError
from engine.recording.formats import foreign
from engine.recording.formats.edf.header import read_header
from engine.recording.formats.kinds import FileKind, companion, head_of, kind_of, main_file, mentions
from engine.recording.formats.openfile import OpenFile

_EDF_SUFFIXES = (".edf", ".bdf")
_HEADER_SUFFIXES = (".vhdr", ".ahdr", ".lay", ".set")
_SAMPLES_SUFFIXES = (".eeg", ".fdt")
_DOCUMENT = re.compile(
    r".*(?:/|\.(?:pdf|json|jsonl|tsv|csv|txt|log|md|xml|html|docx?|xlsx?|png|jpe?g|nii|mp4|avi))",
    re.IGNORECASE,
)
_NATUS_CONTINUATION = re.compile(r"(.*)_\d{3,4}(\.erd)", re.IGNORECASE)


def _has_export(path: Path) -> bool:
    """The remedy has been followed: an EDF of the same name lies beside it."""
    exports = filter(None, (companion(path, suffix) for suffix in _EDF_SUFFIXES))
    return any(is_study(export) for export in exports)


def _may_pack_a_study(path: Path) -> bool:
    unpacked = path.with_suffix("")
    if _DOCUMENT.fullmatch(unpacked.name) or (unpacked.is_file() and is_study(unpacked)):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return not all(map(_DOCUMENT.fullmatch, archive.namelist()))
    except (OSError, zipfile.BadZipFile, NotImplementedError, ValueError):
        return True


def _is_orphan(samples: Path) -> bool:
    """Samples that no header beside them names."""
    if main_file(samples) or foreign.named_format(samples):
        return False
    headers = [path for path in samples.parent.iterdir() if path.suffix.lower() in _HEADER_SUFFIXES]
    return not any(path.suffix.lower() == ".set" or mentions(path, samples.name) for path in headers)


def _points_into_a_neighbour(layout: Path, head: bytes) -> bool:
    """Persyst leaves a layout beside each file of another format that it opens."""
    text = head.replace(b"\0", b"").decode("utf-8", "replace")
    named = re.search(r"^\s*file\s*=\s*[\"']?([^\"\r\n]*?)[\"']?\s*$", text, re.IGNORECASE | re.MULTILINE)
    if not named or not re.search(r"filetype\s*=[ \"']*(?!interleaved)\w", text, re.IGNORECASE):
        return False
    target = companion(layout, Path(named[1]).suffix or ".edf", named[1])
    return target is not None and target.suffix.lower() != ".lay" and is_study(target)


def _begins_with_samples(edf_head: bytes) -> bool:
    """Its records have a length, and its first signal is no annotation. It spares parsing a header."""
    timed = re.fullmatch(rb"[\d.]*[1-9][\d.]* *", edf_head[244:252])
    return (
        bool(timed) and re.search(rb"(?i)annot|^ ", edf_head[256:272]) is None and edf_head[252:253].isdigit()
    )


def _holds_a_study(path: Path) -> bool:
    file, suffix = OpenFile(path), path.suffix.lower()
    head = head_of(file)
    kind = kind_of(path, head)
    if kind is FileKind.EDF and suffix in _EDF_SUFFIXES and _begins_with_samples(head):
        return True
    if kind is FileKind.EDF:
        # Our own export of events, or a hypnogram, is annotations with at most a checksum beside them.
        header = read_header(file)
        return header.record_s > 0 and not all(signal.holds_annotations for signal in header.signals)
    if kind:
        return not (kind is FileKind.PERSYST and _points_into_a_neighbour(path, head))
    if suffix in _EDF_SUFFIXES + _HEADER_SUFFIXES:
        return True
    if suffix in foreign.ARCHIVE_SUFFIXES:
        return _may_pack_a_study(path)
    if later := _NATUS_CONTINUATION.fullmatch(path.name):
        return not path.with_name(later[1] + later[2]).exists()
    # A folder of DICOM files is far more often a scan than an EEG.
    unread = suffix in foreign.STUDY_SUFFIXES or foreign.signed_format(path, head) not in (None, "DICOM")
    return (unread or (suffix in _SAMPLES_SUFFIXES and _is_orphan(path))) and not _has_export(path)


def is_study(path: Path) -> bool:
    if path.name.startswith("."):
        return False
    try:
        return _holds_a_study(path)
    except (RecordingError, OSError):
        named = (*_EDF_SUFFIXES, *_HEADER_SUFFIXES, *_SAMPLES_SUFFIXES, *foreign.STUDY_SUFFIXES)
        return path.suffix.lower() in (*named, *foreign.ARCHIVE_SUFFIXES, ".rec")


def is_bundle(folder: Path) -> bool:
    """A folder that is itself one study, as EGI's .mff is."""
    return folder.suffix.lower() in (".mff", ".mefd")


def find_studies(
    folder: str | os.PathLike[str], on_unreadable: Callable[[Path], None] = lambda folder: None
) -> list[Path]:
    """The studies in and below a folder, sorted by path. Hidden files and folders are passed over."""
    found: list[Path] = []
    top, entered = Path(folder).resolve(), set[Path]()
    walk = os.walk(folder, onerror=lambda error: on_unreadable(Path(error.filename)), followlinks=True)
    for parent, folders, names in walk:
        here, real = Path(parent), Path(parent).resolve()
        # A link may lead to a bed's folder on another disk, but also in a circle.
        circles = entered and (top.is_relative_to(real) or (here.is_symlink() and real.is_relative_to(top)))
        if circles or real in entered:
            folders.clear()
        elif is_bundle(here):
            folders.clear()
            found += [] if _has_export(here) else [here]
        else:
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            found += filter(is_study, (here / name for name in names))
        entered |= set() if circles else {real}
    return sorted(found)
