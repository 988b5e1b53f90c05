"""An EDF+ file of annotations alone, to lay over the study in another viewer."""

import errno
from datetime import datetime, time
from pathlib import Path

import pyedflib

from engine.events import Event
from engine.recording.formats.edf.identity import ANONYMOUS_DATE
from engine.recording.model import Recording
from engine.review.decisions import Review
from engine.review.merge import listed_events
from engine.screening.result import Screening
from engine.version import __version__
from engine.wording.labels import VERDICT_LABELS

_END_OF_ANNOTATION = b"\x14\x00"


def annotation_text(event: Event, review: Review) -> str:
    """At most 40 ASCII characters, since pyedflib cuts a longer text without a word."""
    choice = review.choice_on(event)
    reading = f"reader: {choice}" if choice else "SecondRead, unreviewed"
    return f"{VERDICT_LABELS[event.verdict]} {event.channel} ({reading})"


def _describe(writer: pyedflib.EdfWriter, recording: Recording) -> None:
    day, start = recording.start_date, recording.start_time or time()
    known = day is not None and 1985 <= day.year <= 2084
    writer.setStartdatetime(
        datetime.combine(day if day and known else ANONYMOUS_DATE, start.replace(microsecond=0))
    )
    writer.setEquipment(f"SecondRead_{__version__}")
    writer.setRecordingAdditional("synthetic" if recording.synthetic else "")
    writer.setPatientCode("".join(c if "!" <= c <= "~" else "_" for c in recording.patient.identifier[:60]))
    # In units of 100 ns. EdfWriter's own conversion of microseconds is ten times too large.
    pyedflib.set_starttime_subsecond(writer.handle, start.microsecond * 10)


def write_annotations(screening: Screening, review: Review, path: Path) -> None:
    marks = [(e.time_s, e.duration_s, annotation_text(e, review)) for e in listed_events(screening, review)]
    # Each annotation makes a data record, and a file without any record is not valid EDF.
    marks = marks or [(0.0, -1.0, "")]
    with pyedflib.EdfWriter(str(path), 0, pyedflib.FILETYPE_EDFPLUS) as writer:
        _describe(writer, screening.recording)
        for mark in marks:
            writer.writeAnnotation(*mark)
    # pyedflib reports no failed write. A record holds its own time stamp, then one annotation.
    if path.read_bytes().count(_END_OF_ANNOTATION) != 2 * len(marks):
        raise OSError(errno.ENOSPC, "the annotations were cut short")
