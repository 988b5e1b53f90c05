"""SecondRead's opinion of the marks and the patient's events that came with the file."""

from collections import Counter
from collections.abc import Sequence

from engine.events import Event, Kind, Verdict
from engine.notes.vocabulary import Topic
from engine.screening.marked import EVENT_REACH_S
from engine.screening.noted import MOST_JUDGED, Noted, Opinion, PatientEvent
from engine.text import clock, counted
from engine.wording.terms import first_of, length, series

CLOSEST_CALLS_NOTE = "Not flagged, and no findings: every healthy study has such waves."
NO_EXCLUSION = "A seizure may not show on the scalp, and screening misses some."
_NAMED = 3
_SAME_PLACE_S = 0.15


def _a(noun: str) -> str:
    return noun if noun.endswith("S") else f"{'an' if noun[0] in 'aeiouAEIOU' else 'a'} {noun}"


def taken_for(opinion: Opinion) -> str:
    """'a wicket', 'a likely IED' or 'background'."""
    event = opinion.event
    if not opinion.readable:
        return "not readable"
    if event is None or event.verdict is Verdict.BACKGROUND:
        return "no seizure flagged" if opinion.mark.topic is Topic.SEIZURE else "background"
    if event.verdict is Verdict.IED:
        return "a likely IED"
    if event.verdict is Verdict.UNCERTAIN and not event.possible_seizure:
        return _a(f"uncertain {event.pattern}")
    return "spike-and-wave" if event.verdict is Verdict.SPIKE_WAVE else _a(event.pattern)


def judged_wave(opinion: Opinion) -> str:
    """Which wave was judged: 'T3, 0.4 s before the mark'."""
    if (event := opinion.event) is None:
        return ""
    after_s = event.time_s - opinion.mark.time_s
    if abs(after_s) <= _SAME_PLACE_S:
        return f"{event.channel}, at the mark"
    since = "from " * (event.kind is Kind.BURST)
    return f"{event.channel}, {since}{length(abs(after_s))} {'after' if after_s > 0 else 'before'} the mark"


def opinion_sentence(opinion: Opinion) -> str:
    """The file does not say who made a mark, so it is never put down to the reader."""
    mark, event = opinion.mark, opinion.event
    who = "Another detector" if mark.by_detector else "Someone"
    marked = f"{who} marked {'a possible' if mark.doubted else 'a'} {mark.topic} at {clock(mark.time_s)}"
    if not opinion.readable:
        return f"{marked}, where the EEG cannot be read."
    if event is None and mark.topic is not Topic.SEIZURE:
        return f"{marked}. SecondRead finds no sharp wave within a second of it."
    if event is None:
        return f"{marked}. SecondRead flagged none then. {NO_EXCLUSION}"
    because = f", because: {event.reasons[0]}" if opinion.disagrees and event.reasons else ""
    takes = "agrees, and takes" if opinion.agrees else "takes"
    return f"{marked}. SecondRead {takes} it for {taken_for(opinion)} ({judged_wave(opinion)}){because}."


def opinion_in_brief(opinion: Opinion) -> tuple[str, ...]:
    """For the line above a wave's own verdict and reasons, from the fullest to the shortest."""
    mark, event = opinion.mark, opinion.event
    apart_s = mark.time_s - event.time_s if event and event.kind is Kind.TRANSIENT else 0.0
    when = f" {length(abs(apart_s))} {'later' if apart_s > 0 else 'earlier'}" * (abs(apart_s) > _SAME_PLACE_S)
    marked = "Another detector marked" if mark.by_detector else "Marked as"
    in_full = "possible " * mark.doubted + mark.topic
    stance = "agrees" if opinion.agrees else "differs"
    return (
        f"{marked} a {in_full}{when}; SecondRead takes it for {taken_for(opinion)}.",
        f"{marked} a {mark.topic}{when}; SecondRead {stance}.",
        f"{marked} a {mark.topic}; SecondRead {stance}.",
    )


def _tally(opinions: Sequence[Opinion]) -> str:
    agreed, against = sum(each.agrees for each in opinions), [each for each in opinions if each.disagrees]
    named = [f"{clock(each.mark.time_s, tenths=False)}, {taken_for(each)}" for each in against]
    words = f"SecondRead agrees with {agreed:,}" if agreed else "SecondRead agrees with none"
    if against:
        words += f", and differs on {len(against):,} ({first_of(named, _NAMED)})"
    unread = len(opinions) - agreed - len(against)
    return words + (f"; at {unread:,} the EEG cannot be read" if unread else "")


def mark_sentences(noted: Noted) -> list[str]:
    sentences = []
    if people := [opinion for opinion in noted.opinions if not opinion.mark.by_detector]:
        sentences.append(f"Marks in the file: of {len(people):,}, {_tally(people)}.")
        if noted.unmarked_flags:
            sentences[-1] += f" Nobody had marked {noted.unmarked_flags:,} of the flagged events."
    if machines := [opinion for opinion in noted.opinions if opinion.mark.by_detector]:
        flagged = sum(opinion.agrees for opinion in machines)
        sentences.append(f"Marks by another detector: of {len(machines):,}, SecondRead flags {flagged:,}.")
    if noted.unjudged_marks:
        sentences.append(
            f"Only {MOST_JUDGED:,} marks are judged, people's first; {noted.unjudged_marks:,} more were not."
        )
    return sentences


def _name(event: Event) -> str:
    return "spike-and-wave burst" if event.verdict is Verdict.SPIKE_WAVE else event.pattern


def flags_in_brief(events: Sequence[Event]) -> str:
    """'1 possible seizure and 2 spikes'."""
    return series([counted(count, name) for name, count in Counter(map(_name, events)).items()])


def found_then(event: PatientEvent) -> str:
    if not event.readable:
        return "the EEG cannot be read then"
    if first := next((flag for flag in event.flagged if flag.kind is Kind.BURST), None):
        when = f"from {clock(first.time_s, tenths=False)} for {length(first.duration_s)}"
        return f"{_a(_name(first))} {when}, {first.place}"
    window = f"from {length(EVENT_REACH_S[0])} before to {length(EVENT_REACH_S[1])} after"
    found = f"only {flags_in_brief(event.flagged)}" if event.flagged else "nothing"
    return f"screening flagged {found} {window}"


def _needs_caveat(event: PatientEvent) -> bool:
    return not any(flag.possible_seizure for flag in event.flagged)


def patient_event_sentence(event: PatientEvent, *, caveat: bool = True) -> str:
    words = f"A patient's event was noted at {clock(event.note.time_s, tenths=False)}: {found_then(event)}."
    return f"{words} {NO_EXCLUSION}" if caveat and _needs_caveat(event) else words


def patient_event_sentences(noted: Noted, most: int = _NAMED) -> list[str]:
    events, total = noted.patient_events, sum(note.topic is Topic.EVENT for note in noted.notes)
    sentences = [patient_event_sentence(event, caveat=False) for event in events[:most]]
    if total > len(sentences):
        sentences.append(f"{total - len(sentences):,} more of the patient's events were noted.")
    if any(map(_needs_caveat, events)):
        sentences[-1] += f" {NO_EXCLUSION}"
    return sentences
