"""Persyst: a .lay text file that describes a .dat file."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from pathlib import Path

from mne.io import read_raw_persyst

from engine.recording.formats.edf.identity import parse_long_date
from engine.recording.formats.limits import check_signal_count
from engine.recording.formats.source import Signal
from engine.recording.formats.text import TextDecoder
from engine.recording.formats.vendors.study import (
    VendorStudy,
    data_file,
    entries,
    number,
    pauses_from_clock,
    read_sections,
    required_choice,
    required_number,
)
from engine.recording.model import Annotation, Patient

# Persyst stamps the clock now and then even without a pause, and the PC's clock drifts from the amplifier's.
_CLOCK_ERROR_S = 0.5
_DAY_S = 86_400


def _date(text: str) -> date | None:
    """Persyst's own forms, as MNE lists them. A two-digit year never lies in the future."""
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
        Annotation(time_s, number(row[1]) or 0.0, row[4])
        for row in rows
        if len(row) == 5 and (time_s := number(row[0])) is not None
    )


def _pauses(lines: list[str] | None, rate_hz: float) -> tuple[tuple[int, float], ...]:
    pairs = ((number(key), number(value)) for key, value in entries(lines).items())
    stamps_s: list[tuple[int, float]] = []
    latest_s = 0.0
    for sample, at_s in sorted((int(k), v) for k, v in pairs if k is not None and v is not None):
        # The clock counts from midnight, and some versions start again each day.
        latest_s = at_s + _DAY_S * max(0, round((latest_s - at_s) / _DAY_S + 0.49))
        stamps_s.append((sample, latest_s))
    return tuple(pause for pause in pauses_from_clock(stamps_s, rate_hz, _CLOCK_ERROR_S) if pause[1])


def read(path: Path, stage: Path, decoder: TextDecoder) -> VendorStudy:
    sections = read_sections(path, decoder)
    layout, about = entries(sections.get("fileinfo")), entries(sections.get("patient"))
    # Any other type or a header means that the layout points into another vendor's file.
    required_choice(layout, "FileType", "INTERLEAVED")
    required_choice(layout, "HeaderLength", "0")
    rate_hz, count = required_number(layout, "SamplingRate"), int(required_number(layout, "WaveformCount"))
    step_uv = required_number(layout, "Calibration", signed=True)
    check_signal_count(count)
    data_path = data_file(path, ".dat", layout.get("file", ""))
    pairs = (line.rpartition("=") for line in sections.get("channelmap", ()))
    labels = {number(place): label.strip() for label, _, place in reversed(list(pairs))}

    (stage / "study.dat").symlink_to(data_path.absolute())
    (stage / "study.lay").write_text(
        f"[FileInfo]\nFile=study.dat\nSamplingRate={rate_hz}\nCalibration=1\nWaveformCount={count}\n"
        f"DataType={required_choice(layout, 'DataType', '0', '7')}\n"
        "[Patient]\nSex=\nHand=\nBirthDate=01-01-85\nTestDate=1985.01.01\nTestTime=00:00:00\n[ChannelMap]\n"
        + "".join(f"S{place}={place}\n" for place in range(1, count + 1))
    )
    raw = read_raw_persyst(stage / "study.lay")
    return VendorStudy(
        raw,
        data_path,
        tuple(
            Signal(labels.get(at + 1, ""), "µV", rate_hz, step_uv, step=abs(step_uv)) for at in range(count)
        ),
        raw.n_times,
        _pauses(sections.get("sampletimes"), rate_hz),
        _notes(sections.get("comments", [])),
        _start(about),
        _patient(about),
    )
