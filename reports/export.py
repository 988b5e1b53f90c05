"""Write a study's result in the format that the file's extension names."""

import getpass
import json
import os
import shlex
import socket
from contextlib import ExitStack
from pathlib import Path

from engine.errors import ExportError
from engine.review.decisions import Review
from engine.review.marks import is_marks_table, marks_table
from engine.screening.result import Screening
from reports.files import OutputExists, private_output

__all__ = ["FORMATS", "PAPERS", "OutputExists", "check_output", "export", "scp_line"]

FORMATS = (".pdf", ".txt", ".json", ".tsv", ".edf")
PAPERS = ("a4", "letter")


def check_output(path: Path, study: Path) -> None:
    """Raise ExportError if the name cannot serve, so that a caller can refuse before a long screening."""
    if path.suffix.lower() not in FORMATS:
        raise ExportError(f"Cannot tell the format of {path}. End its name in one of {', '.join(FORMATS)}.")
    try:
        is_study = path.samefile(study)
    except OSError:
        return
    if is_study:
        raise ExportError(f"{path} is the study itself, which is never overwritten. Choose another name.")


def export(
    screening: Screening,
    review: Review,
    path: str | os.PathLike[str],
    *,
    force: bool = False,
    anonymize: bool = False,
    paper: str = "a4",
    file: str | None = None,
) -> Path:
    """Write a .pdf or .txt report, or a .json, .tsv or .edf export, and return its absolute path.

    The file is private to its owner, and is written whole or not at all. `force` replaces an existing file,
    though never the study. `anonymize` leaves out names, identifiers, dates, file names and free text.
    `paper` is "a4" or "letter". `file` is the study's name in the JSON; the default is its path.
    Raises OutputExists or another ExportError, or StudyChanged if the study's file has been rewritten.
    """
    path = Path(os.path.expanduser(path)).absolute()  # noqa: PTH111 (Path's own raises on "~name.pdf")
    check_output(path, screening.recording.path)
    if paper.lower() not in PAPERS:
        raise ExportError(f"There is no paper size {paper!r}. Choose {' or '.join(PAPERS)}.")
    # Each writer is imported late, so that a run pays only for the library that it uses.
    from engine.review.merge import with_warnings

    screening = with_warnings(screening, review)
    if anonymize:
        from reports.anonymous import anonymized

        screening, review = anonymized(screening, review)
        file = None
    with private_output(path, force=force) as partial, ExitStack() as beside:
        match path.suffix.lower():
            case ".pdf":
                from reports.pdf.document import write_pdf

                write_pdf(screening, review, partial, paper=paper.lower(), anonymized=anonymize)
            case ".txt":
                from reports.text_report import text_of

                partial.write_text(text_of(screening, review, anonymized=anonymize), "utf-8", "replace")
            case ".json":
                from reports.json_report import screening_json

                result = screening_json(screening, review, file or str(screening.recording.path))
                partial.write_text(json.dumps(result) + "\n", encoding="utf-8")
            case ".tsv":
                from engine.review.corrections import reader_spans
                from reports.tsv_report import write_marks, write_tsv

                write_tsv(screening, review, partial)
                # An earlier export's marks must not pass for this one's.
                if (marks := reader_spans(screening, review)) or is_marks_table(marks_table(path)):
                    table = private_output(_free_for_marks(marks_table(path)), force=force)
                    write_marks(marks, beside.enter_context(table))
            case _:
                from reports.edf_annotations import write_annotations

                write_annotations(screening, review, partial)
        # Last, so that it also answers for all that was read on the way.
        screening.recording.check_unchanged(thorough=True)
    return path


def _free_for_marks(path: Path) -> Path:
    """The user did not name this file, so not even `force` replaces one of their own."""
    if os.path.lexists(path) and not is_marks_table(path):
        raise ExportError(f"The reader's marks go to {path}, where another file lies. Choose another name.")
    return path


def scp_line(path: Path) -> str:
    """The command that fetches the file, to paste on the reader's own computer."""
    # The address that this login reached works from the reader's side; the server's own name may not.
    connection = os.environ.get("SSH_CONNECTION", "").split()
    host, port = connection[2:] if len(connection) == 4 else (socket.gethostname(), "22")
    try:
        user = f"{getpass.getuser()}@"
    except (KeyError, OSError):
        user = ""
    # scp expands the remote path once more after the local shell has, so it is escaped for both.
    remote = "".join(c if c.isalnum() or c in "/._-+,=@%:" else f"\\{c}" for c in str(path.absolute()))
    source = f"{user}{f'[{host}]' if ':' in host else host}:{remote}"
    return shlex.join(["scp", *(() if port == "22" else ("-P", port)), source, "."])
