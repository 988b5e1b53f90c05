"""What a file holds, in words: for the top line, the Load screen and the study's details."""

from collections.abc import Collection, Sequence

from engine.recording.model import Recording
from engine.text import clock, counted, plain
from engine.wording.labels import LIMITS, SCREENING_AID, SYNTHETIC
from tui.widgets.text import Ink, Line, cut, first_that_fits, line_width, spread, wrapped

STEPS = ("Load", "Screen", "Review", "Report")


def title_line(names: Sequence[str], step: int, here: str, width: int, done: Collection[str] = ()) -> Line:
    """The fullest of `names` that fits, and the walk, with `here` in place of its present step.

    Review and Report can be left unfinished, so they are ticked only if among `done`.
    """
    steps: Line = []
    for number, name in enumerate(STEPS):
        ticked = number < min(step, 2) or name in done
        steps.append((" " * (1 + (width >= 100)), Ink.PLAIN))
        if number == step:
            steps.append((f"[{here}]", Ink.SELECTED))
        elif width >= 70:
            steps.append((name + ("✓" if ticked else ""), Ink.GOOD if ticked else Ink.FAINT))
    return spread([(first_that_fits(names, width - line_width(steps) - 1), Ink.STRONG)], steps, width)


def study_names(recording: Recording, age: int | None) -> list[str]:
    """From the fullest to the shortest. The patient and the date outlast the file's name."""
    patient, file = recording.patient, plain(recording.path.name)
    who = "SYNTHETIC" if recording.synthetic else plain(patient.name or patient.identifier)
    both = plain(patient.identifier) if patient.name and not recording.synthetic else ""
    day, years = str(recording.start_date or ""), "" if age is None else f"{age} y"
    size = (clock(recording.duration_s, tenths=False), counted(len(recording.electrodes), "electrode"))
    wordings = (
        (who, both, years, day, file, *size),
        (who, both, years, day, file),
        (who, years, day, file),
        (who or file, years, day),
        (who or file, day),
        *((cut(who or file, columns), day) for columns in (40, 30, 24, 18)),
    )
    return [" · ".join(filter(None, parts)) for parts in wordings]


def fact_lines(recording: Recording, age: int | None, width: int) -> list[Line]:
    patient = recording.patient
    years = "age not known" if age is None else counted(age, "year")
    who = (patient.name or "no name", patient.identifier, patient.sex, years)
    start = f"{recording.start_time:%H:%M:%S}" if recording.start_time else ""
    gaps = f", with {counted(len(recording.gaps_s), 'gap')}" if recording.gaps_s else ""
    facts = {
        "File": f"{recording.path.name} ({recording.format})",
        "Patient": SYNTHETIC if recording.synthetic else ", ".join(filter(None, who)),
        "Recorded": f"{recording.start_date or 'date not known'} {start}",
        "Length": clock(recording.duration_s, tenths=False) + gaps,
        "Signals": f"{counted(len(recording.electrodes), 'electrode')} at {recording.rate_hz:g} Hz"
        + (", ECG" if recording.has_ecg else "")
        + (f", {counted(len(recording.annotations), 'annotation')}" if recording.annotations else ""),
        "Electrodes": " ".join(recording.electrodes),
    }
    return [line for label, text in facts.items() for line in labelled(label, text, width)]


def labelled(label: str, text: str, width: int, label_columns: int = 12) -> list[Line]:
    lines = wrapped(plain(text), width, lead=label.ljust(label_columns))
    return [[(lead, Ink.FAINT), *rest] for (lead, _), *rest in lines]


def warning_lines(warnings: Sequence[str], width: int, most: int | None = None) -> list[Line]:
    lines = [line for warning in warnings for line in wrapped(plain(warning), width, lead=" !  ", most=most)]
    return [
        [(lead[:-1], Ink.WARNING if "!" in lead else Ink.PLAIN), (" ", Ink.PLAIN), *rest]
        for (lead, _), *rest in lines
    ]


def limits_lines(width: int) -> list[Line]:
    return wrapped(f"{SCREENING_AID} {LIMITS}", width, Ink.FAINT)
