import re
import shlex
from pathlib import Path

import pytest

from engine.events import Detector
from engine.version import __version__
from reports.export import PAPERS
from tui.cli.arguments import build_parser, parse_arguments

COMMANDS = ("demo", "screen", "explain", "report", "evaluate", "info", "cache")
MANUAL = Path(__file__).parents[3] / "docs" / "command-line.md"


def test_version(run):
    assert run("--version").out == f"secondread {__version__}\n"


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_fits_80_columns_and_its_examples_are_valid_calls(run, command):
    outcome = run(*command.split(), "--help")
    assert outcome.code == 0 and max(map(len, outcome.out.splitlines())) <= 80
    examples = re.findall(r"^  secondread ([^>\n]+)", outcome.out, re.MULTILINE)
    assert len(examples) >= 2
    assert {parse_arguments(shlex.split(example))[0] for example in examples} >= {command or "review"}
    assert run("help", *command.split()).out == outcome.out


@pytest.mark.parametrize("command", ["review", *COMMANDS])
def test_the_manual_names_every_option(command):
    options = set(re.findall(r"--[a-z-]+", build_parser(command).format_help()))
    assert options <= set(re.findall(r"--[a-z-]+", MANUAL.read_text()))


def test_the_choices_are_the_engines(run):
    assert f"{{{','.join(Detector)}}}" in run("screen", "--help").out
    assert f"{{{','.join(PAPERS)}}}" in run("report", "--help").out


def test_options_may_stand_anywhere():
    command, arguments = parse_arguments(["--ascii", "screen", "a.edf", "--json", "info", "--only", "CWT"])
    assert (command, arguments.paths, arguments.ascii, arguments.only) == (
        "screen",
        ["a.edf", "info"],
        True,
        "cwt",
    )
    assert parse_arguments(["info", "--", "-odd.edf"])[1].paths == ["-odd.edf"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("screen", "required: PATH"),
        ("scren study.edf", "Did you mean `screen`"),
        ("study.edf --json", "use `secondread screen`"),
        ("study.edf", "needs a terminal"),
        ("demo", "needs a terminal"),
        ("demo --write demo.pdf", "must end in .edf"),
        ("screen study.edf --js", "unrecognized"),
        ("screen study.edf --jobs 0", "from 1 to"),
        ("screen study.edf --only all", "walsh"),
        ("screen study.edf --set cwt.wavelet", "then =, then a value"),
        ("screen study.edf --set cwt.wavelet=haar", "choose mexh, db2, sym3"),
        ("screen study.edf --patient-burst 20", "such as 65-72"),
        ("screen study.edf --patient-burst 26-20", "later end"),
        ("info study.edf --unit ohm", "Give uV"),
        ("info study.edf --label X1=nose", "no known electrode"),
        ("explain study.edf --at soon", "not a time"),
        ("explain study.edf --at 9:00", "Nothing was recorded"),
        ("explain study.edf --at 8 --channel nose", "no known electrode"),
        ("report study.edf -o study.docx", ".pdf, .txt, .json, .tsv, .edf"),
        ("report study.edf -o study.pdf --age 200", "from 0 to 120"),
    ],
)
def test_a_wrong_call_exits_2_and_says_what_is_right(run, study, tmp_path, call, message):
    outcome = run(*call.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == [study]
