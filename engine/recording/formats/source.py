"""What a format's reader hands over: signals as stored, before labels and units are interpreted."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, time
from typing import Protocol

from engine.arrays import Floats
from engine.recording.formats.passband import Passband
from engine.recording.model import Annotation, Patient, Segment
from engine.text import plain

_MAX_NAMED = 6


@dataclass(frozen=True)
class Signal:
    """A stored value times `gain`, plus `offset`, is in `unit`."""

    label: str
    unit: str
    rate_hz: float
    gain: float = 1.0
    offset: float = 0.0
    calibrated: bool = True
    """False where the file gives no usable range, as for an input that nothing was plugged into."""
    step: float | None = None
    """The smallest change that the file can store, in `unit`, if known."""
    stored_range: tuple[float, float] | None = None
    """The least and the greatest stored value that the header allows."""
    passband: Passband = field(default_factory=Passband)
    intracranial: bool = False
    """Where the header says so apart from the label."""


class Store(Protocol):
    """Safe to use from several threads."""

    def read(self, signals: Sequence[int], segment: int, start: int, stop: int) -> Floats:
        """A new, finite float32 row for each of these signals, which share one rate."""

    def fingerprint(self) -> str:
        """SHA-256 of the whole file, in hexadecimal."""

    def check_unchanged(self, *, thorough: bool = False) -> None:
        """As `OpenFile.check_unchanged`."""


@dataclass(frozen=True)
class Source:
    format: str
    signals: tuple[Signal, ...]
    segments: tuple[Segment, ...]
    store: Store
    patient: Patient = field(default_factory=Patient)
    start_date: date | None = None
    start_time: time | None = None
    annotations: tuple[Annotation, ...] = ()
    warnings: tuple[str, ...] = ()
    synthetic: bool = False

    def sample_count(self, signal: int, segment: int) -> int:
        return round(self.segments[segment].duration_s * self.signals[signal].rate_hz)

    def quoted_labels(self, signals: Sequence[int], most: int = _MAX_NAMED) -> str:
        """For a warning. An anonymized report blanks what is in quotes."""
        named = ", ".join(f"'{plain(self.signals[index].label)}'" for index in signals[:most])
        return named + (f" and {len(signals) - most} more" if len(signals) > most else "")

    def whose(self, some: Sequence[int], eeg: Sequence[int]) -> str:
        return "the EEG" if len(some) == len(eeg) else self.quoted_labels(some)
