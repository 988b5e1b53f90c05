"""Spans of a study that the reader marked and named."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from engine.places import Place


class MarkKind(StrEnum):
    """The values are the names that are stored and exported."""

    SEIZURE = "seizure"
    SPIKE_WAVE = "spike-and-wave"
    SLOWING = "slowing"
    ARTIFACT = "artifact"
    CLINICAL_EVENT = "clinical event"


class Span(NamedTuple):
    start_s: float
    end_s: float

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    def shared_s(self, other: "Span") -> float:
        """Negative if they lie apart."""
        return min(self.end_s, other.end_s) - max(self.start_s, other.start_s)


@dataclass(frozen=True)
class Mark:
    kind: MarkKind
    span: Span
    place: Place | None = None
    note: str = ""
    key: str = ""
    """Stays the same when the mark is moved or renamed. Empty until it is stored."""
    reader: str = ""
    made_at: datetime | None = None
