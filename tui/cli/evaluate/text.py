"""An evaluation for a person to read: each study, what went wrong, and the figures last."""

import shlex
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence

from engine.evaluation.figures import FIGURE_NAMES, curve, figures
from engine.evaluation.labels import SCORED_KINDS, MarkKind
from engine.evaluation.scoring import Call, Outcome, StudyScore
from engine.evaluation.wording import HEADINGS, figure_cells
from engine.text import counted, plain
from engine.wording.labels import VERDICT_LABELS
from engine.wording.terms import length
from tui.cli.console import Console, Style, table
from tui.cli.evaluate.chart import chart_lines

_LISTED, _NOTES_LISTED, _LONGEST_LABEL = 10, 40, 80
_NOUNS = {MarkKind.IED: "discharge", MarkKind.WICKET: "wicket", MarkKind.SEIZURE: "seizure"}

Scored = Sequence[tuple[str, StudyScore]]


def print_evaluation(console: Console, scored: Scored, caveats: Sequence[str], arguments: Namespace) -> None:
    studies = [study for _, study in scored]
    console.line("Each study: marks found, and false flags for a discharge", Style.STRONG)
    console.lines(table(_study_rows(scored), ">>>>><<<"))
    for file, study in scored:
        console.warnings(f"{file}: {warning}" for warning in study.labels.warnings)
    _print_readings(console, studies, arguments)
    _print_errors(console, scored, arguments)
    found = figures(studies)
    if len(points := curve(studies)) > 1:
        flags = (found["false_flags_per_min"].value or 0, found["ieds_flagged"].value or 0)
        console.line()
        console.line("Discharges found, against false flags a minute", Style.STRONG)
        console.lines(chart_lines(points, flags, console.width))
        console.paragraph("o: flagging by score alone. X: SecondRead's flags; at the edge if beyond it.")
    console.line()
    minutes, alone = sum(study.minutes for study in studies), arguments.only
    console.line(
        f"{f'{alone} alone' if alone else 'SecondRead'} on {len(studies):,} "
        f"{'study' if len(studies) == 1 else 'studies'}, {length(60 * minutes)} screened",
        Style.STRONG,
    )
    rows = [(FIGURE_NAMES[key], *figure_cells(key, figure)) for key, figure in found.items()]
    console.lines(table([("", *HEADINGS), *rows], "<>>>>"))
    console.warnings(caveats)


def _study_rows(scored: Scored) -> list[Sequence[str]]:
    def found(study: StudyScore, kind: MarkKind) -> str:
        outcomes = study.of(kind)
        return f"{sum(outcome.found for outcome in outcomes)}/{len(outcomes)}" if outcomes else "-"

    rows: list[Sequence[str]] = [
        ("IEDs", "Wickets", "Seizures", "False", "A minute", "Study", "Labels", "File")
    ]
    for file, study in scored:
        false = len(study.false_calls[MarkKind.IED])
        per_min = f"{false / study.minutes:.2f}" if MarkKind.IED in study.labels.complete else "-"
        right = {True: "right", False: "WRONG", None: "-"}[study.right]
        counts = (found(study, kind) for kind in SCORED_KINDS)
        rows.append((*counts, str(false), per_min, right, study.labels.source, file))
    return rows


def _print_readings(console: Console, studies: Sequence[StudyScore], arguments: Namespace) -> None:
    counts = Counter[tuple[str, str, MarkKind | None]]()
    for reading in (reading for study in studies for reading in study.labels.readings):
        counts[reading.label, reading.read_as, reading.kind] += reading.times
    if not counts:
        return
    # Every label that counts is listed, however many notes there are besides.
    listed = sorted(counts.most_common(), key=lambda pair: pair[0][2] is None)
    shown = (
        listed if arguments.all else listed[: sum(kind is not None for *_, kind in counts) + _NOTES_LISTED]
    )
    rows = [
        (f"{times:,}", kind or "no mark", read_as or "not understood", plain(label)[:_LONGEST_LABEL])
        for (label, read_as, kind), times in shown
    ]
    rest = f"; --all lists {len(listed) - len(shown):,} more that are no marks" * (len(shown) < len(listed))
    console.line()
    console.line(f"How each label was read{rest}", Style.STRONG)
    console.lines(table([("Times", "Counts as", "Read as", "Label"), *rows], "><<<"))


def _same_options(arguments: Namespace) -> list[str]:
    """With these, `explain` sees the study as it was scored."""
    words = [
        f"--{name}={value}" for name in ("only", "unit", "encoding") if (value := getattr(arguments, name))
    ]
    words += [f"--{name}={old}={new}" for name in ("set", "label") for old, new in getattr(arguments, name)]
    words += [f"--patient-burst={span}" for span in arguments.patient_burst]
    switches = (name for name in ("invert", "confirmed_bursts") if vars(arguments).get(name))
    return words + [f"--{name.replace('_', '-')}" for name in switches]


def _called(call: Call) -> str:
    return f"{VERDICT_LABELS[call.verdict]}, {call.pattern} at {call.channel}, {call.score:.2f}"


def _missed(outcome: Outcome) -> tuple[float, str]:
    mark, call = outcome.mark, outcome.call
    if mark.kind is MarkKind.SEIZURE:
        return mark.time_s, f"seizure of {length(mark.duration_s)}"
    return (call or mark).time_s, f"{_NOUNS[mark.kind]}: {_called(call) if call else 'no wave proposed'}"


def _print_errors(console: Console, scored: Scored, arguments: Namespace) -> None:
    """Each as a command that shows it. Seizures come first, then discharges."""
    order, options = (MarkKind.SEIZURE, MarkKind.IED, MarkKind.WICKET), _same_options(arguments)
    misses = [
        (file, *_missed(outcome))
        for kind in order
        for file, study in scored
        for outcome in study.of(kind)
        if not outcome.found
    ]
    false = [
        (file, call.time_s, _called(call))
        for kind in order
        for file, call in sorted(
            ((file, call) for file, study in scored for call in study.false_calls[kind]),
            key=lambda pair: -pair[1].score,
        )
    ]
    for noun, errors in (("missed mark", misses), ("false call", false)):
        if not errors:
            continue
        listed = errors if arguments.all else errors[:_LISTED]
        rest = f"; the first {_LISTED}, and --all lists the rest" if len(listed) < len(errors) else ""
        console.line()
        console.line(counted(len(errors), noun) + rest, Style.STRONG)
        for file, time_s, what in listed:
            study = f"./{file}" if file.startswith("-") else file
            call = shlex.join(["secondread", "explain", study, "--at", f"{time_s:.2f}", *options])
            console.path(f"{call}  # {what}")
