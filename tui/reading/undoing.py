"""What an undo took back, in a line."""

from engine.events import Event
from engine.review.decisions import Choice
from engine.review.storage.log import Action, Subject
from engine.text import clock, counted
from engine.wording.event import choice_label


def undone(action: Action, event: Event | None) -> str:
    """`event` is the one that the action was on, if it is listed."""
    first = action.entries[0]
    if first.subject is Subject.MARK and first.span:
        return f"{'the mark' if first.value else 'removing the mark'} at {clock(first.span.start_s)}"
    if first.wave is None:
        return "the patient's name and identifier"
    waves = {entry.wave for entry in action.entries if entry.wave}
    where = clock(first.wave.time_s) if len(waves) == 1 else counted(len(waves), "event")
    what = first.subject.value
    if first.subject is Subject.CHOICE:
        what = choice_label(event, Choice(first.value)) if event else first.value
    return f"{next((e.value for e in action.entries if e.subject is Subject.CALLED), what)} on {where}"
