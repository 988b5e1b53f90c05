"""What the reader typed into the report's text, section by section."""

from dataclasses import dataclass
from enum import StrEnum


class Section(StrEnum):
    """In the order of ACNS guideline 7. The values are stored, so none may change."""

    OPENING = "opening"
    """Whatever the reader typed above the first heading."""
    HISTORY = "history"
    TECHNIQUE = "technical conditions"
    BACKGROUND = "background"
    STATES = "states and sleep"
    ACTIVATION = "activation"
    INTERICTAL = "interictal findings"
    EVENTS = "seizures and events"
    ECG = "ecg"
    IMPRESSION = "impression"
    CORRELATION = "clinical correlation"


@dataclass(frozen=True)
class Passage:
    """One version of a section. The sections that the reader has left alone follow the findings."""

    section: Section
    text: str
    draft: str = ""
    """What SecondRead proposed when this was typed, which tells later what no longer agrees."""
    reader: str = ""
    number: int = 0
    """Of the action that stored it."""
    unconfirmed: bool = False
    """Typed on another length of the study, or under other labels. No report prints it."""

    @property
    def edited(self) -> bool:
        return self.text != self.draft
