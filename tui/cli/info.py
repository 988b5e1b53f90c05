"""`secondread info`: what a file holds."""

from argparse import Namespace
from collections.abc import Iterator

from engine.notes.terms import Terms
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.model import Recording
from engine.text import clock, counted
from engine.wording.labels import SYNTHETIC
from engine.wording.notes import with_reading
from engine.wording.terms import length, series
from reports.json_report import recording_json
from tui.cli.console import Console, Exit, Style
from tui.cli.options import read_options
from tui.cli.studies import list_studies, refuse

_MAX_LISTED = 8
_MAX_SIGNALS = 40
_NO_ELECTRODE = "none known, so it cannot be screened; name them with --label, such as --label '#1=Fp1'"


def _facts(recording: Recording) -> Iterator[tuple[str, str]]:
    patient, age = recording.patient, recording.age_years
    about = (patient.name, patient.identifier, patient.sex, "" if age is None else counted(age, "year"))
    day, hour = recording.start_date, recording.start_time
    gaps_s, notes, others = recording.gaps_s, recording.annotations, recording.other_signals
    electrodes = recording.electrodes
    yield "Format", recording.format
    yield "Patient", SYNTHETIC if recording.synthetic else ", ".join(filter(None, about))
    yield "Start", f"{day or ''} {'' if hour is None else hour.isoformat('seconds')}".strip()
    yield "Length", length(recording.duration_s) + (f", over {length(recording.end_s)}" if gaps_s else "")
    yield "Gaps", series([f"{clock(a)}-{clock(b)}" for a, b in gaps_s[:_MAX_LISTED]], len(gaps_s))
    yield "Rate", f"{recording.rate_hz:g} Hz" if recording.rate_hz else ""
    if electrodes or others:
        yield "Electrodes", f"{len(electrodes)}: {' '.join(electrodes)}" if electrodes else _NO_ELECTRODE
    yield "Missing", " ".join(name for name in TEN_TWENTY if electrodes and name not in electrodes)
    yield "ECG", "yes" if recording.has_ecg else "no" if electrodes else ""
    yield "Not used", series([label or "(no label)" for label in others[:_MAX_SIGNALS]], len(others))
    terms = Terms(recording.terms)
    yield (
        "Notes",
        series(
            [f"{clock(n.time_s)} {with_reading(n.text[:80], terms)}" for n in notes[:_MAX_LISTED]], len(notes)
        ),
    )


def run(arguments: Namespace, console: Console) -> Exit:
    options, outcome, printed = read_options(arguments), Exit.DONE, False
    for study in list_studies(arguments.paths):
        try:
            recording = study.open(options)
        except Exception as error:
            outcome = refuse(console, study, error, as_json=arguments.json)
            continue
        if arguments.json:
            console.json(recording_json(recording, study.file))
            continue
        if printed:
            console.line()
        console.line(study.file, Style.STRONG)
        for name, fact in _facts(recording):
            if fact:
                console.paragraph(fact, f"  {name:12}")
        console.warnings(recording.warnings)
        printed = True
    return outcome
