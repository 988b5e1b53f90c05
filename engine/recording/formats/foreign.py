"""Name the formats that are not read, so that a sound file is never called damaged or passed over."""

import re
from pathlib import Path

from engine.recording.formats.kinds import companion

UNPACK = "The file is compressed. Unpack it first."
ARCHIVE_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zip", ".7z", ".rar", ".tar", ".tgz")
_NATUS, _NICOLET, _CURRY, _EGI = "Natus (Xltek)", "Nicolet", "Curry", "EGI"
_SIGNATURES = (
    (rb"\* MICROMED", "Micromed"),
    (rb"SctHdr\0|Easy3File", "Cadwell"),
    (rb"GDF ", "GDF"),
    (rb"Version 3\.0\0", "Neuroscan"),
    (rb"R(?:IFF|F64).{4,8}CNT ", "ANT Neuro"),
    (rb"XDF:", "XDF"),
    (rb".{128}DICM", "DICOM"),
)
STUDY_SUFFIXES = {
    ".trc": "Micromed", ".vwr": "Micromed", ".e": _NICOLET, ".erd": _NATUS, ".eas": "Cadwell",
    ".ez3": "Cadwell", ".ezdata": "Cadwell", ".cdt": _CURRY, ".dap": _CURRY, ".mff": _EGI, ".egi": _EGI,
    ".gdf": "GDF", ".cnt": "Neuroscan or ANT Neuro", ".fif": "FIF", ".xdf": "XDF", ".mefd": "MEF",
    ".nwb": "NWB",
}  # fmt: skip
"""The one file, or folder, that stands for a study."""
_PART_SUFFIXES = {
    ".ent": _NATUS, ".etc": _NATUS, ".stc": _NATUS, ".snc": _NATUS, ".dpa": _CURRY, ".dpo": _CURRY,
    ".rs3": _CURRY, ".cef": _CURRY, ".ceo": _CURRY, ".ezdataindex": "Cadwell", ".arc": "Cadwell",
}  # fmt: skip
_SHARED_SUFFIXES = {".eeg": (".erd", ".ent", ".stc"), ".dat": (".dap", ".rs3")}
"""Several makers use these, so the file beside it tells whose it is."""
_WITHOUT_MAIN_FILE = {
    ".eeg": "If it is BrainVision's, copy its .vhdr file too. Nicolet's and Natus's own formats are not read",
    ".dat": "If it is Persyst's, copy its .lay file too",
    ".fdt": "If it is EEGLAB's, copy its .set file too",
}
_NO_RECORDINGS = (
    (rb"\x1f\x8b|PK\x03\x04|BZh|7z\xbc\xaf|\xfd7zXZ|Rar!|\x28\xb5\x2f\xfd|.{257}ustar", UNPACK),
    (rb"%PDF", "This is a PDF document, not a recording in EDF format. Choose the study's own file."),
    (rb"version https://git-lfs", "This is a Git LFS pointer, not the study. Fetch it with `git lfs pull`."),
)


def signed_format(path: Path, head: bytes) -> str | None:
    """The format that a file's first bytes name."""
    # EGI's simple binary opens with its version, 2 to 7, and a year. Its suffix alone is anyone's.
    if path.suffix.lower() == ".raw" and re.match(rb"\0\0\0[\2-\7][\7\x08]", head):
        return _EGI
    return next((name for pattern, name in _SIGNATURES if re.match(pattern, head, re.DOTALL)), None)


def named_format(path: Path) -> str | None:
    """The format that a file's name, or that of the file or folder beside it, belongs to."""
    known, suffix = STUDY_SUFFIXES | _PART_SUFFIXES, path.suffix.lower()
    beside = (known[other] for other in _SHARED_SUFFIXES.get(suffix, ()) if companion(path, other))
    return known.get(suffix) or next(beside, _EGI if path.parent.suffix.lower() == ".mff" else None)


def not_read(name: str) -> str:
    return f"This is a study in the {name} format, which is not read. Export it as EDF+."


def why_unreadable(path: Path, head: bytes) -> str:
    if not head:
        return "The file is empty. Copy or export it again."
    for pattern, message in _NO_RECORDINGS:
        if re.match(pattern, head, re.DOTALL):
            return message
    if name := signed_format(path, head) or named_format(path):
        return not_read(name)
    if advice := _WITHOUT_MAIN_FILE.get(path.suffix.lower()):
        return f"The file does not say what format it is in. {advice}; otherwise export the study as EDF+."
    return (
        "The file is in no format that SecondRead reads (EDF, BDF, Nihon Kohden, Persyst, BrainVision, "
        "EEGLAB). Export the study as EDF+."
    )
