"""A recording, whatever file it came from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, time
from enum import StrEnum
from pathlib import Path
from typing import Protocol

from engine.arrays import Floats

MAX_AGE_YEARS = 120


@dataclass(frozen=True)
class Segment:
    """A stretch recorded without a pause."""

    start_s: float
    duration_s: float

    @property
    def end_s(self) -> float:
        return self.start_s + self.duration_s


@dataclass(frozen=True)
class Annotation:
    """A note stored in the file. Its text is untrusted."""

    time_s: float
    duration_s: float
    text: str


@dataclass(frozen=True)
class Patient:
    """What the header says of the patient. Its text is untrusted."""

    name: str = ""
    identifier: str = ""
    sex: str = ""
    born: date | None = None


class Role(StrEnum):
    """What a channel beside the EEG and the ECG records, going by its label."""

    EYE = "eye"
    MUSCLE = "muscle"
    PHOTIC = "photic"
    BREATHING = "breathing"
    UNKNOWN = "unknown"

    @property
    def is_potential(self) -> bool:
        return self not in (Role.PHOTIC, Role.BREATHING)


@dataclass(frozen=True, eq=False)
class OtherChannel:
    label: str
    """Untrusted."""
    role: Role
    rate_hz: float
    in_uv: bool
    """Otherwise its values are in the file's own unit."""
    read: Callable[[int, int, int], Floats]
    """Samples `start` to `stop` of a `segment`, at this channel's rate: read(segment, start, stop)."""


class Samples(Protocol):
    """Access to a recording's stored values. Safe to use from several threads."""

    def read_uv(self, segment: int, start: int, stop: int) -> Floats:
        """Samples `start` to `stop` of a segment, which holds round(duration_s * rate_hz).

        Finite float32 at the recording's rate: a row per electrode, then one for the ECG if there is one.
        """

    def digest(self, seconds: float) -> str:
        """Identify the first `seconds` of recorded data, quickly, from a bounded sample of its stored values.

        The same after the file is renamed, grows longer, or is opened with other labels or units.
        """

    def fingerprint(self) -> str:
        """SHA-256 of the whole file, in hexadecimal."""


class StoredEeg(Protocol):
    """The EEG signals of a file as they lie in it, by which a study is recognised."""

    derivations: tuple[tuple[str, str], ...]
    """Each signal's electrode and reference, as read this time."""
    digested: tuple[bool, ...]
    """Whether `Samples.digest` covers each."""
    relabelled: bool
    """Some are read under other names than the file gives them."""

    def read(self, segment: int, start: int, stop: int) -> Floats:
        """A row for each signal at the recording's rate, on any scale, with the sign that the file states."""

    def check_unchanged(self, *, thorough: bool = False) -> None:
        """As `Recording.check_unchanged`."""


@dataclass(frozen=True)
class Recording:
    """What a file holds. Times are seconds from its start, gaps included."""

    path: Path
    format: str
    rate_hz: float
    electrodes: tuple[str, ...]
    """Classic names, in standard order."""
    segments: tuple[Segment, ...]
    samples: Samples = field(repr=False, compare=False)
    has_ecg: bool = False
    linked_groups: tuple[tuple[str, ...], ...] = ()
    """For a file of bipolar channels: voltages can be compared only within each of these groups."""
    other_signals: tuple[str, ...] = ()
    patient: Patient = Patient()
    start_date: date | None = None
    start_time: time | None = None
    annotations: tuple[Annotation, ...] = ()
    warnings: tuple[str, ...] = ()
    synthetic: bool = False
    stored: StoredEeg | None = field(default=None, repr=False, compare=False)
    """None where the samples come from no file."""
    calibration_field: tuple[float, ...] | None = None
    """What each electrode shows of a signal that is 1 on every channel; None if that is 1 on each."""
    flat_reference: str | None = None
    """An electrode that is flat only because the others are measured against it."""
    gain_known: bool = True
    """False if the header gives no range for the EEG, or one that its samples belie."""
    inverted: bool = False
    """Read with the sign of every signal changed."""
    refusal: str = ""
    """Why it can be described but not screened, if opening it showed that."""
    terms: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    """The site's own words in its annotations, each with what it marks."""
    others: tuple[OtherChannel, ...] = field(default=(), repr=False, compare=False)
    """The samples of `other_signals`."""

    @property
    def duration_s(self) -> float:
        """Recorded time, without gaps."""
        return sum(segment.duration_s for segment in self.segments)

    @property
    def end_s(self) -> float:
        return self.segments[-1].end_s if self.segments else 0.0

    @property
    def gaps_s(self) -> tuple[tuple[float, float], ...]:
        return tuple((a.end_s, b.start_s) for a, b in zip(self.segments, self.segments[1:], strict=False))

    @property
    def age_years(self) -> int | None:
        """None unless both dates are known. Anonymisers often give the recording date as the birth date."""
        born, day = self.patient.born, self.start_date
        if born is None or day is None or born >= day:
            return None
        years = day.year - born.year - ((day.month, day.day) < (born.month, born.day))
        return years if years <= MAX_AGE_YEARS else None

    def sample_count(self, segment: int) -> int:
        return round(self.segments[segment].duration_s * self.rate_hz)

    def check_unchanged(self, *, thorough: bool = False) -> None:
        """Raise StudyChanged if the file has done anything but grow. `thorough` may read it whole."""
        if self.stored:
            self.stored.check_unchanged(thorough=thorough)
