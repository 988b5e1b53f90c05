"""`secondread report`: a study's PDF, or an export of its events."""

import os
from argparse import Namespace

from engine.errors import ExportError, RecordingError, SettingsError, StoreError
from engine.text import counted
from engine.wording.study import summary
from reports.export import FORMATS, OutputExists, check_output, export, scp_line
from tui.cli.console import Console, Exit
from tui.cli.options import typed_path
from tui.cli.screening import Screener
from tui.cli.studies import Study, refuse


def run(arguments: Namespace, console: Console) -> Exit:
    study, screener = Study(arguments.study), Screener.of(arguments, needs_review=True)
    output = typed_path(arguments.output)
    # What can be refused is refused before a long screening.
    try:
        check_output(output, study.path)
    except ExportError as error:
        raise error if output.suffix.lower() in FORMATS else SettingsError(str(error)) from None
    if os.path.lexists(output) and not arguments.force:
        raise OutputExists(output)
    try:
        screened = screener.screen_with_bar(study, console)
    except (RecordingError, StoreError) as error:
        return refuse(console, study, error)
    screening, review = screened.screening, screened.review
    written = export(
        screening, review, output,
        force=arguments.force, anonymize=arguments.anonymize, paper=arguments.paper, file=study.file,
    )  # fmt: skip
    for warning in screening.warnings:
        console.message(f"Warning: {warning}")
    if output.suffix.lower() == ".pdf" and (unreviewed := summary(screening, review).unreviewed):
        console.message(
            f"The report is marked as a draft: {counted(unreviewed, 'flagged event')} not reviewed."
        )
    if "SSH_CONNECTION" in os.environ:
        console.message(f"To fetch it, run on your own computer: {scp_line(written)}")
    console.path(written)
    return Exit.DONE
