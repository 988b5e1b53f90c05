"""Tell a file's format from its first bytes, and find the other files of its study."""

import os
import re
from enum import StrEnum
from pathlib import Path

from engine.errors import RecordingError
from engine.recording.formats.edf.header import is_edf
from engine.recording.formats.openfile import OpenFile

HEAD_BYTES = 4096
_NAMING_BYTES = 8192
"""A text header names its other files in its first lines."""


class FileKind(StrEnum):
    EDF = "EDF"
    NIHON_KOHDEN = "Nihon Kohden"
    PERSYST = "Persyst"
    BRAINVISION = "BrainVision"
    EEGLAB = "EEGLAB"


_NIHON_KOHDEN = re.compile(rb"(?:EEG|QI|DAE)-\d{3,4}\w? +V\d\d\.\d\d")
_LAYOUT_START = re.compile(rb"\[ *(?:fileinfo|patient|channelmap|sampletimes|comments) *\]")
_MAIN_SUFFIXES = {
    ".eeg": (".vhdr", ".ahdr"), ".vmrk": (".vhdr",), ".amrk": (".ahdr",), ".dat": (".lay", ".vhdr"),
    ".fdt": (".set",), ".pnt": (".eeg",), ".21e": (".eeg",), ".log": (".eeg",),
}  # fmt: skip
"""The part of a study that users pick by mistake, and the main files that name it."""


def kind_of(path: Path, head: bytes) -> FileKind | None:
    """None for anything but a study's main file."""
    suffix = path.suffix.lower()
    # Without its NULs, UTF-16 text reads as ASCII.
    text = head.replace(b"\0", b"").lower()
    if is_edf(head):
        return FileKind.EDF
    # The .PNT and .LOG files beside a Nihon Kohden study begin as it does, and any MATLAB file as EEGLAB's.
    if _NIHON_KOHDEN.match(head) and suffix not in (".pnt", ".log", ".cmt", ".cn2", ".cn3", ".bfd", ".evt"):
        return FileKind.NIHON_KOHDEN
    if head.startswith(b"MATLAB") and suffix == ".set":
        return FileKind.EEGLAB
    if re.match(rb".{0,3}\s*brain ?vision.*header file", text) or (
        suffix in (".vhdr", ".ahdr") and b"infos]" in text
    ):
        return FileKind.BRAINVISION
    if re.match(rb".{0,3}\s*\[fileinfo\]", text) or (suffix == ".lay" and _LAYOUT_START.search(text)):
        return FileKind.PERSYST
    return None


def head_of(file: OpenFile) -> bytes:
    return file.read(0, min(file.size, HEAD_BYTES))


def main_file(part: Path) -> tuple[Path, FileKind] | None:
    """The study of which this file is a part, by their names."""
    for main in filter(
        None, (companion(part, suffix) for suffix in _MAIN_SUFFIXES.get(part.suffix.lower(), ()))
    ):
        kind = kind_of(main, head_of(OpenFile(main)))
        if kind and kind is not FileKind.EDF:
            return main, kind
    return None


def companion(main: Path, suffix: str, named: str = "") -> Path | None:
    """A file beside the main one: its namesake, or else that which it names, in any case.

    Studies come from Windows, where case is free and a header may hold a whole path. A renamed study's header
    still names its old files, and the next patient's export may since have taken those names.
    """
    named = re.split(r"[\\/]", named)[-1]
    beside = _beside(main) or [main.with_suffix(suffix), main.parent / named]
    for name in (main.stem + suffix, main.stem + Path(named).suffix if named else "", named):
        alike = [path for path in beside if path.name.casefold() == name.casefold() and path.is_file()]
        if alike := [path for path in alike if path != main]:
            return min(alike, key=lambda path: (path.stem != main.stem, path.name != name))
    return None


def other_owner(main: Path, part: Path) -> Path | None:
    """Another study's main file that has as good a claim to this part, unless the part is our namesake."""
    if part.stem == main.stem:
        return None
    others = [path for path in _beside(main) if path.suffix.lower() == main.suffix.lower() and path != main]
    for other in filter(Path.is_file, others):
        if companion(other, part.suffix, part.name if mentions(other, part.name) else "") == part:
            return other
    return None


def mentions(header: Path, name: str) -> bool:
    try:
        file = OpenFile(header)
        text = file.read(0, min(file.size, _NAMING_BYTES)).replace(b"\0", b"").lower()
    except RecordingError:
        return False
    return re.search(rb"[=\\/\"' ]" + re.escape(os.fsencode(name).lower()), text) is not None


def _beside(main: Path) -> list[Path]:
    try:
        return sorted(main.parent.iterdir())
    except OSError:
        # A folder may let its files be read and yet not be listed.
        return []
