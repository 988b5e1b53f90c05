"""Persyst: a .lay text file that describes a .dat file."""

import math
import re
from contextlib import suppress
from datetime import date, datetime, time
from pathlib import Path

from engine.errors import RecordingError
from engine.recording.formats.edf.identity import parse_long_date
from engine.recording.formats.limits import EXPORT_AGAIN, check_signal_count
from engine.recording.formats.source import Signal
from engine.recording.formats.text import TextDecoder
from engine.recording.formats.vendors.frames import BinaryFrames
from engine.recording.formats.vendors.study import (
    PART_OF_A_FRAME,
    VendorStudy,
    bare,
    data_file,
    entries,
    number,
    optional_count,
    pauses_from_clock,
    read_sections,
    required_choice,
    required_number,
    unquoted,
)
from engine.recording.model import Annotation, Patient
from engine.text import plain

# Persyst stamps the clock now and then even without a pause, and the PC's clock drifts from the amplifier's.
_CLOCK_ERROR_S = 0.5
_DAY_S = 86_400
_MOST_SET_BACK_S = 3 * 3600
"""Summer time or a correction sets a clock back by less. An earlier hour than that is the next day's."""
_VALUE_TYPES = {"0": "<i2", "7": "<i4"}


def _date(text: str) -> date | None:
    """Persyst's own forms, as MNE lists them. A two-digit year never lies in the future."""
    text = bare(text)
    for form in ("%Y.%m.%d", "%Y-%m-%d", "%Y/%m/%d", "%m/%d/%Y", "%m/%d/%y", "%d-%m-%Y", "%d-%m-%y"):
        with suppress(ValueError):
            day = datetime.strptime(text, form).date()
            return day.replace(day.year - 100) if "%y" in form and day > date.today() else day
    return parse_long_date(text)


def _start(about: dict[str, str]) -> datetime | None:
    day, clock = (
        _date(about.get("testdate", "")),
        re.match(r"(\d\d?)[:.](\d\d)[:.](\d\d)", about.get("testtime", "")),
    )
    with suppress(ValueError):
        if day and clock:
            return datetime.combine(day, time(int(clock[1]), int(clock[2]), int(clock[3])))
    return None


def _patient(about: dict[str, str]) -> Patient:
    name = about.get("fullname") or " ".join(filter(None, map(about.get, ("first", "mi", "middle", "last"))))
    sex = about.get("sex", "")[:1].upper()
    return Patient(
        name.replace("_", " "),
        about.get("id", ""),
        sex if sex in "FM" else "",
        _date(about.get("birthdate", "")),
    )


def _notes(lines: list[str]) -> tuple[Annotation, ...]:
    rows = (line.split(",", 4) for line in lines)
    return tuple(
        Annotation(time_s, number(row[1]) or 0.0, unquoted(row[4]))
        for row in rows
        if len(row) == 5 and (time_s := number(row[0])) is not None
    )


def _pauses(lines: list[str] | None, rate_hz: float) -> tuple[tuple[int, float], ...]:
    pairs = ((number(key), number(value)) for key, value in entries(lines).items())
    stored = sorted((int(k), v) for k, v in pairs if k is not None and v is not None)
    # The clock counts from midnight, and some versions start again each day.
    daily = all(at_s < _DAY_S for _, at_s in stored)
    stamps_s = stored[:1]
    for sample, at_s in stored[1:]:
        before, before_s = stamps_s[-1]
        earliest_s = before_s + (sample - before) / rate_hz - _MOST_SET_BACK_S
        stamps_s.append((sample, earliest_s + (at_s - earliest_s) % _DAY_S if daily else at_s))
    return tuple(pause for pause in pauses_from_clock(stamps_s, rate_hz, _CLOCK_ERROR_S) if pause[1])


def _check_own_format(layout: dict[str, str]) -> None:
    """Persyst also writes a layout beside each file of another format that it has opened."""
    kind = bare(layout.get("filetype", ""))
    if kind.upper() not in ("", "INTERLEAVED"):
        is_read = kind.upper().startswith(("EDF", "BDF"))
        raise RecordingError(
            f"This Persyst layout holds no samples: it points into a file of the type {plain(kind[:40])}. "
            + ("Open that file instead." if is_read else EXPORT_AGAIN)
        )


def read(path: Path, decoder: TextDecoder) -> VendorStudy:
    sections = read_sections(path, decoder)
    layout, about = entries(sections.get("fileinfo")), entries(sections.get("patient"))
    _check_own_format(layout)
    rate_hz, count = (
        required_number(layout, "SamplingRate"),
        math.ceil(required_number(layout, "WaveformCount")),
    )
    step_uv = required_number(layout, "Calibration", signed=True)
    check_signal_count(count)
    data = data_file(path, ".dat", layout.get("file", ""))
    pairs = (line.rpartition("=") for line in sections.get("channelmap", ()))
    labels = {number(place): unquoted(label) for label, _, place in reversed(list(pairs))}
    value_type = _VALUE_TYPES[required_choice(layout, "DataType", *_VALUE_TYPES)]
    frames = BinaryFrames(data, value_type, count, header_bytes=optional_count(layout, "HeaderLength"))
    frames.check_layout()
    return VendorStudy(
        frames,
        data,
        tuple(
            Signal(labels.get(at + 1, ""), "µV", rate_hz, step_uv, step=abs(step_uv)) for at in range(count)
        ),
        frames.count,
        _pauses(sections.get("sampletimes"), rate_hz),
        _notes(sections.get("comments", [])),
        _start(about),
        _patient(about),
        (PART_OF_A_FRAME,) if frames.spare_bytes else (),
    )
