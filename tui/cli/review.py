"""`secondread [STUDY | FOLDER]`: hand over to the app."""

import os
import sys
from argparse import Namespace
from pathlib import Path

from engine.errors import RecordingError, SettingsError
from engine.recording.model import Recording
from engine.recording.opening import ReadOptions
from tui.cli.console import Console
from tui.cli.options import read_options, screening_settings
from tui.cli.studies import Study, refuse


def _has_terminal() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))


def start_app(
    target: Path | Recording | None, options: ReadOptions, arguments: Namespace, console: Console
) -> int:
    settings = screening_settings(arguments)
    if not _has_terminal():
        raise SettingsError(
            "The review screen needs a terminal. Connect with `ssh -t`, or print the findings with "
            "`secondread screen STUDY`."
        )
    from tui.app import run_app

    return run_app(
        target,
        settings=settings,
        read_options=options,
        ascii_only=console.ascii_only,
        jobs=arguments.jobs,
        graphics="text" if arguments.ascii else arguments.graphics,
    )


def run(arguments: Namespace, console: Console) -> int:
    options = read_options(arguments)
    if arguments.target is None:
        return start_app(None, options, arguments, console)
    study = Study(arguments.target)
    # The app opens a study itself, with its screen already up. But without a file, or a terminal to show it
    # in, what is wrong with the study is the more useful thing to say.
    if not os.path.isdir(study.path) and not (_has_terminal() and os.path.isfile(study.path)):  # noqa: PTH112, PTH113
        try:
            study.open(options)
        except RecordingError as error:
            return refuse(console, study, error)
    return start_app(study.path, options, arguments, console)
