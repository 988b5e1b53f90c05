"""Read a table's times: as seconds from the study's start, as times of day, or with their dates."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time

from engine.errors import SettingsError
from engine.evaluation.labels import LabelError
from engine.evaluation.table import MISSING, Row, Table
from engine.recording.model import Annotation, Recording
from engine.recording.typed import parse_time_s

EDGE_S = 0.5
"""A mark this near to recorded data is a matter of rounding."""
_DAY_S = 86400
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_CLOCK = re.compile(
    r"(?:(?P<date>\d{4}-\d\d-\d\d|\d\d?[./-]\d\d?[./-]\d{2,4})[ t]+|d(?P<day>\d\d?) +)?"
    r"(?P<h>[01]?\d|2[0-3]):(?P<m>[0-5]\d):(?P<s>[0-5]\d(?:[.,]\d+)?) ?(?P<half>[ap]m)?(?:z|\+00:?00)?",
    re.ASCII,
)
_NO_DATE = date(1970, 1, 1)
"""MNE counts from this day where a study has none."""
_GIVE_SECONDS = "Give seconds, such as 508.4; an onset counts from the start of the study."


def is_recorded(recording: Recording, start_s: float, end_s: float) -> bool:
    return any(start_s - EDGE_S < part.end_s and end_s + EDGE_S > part.start_s for part in recording.segments)


def _since_midnight_s(clock: time) -> float:
    return 3600 * clock.hour + 60 * clock.minute + clock.second + clock.microsecond / 1e6


def _decimal_signs(rows: Sequence[Row], columns: Sequence[str]) -> set[str]:
    cells = (row.cells.get(column, "") for row in rows for column in columns)
    plain = (cell for cell in cells if re.fullmatch(r"[\d.,]+", cell) and not _GROUPED.fullmatch(cell))
    return {sign for cell in plain for sign in re.findall("[.,]", cell)[-1:]}


class _Seconds:
    """Reads one column. Whether 1,234 has a decimal comma is told from its other times, or the table's."""

    def __init__(self, table: Table, column: str, end_s: float) -> None:
        self._end_s = end_s
        own = _decimal_signs(table.rows, [column])
        self._decimal_signs = own or _decimal_signs(table.rows, table.columns.times)

    def read(self, cell: str) -> float:
        """Raises ValueError, with what is wrong."""
        text = re.sub(r"[ '’]|s(ec)?$", "", cell.casefold().replace("−", "-")).removeprefix("+")
        if text.startswith("-"):
            raise ValueError("is negative")
        if ":" in text:
            with suppress(SettingsError):
                return parse_time_s(text)
        if "." in text and "," in text:
            text = text.replace(min(".,", key=text.rindex), "")
        elif _GROUPED.fullmatch(text) and self._has_thousands(text):
            text = text[:-4] + text[-3:]
        if not _NUMBER.fullmatch(text := text.replace(",", ".")):
            raise ValueError("is not a time")
        return float(text)

    def _has_thousands(self, text: str) -> bool:
        sign, whole = text[-4], int(text[:-4] + text[-3:])
        if self._decimal_signs == {sign} or (sign == "." and "," not in self._decimal_signs):
            return False
        if whole > self._end_s:
            return False
        if len(self._decimal_signs) == 1:
            return True
        raise ValueError(f"may mean {whole} or {whole / 1000}")


def _clock_s(clock: re.Match[str], recording: Recording) -> float:
    """Seconds from the study's start to this time of day. Raises ValueError, with what is wrong."""
    hour = int(clock["h"]) % 12 + 12 * (clock["half"] == "pm") if clock["half"] else int(clock["h"])
    of_day_s = 3600 * hour + 60 * int(clock["m"]) + float(clock["s"].replace(",", "."))
    day = date.fromisoformat(clock["date"]) if re.match(r"\d{4}", clock["date"] or "") else None
    if day and 0 <= (day - _NO_DATE).days <= recording.end_s // _DAY_S:
        return (day - _NO_DATE).days * _DAY_S + of_day_s
    if recording.start_time is None:
        raise ValueError("is a time of day, and the study does not say when it began")
    time_s = of_day_s - _since_midnight_s(recording.start_time)
    if clock["day"]:
        return time_s + (int(clock["day"]) - 1) * _DAY_S
    if day and recording.start_date:
        return time_s + (day - recording.start_date).days * _DAY_S
    # A start is often stored to a fraction of a second, and a mark to a whole one.
    time_s = (time_s + 1) % _DAY_S - 1
    if time_s + _DAY_S < recording.end_s:
        raise ValueError("is a time of day that the study passes twice, with no date such as 2021-05-04")
    return max(time_s, 0.0)


class Times:
    """The times of those `rows` of a table that are marks. Raises LabelError."""

    def __init__(self, table: Table, rows: Sequence[Row], recording: Recording) -> None:
        self._table, self._recording = table, recording
        self._seconds = {name: _Seconds(table, name, recording.end_s) for name in table.columns.times}
        self._of_day = self._are_times_of_day(rows)
        self._origin_s = 0.0
        self._disagreeing: list[int] = []
        if table.origin and recording.start_date and recording.start_time:
            start = datetime.combine(recording.start_date, recording.start_time)
            # MNE drops the fraction of a second from an EDF+ file's start.
            self._origin_s = float(int((table.origin - start).total_seconds()))

    @property
    def warnings(self) -> list[str]:
        read = f"The times in {self._table.file} were read as times of day, by the study's own clock."
        columns = self._table.columns
        return [read] * self._of_day + [
            f"In {self._table.file}, {columns.duration} and {columns.end} disagree, first on line {line}. "
            f"The {columns.duration} was used; if it is wrong, remove that column."
            for line in self._disagreeing[:1]
        ]

    def _are_times_of_day(self, rows: Sequence[Row]) -> bool:
        """0:14:05 may be either, so the reading is that in which every mark was recorded."""
        column, recording = self._table.columns.onset, self._recording
        clocks = [_CLOCK.fullmatch(row.cells[column].casefold()) for row in rows]
        bare = [clock for clock in clocks if clock and not (clock["date"] or clock["day"] or clock["half"])]
        if not bare or "elapsed" in column:
            return False
        if "clock" in column or "day" in column:
            return True
        if recording.start_time is None or _since_midnight_s(recording.start_time) < 1:
            return False
        elapsed_s = [parse_time_s(clock[0]) for clock in bare if ":" not in clock[0][8:]]
        start_s = _since_midnight_s(recording.start_time)
        as_elapsed = all(is_recorded(recording, at_s, at_s) for at_s in elapsed_s)
        of_day_s = [(at_s - start_s + 1) % _DAY_S - 1 for at_s in elapsed_s]
        as_of_day = all(is_recorded(recording, at_s, at_s + 1) for at_s in of_day_s)
        if as_elapsed and as_of_day:
            raise LabelError(
                f"In {self._table.file}, {bare[0][0]} may be a time of day or the time since the start, and "
                "the study holds both. Name that column clock or elapsed."
            )
        return as_of_day

    def _time_s(self, row: Row, column: str) -> float:
        cell, is_length = row.cells[column], column == self._table.columns.duration
        clock = None if is_length else _CLOCK.fullmatch(cell.casefold())
        try:
            if clock and (self._of_day or clock["date"] or clock["day"] or clock["half"]):
                return _clock_s(clock, self._recording)
            return self._seconds[column].read(cell) + (0 if is_length else self._origin_s)
        except ValueError as error:
            raise self._error(row, f"the {column} {cell[:40]!r} {error}. {_GIVE_SECONDS}") from None

    def _error(self, row: Row, fault: str) -> LabelError:
        return LabelError(f"Line {row.line} of {self._table.file}: {fault}")

    def annotation(self, row: Row, text: str) -> Annotation:
        """A duration that is given holds, since beside it 'offset' or 'end' may mean something else."""
        columns = self._table.columns
        onset_s = self._time_s(row, columns.onset)
        duration, end = (
            name if name and row.cells[name].casefold() not in MISSING else None
            for name in (columns.duration, columns.end)
        )
        if duration:
            duration_s = self._time_s(row, duration)
            with suppress(LabelError):
                if end and abs(onset_s + duration_s - self._time_s(row, end)) > 1:
                    self._disagreeing.append(row.line)
            return Annotation(onset_s, duration_s, text)
        end_s = self._time_s(row, end) if end else onset_s
        if end_s < onset_s:
            raise self._error(row, f"its {end} lies before its start. If that is a length, name it duration.")
        return Annotation(onset_s, end_s - onset_s, text)
