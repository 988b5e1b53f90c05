"""Read a table of events, also as a spreadsheet saves it."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from engine.errors import SettingsError
from engine.evaluation.labels import LabelError
from engine.recording.typed import parse_time_s

MAX_TABLE_BYTES = 32 << 20
TIME_COLUMNS = ("onset", "duration")
MISSING = ("", "n/a", "na", "#n/a", "nan", "null", "none", "-", "–", "—")
_HEADER_WITHIN_LINES = 50
_ALIASES = {"event_type": "trial_type", "eventtype": "trial_type", "label": "trial_type"}
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class Row(NamedTuple):
    line: int
    cells: dict[str, str]
    """By the column's name in lower case."""


def read_table(path: Path) -> list[Row]:
    """The rows under a header that names `onset` and `trial_type`. An empty file has none."""
    lines = list(io.StringIO(_text_of(path), newline=None))
    if not "".join(lines).strip():
        return []
    first, separator, names = _header(lines, path)
    reader = csv.reader(lines[first + 1 :], delimiter=separator, skipinitialspace=True, strict=True)
    rows = []
    try:
        for cells in reader:
            line, cells = first + 1 + reader.line_num, [_tidy(cell) for cell in cells]
            if any(cells[len(names) :]):
                raise csv.Error("it has more cells than the header")
            if any(cells) and list(map(_name, cells)) != names:
                rows.append(Row(line, dict(zip(names, cells + [""] * len(names), strict=False))))
    except csv.Error as error:
        raise LabelError(
            f"Line {first + 1 + reader.line_num} of {path.name} cannot be read: {error}. "
            "Check its quotes and separators."
        ) from None
    return rows


def _text_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_TABLE_BYTES + 1)
    except OSError as error:
        raise LabelError(f"{path.name} cannot be read: {error.strerror}. Check its permissions.") from None
    if len(raw) > MAX_TABLE_BYTES:
        raise LabelError(
            f"{path.name} is over {MAX_TABLE_BYTES >> 20} MB. Keep only the rows that are marks."
        )
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise LabelError(f"{path.name} is a workbook. Save it as tab-separated text or CSV.")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace")
    if b"\0" in raw[:2]:
        return raw.decode("utf-16-le" if raw[0] else "utf-16-be", "replace")
    with suppress(UnicodeDecodeError):
        return raw.decode("utf-8-sig").rstrip("\x1a")
    return raw.decode("cp1252", "replace")


def _tidy(cell: str) -> str:
    """A spreadsheet keeps a cell as text with ' before it, or with =" " around it."""
    cell = unicodedata.normalize("NFKC", cell).strip(" \t\n\ufeff\u200b")
    return cell[2:-1] if re.fullmatch(r'=".*"', cell) else cell.removeprefix("'")


def _name(cell: str) -> str:
    """'trial_type' from 'Trial Type', and 'onset' from 'Onset (s)'. Another unit makes another name."""
    name = re.sub(r"[\W_]+", "_", _tidy(cell).casefold()).strip("_")
    name = re.sub(r"_(s|secs?|seconds)$", "", name)
    return name.replace("trialtype", "trial_type")


def _header(lines: list[str], path: Path) -> tuple[int, str, list[str]]:
    for number, line in enumerate(lines[:_HEADER_WITHIN_LINES]):
        for separator in "\t;,| ":
            cells = next(csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True), [])
            names = list(map(_name, cells))
            names = names if "trial_type" in names else [_ALIASES.get(name, name) for name in names]
            if "onset" in names and "trial_type" in names:
                if twice := [name for name in ("onset", "duration", "trial_type") if names.count(name) > 1]:
                    raise LabelError(f"{path.name} has two columns for {twice[0]}. Remove or rename one.")
                if odd := [
                    name for name in names if name.startswith("duration_") and "duration" not in names
                ]:
                    raise LabelError(f"{path.name} has a column {odd[0]}. Give duration, in seconds.")
                return number, separator, names
    raise LabelError(
        f"{path.name} has no header with the columns onset and trial_type. "
        "Start it with: onset, duration, trial_type; and give times in seconds."
    )


def _decimal_signs(rows: Sequence[Row], columns: Sequence[str]) -> set[str]:
    cells = (row.cells.get(column, "") for row in rows for column in columns)
    plain = (cell for cell in cells if re.fullmatch(r"[\d.,]+", cell) and not _GROUPED.fullmatch(cell))
    return {sign for cell in plain for sign in re.findall("[.,]", cell)[-1:]}


class Seconds:
    """Reads one column. Whether 1,234 has a decimal comma is told from its other times, or the table's."""

    def __init__(self, rows: Sequence[Row], column: str, end_s: float) -> None:
        self._end_s = end_s
        self._decimal_signs = _decimal_signs(rows, [column]) or _decimal_signs(rows, TIME_COLUMNS)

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
