"""Who and what was recorded, as the PDF and the text both head a report."""

import re
from datetime import date

from engine.review.decisions import Review
from engine.review.patient import differing
from engine.screening.result import Screening
from engine.text import counted, shortened
from engine.wording.coverage import coverage_warnings
from engine.wording.study import age_years
from reports.anonymous import OLDEST_AGE_YEARS, WITHHELD

TYPED = "typed by the reader"
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NOT_GIVEN = "not in the file"
_LONGEST_FIELD = 160
_ADVICE = re.compile(r"(?<=\.) [^.]*--[a-z][^.]*\.$")
"""A closing sentence on an option of the command line is of no use in a patient's file."""


def day(when: date) -> str:
    """With the month in letters, which no country reads the wrong way round."""
    return f"{when.day} {_MONTHS[when.month - 1]} {when.year}"


def patient_rows(screening: Screening, review: Review, *, anonymized: bool) -> list[tuple[str, str]]:
    recording, years = screening.recording, age_years(screening, review)
    patient, absent = recording.patient, WITHHELD if anonymized else _NOT_GIVEN
    age = "not known" if years is None else counted(years, "year")
    if anonymized:
        age += " or more" if years == OLDEST_AGE_YEARS else ""
    elif review.age_years is not None:
        age += " (entered by the reader)"
    born = day(patient.born) if patient.born else absent
    if patient.born and recording.start_date and recording.age_years is None:
        born = "not known (the file's date is implausible)"
    differs = differing(patient, review)
    return [
        ("Name", _stated(patient.name, review.patient_name, "name" in differs) or absent),
        (
            "Identifier",
            _stated(patient.identifier, review.patient_identifier, "identifier" in differs) or absent,
        ),
        ("Born", born),
        ("Age, sex", f"{age}, {shortened(patient.sex, 20)}" if patient.sex else age),
    ]


def start_of(screening: Screening, *, anonymized: bool) -> str:
    recording = screening.recording
    start = [day(recording.start_date)] if recording.start_date else []
    start += [] if recording.start_time is None else [f"{recording.start_time:%H:%M:%S}"]
    return ", ".join(start) or (WITHHELD if anonymized else _NOT_GIVEN)


def printed_warnings(screening: Screening) -> list[str]:
    """Without those on what could not be read, which the technical conditions tell."""
    told = set(coverage_warnings(screening.coverage))
    return [_ADVICE.sub("", warning) for warning in screening.warnings if warning not in told]


def _stated(in_file: str, typed: str, differs: bool) -> str:
    in_file = shortened(in_file, _LONGEST_FIELD)
    if differs:
        return f"{in_file} in the file, but {typed} as {TYPED}"
    return in_file or (typed and f"{typed} ({TYPED})")
