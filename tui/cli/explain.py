"""`secondread explain`: the verdict on any wave, with its trace."""

import shutil
from argparse import Namespace
from collections.abc import Iterator

from engine.errors import RecordingError, StoreError
from engine.events import Event
from engine.recording.typed import parse_electrode, parse_time_s
from engine.screening.explain import explain
from engine.text import clock
from engine.wording.event import (
    bems_row,
    choice_label,
    criteria_of,
    formula_row,
    measures_of,
    score_of,
    verdict_headline,
    why_heading,
    wicket_sides,
)
from engine.wording.labels import SCORE_NOTE, SCREENING_AID, SYNTHETIC, time_of_day
from engine.wording.study import age_years
from engine.wording.terms import sentence
from reports.json_report import event_json, recording_json
from tui.cli.console import Console, Exit, Style
from tui.cli.screening import Screened, Screener
from tui.cli.studies import Study, refuse
from tui.traces.printed import wave_lines

_TEXT_ROWS = 16
_TRACE_ROWS = (14, 30)


def _facts(event: Event, screened: Screened) -> Iterator[tuple[str, str]]:
    yield from measures_of(event)
    if wave := event.evidence.wave:
        age = age_years(screened.screening, screened.review)
        yield "IFCN criteria", criteria_of(wave)
        yield from wicket_sides(event)
        yield bems_row(wave, age)
        yield formula_row(event, wave, age)
    if decision := screened.review.decision_on(event):
        choice = decision.choice and choice_label(event, decision.choice)
        yield "Reader", "; ".join(filter(None, (choice, decision.note))) or "added this event"


def _print(console: Console, event: Event, screened: Screened) -> None:
    recording = screened.screening.recording
    hour = time_of_day(recording, event.time_s)
    what = "onset" if event.possible_seizure else event.pattern
    console.paragraph(
        f"{verdict_headline(event)}: {what} at {clock(event.time_s)}"
        f"{f' (clock {hour})' if hour else ''}, {event.amplitude_uv:.0f} µV at {event.channel}, "
        f"{event.place}",
        style=Style.STRONG,
    )
    height = max(_TRACE_ROWS[0], min(shutil.get_terminal_size().lines - _TEXT_ROWS, _TRACE_ROWS[1]))
    console.lines(
        wave_lines(recording, event, width=console.width, height=height, ascii_only=console.ascii_only)
    )
    console.line(why_heading(event), Style.STRONG)
    for reason in event.reasons:
        console.paragraph(sentence(reason), "- ")
    console.paragraph(f"Score {score_of(event)} {SCORE_NOTE}", "- ")
    console.line("What was measured", Style.STRONG)
    for name, fact in _facts(event, screened):
        console.paragraph(fact, f"{name:16}")
    console.warnings([SYNTHETIC] * recording.synthetic + list(screened.screening.warnings))
    console.paragraph(SCREENING_AID)


def run(arguments: Namespace, console: Console) -> Exit:
    time_s = parse_time_s(arguments.at)
    channel = None if arguments.channel is None else parse_electrode(arguments.channel)
    study, screener = Study(arguments.study), Screener.of(arguments)
    try:
        screened = screener.screen_with_bar(study, console)
    except (RecordingError, StoreError) as error:
        return refuse(console, study, error, as_json=arguments.json)
    screening = screened.screening
    event = explain(screening, time_s, channel)
    if arguments.json:
        found = {"warnings": list(screening.warnings), "events": [event_json(event, screened.review)]}
        console.json(recording_json(screening.recording, study.file) | found)
    else:
        _print(console, event, screened)
    return Exit.DONE
