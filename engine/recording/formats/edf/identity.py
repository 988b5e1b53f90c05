"""Who was recorded, and when. A field that makes no sense is unknown, never an error."""

import re
from datetime import date, datetime, time, timedelta

from engine.recording.model import Patient

SYNTHETIC_EQUIPMENT = "SecondRead_simulation"
"""In the recording field of a study that the product generated."""

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_LOCAL_MONTHS = {
    "MRZ": "MAR",
    "MÄR": "MAR",
    "MRT": "MAR",
    "MAI": "MAY",
    "MEI": "MAY",
    "OKT": "OCT",
    "DEZ": "DEC",
}
_LONG_DATE = re.compile(r"(\d{1,2})-(\w{3})-(\d{4})")
_NAME_WORD = re.compile(r"(?:[^\W\d_]|[-'’.,])+")
_THREE_NUMBERS = re.compile(rb"(\d{1,2})\D+(\d{1,2})\D+(\d{1,2})")
ANONYMOUS_DATE = date(1985, 1, 1)
"""What EDF+ writes for a date that is unknown or withheld."""


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if 1880 <= year <= 2200 else None
    except ValueError:
        return None


def parse_long_date(text: str) -> date | None:
    """'02-AUG-1951'."""
    match = _LONG_DATE.fullmatch(text.upper())
    if not match or (month := _LOCAL_MONTHS.get(match[2], match[2])) not in _MONTHS:
        return None
    return _date(int(match[3]), _MONTHS.index(month) + 1, int(match[1]))


def long_date(day: date) -> str:
    return f"{day.day:02}-{_MONTHS[day.month - 1]}-{day.year}"


def _known(subfield: str) -> str:
    return "" if subfield.upper() == "X" else subfield.replace("_", " ").strip()


def _name_subfields(subfields: list[str]) -> list[str]:
    """The name is one subfield, and others may follow it. But some writers leave the spaces in a name."""
    if len(subfields) < 2:
        return subfields
    first, last = subfields[0], subfields[-1]
    spaced_name = "X" not in (first, last) and (first.islower() or not last.islower())
    return subfields if spaced_name and all(map(_NAME_WORD.fullmatch, subfields)) else [first]


def parse_patient(field: str) -> Patient:
    """EDF+ gives code, sex, birth date and name. Anything else is free text, kept whole as the name."""
    parts = field.split()
    if len(parts) < 3 or parts[1].upper() not in ("F", "M", "X") or not re.match(r"[Xx]$|\d", parts[2]):
        return Patient(name=" ".join(filter(None, map(_known, parts))) if set(parts) <= {"X"} else field)
    name = " ".join(filter(None, map(_known, _name_subfields(parts[3:]))))
    identifier = "" if parts[0].upper() == "X" else parts[0]
    return Patient(name, identifier, _known(parts[1]).upper(), parse_long_date(parts[2]))


def _start_date(recording_field: str, date_field: bytes) -> date | None:
    # The EDF+ date comes first: it has four digits for the year.
    parts = recording_field.split()
    if len(parts) > 1 and parts[0].lower() == "startdate" and (found := parse_long_date(parts[1])):
        return None if found == ANONYMOUS_DATE else found
    if not (match := _THREE_NUMBERS.fullmatch(date_field)):
        return None
    day, month, year = map(int, match.groups())
    found = _date(year + (1900 if year >= 85 else 2000), month, day)
    return None if found == ANONYMOUS_DATE else found


def parse_start(
    recording_field: str, date_field: bytes, time_field: bytes, first_onset_s: float
) -> tuple[date | None, time | None]:
    """The date and time of the first sample, which may lie a fraction of a second after the header's."""
    day = _start_date(recording_field, date_field)
    if not (match := _THREE_NUMBERS.fullmatch(time_field)):
        return day, None
    hour, minute, second = map(int, match.groups())
    if hour > 23 or minute > 59 or second > 59 or (day is None and hour == minute == second == 0):
        return day, None
    start = datetime.combine(day or ANONYMOUS_DATE, time(hour, minute, second))
    start += timedelta(seconds=first_onset_s)
    return start.date() if day else None, start.time()
