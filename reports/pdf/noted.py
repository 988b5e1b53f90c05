"""The marks and the patient's events that came with the file, each with what screening found there."""

from collections.abc import Sequence
from functools import partial

from reportlab.platypus import Flowable, KeepTogether, Spacer

from engine.events import BurstMeasures, Event, Evidence, Kind, Verdict
from engine.notes.noted import Note
from engine.notes.vocabulary import Topic
from engine.places import Place
from engine.screening.noted import Noted, Opinion
from engine.screening.result import Screening
from engine.text import clock
from engine.wording.event import choice_label
from engine.wording.marks import (
    NO_EXCLUSION,
    found_then,
    judged_wave,
    mark_sentences,
    taken_for,
)
from engine.wording.terms import capital
from reports.pdf.study import Study
from reports.pdf.style import CAPTION, MM, SMALL, heading, ruled, text
from reports.pdf.traces import Example, View, seconds_across, trace_figure
from reports.pdf.views import PAPER_SPEED_MM_S, both_sides, whole_head

_COLUMNS = (("Time", 0.095), ("Noted as", 0.17), ("SecondRead", 0.61), ("Reader", 0.125))
_MOST_ROWS = 20
_MOST_PAGES_OF_EEG, _EEG_TO_A_PAGE, _MOST_WAVES = 6, 2, 2
_EEG_HEIGHT, _WAVE_HEIGHT, _GAP = 105 * MM, 52 * MM, 2.5 * MM
_LEAD_SHARE = 0.4


def _occasions(noted: Noted) -> list[tuple[Note, str]]:
    """The times at which the whole head is printed. A possible seizure has its own page, so it goes last."""
    missed = [(o.mark, "marked seizure") for o in noted.disagreements if o.mark.topic is Topic.SEIZURE]
    readable = (event for event in noted.patient_events if event.readable)
    events = sorted(readable, key=lambda event: any(flag.possible_seizure for flag in event.flagged))
    return [*missed, *((event.note, "patient's event") for event in events)][:_MOST_PAGES_OF_EEG]


def extra_pages(screening: Screening) -> int:
    """So that these pictures take little room from the findings'."""
    return len(_occasions(screening.noted)) // _EEG_TO_A_PAGE


def _table(study: Study, rows: Sequence[Sequence[str]], total: int) -> list[Flowable]:
    table = ruled(_COLUMNS, ([text(cell, SMALL) for cell in row] for row in rows), study.width)
    rest = total - len(rows)
    return [table, *[text(f"The app and the JSON list the other {rest:,}.", CAPTION)] * (rest > 0)]


def _mark_row(study: Study, opinion: Opinion) -> tuple[str, ...]:
    mark, event = opinion.mark, opinion.event
    found = capital(taken_for(opinion)) + (f" ({judged_wave(opinion)})" if event else "")
    found += f": {event.reasons[0]}" if event and opinion.disagrees and event.reasons else ""
    choice = event and study.review.choice_on(event)
    reader = choice_label(event, choice) if event and choice else ""
    return clock(mark.time_s), mark.topic + "?" * mark.doubted, found, reader


def _figure(study: Study, example: Example, view: View, height: float, *, blank: bool) -> Flowable:
    recording = study.screening.recording
    drawn = Spacer(1, height) if blank else trace_figure(recording, [example], view, study.width, height)
    return KeepTogether([Spacer(1, _GAP), drawn])


def _around(study: Study, note: Note, name: str) -> tuple[Example, View]:
    """A figure is drawn around an event, so the note stands in for one. Nothing was measured of it."""
    evidence = Evidence((), (), burst=BurstMeasures(Place.generalized(), (), 0))
    stand_in = Event(
        Kind.BURST, note.time_s, 0.1, "", 0.0, None, 0.0, Verdict.BACKGROUND, name, (), None,
        lambda: evidence,
    )  # fmt: skip
    view = whole_head(study.screening, stand_in, PAPER_SPEED_MM_S // 2)
    seconds = seconds_across(study.width, view.speed_mm_s, 1)
    return Example(stand_in, seconds, clock(note.time_s), name, -_LEAD_SHARE * seconds), view


def noted_section(study: Study, *, blank: bool = False) -> list[Flowable]:
    """`blank` leaves the traces out, for counting pages quickly."""
    noted, figure = study.screening.noted, partial(_figure, study, blank=blank)
    marks = sorted((o for o in noted.opinions if not o.mark.by_detector), key=lambda o: not o.disagrees)
    if not marks and not noted.patient_events:
        return []
    rows: list[tuple[str, ...]] = [
        (clock(event.note.time_s), "patient's event", capital(found_then(event)), "")
        for event in noted.patient_events[: _MOST_ROWS if not marks else _MOST_ROWS // 2]
    ]
    rows += [_mark_row(study, opinion) for opinion in marks[: _MOST_ROWS - len(rows)]]
    caveat = noted.patient_events or any(opinion.mark.topic is Topic.SEIZURE for opinion in marks)
    parts = [
        heading("What was noted in the file", study.width),
        *_table(study, rows, len(marks) + len(noted.patient_events)),
        text(" ".join([*mark_sentences(noted), *[NO_EXCLUSION] * bool(caveat)]), CAPTION),
    ]
    seconds = seconds_across(study.width, PAPER_SPEED_MM_S, 1)
    waves = [(o, o.event) for o in noted.disagreements if o.event and o.mark.topic is not Topic.SEIZURE]
    for opinion, wave in waves[:_MOST_WAVES]:
        subtitle = f"marked as a {opinion.mark.topic}; SecondRead takes it for {taken_for(opinion)}"
        example = Example(wave, seconds, clock(wave.time_s), subtitle)
        parts.append(figure(example, both_sides(study.screening, wave), _WAVE_HEIGHT))
    return parts + [figure(*_around(study, note, name), _EEG_HEIGHT) for note, name in _occasions(noted)]
