"""What ties the pages to their patient and recording, and the warnings."""

from engine.review.patient import completed
from engine.text import counted, shortened
from engine.wording.terms import length
from reports.particulars import printed_warnings, start_of
from reports.pdf.fonts import is_printable
from reports.pdf.study import Study

_LONGEST_FIELD = 160


def identity(study: Study) -> str:
    """What ties a loose page to its patient."""
    if study.anonymized:
        return "Anonymized study"
    recording = study.screening.recording
    patient = completed(recording.patient, study.review)
    parts = [patient.identifier and f"ID {shortened(patient.identifier, 80)}", shortened(patient.name, 80)]
    return " · ".join(filter(None, parts)) or f"No patient identifier · {shortened(recording.path.name, 80)}"


def recording_rows(study: Study) -> list[tuple[str, str]]:
    recording = study.screening.recording
    signals = counted(len(recording.electrodes), "electrode") + (
        " and ECG" if recording.has_ecg else ", no ECG"
    )
    span = f", over {length(recording.end_s)}" if recording.gaps_s else ""
    return [
        ("Start", start_of(study.screening, anonymized=study.anonymized)),
        ("Length", length(recording.duration_s) + span),
        ("Signals", f"{signals}, {recording.rate_hz:.4g} Hz" if recording.rate_hz < 1e4 else signals),
        ("File", f"{shortened(recording.path.name, _LONGEST_FIELD)} ({recording.format})"),
    ]


def cautions(study: Study) -> list[str]:
    """The screening's warnings, after a notice if some text cannot be printed."""
    recording, review = study.screening.recording, study.review
    typed = {recording.patient.name, recording.patient.identifier, recording.patient.sex, recording.path.name}
    typed |= {
        review.patient_name,
        review.patient_identifier,
        *study.report.typed.values(),
        *study.screening.warnings,
    }
    typed |= {words for d in (*review.decisions, *review.background) for words in (d.note, d.reader)}
    typed |= {mark.note for mark in review.marks}
    notice = (
        "Some characters are in a script that this report cannot print. Brackets marked “not printable” "
        "stand in their place, with their Unicode numbers."
    )
    return [
        *(() if all(map(is_printable, typed)) else (notice,)),
        *printed_warnings(study.screening),
    ]
