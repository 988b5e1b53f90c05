"""What a site says that a study holds."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from engine.errors import SecondReadError


class LabelError(SecondReadError):
    """A study's labels are missing or cannot be read."""


class MarkKind(StrEnum):
    IED = "ied"
    """Any epileptiform discharge: a spike, a sharp wave, or a run of them."""
    WICKET = "wicket"
    SEIZURE = "seizure"
    OTHER = "other"
    """Seen, and none of these: an artifact or a normal variant."""
    UNSURE = "unsure"
    """A flag there is neither right nor false."""
    NO_SEIZURE = "no seizure"
    """Which says nothing of discharges."""


SCORED_KINDS = (MarkKind.IED, MarkKind.WICKET, MarkKind.SEIZURE)
USUALLY_COMPLETE = frozenset({MarkKind.IED, MarkKind.SEIZURE})
"""Few readers mark every wicket."""


class Source(StrEnum):
    TABLE = "table"
    ANNOTATIONS = "annotations"
    DECISIONS = "decisions"


class Mark(NamedTuple):
    kind: MarkKind
    time_s: float
    duration_s: float = 0.0

    @property
    def end_s(self) -> float:
        return self.time_s + self.duration_s


class Reading(NamedTuple):
    """How one distinct label was read."""

    label: str
    read_as: str
    kind: MarkKind | None
    """None if it is no mark."""
    times: int


@dataclass(frozen=True)
class Labels:
    source: Source
    marks: tuple[Mark, ...]
    complete: frozenset[MarkKind] = USUALLY_COMPLETE
    """The kinds of which every instance was marked, so that an unmarked flag is false."""
    warnings: tuple[str, ...] = ()
    readings: tuple[Reading, ...] = ()
    whole_seconds: bool = False
    """The waves' times were cut or rounded to seconds."""

    @property
    def shows_misses(self) -> bool:
        """A reader decides on what was flagged, and so never meets what was not."""
        return self.source is not Source.DECISIONS
