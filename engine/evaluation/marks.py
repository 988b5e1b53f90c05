"""Make marks of labels: one for each wave, and none that does not fit the study."""

from collections import Counter
from collections.abc import Sequence

from engine.evaluation.labels import SCORED_KINDS, LabelError, Mark, MarkKind, Reading
from engine.evaluation.times import EDGE_S, is_recorded
from engine.notes.noted import Read, noted
from engine.notes.terms import Edge, Meaning
from engine.notes.vocabulary import Topic
from engine.recording.model import Annotation, Recording
from engine.text import clock, counted
from engine.wording.notes import read_as
from engine.wording.terms import series

_KINDS = {
    Topic.DISCHARGE: MarkKind.IED,
    Topic.WICKET: MarkKind.WICKET,
    Topic.SEIZURE: MarkKind.SEIZURE,
    Topic.OTHER: MarkKind.OTHER,
}
_SAME_WAVE_S = 0.1
"""A spike's peak differs between channels by a few tens of ms."""
_TERMS_NAMED = 6
_LONGEST_WAVE_S = 20.0
_CROWDED_SHARE, _FEWEST_CROWDED = 1 / 59, 3
"""Minutes taken for seconds put every mark into the study's first sixtieth."""


def kind_of(meaning: Meaning) -> MarkKind | None:
    """None for a note on something else, such as 'eyes closed', and for another detector's mark."""
    if meaning.not_epileptic and not meaning.denied:
        return MarkKind.OTHER
    kind = _KINDS.get(meaning.topic) if meaning.topic and not meaning.by_detector else None
    if kind and meaning.denied:
        return {MarkKind.IED: MarkKind.OTHER, MarkKind.SEIZURE: MarkKind.NO_SEIZURE}.get(kind)
    in_doubt = meaning.unclear or (meaning.doubted and kind is not MarkKind.OTHER)
    return MarkKind.UNSURE if kind and in_doubt else kind


def readings(labels: Sequence[tuple[str, Meaning]]) -> tuple[Reading, ...]:
    """The commonest first."""
    counts = Counter(labels).most_common()
    return tuple(
        Reading(text, read_as(meaning), kind_of(meaning), count) for (text, meaning), count in counts
    )


def reading_warnings(labels: Sequence[tuple[str, Meaning]]) -> list[str]:
    def named(texts: Counter[str]) -> str:
        return series([f"{text[:40]!r} ({n:,})" for text, n in texts.most_common(_TERMS_NAMED)], len(texts))

    warnings = []
    if unclear := Counter(text for text, meaning in labels if meaning.unclear):
        warnings.append(
            f"Unclear, and so neither right nor false: {named(unclear)}. Say what each means with --term."
        )
    if unknown := Counter(text for text, meaning in labels if meaning.topic is None or meaning.by_detector):
        warnings.append(
            f"Not taken for marks: {named(unknown)}. If one of these is a mark, say so with --term."
        )
    return warnings


def check_fit(mark: Annotation, kind: MarkKind, recording: Recording, where: str) -> None:
    """A mark outside the data betrays another unit or another clock, which would spoil the others too."""
    if kind in (MarkKind.OTHER, MarkKind.NO_SEIZURE):
        return
    ends = f"the study ends at {recording.end_s:g} s ({clock(recording.end_s)})"
    if not is_recorded(recording, mark.time_s, mark.time_s + mark.duration_s):
        raise LabelError(
            f"{where} marks {mark.time_s:g} s, where nothing was recorded; {ends}. "
            "Give seconds from its start, gaps included."
        )
    # A seizure or a run of waves can outlast one file of several, but hardly by as much again.
    spare_s = recording.end_s if kind is MarkKind.SEIZURE else min(_LONGEST_WAVE_S, recording.end_s)
    if mark.time_s + mark.duration_s > recording.end_s + spare_s:
        raise LabelError(
            f"{where} lasts {mark.duration_s:g} s from {mark.time_s:g} s, but {ends}. "
            "Give its duration in seconds."
        )


def fit_warnings(read: Sequence[Read], recording: Recording) -> list[str]:
    """What a wrong unit or column does to marks that still lie within the study."""
    sure = [(mark, kind) for mark, meaning in read if (kind := kind_of(meaning)) in SCORED_KINDS]
    warnings, spans = [], {(mark.time_s, mark.duration_s) for mark, _ in sure if mark.duration_s}
    if len(sure) >= _FEWEST_CROWDED and max(m.time_s for m, _ in sure) < _CROWDED_SHARE * recording.end_s:
        warnings.append(
            "Every mark lies at the very start of the study. Check that its times are in seconds."
        )
    if len(spans) > 1 and all(0 < time_s < duration_s for time_s, duration_s in spans):
        warnings.append("Every duration exceeds its onset. If those are end times, name the column offset.")
    elif any(m.time_s + m.duration_s > recording.end_s + 4 * EDGE_S for m, _ in sure):
        warnings.append("A mark outlasts the study. Check that its duration is a length, in seconds.")
    elif long := sum(kind is not MarkKind.SEIZURE and m.duration_s >= _LONGEST_WAVE_S for m, kind in sure):
        warnings.append(
            f"Waves are marked for {_LONGEST_WAVE_S:g} s or more ({counted(long, 'mark')}), and no flag in "
            "that time is false. Check that the durations are in seconds."
        )
    return warnings


def _same(first: Mark, second: Mark) -> bool:
    """`second` starts no earlier."""
    shared_s = min(first.end_s, second.end_s) - second.time_s
    if first.kind is MarkKind.SEIZURE:
        return shared_s >= 0
    shorter_s = min(first.duration_s, second.duration_s)
    return second.time_s - first.time_s <= _SAME_WAVE_S or (shorter_s > 0 and shared_s > shorter_s / 2)


def marks_of(read: Sequence[Read]) -> tuple[tuple[Mark, ...], int]:
    """In time order, and how many were repeats: a wave is often marked on each channel that shows it."""
    seizures = [pair for pair in read if kind_of(pair[1]) is MarkKind.SEIZURE]
    marks = [Mark(MarkKind.SEIZURE, note.time_s, note.duration_s) for note in noted(seizures)]
    for annotation, meaning in read:
        if (kind := kind_of(meaning)) and kind is not MarkKind.SEIZURE and meaning.edge is not Edge.END:
            marks.append(Mark(kind, annotation.time_s, annotation.duration_s))
    merged = counted_once(marks)
    return merged, len(marks) - len(merged)


def counted_once(marks: Sequence[Mark]) -> tuple[Mark, ...]:
    """In time order, with those of one wave or one seizure joined."""
    merged: list[Mark] = []
    for mark in sorted(marks):
        if merged and merged[-1].kind is mark.kind and _same(last := merged[-1], mark):
            merged[-1] = last._replace(duration_s=max(last.duration_s, mark.end_s - last.time_s))
        else:
            merged.append(mark)
    return tuple(sorted(merged, key=lambda mark: mark.time_s))
