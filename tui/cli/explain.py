"""`secondread explain`: the verdict on any wave, with its trace."""

import shutil
from argparse import Namespace
from collections.abc import Iterator

from engine.detectors.wicket_formula import scope_note
from engine.errors import RecordingError, StoreError
from engine.events import Event, WaveMeasures
from engine.recording.typed import parse_electrode, parse_time_s
from engine.screening.explain import explain
from engine.text import clock
from engine.wording.event import DETECTOR_NAMES, duration_of, place_of
from engine.wording.labels import SCREENING_AID, SYNTHETIC, VERDICT_HEADLINES, time_of_day
from engine.wording.study import age_years
from engine.wording.terms import sentence, series
from engine.wording.wave import bems_of
from reports.json_report import event_json, recording_json
from tui.cli.console import Console, Exit, Style
from tui.cli.screening import Screened, Screener
from tui.cli.studies import Study, refuse
from tui.traces.printed import wave_lines

_TEXT_ROWS = 16
_TRACE_ROWS = (14, 30)


def _wave_facts(wave: WaveMeasures, channel: str, age: int | None) -> Iterator[tuple[str, str]]:
    rise = f"rises {wave.rise_uv:.0f} µV in {wave.rise_ms:.0f} ms"
    yield "Shape", f"{rise}, falls {wave.fall_uv:.0f} µV in {wave.fall_ms:.0f} ms"
    met = [criterion.name for criterion in wave.ifcn if criterion.met]
    yield "IFCN criteria", f"{len(met)} of {len(wave.ifcn)}" + (f": {', '.join(met)}" if met else "")
    yield "BEMS", bems_of(wave, age) + (", depending on age" if age is None else "")
    formula = wave.wicket_formula
    yield (
        "Wicket formula",
        f"{formula.wave_class} ({formula.value:.2f}). {scope_note(channel, age) or ''}".rstrip(". "),
    )


def _facts(event: Event, screened: Screened) -> Iterator[tuple[str, str]]:
    evidence = event.evidence
    if evidence.wave:
        yield from _wave_facts(evidence.wave, event.channel, age_years(screened.screening, screened.review))
    if evidence.burst:
        yield "Rhythm", duration_of(event)
        yield "Seen at", " ".join(evidence.burst.electrodes)
    detectors = series([DETECTOR_NAMES[detector] for detector in event.detectors])
    yield "Score", f"{event.score:.2f}; seen by {detectors or 'no detector'}"
    if decision := screened.review.decision_on(event):
        yield "Reader", "; ".join(filter(None, (decision.choice, decision.note))) or "added this event"


def _print(console: Console, event: Event, screened: Screened) -> None:
    recording = screened.screening.recording
    hour = time_of_day(recording, event.time_s)
    console.paragraph(
        f"{VERDICT_HEADLINES[event.verdict]}: {event.pattern} at {clock(event.time_s)}"
        f"{f' (clock {hour})' if hour else ''}, {event.amplitude_uv:.0f} µV at {event.channel}, "
        f"{place_of(event)}",
        style=Style.STRONG,
    )
    height = max(_TRACE_ROWS[0], min(shutil.get_terminal_size().lines - _TEXT_ROWS, _TRACE_ROWS[1]))
    console.lines(
        wave_lines(recording, event, width=console.width, height=height, ascii_only=console.ascii_only)
    )
    for reason in event.reasons:
        console.paragraph(sentence(reason), "- ")
    console.line()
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
