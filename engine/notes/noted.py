"""Notes in time order, with each start joined to its end."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from engine.notes.terms import Edge, Meaning
from engine.notes.vocabulary import Topic
from engine.recording.model import Annotation

ASSUMED_S = {Topic.SEIZURE: 60.0, Topic.HYPERVENTILATION: 180.0, Topic.PHOTIC: 180.0}
"""The length of what has a start and no end. Hyperventilation usually lasts three minutes."""
ASSUMED_TRAIN_S = 10.0
_LONGEST_S = {Topic.SEIZURE: 86400.0, Topic.HYPERVENTILATION: 600.0, Topic.PHOTIC: 900.0, Topic.EVENT: 1800.0}
"""An end that comes later belongs to another start."""
_NEXT_TRAIN_WITHIN_S = 60.0
_SHORTEST_PROCEDURE_S = 2.0
"""Some programs give every note a length of a sample or a second."""


@dataclass(frozen=True, slots=True)
class Note:
    """What was noted, without its text."""

    topic: Topic
    time_s: float
    duration_s: float = 0.0
    doubted: bool = False
    by_detector: bool = False
    rate_hz: float | None = None
    """Of one train of flashes."""
    assumed_length: bool = False

    @property
    def end_s(self) -> float:
        return self.time_s + self.duration_s


Read = tuple[Annotation, Meaning]


def _note(annotation: Annotation, meaning: Meaning, topic: Topic) -> Note:
    doubted = meaning.doubted or meaning.unclear
    return Note(
        topic, annotation.time_s, annotation.duration_s, doubted, meaning.by_detector, meaning.rate_hz
    )


def _stands_alone(topic: Topic, end_s: float, last: Note | None) -> bool:
    """An end with no start still shows that it took place, unless it only repeats the last end."""
    apart_s = {Topic.HYPERVENTILATION: _LONGEST_S[topic], Topic.SEIZURE: ASSUMED_S[Topic.SEIZURE]}.get(topic)
    return apart_s is not None and (last is None or end_s - last.end_s >= apart_s)


def _spans(read: Sequence[Read], topic: Topic) -> list[Note]:
    """Notes within an open span, such as a timer's, only prolong it."""
    found: list[Note] = []
    procedure, assumed_s = topic in (Topic.HYPERVENTILATION, Topic.PHOTIC), ASSUMED_S.get(topic, 0.0)
    open_at = None
    for annotation, meaning in read:
        note, last = _note(annotation, meaning, topic), found[-1] if found else None
        begun = found[open_at] if open_at is not None else None
        if begun and note.time_s - begun.time_s > _LONGEST_S[topic]:
            begun = None
        if meaning.edge in (Edge.END, Edge.AFTER):
            end_s = note.time_s - meaning.elapsed_s * (meaning.edge is Edge.AFTER)
            if begun and open_at is not None and end_s > begun.time_s:
                found[open_at] = replace(begun, duration_s=end_s - begun.time_s, assumed_length=False)
            elif _stands_alone(topic, end_s, last):
                start_s = max(end_s - assumed_s, 0.0)
                found.append(Note(topic, start_s, max(end_s - start_s, 0.0), assumed_length=True))
            open_at = None
        elif procedure and last and not last.assumed_length and note.time_s < last.end_s:
            continue
        elif note.duration_s >= (_SHORTEST_PROCEDURE_S if procedure else 1e-9):
            found.append(note)
        elif (
            begun
            and open_at is not None
            and (note.time_s <= begun.end_s or (meaning.elapsed_s and meaning.edge is None))
        ):
            if procedure:
                found[open_at] = replace(begun, duration_s=max(begun.duration_s, note.time_s - begun.time_s))
        else:
            open_at = len(found)
            found.append(replace(note, duration_s=assumed_s, assumed_length=bool(assumed_s)))
    return found


def _photic(read: Sequence[Read]) -> list[Note]:
    """Each train that has a rate; or the whole stimulation, where no rate was noted."""
    trains, lit_until_s = [], -1.0
    for at, (annotation, meaning) in enumerate(read):
        # A bare '10 Hz' is a train only among others.
        if meaning.topic is None and annotation.time_s > lit_until_s:
            continue
        lit_until_s = annotation.time_s + _NEXT_TRAIN_WITHIN_S
        if meaning.rate_hz and meaning.edge not in (Edge.END, Edge.AFTER):
            train = _note(annotation, meaning, Topic.PHOTIC)
            if train.duration_s < _SHORTEST_PROCEDURE_S:
                later = [
                    (a.time_s - train.time_s, m) for a, m in read[at + 1 : at + 4] if a.time_s > train.time_s
                ]
                next_s, following = later[0] if later else (ASSUMED_TRAIN_S, meaning)
                ended = following.edge is Edge.END and next_s <= 2 * ASSUMED_TRAIN_S
                length_s = next_s if ended else min(next_s, ASSUMED_TRAIN_S)
                train = replace(train, duration_s=length_s, assumed_length=not ended)
            trains.append(train)
    if trains:
        return trains
    return _spans([pair for pair in read if pair[1].topic], Topic.PHOTIC)


def noted(read: Iterable[Read]) -> tuple[Note, ...]:
    """What is denied or not understood is left out."""
    groups: dict[tuple[Topic, bool, bool], list[Read]] = {}
    for annotation, meaning in sorted(read, key=lambda pair: pair[0].time_s):
        topic = meaning.topic or (Topic.PHOTIC if meaning.rate_hz else None)
        if topic and not meaning.denied:
            # A doubted seizure is paired apart, or it would swallow a sure one.
            apart = topic is Topic.SEIZURE and (meaning.doubted or meaning.unclear) and meaning.edge is None
            by_detector = meaning.by_detector and topic not in (Topic.HYPERVENTILATION, Topic.PHOTIC)
            groups.setdefault((topic, by_detector, apart), []).append((annotation, meaning))
    found: list[Note] = []
    for (topic, _, _), group in groups.items():
        if topic is Topic.PHOTIC:
            found += _photic(group)
        elif topic in _LONGEST_S:
            found += _spans(group, topic)
        else:
            found += (
                _note(annotation, meaning, topic)
                for annotation, meaning in group
                if meaning.edge is not Edge.END
            )
    return tuple(sorted(found, key=lambda note: note.time_s))
