"""The noted times at which the whole page is worth a look: a patient's events, and marked seizures."""

from typing import NamedTuple

from engine.notes.vocabulary import Topic
from engine.screening.noted import Noted
from engine.text import clock, counted
from engine.wording.marks import found_then, opinion_sentence, patient_event_sentence, taken_for
from engine.wording.terms import capital, series


class Occasion(NamedTuple):
    time_s: float
    row: str
    sentence: str
    missed: bool = False
    """A person marked a seizure there, and screening flagged none."""


def occasions(noted: Noted) -> list[Occasion]:
    """In time order."""
    found = [
        Occasion(
            event.note.time_s,
            f"{clock(event.note.time_s)}  patient's event: {found_then(event)}",
            patient_event_sentence(event),
        )
        for event in noted.patient_events
    ]
    for opinion in noted.opinions:
        if (mark := opinion.mark).topic is Topic.SEIZURE:
            whose = "another detector's" if mark.by_detector else "marked"
            row = f"{clock(mark.time_s)}  {whose} seizure: {taken_for(opinion)}"
            missed = opinion.disagrees and not mark.by_detector
            found.append(Occasion(mark.time_s, row, opinion_sentence(opinion), missed))
    return sorted(found)


def invitation(noted: Noted) -> str:
    """What the review says as it opens; empty if there is nothing to list."""
    missed, events = sum(each.missed for each in occasions(noted)), len(noted.patient_events)
    parts = [f"{counted(missed, 'marked seizure')} not flagged"] * bool(missed)
    parts += [counted(events, "patient's event")] * bool(events)
    return f"{capital(series(parts))}: V shows the EEG then." if parts else ""
