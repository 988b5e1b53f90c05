"""The commands, their options and their help. Scripts rely on them: add, but never rename or remove."""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from typing import NoReturn

from engine.version import __version__
from tui.cli.console import Console, Exit

_OVERVIEW = """\
A second opinion on a clinical EEG: spikes, wickets and spike-and-wave, each
with a verdict and its reasons. A screening aid, not a certified medical device.

Given a study, it opens the review screen. Otherwise it lets you pick one.

commands (each has its own --help):
  demo      review a synthetic study, or save it
  screen    screen studies and print the findings, as text or JSON
  explain   the verdict on any wave, with its trace
  report    write a study's PDF report, or export its events
  evaluate  score SecondRead against your own labels
  info      what a file holds, without screening it
  cache     show or clear the stored screening results"""
_EXAMPLES = {
    "review": (
        "demo", "study.edf", "screen study.edf", "screen tonight/ --pdf reports/",
        "explain study.edf --at 8:28", "report study.edf -o study.pdf",
    ),
    "demo": ("demo", "demo --write demo.edf"),
    "screen": (
        "screen study.edf", "screen tonight/ --pdf reports/", "screen *.edf --json > results.jsonl",
        "screen study.edf --only cwt --set cwt.wavelet=db2", "screen study.edf --patient-burst 1:05-1:12",
    ),
    "explain": ("explain study.edf --at 8:28.4", "explain study.edf --at 508.4 --channel F8 --json"),
    "report": (
        "report study.edf -o study.pdf --paper letter", "report study.edf -o teaching.pdf --anonymize",
        "report study.edf -o events.tsv", "report study.edf -o -",
    ),
    "evaluate": (
        "evaluate labelled/", "evaluate labelled/ --only walsh --json", "evaluate *.edf --labels decisions",
        "evaluate labelled/ --term 'pointe=ied' --complete ied",
    ),
    "info": ("info study.edf", "info tonight/ --json", "info study.edf --label 'X1=ECG' --unit uV"),
    "cache": ("cache", "cache clear"),
}  # fmt: skip
_EXIT_CODES = "exit: 0 all done, 1 a study was refused (the rest are still done), 2 wrong call"


class _Parser(ArgumentParser):
    def print_help(self, file: object = None) -> None:
        try:
            Console().verbatim(self.format_help().rstrip())
        except BrokenPipeError:
            self.exit(Exit.PIPE_CLOSED)

    def error(self, message: str) -> NoReturn:
        printable = "".join(c if c.isprintable() else " " for c in message)
        self.exit(Exit.WRONG_CALL, f"{self.prog}: {printable}\nSee `{self.prog} --help`.\n")


def _whole_number(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.strip().isdecimal() and len(text) < 9 and low <= int(text) <= high):
            raise ArgumentTypeError(f"give a whole number from {low} to {high}, not {text!r}")
        return int(text)

    return parse


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")
    if not name.strip() or not value.strip():
        raise ArgumentTypeError(f"{text!r} needs a name, then =, then a value")
    return name.strip(), value.strip()


def _add_reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("when the file is wrong or unclear").add_argument
    add("--unit", help="the EEG's true unit: uV, mV, V or nV")
    add(
        "--label", metavar="OLD=NEW", type=_pair, action="append", default=[],
        help="read the signal OLD (a label, or #3 for the third) as NEW: T4, F8-T4, ECG or none; repeatable",
    )  # fmt: skip
    add("--encoding", metavar="NAME", help="the code page of names and notes, such as cp1250")
    add("--invert", action="store_true", help="read a study that was exported upside down")
    add(
        "--term", metavar="LABEL=KIND", type=_pair, action="append", default=[],
        help="what a note or label of yours means: ied, wicket, seizure, other, event, ...; repeatable",
    )  # fmt: skip


def _add_screening(parser: ArgumentParser, *, in_app: bool = False) -> None:
    add = parser.add_argument_group("screening").add_argument
    add(
        "--only", choices=("walsh", "cwt", "kendall", "ggd"), type=str.lower,
        help="run one published detector alone, and flag whatever it finds",
    )  # fmt: skip
    add(
        "--set", metavar="DETECTOR.NAME=VALUE", type=_pair, action="append", default=[],
        help="change a detector's setting, such as cwt.wavelet=db2; repeatable",
    )  # fmt: skip
    add(
        "--patient-burst", metavar="START-END", action="append", default=[],
        help="learn this patient's spike-and-wave from a known burst; repeatable",
    )  # fmt: skip
    add("--jobs", metavar="N", type=_whole_number(1, 1024), help="use at most N cores (default: up to 4)")
    if not in_app:
        add("--confirmed-bursts", action="store_true", help="also learn from the bursts confirmed in review")
        add("--no-cache", action="store_true", help="screen afresh, and store no result")


def _add_writing(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reports").add_argument
    add("--force", action="store_true", help="replace a file that exists; never the study")
    add("--anonymize", action="store_true", help="leave out names, identifiers, dates and free text")
    add("--paper", choices=("a4", "letter"), type=str.lower, default="a4", help="default: a4")


def _add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one line of JSON per study")


def _add_graphics(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--graphics", choices=("auto", "sixel", "kitty", "text"), type=str.lower, default="auto",
        help="draw traces as pictures, or as text (default: ask the terminal)",
    )  # fmt: skip


def _review(parser: ArgumentParser) -> None:
    parser.usage = "secondread [STUDY | FOLDER] [options]\n       secondread COMMAND ..."
    parser.description = _OVERVIEW
    parser.add_argument("target", metavar="STUDY | FOLDER", nargs="?", help="EDF, BDF or a vendor's format")
    parser.add_argument("--version", action="version", version=f"secondread {__version__}")
    _add_reading(parser)
    _add_screening(parser, in_app=True)
    _add_graphics(parser)


def _demo(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [--write FILE] [options]"
    parser.description = "Review a synthetic study, or save it. It needs no data."
    parser.add_argument("--write", metavar="FILE", help="save the study as EDF+ instead of opening it")
    parser.add_argument("--force", action="store_true", help="replace FILE if it exists")
    _add_screening(parser, in_app=True)
    _add_graphics(parser)


def _add_age(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--age", metavar="YEARS", type=_whole_number(0, 120), help="the patient's age, if the file lacks it"
    )


def _screen(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s PATH... [--json] [--all] [--pdf DIR] [options]"
    parser.description = "Screen studies. Several end with a table, the most suspicious first."
    parser.add_argument("paths", metavar="PATH", nargs="+", help="a study, or a folder to search")
    _add_json(parser)
    parser.add_argument(
        "--all", action="store_true", help="list every event, and the candidates judged to be background"
    )
    parser.add_argument(
        "--pdf", metavar="DIR", help="write each study's report there, unless it is up to date"
    )
    _add_age(parser)
    _add_reading(parser)
    _add_screening(parser)
    _add_writing(parser)


def _explain(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s STUDY --at TIME [--channel NAME] [--json] [options]"
    parser.description = "Draw the wave nearest to a time, with its verdict and the reasons."
    parser.add_argument("study", metavar="STUDY", help="the recording")
    parser.add_argument(
        "--at", metavar="TIME", required=True, help="from the start: 508.4, 8:28 or 0:08:28.4"
    )
    parser.add_argument("--channel", metavar="NAME", help="the electrode to look at, such as F8")
    _add_json(parser)
    _add_reading(parser)
    _add_screening(parser)


def _report(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s STUDY -o FILE [options]"
    parser.description = "Write a study's findings and the reader's decisions to a file."
    parser.add_argument("study", metavar="STUDY", help="the recording")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        required=True,
        help=".pdf, .txt, .json, .tsv or .edf; - prints the text",
    )
    _add_age(parser)
    _add_writing(parser)
    _add_reading(parser)
    _add_screening(parser)


def _evaluate(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s PATH... [--json] [--all] [options]"
    parser.description = (
        "Score SecondRead against your own labels. Those of NAME_eeg.edf or NAME.edf are\n"
        "read from NAME_events.tsv (onset, duration, trial_type; empty means none), else\n"
        "from its annotations, else from the decisions made in review."
    )
    parser.add_argument("paths", metavar="PATH", nargs="+", help="a study, or a folder to search")
    parser.add_argument("--json", action="store_true", help="print one JSON object for all studies")
    parser.add_argument("--all", action="store_true", help="list every miss and false call, not ten of each")
    add = parser.add_argument_group("labels").add_argument
    add(
        "--labels",
        choices=("table", "annotations", "decisions"),
        type=str.lower,
        help="use this source alone",
    )
    add(
        "--complete", metavar="KINDS",
        help="the kinds of which every one is marked, or none (default: ied,seizure)",
    )  # fmt: skip
    _add_reading(parser)
    _add_screening(parser)


def _info(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s PATH... [--json] [options]"
    parser.description = "Say what each file holds and what had to be repaired, without screening it."
    parser.add_argument("paths", metavar="PATH", nargs="+", help="a study, or a folder to search")
    _add_json(parser)
    _add_reading(parser)


def _cache(parser: ArgumentParser) -> None:
    parser.description = "Show or clear the stored screening results. Decisions are never touched."
    parser.add_argument("action", nargs="?", choices=("show", "clear"), default="show", help="default: show")


_COMMANDS = {
    "demo": _demo,
    "screen": _screen,
    "explain": _explain,
    "report": _report,
    "evaluate": _evaluate,
    "info": _info,
    "cache": _cache,
}


def build_parser(command: str) -> ArgumentParser:
    """The parser of a command, or of 'review', which is what runs when none is named."""
    examples = "".join(f"  secondread {example}\n" for example in _EXAMPLES[command])
    parser = _Parser(
        prog=f"secondread {command}" if command in _COMMANDS else "secondread",
        epilog=f"examples:\n{examples}\n{_EXIT_CODES}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    _COMMANDS.get(command, _review)(parser)
    parser.add_argument("--ascii", action="store_true", help="draw and print in plain ASCII")
    return parser


def parse_arguments(argv: Sequence[str]) -> tuple[str, Namespace]:
    """The command and its arguments. Exits on --help, --version or a wrong call."""
    words = list(argv)
    if words[:1] == ["help"] and not os.path.lexists("help"):
        words = [*words[1:2], "--help"]
    command = next((word for word in words if word in _COMMANDS), None)
    if command and (words[0] == command or words[0].startswith("-")):
        words.remove(command)
        parser = build_parser(command)
        # Intermixed parsing forgets `--` before Python 3.12.
        return command, parser.parse_args(words) if "--" in words else parser.parse_intermixed_args(words)
    parser = build_parser("review")
    arguments, extra = parser.parse_known_args(words)
    if arguments.target and not os.path.lexists(arguments.target):
        import difflib

        for meant in difflib.get_close_matches(arguments.target.lower(), _COMMANDS, 1, 0.75):
            parser.error(f"there is no command or file {arguments.target!r}. Did you mean `{meant}`?")
    if extra:
        parser.error(
            f"the review screen takes one study, and not {' '.join(extra)}. "
            "For several studies or for JSON, use `secondread screen`."
        )
    return "review", arguments
