"""Set what was noted against what screening found."""

from collections.abc import Sequence

from engine.notes.activation import Activation
from engine.notes.noted import Note
from engine.screening.marked import Listed, count_unmarked, judge_marks, patient_events
from engine.screening.noted import Noted
from engine.screening.responses import eye_opening, photic_responses
from engine.screening.result import Screening


def compare_with_notes(screening: Screening, notes: Sequence[Note], activation: Activation) -> Noted:
    listed = Listed(screening)
    opinions, unjudged = judge_marks(screening, listed, notes)
    return Noted(
        notes=tuple(notes),
        activation=activation,
        opinions=opinions,
        unjudged_marks=unjudged,
        unmarked_flags=count_unmarked(listed, notes),
        patient_events=patient_events(screening, listed, notes),
        photic_responses=photic_responses(screening, listed, activation.photic),
        eye_opening=eye_opening(screening.recording, activation.eyes),
    )
