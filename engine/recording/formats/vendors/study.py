"""What the vendors' modules share: their result, and finding and reading a study's other files."""

import codecs
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from engine.errors import RecordingError
from engine.recording.formats.kinds import companion, other_owner
from engine.recording.formats.limits import EXPORT_AGAIN, MAX_ANNOTATION_RECORD_BYTES
from engine.recording.formats.openfile import OpenFile
from engine.recording.formats.source import Signal
from engine.recording.formats.text import TextDecoder
from engine.recording.formats.vendors.frames import Frames
from engine.recording.model import Annotation, Patient
from engine.text import plain

PART_OF_A_FRAME = (
    "The data file ends in the middle of a sample: it is cut short, still being written, or has lost bytes. "
    "Copy it again."
)
CUT_SHORT = "The file is cut short: it ends before its header says. Copy it again to get the rest."
_COMMENT_MARKS = (";", "#", "//")
_HEADING = re.compile(r"\[([^\[\]]*)\]\s*(?:(?:;|#|//).*)?")
_REMARK = re.compile(r"\s+(?:;|#|//).*|;.*")
_LINE_END = re.compile(rb"\r\n?|\n")


@dataclass(frozen=True)
class VendorStudy:
    frames: Frames
    data: OpenFile
    signals: tuple[Signal, ...]
    sample_count: int
    """That the file really holds."""
    pauses: tuple[tuple[int, float], ...] = ()
    """The sample at which recording resumed, and the seconds lost before it.

    They are 0 where that is not known, and negative where the clock was set back.
    """
    notes: tuple[Annotation, ...] = ()
    """Timed without the pauses."""
    start: datetime | None = None
    patient: Patient = field(default_factory=Patient)
    warnings: tuple[str, ...] = ()


def data_file(main: Path, suffix: str, named: str) -> OpenFile:
    found = companion(main, suffix, named)
    if found is None:
        raise RecordingError(
            f"Its samples are in a {suffix} file, which is not beside it. Copy that file too."
        )
    check_own(main, found)
    file = OpenFile(found)
    if file.size == 0:
        raise RecordingError(f"Its {suffix} file is empty. Copy or export the study again.")
    return file


def check_own(main: Path, samples: Path) -> None:
    if other := other_owner(main, samples):
        raise RecordingError(
            f"It names '{plain(samples.name)}' for its samples, and so does '{plain(other.name)}', which may "
            f"be another patient's. Put its own samples beside it as '{plain(main.stem + samples.suffix)}'."
        )


def read_sections(path: Path, decoder: TextDecoder) -> dict[str, list[str]]:
    """The lines under each [section] of a text file, by the section's name in lower case.

    configparser refuses the repeated keys and free text that these files hold.
    """
    file = OpenFile(path)
    if file.size > MAX_ANNOTATION_RECORD_BYTES:
        raise RecordingError(
            f"Its {path.suffix} file has {file.size >> 20} MB of text, and the limit is "
            f"{MAX_ANNOTATION_RECORD_BYTES >> 20} MB. Export the study again without annotations."
        )
    raw = file.read(0, file.size)
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raw = raw.decode("utf-16", "replace").encode()
    elif 0 in raw[:2]:
        raw = raw.decode("utf-16-le" if raw[0] else "utf-16-be", "replace").encode()
    decoder.learn_from_labels(raw)
    sections: dict[str, list[str]] = {}
    lines: list[str] = []
    for line in (decoder.decode(stored).replace("\xa0", " ") for stored in _LINE_END.split(raw)):
        if heading := _HEADING.fullmatch(line):
            lines = sections.setdefault(" ".join(heading[1].lower().split()), [])
        # BrainVision's free comment holds tables whose headings begin with #.
        elif line and (lines is sections.get("comment") or not line.startswith(_COMMENT_MARKS)):
            lines.append(line)
    return sections


def unquoted(value: str) -> str:
    value = value.strip()
    return value[1:-1] if len(value) > 1 and value[0] == value[-1] and value[0] in "\"'" else value


def bare(value: str) -> str:
    """Without a closing comment or quotes. Not for a name, in which any character may stand."""
    return unquoted(_REMARK.sub("", value))


def entries(lines: list[str] | None) -> dict[str, str]:
    """The values of key=value lines, by the key in lower case."""
    pairs = (line.partition("=") for line in lines or ())
    return {unquoted(key).lower(): unquoted(value) for key, equals, value in pairs if equals}


def number(text: str) -> float | None:
    try:
        value = float(bare(text).replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def required_number(values: dict[str, str], key: str, *, signed: bool = False) -> float:
    value = number(values.get(key.lower(), ""))
    if value is None or not 1e-12 < (abs(value) if signed else value) < 1e12:
        raise RecordingError(f"The header is damaged: it gives no usable {key}. {EXPORT_AGAIN}")
    return value


def optional_count(values: dict[str, str], key: str) -> int:
    """0 where the key is absent."""
    value = number(bare(values.get(key.lower(), "")) or "0")
    if value is None or not (0 <= value < 1e15 and value.is_integer()):
        raise RecordingError(f"The header is damaged: it gives no usable {key}. {EXPORT_AGAIN}")
    return int(value)


def clock_s(stamp: datetime | None) -> float | None:
    return (stamp - datetime(2000, 1, 1)).total_seconds() if stamp else None


def required_choice(values: dict[str, str], key: str, *choices: str) -> str:
    """The first choice is the default."""
    value = (bare(values.get(key.lower(), "")) or choices[0]).upper()
    if value not in choices:
        raise RecordingError(
            f"The header gives {key}={plain(value[:40])}, and only {' or '.join(choices)} is read. "
            + EXPORT_AGAIN
        )
    return value


def pauses_from_clock(
    stamps_s: Sequence[tuple[int, float | None]], rate_hz: float, tolerance_s: float
) -> tuple[tuple[int, float], ...]:
    """From the clock time at some samples, the time lost before each; 0 if it is within the clock's error."""
    found = []
    for (before, before_s), (sample, at_s) in pairwise(stamps_s):
        lost_s = 0.0 if before_s is None or at_s is None else at_s - before_s - (sample - before) / rate_hz
        found.append((sample, round(lost_s, 6) if abs(lost_s) > tolerance_s else 0.0))
    return tuple(found)
