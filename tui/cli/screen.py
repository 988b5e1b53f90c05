"""`secondread screen`: the findings of one study or of a night's."""

from argparse import Namespace
from contextlib import closing
from dataclasses import replace

from engine.text import counted
from engine.wording.labels import LIMITS, SCREENING_AID
from reports.json_report import screening_json
from tui.cli.batch import screen_all
from tui.cli.console import Console, Exit, Style
from tui.cli.report_folder import ReportFolder
from tui.cli.screening import Screened, Screener
from tui.cli.studies import Study, list_studies, refuse
from tui.cli.summary import Standing, print_summary, ranking_lines
from tui.failure import explain_failure


def _show(
    study: Study, screened: Screened, report: str | None, arguments: Namespace, console: Console
) -> None:
    screening, review = screened.screening, screened.review
    if arguments.json:
        result = screening_json(screening, review, study.file, everything=arguments.all)
        console.json(result if arguments.pdf is None else result | {"report": report})
        return
    print_summary(console, study.file, screening, review, everything=arguments.all)
    if report:
        console.line(f"  Report: {report}")
    console.line()


def run(arguments: Namespace, console: Console) -> Exit:
    screener = Screener.of(arguments, needs_review=arguments.pdf is not None)
    studies = list_studies(arguments.paths)
    screener = replace(screener, several=len(studies) > 1)
    folder = None if arguments.pdf is None else ReportFolder(arguments)
    standings: list[Standing] = []
    refused: list[str] = []
    outcome = Exit.DONE
    with closing(screen_all(studies, screener, console)) as results:
        for study, result in results:
            if isinstance(result, Exception):
                outcome = refuse(console, study, result, as_json=arguments.json)
                refused.append(study.file)
                continue
            # Reports are written here, on the main thread, where Ctrl-C removes a half-written one.
            try:
                report = str(folder.write(result)) if folder else None
            except Exception as error:
                console.error(f"{study.file}: {explain_failure(error)}")
                report, outcome = None, Exit.REFUSED
            _show(study, result, report, arguments, console)
            standings.append(Standing.of(study.file, result.screening.at_age(result.review.age_years)))

    if folder and folder.kept + folder.written:
        console.message(
            f"{counted(folder.written, 'report')} written to {folder.path}"
            + (f"; {folder.kept:,} skipped as up to date." if folder.kept else ".")
        )
    if standings and not arguments.json:
        console.paragraph(f"{SCREENING_AID} {LIMITS}")
        if len(studies) > 1:
            console.line()
            console.line(f"{len(studies):,} studies, the most urgent first", Style.STRONG)
            console.lines(ranking_lines(standings, refused))
    return outcome
