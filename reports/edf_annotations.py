"""An EDF+ file of annotations alone, to lay over the study in another viewer.

It is written here, since pyedflib cuts a text at 40 characters, and gives each annotation a record of 1 s
where the specification wants records of no duration in a file without signals.
"""

from collections.abc import Iterator, Sequence
from datetime import time
from pathlib import Path

from engine.events import Event, Span
from engine.recording.formats.edf.identity import ANONYMOUS_DATE, long_date
from engine.recording.model import Annotation, Recording
from engine.review.corrections import reader_spans
from engine.review.decisions import Choice, Review
from engine.review.merge import listed_events, no_longer_found
from engine.review.patient import completed
from engine.screening.result import Screening
from engine.version import __version__
from engine.wording.corrections import corrections_of, mark_name
from engine.wording.event import choice_label
from engine.wording.labels import VERDICT_LABELS

_LONGEST_RECORD_BYTES = 61440
"""The specification's advice."""
_HEADER_BYTES = 512


def annotation_text(event: Event, review: Review) -> str:
    """The first two words are SecondRead's verdict and electrode, and the brackets are the reader's."""
    decision, of_background = review.decision_on(event), event.finding_kind.of_background
    choice = decision and decision.choice
    if of_background:
        words = [f"finding {event.pattern}, {event.place}"]
    else:
        words = [VERDICT_LABELS[event.verdict], event.channel]
    if event.possible_seizure:
        sure = decision and choice is Choice.EPILEPTIFORM and decision.called in ("", "seizure")
        words.append("seizure" if sure else event.pattern)
    own = corrections_of(decision) if decision else []
    own += [f"within {cover.kind}"] if (cover := review.cover_of(event)) else []
    words += [f"[reader's: {'; '.join(own)}]"] * bool(own)
    said = choice and (choice_label(event, choice) if of_background else choice.value)
    return f"{' '.join(words)} ({f'reader: {said}' if said else 'SecondRead, unreviewed'})"


def _annotations(screening: Screening, review: Review) -> list[Annotation]:
    examples = [e for finding in screening.findings if finding.kind.of_background for e in finding.events]
    examples += no_longer_found(screening, review)
    # A transient's time is its peak, so with a length viewers would shade the wrong stretch.
    notes = [
        Annotation(event.time_s, Span.of(event).duration_s, annotation_text(event, review))
        for event in (*listed_events(screening, review), *examples)
    ]
    notes += [
        Annotation(mark.span.start_s, mark.span.duration_s, f"mark {mark_name(mark)} (reader: marked)")
        for mark in reader_spans(screening, review)
    ]
    return sorted(notes, key=lambda note: note.time_s)


def _records(notes: Sequence[Annotation], first_s: float) -> Iterator[bytes]:
    """Each begins with its own time. `first_s` is the part of a second that the header cannot hold."""
    record = start = f"+{f'{first_s:.6f}' if first_s else 0}\x14\x14\0".encode()
    for note in notes:
        duration = f"\x15{note.duration_s:.4f}" if note.duration_s else ""
        entry = f"+{first_s + note.time_s:.4f}{duration}\x14{note.text}\x14\0".encode()
        if len(record) + len(entry) > _LONGEST_RECORD_BYTES:
            yield record
            record = start
        record += entry
    yield record


def _header(recording: Recording, review: Review, records: int, record_bytes: int) -> bytes:
    day, start = recording.start_date, recording.start_time or time()
    day = day if day and 1985 <= day.year <= 2084 else None
    identifier = completed(recording.patient, review).identifier
    code = "".join(c if "!" <= c <= "~" else "_" for c in identifier[:60]) or "X"
    typed = " typed_ID" * (identifier != recording.patient.identifier)
    made = f"Startdate {long_date(day) if day else 'X'} X X SecondRead_{__version__}"
    fields = (
        (0, 8), (f"{code} X X X{typed}", 80), (made + " synthetic" * recording.synthetic, 80),
        (f"{day or ANONYMOUS_DATE:%d.%m.%y}", 8), (f"{start:%H.%M.%S}", 8), (_HEADER_BYTES, 8), ("EDF+C", 44),
        (records, 8), (0, 8), (1, 4),
        ("EDF Annotations", 16), ("", 80), ("", 8), (-1, 8), (1, 8), (-32768, 8), (32767, 8), ("", 80),
        (record_bytes // 2, 8), ("", 32),
    )  # fmt: skip
    return "".join(str(value).ljust(width) for value, width in fields).encode("ascii")


def write_annotations(screening: Screening, review: Review, path: Path) -> None:
    recording = screening.recording
    first_s = recording.start_time.microsecond / 1e6 if recording.start_time else 0.0
    records = list(_records(_annotations(screening, review), first_s))
    size = (max(map(len, records)) + 1) // 2 * 2
    header = _header(recording, review, len(records), size)
    path.write_bytes(header + b"".join(record.ljust(size, b"\0") for record in records))
