"""Seizures in words. They are told one by one, and never counted with interictal findings."""

from collections.abc import Sequence

from engine.events import Event
from engine.text import clock, counted
from engine.wording.terms import length, series

_LISTED = 3
_SHORTEST_S = 10
"""The usual least length of an electrographic seizure (ACNS 2021)."""


def count_seizures(events: Sequence[Event]) -> str:
    """'2 possible seizures'; empty if there is none among these events."""
    count = sum(event.possible_seizure for event in events)
    return counted(count, "possible seizure") if count else ""


def when_and_where(seizures: Sequence[Event]) -> str:
    """'at 03:12 for 48 s, left temporal'; of several, the first few and their total length."""
    first = sorted(seizures, key=lambda event: event.time_s)[:_LISTED]
    told = [f"at {clock(e.time_s, tenths=False)} for {length(round(e.duration_s))}" for e in first]
    if len(seizures) == 1:
        return f"{told[0]}, {first[0].place}"
    located = [f"{words} ({event.place})" for words, event in zip(told, first, strict=True)]
    total = length(round(sum(event.duration_s for event in seizures)))
    return f"{series(located, len(seizures))}; {total} in all"


def seizure_sentence(seizures: Sequence[Event]) -> str:
    """Empty if there is none."""
    if not seizures:
        return ""
    heading = "Possible seizure" if len(seizures) == 1 else count_seizures(seizures)
    return f"{heading}: {when_and_where(seizures)}."


def long_burst_note(bursts: Sequence[Event]) -> str:
    """Spike-and-wave keeps its name however long it lasts, so its length is pointed out."""
    long = [event for event in bursts if event.duration_s >= _SHORTEST_S]
    if not long:
        return ""
    start = clock(max(long, key=lambda event: event.duration_s).time_s, tenths=False)
    if len(long) == 1:
        return f"The one at {start} is long enough to be a seizure."
    return f"{len(long):,} last {_SHORTEST_S} s or more and may be seizures; the longest starts at {start}."
