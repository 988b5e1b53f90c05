"""Find a study's labels: in a table beside it, in its annotations, or among the reader's decisions."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from engine.evaluation.labels import USUALLY_COMPLETE, LabelError, Labels, Mark, MarkKind, Source
from engine.evaluation.table import MISSING, TIME_COLUMNS, Row, Seconds, read_table
from engine.evaluation.terms import Terms, ends_seizure
from engine.events import POSSIBLE_SEIZURE, Kind
from engine.recording.model import Annotation, Recording
from engine.recording.opening import open_recording
from engine.review.decisions import Choice, Review
from engine.review.merge import listed_events
from engine.screening.result import Screening
from engine.text import clock, counted
from engine.wording.terms import series

ANNOTATION_FILE_ENDING = "_events.edf"
_TABLE_SUFFIXES = (".tsv", ".csv", ".txt", ".xlsx", ".xls", ".ods")
"""Workbooks are found only to be refused aloud."""
_OPEN_SEIZURE_S = 60.0
"""Our choice: how long a seizure is taken to last when only its onset was marked."""
_EDGE_S = 0.5
"""A mark this near to recorded data is a matter of rounding."""
_TERMS_NAMED = 6
_MEANING_OF = {
    Choice.EPILEPTIFORM: MarkKind.IED,
    Choice.WICKET: MarkKind.WICKET,
    Choice.REJECTED: MarkKind.OTHER,
    Choice.UNSURE: MarkKind.UNSURE,
}
_OUR_ANNOTATION = re.compile(r"(.*) \((?:reader: (\w+)|SecondRead, unreviewed)\)")
CIRCULAR = (
    "A table is SecondRead's own export and holds no decision, so its trial_type was taken for the labels. "
    "Unless a reader has corrected that column, this compares SecondRead with itself."
)


@dataclass(frozen=True)
class LabelFinder:
    source: Source | None = None
    """None takes the first that the study has, in the order of `Source`."""
    terms: Terms = field(default_factory=Terms)
    complete: frozenset[MarkKind] = USUALLY_COMPLETE

    def find(self, screening: Screening, review: Review) -> Labels:
        """Raises LabelError."""
        recording, found = screening.recording, None
        if self.source in (None, Source.TABLE) and (path := _beside(recording.path, _TABLE_SUFFIXES)):
            found = self._from_table(path, recording)
        if found is None and self.source in (None, Source.ANNOTATIONS):
            found = self._from_annotations(recording)
        if found is None and self.source in (None, Source.DECISIONS):
            found = _from_decisions(screening, review)
        if found is None:
            lacking = self.source or "table of labels, no annotation that names a mark, and no decisions"
            raise LabelError(
                f"It has no {lacking}."
                f" Put its marks in {_stems(recording.path)[0]}.tsv beside it; an empty table means none."
            )
        return found

    def _from_table(self, path: Path, recording: Recording) -> Labels:
        rows = read_table(path)
        ours = bool(rows) and {"score", "pattern", "review"} <= rows[0].cells.keys()
        decided = ours and any(row.cells["review"].casefold() not in MISSING for row in rows)
        readers = {column: Seconds(rows, column, recording.end_s) for column in TIME_COLUMNS}
        marks, unknown = [], []
        for row in rows:
            if (text := _label_of(row, decided=decided)) is None:
                continue
            if (kind := self.terms.kind_of(text)) is None:
                # A row with no label and no time is a line of units, or a remark.
                unknown += [text] if text or row.cells["onset"][:1].isdigit() else []
                continue
            if kind is MarkKind.OTHER and row.cells["onset"].casefold() in MISSING:
                continue
            mark = Mark(kind, *(_time_s(row, column, readers[column], path) for column in TIME_COLUMNS))
            # Our export gives a transient's peak, where BIDS has its start.
            mark = mark._replace(duration_s=0.0) if ours and row.cells.get("kind") == "transient" else mark
            _check_recorded(mark, recording, f"Line {row.line} of {path.name}")
            marks.append((mark, text))
        warnings = _passed_over(unknown) + [CIRCULAR] * (ours and not decided)
        if not rows and path.stat().st_size == 0:
            warnings.append(f"{path.name} has not even a header. It was taken to mean no marks.")
        return self._labels(Source.DECISIONS if decided else Source.TABLE, marks, warnings)

    def _from_annotations(self, recording: Recording) -> Labels | None:
        path = _beside(recording.path, (".edf",))
        notes = _annotations_in(path) if path else recording.annotations
        ours = [(note, match) for note in notes if (match := _OUR_ANNOTATION.fullmatch(note.text))]
        texts = [(note, note.text) for note in notes]
        if ours:
            texts = [(note, _decided(match[2], "seizure" in match[1])) for note, match in ours if match[2]]
        named = [(note, text, self.terms.kind_of(text)) for note, text in texts]
        marks = [(Mark(kind, note.time_s, note.duration_s), text) for note, text, kind in named if kind]
        # Nearly every study has a technician's notes, and those do not say that it was searched for marks.
        searched = any(mark.kind not in (MarkKind.OTHER, MarkKind.UNSURE) for mark, _ in marks)
        if not (marks if ours else searched or path or self.source):
            return None
        for mark, _ in marks:
            _check_recorded(mark, recording, "An annotation")
        unknown = [text for _, text, kind in named if kind is None]
        return self._labels(Source.DECISIONS if ours else Source.ANNOTATIONS, marks, _passed_over(unknown))

    def _labels(self, source: Source, marks: list[tuple[Mark, str]], warnings: list[str]) -> Labels:
        # One discharge is often marked once for each channel that shows it.
        distinct = tuple(dict.fromkeys(_with_seizures_closed(marks)))
        if repeats := len(marks) - len(set(marks)):
            warnings = [*warnings, f"{counted(repeats, 'repeated mark')} counted once."]
        return Labels(
            source, distinct, frozenset() if source is Source.DECISIONS else self.complete, tuple(warnings)
        )


def person_of(recording: Recording) -> str:
    """The same for one person's studies: the BIDS subject, or the patient's number; else the study itself."""
    subject = re.match(r"sub-[^\W_]+", recording.path.name)
    return subject[0] if subject else recording.patient.identifier or str(recording.path)


def _stems(study: Path) -> list[str]:
    return [re.sub(r"(?i)_i?eeg$", "", study.stem) + "_events", study.stem + "_events"]


def _beside(study: Path, suffixes: Sequence[str]) -> Path | None:
    names = (
        stem + case(suffix) for stem in _stems(study) for suffix in suffixes for case in (str, str.upper)
    )
    found = {name.lower(): study.with_name(name) for name in names if study.with_name(name).is_file()}
    texts = [path for name, path in found.items() if name.endswith((".tsv", ".csv", ".txt"))]
    if len(texts) > 1:
        raise LabelError(f"Both {texts[0].name} and {texts[1].name} hold its labels. Keep one of them.")
    return next(iter(texts or found.values()), None)


def _annotations_in(path: Path) -> tuple[Annotation, ...]:
    return open_recording(path).annotations


def _decided(choice: str, on_seizure: bool) -> str:
    return MarkKind.SEIZURE if on_seizure and choice.casefold() == Choice.EPILEPTIFORM else choice


def _label_of(row: Row, *, decided: bool) -> str | None:
    """In a reviewed export, trial_type is our own verdict, unless the reader added the row."""
    cells = row.cells
    on_seizure = cells.get("pattern") == POSSIBLE_SEIZURE
    if decided and cells["review"].casefold() not in MISSING:
        return _decided(cells["review"], on_seizure)
    if decided and cells["score"].casefold() not in MISSING:
        return None
    return cells["trial_type"]


def _time_s(row: Row, column: str, seconds: Seconds, path: Path) -> float:
    cell = row.cells.get(column, "")
    if column == "duration" and cell.casefold() in MISSING:
        return 0.0
    try:
        return seconds.read(cell)
    except ValueError as error:
        raise LabelError(
            f"Line {row.line} of {path.name}: the {column} {cell[:40]!r} {error}. "
            "Give seconds, such as 508.4; an onset counts from the start of the study."
        ) from None


def _check_recorded(mark: Mark, recording: Recording, where: str) -> None:
    """A mark outside the data betrays another unit or another clock, which would spoil the others too."""
    start_s, end_s = mark.time_s - _EDGE_S, mark.time_s + mark.duration_s + _EDGE_S
    recorded = any(start_s < segment.end_s and end_s > segment.start_s for segment in recording.segments)
    if not recorded and mark.kind is not MarkKind.OTHER:
        raise LabelError(
            f"{where} marks {mark.time_s:g} s, where nothing was recorded; the study ends at "
            f"{recording.end_s:g} s ({clock(recording.end_s)}). Give seconds from its start, gaps included."
        )


def _with_seizures_closed(marks: Iterable[tuple[Mark, str]]) -> list[Mark]:
    """'Seizure onset' and 'seizure end' are one seizure."""
    closed: list[Mark] = []
    open_at = None
    for mark, text in sorted(marks, key=lambda pair: pair[0].time_s):
        if mark.kind is not MarkKind.SEIZURE or mark.duration_s:
            closed.append(mark)
        elif not ends_seizure(text):
            if open_at is None or mark.time_s > closed[open_at].time_s + _OPEN_SEIZURE_S:
                open_at = len(closed)
                closed.append(mark._replace(duration_s=_OPEN_SEIZURE_S))
        elif open_at is not None:
            closed[open_at] = closed[open_at]._replace(duration_s=mark.time_s - closed[open_at].time_s)
            open_at = None
    return closed


def _passed_over(texts: Sequence[str]) -> list[str]:
    counts = Counter(texts)
    named = [f"{text[:30]!r} ({count:,})" for text, count in counts.most_common(_TERMS_NAMED)]
    remedy = "If one of these is a mark, say so with --term."
    return [f"Not taken for marks: {series(named, len(counts))}. {remedy}"] if counts else []


def _from_decisions(screening: Screening, review: Review) -> Labels | None:
    marks, unseen = [], 0
    for event in listed_events(screening, review):
        if (decision := review.decision_on(event)) and decision.choice:
            confirmed_seizure = event.possible_seizure and decision.choice is Choice.EPILEPTIFORM
            kind = MarkKind.SEIZURE if confirmed_seizure else _MEANING_OF[decision.choice]
            marks.append(Mark(kind, event.time_s, event.duration_s * (event.kind is Kind.BURST)))
            unseen += decision.unseen
    warnings = [f"{counted(unseen, 'decision')} made for a whole cluster, without the wave being shown."]
    return (
        Labels(Source.DECISIONS, tuple(marks), frozenset(), tuple(warnings * bool(unseen))) if marks else None
    )
