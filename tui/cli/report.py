"""`secondread report`: a study's PDF or text, or an export of its events."""

import os
from argparse import Namespace
from pathlib import Path

from engine.errors import ExportError, RecordingError, SettingsError, StoreError
from engine.wording.report.text import report_text
from reports.export import FORMATS, OutputExists, check_output, export, scp_line
from reports.text_report import plain_report
from tui.charset import to_ascii
from tui.cli.console import Console, Exit
from tui.cli.options import typed_path
from tui.cli.screening import Screener
from tui.cli.studies import Study, refuse


def _refuse_early(output: Path, study: Path, *, force: bool) -> None:
    """What can be refused is refused before a long screening."""
    try:
        check_output(output, study)
    except ExportError as error:
        raise error if output.suffix.lower() in FORMATS else SettingsError(str(error)) from None
    if os.path.lexists(output) and not force:
        raise OutputExists(output)


def run(arguments: Namespace, console: Console) -> Exit:
    study, screener = Study(arguments.study), Screener.of(arguments, needs_review=True)
    output = typed_path(arguments.output)
    printed = arguments.output == "-"
    if not printed:
        _refuse_early(output, study.path, force=arguments.force)
    try:
        screened = screener.screen_with_bar(study, console)
    except (RecordingError, StoreError) as error:
        return refuse(console, study, error)
    screening, review = screened.screening, screened.review
    if printed:
        text = plain_report(screening, review, anonymize=arguments.anonymize)
        screening.recording.check_unchanged(thorough=True)
        console.verbatim(
            ("\n".join(map(to_ascii, text.splitlines())) if console.ascii_only else text).rstrip()
        )
        return Exit.DONE
    written = export(
        screening, review, output,
        force=arguments.force, anonymize=arguments.anonymize, paper=arguments.paper, file=study.file,
    )  # fmt: skip
    for warning in screening.warnings:
        console.message(f"Warning: {warning}")
    if output.suffix.lower() in (".pdf", ".txt") and (why := report_text(screening, review).why_draft):
        console.message(f"The report is marked as a draft: {why}.")
    if "SSH_CONNECTION" in os.environ:
        console.message(f"To fetch it, run on your own computer: {scp_line(written)}")
    console.path(written)
    return Exit.DONE
