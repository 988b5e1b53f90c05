"""How a note or a label was read."""

from engine.notes.terms import Edge, Meaning, Terms
from engine.notes.vocabulary import Topic
from engine.text import plain

_NAMES = {
    Topic.DISCHARGE: "a discharge",
    Topic.SEIZURE: "a seizure",
    Topic.WICKET: "a wicket",
    Topic.OTHER: "an artifact or a normal pattern",
    Topic.EVENT: "a patient's event",
    Topic.PHOTIC: "photic stimulation",
    Topic.DROWSY: "drowsiness",
    Topic.AWAKE: "waking",
}
_LASTING = (Topic.SEIZURE, Topic.EVENT, Topic.HYPERVENTILATION, Topic.PHOTIC, Topic.DISCHARGE)


def read_as(meaning: Meaning) -> str:
    """'a discharge, in doubt'. Empty for a note that stays plain text."""
    if meaning.topic is None:
        return "a rate, taken for flashes if it follows others" if meaning.rate_hz else ""
    name = _NAMES.get(meaning.topic, meaning.topic.value)
    bare = name.removeprefix("an ").removeprefix("a ")
    if meaning.unclear:
        return "unclear"
    if meaning.denied:
        return f"no {bare}"
    if meaning.by_detector:
        return f"another detector's {bare}"
    if meaning.edge in (Edge.END, Edge.AFTER) and meaning.topic in _LASTING:
        return f"{'after' if meaning.edge is Edge.AFTER else 'the end of'} {name}"
    if meaning.rate_hz:
        return f"flashes at {meaning.rate_hz:g} Hz"
    return name + ", in doubt" * meaning.doubted


def with_reading(text: str, terms: Terms) -> str:
    """'Spike T3? [a discharge, in doubt]'."""
    reading = read_as(terms.read(text))
    return plain(text) + f" [{reading}]" * bool(reading)
