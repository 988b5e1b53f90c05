"""Seizures in words. They are told one by one, and never counted with interictal findings."""

from collections.abc import Sequence

from engine.events import SHORTEST_SEIZURE_S, Event
from engine.findings.burden import STATUS_ON_END_S, Burden
from engine.text import clock, counted
from engine.wording.terms import capital, length, percent, series

POSSIBLE_STATUS = "possible electrographic status epilepticus"
_LISTED = 6


def count_seizures(events: Sequence[Event]) -> str:
    """'2 possible seizures'; empty if there is none among these events."""
    count = sum(event.possible_seizure for event in events)
    return counted(count, "possible seizure") if count else ""


def lasting(event: Event) -> str:
    """'48 s'; or 'at least 48 s' if a gap or an end of the file cuts it."""
    duration_s = (
        round(event.duration_s) if event.possible_seizure and event.duration_s >= 2 else event.duration_s
    )
    return "at least " * bool(event.cut) + length(duration_s)


def onset_and_spread(seizure: Event) -> str:
    """'left temporal', or 'left temporal, then bilateral'."""
    later = seizure.evidence.burst.spread if seizure.evidence.burst else None
    return seizure.place.name + (f", then {later}" if later else "")


def when_and_where(seizures: Sequence[Event]) -> str:
    """'at 03:12 for 48 s, left temporal'; of several, the first few."""
    first = sorted(seizures, key=lambda event: event.time_s)[:_LISTED]
    told = [f"at {clock(event.time_s, tenths=False)} for {lasting(event)}" for event in first]
    if len(seizures) == 1:
        return f"{told[0]}, {onset_and_spread(first[0])}"
    located = [f"{words} ({onset_and_spread(event)})" for words, event in zip(told, first, strict=True)]
    return series(located, len(seizures))


def seizure_sentence(seizures: Sequence[Event]) -> str:
    """Empty if there is none."""
    if not seizures:
        return ""
    heading = "Possible seizure" if len(seizures) == 1 else count_seizures(seizures)
    return f"{heading}: {when_and_where(seizures)}."


def status_sentence(burden: Burden) -> str:
    """Empty below ACNS 2021's limits."""
    if not burden.status:
        return ""
    if burden.longest_s >= STATUS_ON_END_S:
        cut = max(burden.events, key=lambda event: event.duration_s).cut
        return (
            f"{capital(POSSIBLE_STATUS)}: {'at least ' * bool(cut)}{length(round(burden.longest_s))} on end."
        )
    return f"{capital(POSSIBLE_STATUS)}: {_worst_hour(burden)}."


def seizure_alert(burden: Burden, confirmed: int = 0) -> str:
    """What heads a report, if anything. `confirmed` of the seizures are the reader's."""
    possible = sum(event.possible_seizure for event in burden.events) - confirmed
    sentences = (
        status_sentence(burden),
        f"The reader confirmed {counted(confirmed, 'seizure')}." * bool(confirmed),
        f"SecondRead flagged {counted(possible, 'other ' * bool(confirmed) + 'possible seizure')}."
        * bool(possible),
    )
    return " ".join(filter(None, sentences))


def burden_sentence(burden: Burden) -> str:
    """Empty if there is no seizure. A study of under an hour gets no rate, since that would extrapolate."""
    if not burden.events:
        return ""
    share = percent(min(burden.total_s / burden.recorded_s, 1))
    total = "at least " * burden.at_least + length(round(burden.total_s))
    words = f"{total} of the {length(round(burden.recorded_s))} recorded ({share})"
    if absences := sum(not event.possible_seizure for event in burden.events):
        words += (
            f", counting {counted(absences, 'burst')} of spike-and-wave of {SHORTEST_SEIZURE_S} s or more"
        )
    if burden.per_hour_s is not None:
        mean = length(round(burden.per_hour_s)) if burden.per_hour_s >= 1 else "under 1 s"
        words += f"; {mean} an hour on average"
        words += f", and at most {_worst_hour(burden)}" * (len(burden.events) > 1)
    return f"Seizure burden: {words}."


def _worst_hour(burden: Burden) -> str:
    start = clock(burden.worst_hour_start_s, tenths=False)
    return f"{length(round(burden.worst_hour_s))} within the 60 minutes from {start}"


def long_burst_note(bursts: Sequence[Event]) -> str:
    """Spike-and-wave keeps its name however long it lasts, so its length is pointed out."""
    long = [event for event in bursts if event.duration_s >= SHORTEST_SEIZURE_S]
    if not long:
        return ""
    start = clock(max(long, key=lambda event: event.duration_s).time_s, tenths=False)
    if len(long) == 1:
        return f"The one at {start} is long enough to be a seizure."
    many = f"{len(long):,} last {SHORTEST_SEIZURE_S} s or more"
    return f"{many} and may be seizures; the longest starts at {start}."
