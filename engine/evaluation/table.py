"""Read a table of events, also as a spreadsheet saves it."""

import csv
import io
import re
import unicodedata
from contextlib import suppress
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import NamedTuple

from engine.evaluation.columns import Columns, column_name, columns_of
from engine.evaluation.labels import LabelError
from engine.recording.formats.text import decode_file

MAX_TABLE_BYTES = 32 << 20
MISSING = ("", "n/a", "na", "#n/a", "nan", "null", "none", "-", "–", "—")
_HEADER_WITHIN_LINES = 50
_MNE_ORIGIN = re.compile(r"# orig_time : (.*)")


class Row(NamedTuple):
    line: int
    cells: dict[str, str]
    """By the column's name in lower case."""


class Table(NamedTuple):
    file: str
    columns: Columns
    rows: list[Row]
    origin: datetime | None = None
    """From when its onsets count, if it says so."""


def read_table(path: Path) -> Table:
    """The rows under a header that names a time and a label. An empty file has none."""
    lines = list(io.StringIO(_text_of(path), newline=None))
    if not "".join(lines).strip():
        return Table(path.name, Columns("onset", None, None, ("trial_type",)), [])
    first, separator, names, columns = _header(lines, path)
    # MNE's header is a comment, and it does not quote a description that holds a comma.
    unquoted = lines[first].startswith("#") and separator == ","
    label_at = names.index(columns.labels[0])
    body = ("\n" if line.startswith("# ") or line.strip() == "#" else line for line in lines[first + 1 :])
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True, strict=True)
    rows = []
    try:
        for cells in reader:
            if unquoted and (spare := len(cells) - len(names)) > 0:
                cells[label_at : label_at + spare + 1] = [", ".join(cells[label_at : label_at + spare + 1])]
            line, cells = first + 1 + reader.line_num, [_tidy(cell) for cell in cells]
            if any(cells[len(names) :]):
                raise csv.Error("it has more cells than the header")
            if any(cells) and list(map(column_name, cells)) != names:
                rows.append(Row(line, dict(zip(names, cells + [""] * len(names), strict=False))))
    except csv.Error as error:
        raise LabelError(
            f"Line {first + 1 + reader.line_num} of {path.name} cannot be read: {error}. "
            "Check its quotes and separators."
        ) from None
    return Table(path.name, columns, rows, _origin(lines[:first]))


def _origin(comments: list[str]) -> datetime | None:
    for stated in filter(None, map(_MNE_ORIGIN.match, comments)):
        with suppress(ValueError):
            return datetime.fromisoformat(stated[1].strip()).replace(tzinfo=None)
    return None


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
    return decode_file(raw)


def _tidy(cell: str) -> str:
    """A spreadsheet keeps a cell as text with ' before it, or with =" " around it."""
    cell = unicodedata.normalize("NFKC", cell).strip(" \t\n\ufeff\u200b")
    return cell[2:-1] if re.fullmatch(r'=".*"', cell) else cell.removeprefix("'")


def _header(lines: list[str], path: Path) -> tuple[int, str, list[str], Columns]:
    heads = list(enumerate(lines[:_HEADER_WITHIN_LINES]))
    # Spaces come last, or a title such as 'Start of each event' would pass for the header.
    for separators in ("\t;,|", " "):
        for (number, line), separator in product(heads, separators):
            bare = line[:10_000].lstrip("# ") if separator == " " else line[:10_000]
            cells = next(csv.reader([bare], delimiter=separator, skipinitialspace=True), [])
            names = [column_name(_tidy(cell)) for cell in cells]
            if columns := columns_of(names, path.name):
                return number, separator, names, columns
    raise LabelError(
        f"{path.name} has no header with the columns onset and trial_type. "
        "Start it with: onset, duration, trial_type; and give times in seconds."
    )
