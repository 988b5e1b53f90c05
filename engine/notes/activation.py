"""What was done to provoke the EEG, as spans."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.notes.noted import Note, noted
from engine.notes.terms import Terms
from engine.notes.vocabulary import Topic
from engine.recording.model import Recording

AFTER_HYPERVENTILATION_S = 60.0
"""The slowing of a healthy brain is over by then."""
_PROCEDURES = (Topic.HYPERVENTILATION, Topic.PHOTIC)


@dataclass(frozen=True)
class Activation:
    """Each in time order."""

    hyperventilation: tuple[Note, ...] = ()
    photic: tuple[Note, ...] = ()
    """Each train of flashes; or, without a rate, the whole stimulation."""
    eyes: tuple[Note, ...] = ()
    """Each opening and closing."""

    @classmethod
    def of(cls, notes: Sequence[Note]) -> "Activation":
        def on(*topics: Topic) -> tuple[Note, ...]:
            return tuple(note for note in notes if note.topic in topics)

        return cls(on(Topic.HYPERVENTILATION), on(Topic.PHOTIC), on(Topic.EYES_OPEN, Topic.EYES_CLOSED))

    @property
    def hyperventilation_s(self) -> tuple[tuple[float, float], ...]:
        """With the minute after, in which diffuse slowing is still normal."""
        return tuple((note.time_s, note.end_s + AFTER_HYPERVENTILATION_S) for note in self.hyperventilation)

    @property
    def trains(self) -> tuple[Note, ...]:
        return tuple(note for note in self.photic if note.rate_hz)


def notes_of(recording: Recording, measured_trains: Sequence[Note] = ()) -> tuple[Note, ...]:
    """In time order. Trains that a photic channel shows replace those that were noted."""
    terms = Terms(recording.terms) if recording.annotations else None
    notes = noted((note, terms.read(note.text)) for note in recording.annotations) if terms else ()
    kept = list(measured_trains)
    for note in notes:
        if note.topic not in _PROCEDURES:
            kept.append(note)
        elif not (measured_trains and note.topic is Topic.PHOTIC):
            # A clip of a longer study keeps notes from outside it.
            start_s, end_s = max(note.time_s, 0.0), min(note.end_s, recording.end_s)
            kept += [replace(note, time_s=start_s, duration_s=end_s - start_s)] * (end_s > start_s)
    return tuple(sorted(kept, key=lambda note: note.time_s))
