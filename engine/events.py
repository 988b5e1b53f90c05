"""What screening finds: events, the evidence on each, and their clusters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Flag, StrEnum, auto
from typing import NamedTuple, Protocol

from engine.places import Place
from engine.recording.model import Segment

POSSIBLE_SEIZURE = "possible seizure"
"""The pattern of a burst that the seizure detector flagged. Its verdict is always uncertain."""
SHORTEST_SEIZURE_S = 10
"""Of an electrographic seizure (ACNS 2021)."""
_CUT_WITHIN_S = 0.5
"""About one cycle."""


class Kind(StrEnum):
    TRANSIENT = "transient"
    BURST = "burst"


class Detector(StrEnum):
    WALSH = "walsh"
    CWT = "cwt"
    KENDALL = "kendall"
    GGD = "ggd"


class Verdict(StrEnum):
    IED = "ied"
    SPIKE_WAVE = "spike-wave"
    UNCERTAIN = "uncertain"
    WICKET = "wicket"
    BENIGN = "benign"
    ARTIFACT = "artifact"
    BACKGROUND = "background"

    @property
    def flagged(self) -> bool:
        """Worth a second look. The rest are mimics, or background."""
        return self in (Verdict.IED, Verdict.SPIKE_WAVE, Verdict.UNCERTAIN)


class FindingKind(StrEnum):
    """The values are the names that are stored and exported."""

    SEIZURE = "seizure"
    PERIODIC = "periodic discharges"
    SPIKE_WAVE = "spike-and-wave"
    DISCHARGES = "discharges"
    MIMIC = "mimic"
    SUPPRESSION = "suppression"
    FOCAL_SLOWING = "focal slowing"
    RHYTHMIC_DELTA = "rhythmic delta"
    DIFFUSE_SLOWING = "diffuse slowing"
    ASYMMETRY = "asymmetry"
    LOW_VOLTAGE = "low voltage"

    @property
    def of_background(self) -> bool:
        """Such a finding is decided as a whole, and its events are only its examples."""
        return self in BACKGROUND_KINDS

    @property
    def interictal(self) -> bool:
        """Of waves and bursts that are counted, as neither seizures nor the background are."""
        return self is not FindingKind.SEIZURE and not self.of_background


BACKGROUND_KINDS = (
    FindingKind.SUPPRESSION,
    FindingKind.FOCAL_SLOWING,
    FindingKind.RHYTHMIC_DELTA,
    FindingKind.DIFFUSE_SLOWING,
    FindingKind.ASYMMETRY,
    FindingKind.LOW_VOLTAGE,
)
"""The gravest first. A study has at most one of each kind for a side."""


class State(StrEnum):
    AWAKE = "awake"
    DROWSY = "drowsy"
    ASLEEP = "asleep"
    """N2 or deeper."""
    UNKNOWN = "unknown"


class _Timed(Protocol):
    @property
    def kind(self) -> Kind: ...
    @property
    def time_s(self) -> float: ...
    @property
    def duration_s(self) -> float: ...


class Span(NamedTuple):
    start_s: float
    end_s: float

    @classmethod
    def of(cls, event: _Timed) -> "Span":
        """Of an event, or of a decision on one. A transient's is its peak alone."""
        return cls(event.time_s, event.time_s + (event.duration_s if event.kind is Kind.BURST else 0))

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    def shared_s(self, other: "Span") -> float:
        """Negative if they lie apart."""
        return min(self.end_s, other.end_s) - max(self.start_s, other.start_s)


class Cut(Flag):
    """The edges of a burst that a gap or an end of the file cuts, so that it lasts at least its length."""

    NEITHER = 0
    ONSET = auto()
    END = auto()

    @classmethod
    def of(cls, segments: Sequence[Segment], start_s: float, end_s: float) -> "Cut":
        onset = any(abs(start_s - segment.start_s) <= _CUT_WITHIN_S for segment in segments)
        end = any(abs(end_s - segment.end_s) <= _CUT_WITHIN_S for segment in segments)
        return (cls.ONSET if onset else cls.NEITHER) | (cls.END if end else cls.NEITHER)


class PosteriorRhythm(NamedTuple):
    """The posterior dominant rhythm while awake. None on a side that shows none, or has no electrode."""

    left_hz: float | None
    right_hz: float | None


@dataclass(frozen=True)
class Cause:
    """One of the terms that were summed to give a transient's score."""

    cause: str
    weight: float
    """In log-odds; negative if it speaks against a discharge."""


@dataclass(frozen=True)
class Criterion:
    """One of the six IFCN criteria (Kural et al. 2020)."""

    name: str
    met: bool


@dataclass(frozen=True)
class WicketFormula:
    """The discriminant of Gunadharma et al. It classes many real discharges as wickets."""

    value: float
    wave_class: str
    """'spike', 'sharp wave' or 'wicket'."""


class SlowWave(NamedTuple):
    start_s: float
    crest_s: float
    end_s: float


@dataclass(frozen=True)
class WaveMeasures:
    """A transient in clinical terms, at its peak electrode in the average reference."""

    negative: bool
    peak_s: float
    rise_ms: float
    fall_ms: float
    """To the trough of the after-phase, where there is one."""
    rise_uv: float
    fall_uv: float
    spikes: int
    """Over 1 in a polyspike."""
    times_background: float
    slow_wave_s: SlowWave | None
    """None unless a slow wave stands out after it."""
    slow_wave_share: float
    """Its height over the spike's."""
    slow_wave_area_uv_s: float
    background_share_percent: float
    """Of the preceding background's power, the share at this wave's frequency."""
    neighbour_share: float | None
    """How much of the peak the best electrode beside it shows; None if none is readable."""
    phase_reversal: bool
    ends_chain: bool
    """The peak lies at the end of a longitudinal chain, where no phase reversal can show."""
    rhythm_waves: int
    """Like waves that run up to or on from this one, at `rhythm_hz`."""
    rhythm_hz: float
    look_alikes: int
    wicket_runs: int
    """In the whole study."""
    ifcn: tuple[Criterion, ...]
    bems_without_age: int
    wicket_formula: WicketFormula

    @property
    def onset_s(self) -> float:
        return self.peak_s - self.rise_ms / 1000

    @property
    def end_s(self) -> float:
        return self.peak_s + self.fall_ms / 1000


@dataclass(frozen=True)
class BurstMeasures:
    place: Place
    electrodes: tuple[str, ...]
    """Those that show the burst, strongest first."""
    cycles: int
    spread: Place | None = None
    """Where a seizure goes from its `place` of onset, if it spreads."""

    @property
    def distribution(self) -> str:
        """'generalized', or a side and lobe such as 'left temporal'."""
        return self.place.name


@dataclass(frozen=True)
class ExampleMeasures:
    """Of an example of a finding of the background."""

    share: float
    """Of the time that could be judged, the finding's."""
    grade: str | None
    of_slow_waves: bool
    sizes_uv: Callable[[], tuple[tuple[str, float], ...]] = field(repr=False, compare=False)
    """Reads the size at each electrode: of its slow waves, or else of all its waves."""


@dataclass(frozen=True)
class Evidence:
    """Why an event got its verdict. A transient has `wave`, and a burst has `burst`."""

    reasons: tuple[str, ...]
    field_uv: tuple[tuple[str, float], ...]
    """The wave's signed height at each screened electrode, in the average reference."""
    wave: WaveMeasures | None = None
    burst: BurstMeasures | None = None
    causes: tuple[Cause, ...] = ()
    """The largest in size first. A burst has none."""
    look_alikes_s: tuple[float, ...] = ()
    """The times of the waves that lent this one support."""
    example: ExampleMeasures | None = None


@dataclass(frozen=True, slots=True)
class Event:
    """One wave or burst, however many detectors and electrodes saw it."""

    kind: Kind
    time_s: float
    """A transient's peak, or a burst's onset."""
    duration_s: float
    channel: str
    amplitude_uv: float
    frequency_hz: float | None
    score: float
    """0 to 1; ranks the evidence that the event is epileptiform. It is not a probability."""
    verdict: Verdict
    pattern: str
    """What it looks like, as a singular noun: 'spike', 'sharp wave', 'wicket', 'blink', ..."""
    detectors: tuple[Detector, ...]
    cluster: int | None
    # A long study has tens of thousands of events, so their evidence is worded only when asked for.
    _describe: Callable[[], Evidence] = field(repr=False, compare=False)
    state: State = State.UNKNOWN
    ifcn: int | None = None
    """How many of the six IFCN criteria a transient meets."""
    finding_kind: FindingKind = FindingKind.DISCHARGES
    """What it is shown as. Any single wave counts as a discharge, since the reader may call it one."""
    cut: Cut = Cut.NEITHER

    @property
    def possible_seizure(self) -> bool:
        return self.finding_kind is FindingKind.SEIZURE

    @property
    def place(self) -> Place:
        """A burst's own. One wave is too noisy to place by more than its peak; its finding says more."""
        burst = self.evidence.burst if self.kind is Kind.BURST else None
        return burst.place if burst else Place.at(self.channel)

    @property
    def evidence(self) -> Evidence:
        return self._describe()

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why it got its verdict, in short sentences, the weightiest first."""
        return self.evidence.reasons


@dataclass(frozen=True)
class Cluster:
    """The public view of a finding that is made of events. All are flagged, or all one kind of mimic."""

    number: int
    """From 1: flagged clusters first, the strongest first."""
    place: str
    """'right anterior temporal', 'generalized', ..."""
    channel: str
    pattern: str
    verdict: Verdict
    """That of its strongest member."""
    events: tuple[Event, ...] = field(repr=False)
    """The strongest first."""
    periodic_hz: float | None = None
    confidence: float | None = None
    """0 to 1, for a focus of flagged transients: how strongly its waves together speak for a real focus."""

    @property
    def name(self) -> str:
        """'right anterior temporal, F8'."""
        return f"{self.place}, {self.channel}"
