"""Storing the reader's word, and taking it back. Each action may raise StoreError."""

from collections.abc import Iterable
from dataclasses import replace

from engine.events import Event
from engine.review.decisions import Choice, Chosen
from engine.review.marks import Mark
from engine.review.reader_event import ReaderEvent, mark_of
from engine.review.storage.log import Action, Subject
from engine.text import clock, counted, plain
from engine.wording.corrections import mark_name
from engine.wording.event import choice_label
from engine.wording.terms import capital
from tui.event_list.groups import Learned
from tui.reading.reading import Reading
from tui.widgets.declined import Declined


def decide(reading: Reading, choice: Choice) -> str:
    event = reading.wave_in_sight()
    if (mark := mark_of(event)) and choice is Choice.REJECTED:
        return unmark(reading, mark)
    refuse_marks([event])
    if choice is Choice.WICKET and event.finding_kind.of_background:
        raise Declined("The background is no wicket. y confirms this finding, and x rejects it.")
    unseen = not reading.was_seen(event)
    reading.store.decide_each([Chosen(event, choice, unseen)])
    _saved(reading, [reading.queue.events[place] for place in reading.queue.places_of(event)])
    what = capital(event.finding_kind) if event.finding_kind.of_background else clock(event.time_s)
    return f"{what} saved as {choice_label(event, choice)}{', unseen' * unseen}." + (
        "" if reading.cursor else _move_on(reading)
    )


def decide_group(reading: Reading, choice: Choice) -> str:
    """Members that the reader decided one by one keep their choice, unless all have one."""
    if reading.cursor or (number := reading.queue.group_number) is None:
        raise Declined("Select an event of the cluster in the list first (n, p).")
    refuse_marks([reading.wave_in_sight()])
    if reading.queue.groups[number].events[0].finding_kind.of_background:
        return decide(reading, choice)
    members = reading.queue.members(number)
    events = [reading.queue.events[place] for place in reading.queue.undecided(members) or members]
    chosen = [Chosen(event, choice, unseen=not reading.was_seen(event)) for event in events]
    decide_each(reading, chosen)
    unseen = f", {count:,} unseen" if (count := sum(one.unseen for one in chosen)) else ""
    kept = f"; {len(members) - len(events):,} decided before kept" if len(events) < len(members) else ""
    return (
        f"{counted(len(events), 'event')} saved as {choice_label(events[0], choice)}{unseen}{kept}."
        + _move_on(reading)
    )


def decide_each(reading: Reading, chosen: list[Chosen]) -> None:
    reading.store.decide_each(chosen)
    _saved(reading, [one.event for one in chosen])


def add(reading: Reading) -> str:
    event = reading.wave_in_sight()
    place = reading.queue.place_of(event)
    if place is not None and (reading.queue.events[place].cluster is not None or reading.decision):
        raise Declined("This wave is in the list already. c moves a cursor to any other.")
    reading.store.add(event)
    _saved(reading, [])
    return f"{clock(event.time_s)} added to the list."


def note(reading: Reading, event: Event, text: str) -> str:
    if mark := mark_of(event):
        reading.store.mark(replace(mark, note=text))
    else:
        reading.store.note(event, text)
    _saved(reading, [])
    return f"Note on {clock(event.time_s)} {'saved' if text else 'removed'}."


def unmark(reading: Reading, mark: Mark) -> str:
    reading.store.unmark(mark)
    reading.relist()
    return f"Removed your mark: {mark_name(mark)}. u brings it back."


def refuse_marks(events: Iterable[Event]) -> None:
    if any(map(mark_of, events)):
        raise Declined("This is your own mark. C changes it, and x removes it.")


def undo(reading: Reading) -> str:
    if (action := reading.store.undo()) is None:
        raise Declined("There is nothing of yours to undo.")
    reading.relist()
    first = action.entries[0]
    place = reading.queue.place_of(first.wave) if first.wave else reading.queue.place_of_mark(first.key)
    if place is not None:
        reading.select(place)
    elif wave := first.wave:
        reading.go_to(wave.time_s, wave.channel if wave.channel in reading.recording.electrodes else None)
    return f"Undone: {_undone(action, reading.subject)}."


def erase(reading: Reading, *, only_patient: bool = False) -> str:
    damaged = reading.store.erase(only_patient=only_patient)
    reading.learned = Learned()
    reading.relist()
    if damaged:
        raise Declined(f"Erased, but not from the damaged {plain(str(damaged[0]))}. Delete that file.")
    if only_patient:
        return "The typed name and identifier are erased."
    return "All that was stored about this study's review is erased."


def _saved(reading: Reading, chosen: list[Event]) -> None:
    unlisted = reading.subject is not None and reading.queue.place_of(reading.subject) is None
    # One choice decides all the examples of a finding of the background.
    whole = any(event.finding_kind.of_background for event in chosen[:1])
    # A choice can undo a correction, or let go of the waves that a seizure took in.
    corrected = any(isinstance(event, ReaderEvent) for event in (reading.subject, *chosen))
    corrected |= any(event.possible_seizure for event in chosen)
    if unlisted or whole or corrected or reading.is_stale:
        reading.relist()
    else:
        reading.queue.mark_chosen(chosen, reading.review)


def _move_on(reading: Reading) -> str:
    places = reading.queue.places(reading.queue.part)
    if (place := reading.queue.next_undecided()) is not None:
        reading.select(place)
        return ""
    return (
        f" All {len(places):,} are decided; E shows the report."
        if len(places) > 1
        else " E shows the report."
    )


def _undone(action: Action, event: Event | None) -> str:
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
