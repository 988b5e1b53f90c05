"""Find a study's labels: in a table beside it, in its annotations, or among the reader's decisions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from engine.evaluation.labels import (
    SCORED_KINDS,
    USUALLY_COMPLETE,
    LabelError,
    Labels,
    MarkKind,
    Source,
)
from engine.evaluation.marks import check_fit, fit_warnings, kind_of, marks_of, reading_warnings, readings
from engine.evaluation.own import OUR_ANNOTATION, annotation_label, from_decisions, row_label, spans_beside
from engine.evaluation.table import MISSING, Table, read_table
from engine.evaluation.times import Times
from engine.notes.noted import Read
from engine.notes.terms import Meaning, Terms
from engine.recording.model import Annotation, Recording
from engine.recording.opening import open_recording
from engine.review.decisions import Review
from engine.screening.result import Screening
from engine.text import counted

ANNOTATION_FILE_ENDING = "_events.edf"
_TABLE_SUFFIXES = (".tsv", ".csv", ".txt", ".xlsx", ".xls", ".ods")
"""Workbooks are found only to be refused aloud."""
_OTHER_PROGRAMS_ENDINGS = ("_annotations.txt", "_annotations.csv", "-annot.txt", "-annot.csv", ".csv_bi")
"""EDFbrowser's, MNE's and the Temple corpus's."""
CIRCULAR = (
    "A table is SecondRead's own export and holds no decision, so its trial_type was taken for the labels. "
    "Unless a reader has corrected that column, this compares SecondRead with itself."
)

_SEIZURES_ALONE = (
    "Its labels are those of a data set that marks seizures alone, where bckg means no seizure, so flags for "
    "discharges were not judged. If every discharge is marked too, add --complete ied,seizure."
)
_WHOLE_SECONDS = (
    "Its waves are marked in whole seconds, so a flag from 0.5 s before to 1 s after a mark counts."
)


@dataclass(frozen=True)
class LabelFinder:
    source: Source | None = None
    """None takes the first that the study has, in the order of `Source`."""
    terms: Terms = field(default_factory=Terms)
    complete: frozenset[MarkKind] | None = None
    """None is `USUALLY_COMPLETE`, unless the labels show otherwise."""

    def find(self, screening: Screening, review: Review) -> Labels:
        """Raises LabelError."""
        recording, found = screening.recording, None
        if self.source in (None, Source.TABLE) and (path := _table_beside(recording.path)):
            found = self._from_table(path, recording)
        if found is None and self.source in (None, Source.ANNOTATIONS):
            found = self._from_annotations(recording)
        if found is None and self.source in (None, Source.DECISIONS):
            found = from_decisions(screening, review)
        if found is None:
            lacking = self.source or "table of labels, no annotation that names a mark, and no decisions"
            raise LabelError(
                f"It has no {lacking}."
                f" Put its marks in {_stems(recording.path)[0]}.tsv beside it; an empty table means none."
            )
        return found

    def _label_column(self, table: Table) -> str:
        """BIDS may keep the label under 'value', and BrainVision under 'description' beside a 'type'."""
        named = (
            column
            for column in table.columns.labels
            if any(self.terms.read(row.cells[column]).topic for row in table.rows)
        )
        first = table.columns.labels[0]
        return next((column for column in named if column not in ("comment", "note")), first)

    def _from_table(self, path: Path, recording: Recording) -> Labels:
        table = read_table(path)
        rows, onset, column = table.rows, table.columns.onset, self._label_column(table)
        ours = bool(rows) and {"score", "pattern", "review"} <= rows[0].cells.keys()
        spans = spans_beside(path) if ours or not rows else []
        decided = bool(spans) or (ours and any(row.cells["review"].casefold() not in MISSING for row in rows))
        labelled = [
            (row, text, self.terms.read(text))
            for row in rows
            # A row with no label and no time is a line of units, or a remark.
            if (text := row_label(row, column, decided=decided))
            or (text == "" and row.cells[onset][:1].isdigit())
        ]
        marked = [
            (row, text, meaning, kind)
            for row, text, meaning in labelled
            if (kind := kind_of(meaning))
            and not (kind in (MarkKind.OTHER, MarkKind.NO_SEIZURE) and row.cells[onset].casefold() in MISSING)
        ]
        times, read = Times(table, [row for row, *_ in marked], recording), []
        for row, text, meaning, kind in marked:
            mark = times.annotation(row, text)
            # Our export gives a transient's peak, where BIDS has its start.
            if ours and row.cells.get("kind") == "transient":
                mark = Annotation(mark.time_s, 0.0, text)
            check_fit(mark, kind, recording, f"Line {row.line} of {path.name}")
            read.append((mark, meaning))
        read += [(span, self.terms.read(span.text)) for span in spans]
        warnings = [*times.warnings, *[CIRCULAR] * (ours and not decided)]
        if not rows and path.stat().st_size == 0:
            warnings.append(f"{path.name} has not even a header. It was taken to mean no marks.")
        labels = [(text, meaning) for _, text, meaning in labelled]
        szcore = bool(rows) and "recordingduration" in rows[0].cells
        source = Source.DECISIONS if decided else Source.TABLE
        return self._labels(source, read, labels, recording, warnings, seizures_alone=szcore)

    def _from_annotations(self, recording: Recording) -> Labels | None:
        path = _beside(recording.path, (".edf",))
        notes = _annotations_in(path) if path else recording.annotations
        ours = [(note, match) for note in notes if (match := OUR_ANNOTATION.fullmatch(note.text))]
        texts = [(note, note.text) for note in notes]
        if ours:
            texts = [(note, label) for note, match in ours if (label := annotation_label(match))]
        named = [(note, text, self.terms.read(text)) for note, text in texts]
        marked = [(note, meaning, kind) for note, _, meaning in named if (kind := kind_of(meaning))]
        # Nearly every study has a technician's notes, and those do not say that it was searched for marks.
        searched = any(kind in SCORED_KINDS for *_, kind in marked)
        if not (marked if ours else searched or path or self.source):
            return None
        for note, _, kind in marked:
            check_fit(note, kind, recording, "An annotation")
        read, labels = [(note, meaning) for note, meaning, _ in marked], [pair[1:] for pair in named]
        return self._labels(Source.DECISIONS if ours else Source.ANNOTATIONS, read, labels, recording, [])

    def _labels(
        self,
        source: Source,
        read: Sequence[Read],
        labels: Sequence[tuple[str, Meaning]],
        recording: Recording,
        warnings: Sequence[str],
        *,
        seizures_alone: bool = False,
    ) -> Labels:
        """`read` are the marks among the `labels`."""
        marks, repeats = marks_of(read)
        warnings = [*reading_warnings(labels), *warnings]
        if repeats:
            warnings.append(f"{counted(repeats, 'repeated or overlapping mark')} counted once.")
        if source is Source.DECISIONS:
            return Labels(source, marks, frozenset(), tuple(warnings), readings(labels))
        warnings += fit_warnings(read, recording)
        waves = [mark for mark in marks if mark.kind in (MarkKind.IED, MarkKind.WICKET)]
        whole_seconds = bool(waves) and all(mark.time_s % 1 == 0 == mark.duration_s % 1 for mark in waves)
        warnings += [_WHOLE_SECONDS] * whole_seconds
        complete = USUALLY_COMPLETE if self.complete is None else self.complete
        seizures_alone |= any(meaning.seizure_code for _, meaning in labels)
        if self.complete is None and seizures_alone and not waves:
            complete, warnings = frozenset({MarkKind.SEIZURE}), [*warnings, _SEIZURES_ALONE]
        return Labels(source, marks, complete, tuple(warnings), readings(labels), whole_seconds)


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


def _table_beside(study: Path) -> Path | None:
    others = (study.with_name(study.stem + ending) for ending in _OTHER_PROGRAMS_ENDINGS)
    return _beside(study, _TABLE_SUFFIXES) or next((path for path in others if path.is_file()), None)


def _annotations_in(path: Path) -> tuple[Annotation, ...]:
    return open_recording(path).annotations
