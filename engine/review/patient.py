"""The patient's name and identifier, from the file or as the reader typed them."""

import re
from dataclasses import replace

from engine.recording.model import Patient
from engine.review.decisions import Review

LONGEST_TYPED = 80


def comparable(text: str, *, any_order: bool = False) -> str:
    """Exports differ in the case, the punctuation and the order of a name's parts."""
    words = re.findall(r"[^\W_]+", text.casefold())
    return "".join(sorted(words) if any_order else words)


def completed(patient: Patient, review: Review) -> Patient:
    """With what the reader typed where the file gives nothing."""
    name, identifier = patient.name or review.patient_name, patient.identifier or review.patient_identifier
    return replace(patient, name=name, identifier=identifier)


def differing(patient: Patient, review: Review) -> list[str]:
    """Which of 'name' and 'identifier' the reader typed otherwise than the file has it."""
    pairs = {
        "name": (patient.name, review.patient_name),
        "identifier": (patient.identifier, review.patient_identifier),
    }
    return [
        what
        for what, pair in pairs.items()
        if all(pair) and len({comparable(text, any_order=what == "name") for text in pair}) > 1
    ]
