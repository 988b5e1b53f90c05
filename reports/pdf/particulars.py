"""Who and what was recorded, and how much of it was screened."""

import re
from collections.abc import Sequence
from datetime import date

from engine.recording.electrodes import TEN_TWENTY
from engine.text import clock, counted
from engine.wording.terms import length, percent, series
from reports.anonymous import OLDEST_AGE_YEARS, WITHHELD
from reports.pdf.fonts import is_printable
from reports.pdf.study import Study
from reports.pdf.style import shortened

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NOT_GIVEN = "not in the file"
_LONGEST_FIELD = 160
_SPANS_LISTED = 3
_ADVICE = re.compile(r"(?<=\.) [^.]*--[a-z][^.]*\.$")
"""A closing sentence on an option of the command line is of no use in a patient's file."""


def day(when: date) -> str:
    """With the month in letters, which no country reads the wrong way round."""
    return f"{when.day} {_MONTHS[when.month - 1]} {when.year}"


def identity(study: Study) -> str:
    """What ties a loose page to its patient."""
    if study.anonymized:
        return "Anonymized study"
    recording = study.screening.recording
    patient = recording.patient
    parts = [patient.identifier and f"ID {shortened(patient.identifier, 80)}", shortened(patient.name, 80)]
    return " · ".join(filter(None, parts)) or f"No patient identifier · {shortened(recording.path.name, 80)}"


def patient_rows(study: Study) -> list[tuple[str, str]]:
    recording = study.screening.recording
    patient, absent = recording.patient, WITHHELD if study.anonymized else _NOT_GIVEN
    age = "not known" if study.age_years is None else counted(study.age_years, "year")
    if study.anonymized:
        age += " or more" if study.age_years == OLDEST_AGE_YEARS else ""
    elif study.review.age_years is not None:
        age += " (entered by the reader)"
    born = day(patient.born) if patient.born else absent
    if patient.born and recording.start_date and recording.age_years is None:
        born = "not known (the file's date is implausible)"
    return [
        ("Name", shortened(patient.name, _LONGEST_FIELD) or absent),
        ("Identifier", shortened(patient.identifier, _LONGEST_FIELD) or absent),
        ("Born", born),
        ("Age, sex", f"{age}, {shortened(patient.sex, 20)}" if patient.sex else age),
    ]


def recording_rows(study: Study) -> list[tuple[str, str]]:
    recording = study.screening.recording
    start = [day(recording.start_date)] if recording.start_date else []
    start += [] if recording.start_time is None else [f"{recording.start_time:%H:%M:%S}"]
    signals = counted(len(recording.electrodes), "electrode") + (
        " and ECG" if recording.has_ecg else ", no ECG"
    )
    span = f", over {length(recording.end_s)}" if recording.gaps_s else ""
    return [
        ("Start", ", ".join(start) or (WITHHELD if study.anonymized else _NOT_GIVEN)),
        ("Length", length(recording.duration_s) + span),
        ("Signals", f"{signals}, {recording.rate_hz:.4g} Hz" if recording.rate_hz < 1e4 else signals),
        ("File", f"{shortened(recording.path.name, _LONGEST_FIELD)} ({recording.format})"),
    ]


def _spans(spans_s: Sequence[tuple[float, float]]) -> str:
    listed = [f"{clock(a, tenths=False)}–{clock(b, tenths=False)}" for a, b in spans_s[:_SPANS_LISTED]]
    return f"{length(sum(b - a for a, b in spans_s))} ({series(listed, len(spans_s))})"


def coverage_sentence(study: Study) -> str:
    recording, coverage = study.screening.recording, study.screening.coverage
    used = len(recording.electrodes) - len(coverage.left_out)
    words = (
        f"{length(coverage.screened_s)} on {counted(used, 'electrode')}: {percent(coverage.share)} of the "
    )
    words += "recorded time."
    if coverage.left_out:
        words += f" Left out: {series([f'{name} ({cause})' for name, cause in coverage.left_out])}."
    missing = [name for name in TEN_TWENTY if name not in recording.electrodes]
    if len(missing) > len(recording.electrodes):
        words += f" Only {series(recording.electrodes)} recorded."
    elif missing:
        words += f" Not recorded: {series(missing)}."
    if coverage.unreadable_s:
        words += f" Unreadable: {_spans(coverage.unreadable_s)}."
    if recording.gaps_s:
        words += f" Gaps in the recording: {_spans(recording.gaps_s)}."
    return words


def cautions(study: Study) -> list[str]:
    """The screening's warnings, after a notice if some text cannot be printed."""
    recording, review = study.screening.recording, study.review
    typed = {recording.patient.name, recording.patient.identifier, recording.patient.sex, recording.path.name}
    typed |= {review.impression, *study.screening.warnings}
    typed |= {words for decision in review.decisions for words in (decision.note, decision.reader)}
    notice = (
        "Some characters are in a script that this report cannot print. Brackets marked “not printable” "
        "stand in their place, with their Unicode numbers."
    )
    return [
        *(() if all(map(is_printable, typed)) else (notice,)),
        *(_ADVICE.sub("", w) for w in study.screening.warnings),
    ]
