"""Spans of a study that the reader marked and named."""

import re
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from engine.errors import SettingsError
from engine.events import Span
from engine.places import Place
from engine.recording.model import Recording
from engine.text import clock

SHORTEST_S = 0.2
MARK_COLUMNS = ("onset", "duration", "trial_type", "place", "side", "region", "note")
_HEADER_BYTES = 400


class MarkKind(StrEnum):
    """The values are the names that are stored and exported."""

    SEIZURE = "seizure"
    SPIKE_WAVE = "spike-and-wave"
    SLOWING = "slowing"
    ARTIFACT = "artifact"
    CLINICAL_EVENT = "clinical event"

    @property
    def has_place(self) -> bool:
        return self not in (MarkKind.ARTIFACT, MarkKind.CLINICAL_EVENT)

    @property
    def is_timed(self) -> bool:
        """Its length is summed to a burden, so it may not hold a gap."""
        return self in (MarkKind.SEIZURE, MarkKind.SPIKE_WAVE)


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


def check_span(recording: Recording, span: Span, *, whole: bool = False) -> None:
    """Raise SettingsError unless it was recorded; `whole` allows no gap between its ends either."""
    start, end = map(clock, span)
    if span.end_s < span.start_s:
        raise SettingsError(f"That runs backwards: the end, {end}, is before the onset, {start}.")
    if span.duration_s < SHORTEST_S - 1e-6:
        raise SettingsError(f"That is under {SHORTEST_S} s long. Put the end later than the onset.")
    if span.start_s < 0:
        raise SettingsError("That begins before the study does, at 00:00.0.")
    if span.end_s > recording.end_s + 1e-6:
        raise SettingsError(f"That runs past the end of the study, at {clock(recording.end_s)}.")
    for gap in map(Span._make, recording.gaps_s):
        nothing = f"nothing was recorded from {clock(gap.start_s)} to {clock(gap.end_s)}"
        if gap.start_s <= span.start_s < gap.end_s or gap.start_s < span.end_s <= gap.end_s:
            raise SettingsError(f"That lies in a gap: {nothing}.")
        if whole and span.shared_s(gap) > 0:
            raise SettingsError(f"That crosses a gap: {nothing}. Mark each side of it apart.")


def marks_table(events_table: Path) -> Path:
    """Where the marks are exported, beside a table of events."""
    return events_table.with_stem(f"{events_table.stem}_marks")


def is_marks_table(path: Path) -> bool:
    """Whether it has our header, also as a spreadsheet saves it. A site's own file may bear its name."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(_HEADER_BYTES).replace(b"\0", b"").decode("ascii", "ignore")
    except OSError:
        return False
    return tuple(re.findall(r"\w+", head)[: len(MARK_COLUMNS)]) == MARK_COLUMNS
