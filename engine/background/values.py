"""What is said of the background. The terms are those of ACNS 2021 (Hirsch et al.)."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto

from engine.events import FindingKind
from engine.places import Place
from engine.recording.electrodes import Side

Spans = tuple[tuple[float, float], ...]
DRAWN_BY = {Side.LEFT: "C3", Side.RIGHT: "C4"}
"""The electrode of an example whose place names none."""


class Grade(StrEnum):
    MILD = "mild"
    MODERATE = "moderate"
    MARKED = "marked"
    DISCONTINUOUS = "discontinuous"
    BURST_ATTENUATION = "burst-attenuation"
    BURST_SUPPRESSION = "burst-suppression"
    SUPPRESSED = "suppressed"
    NO_ACTIVITY = "no activity seen"


class Obstacle(StrEnum):
    """Why something could not be judged, or the posterior rhythm not be measured."""

    INFANT = "infant"
    ONE_DETECTOR = "one detector"
    FEW_ELECTRODES = "too few electrodes"
    GAIN = "unknown gain"
    TOO_SHORT = "too short"
    ARTIFACT = "artifact"
    SEIZURE = "seizure"
    SUPPRESSED = "suppressed"
    ONLY_SLEEP = "only sleep"
    HYPERVENTILATION = "only hyperventilation"
    NO_WAKING = "no waking"
    NO_STEADY_RHYTHM = "no steady rhythm"


class Basis(Enum):
    """What a finding rests on."""

    THETA = auto()
    DELTA = auto()
    POSTERIOR_RHYTHM = auto()
    VOLTAGE = auto()


@dataclass(frozen=True)
class BackgroundMeasures:
    basis: Basis
    share: float
    """Of the time that could be judged."""
    value: float
    """Slowing: slow over fast power, or over the other side's. Rhythmic delta: its share of the slow power.
    Asymmetry: the lower side's voltage over the other's, or the difference in Hz. Otherwise µV."""
    limit: float
    """From where `value` makes a finding."""
    grade: Grade | None = None
    frequency_hz: float | None = None
    """Of rhythmic delta, or of the posterior rhythm that is slow."""
    spans_s: Spans = ()
    """When it held, if only in parts of a long study."""
    hangs_on_age: bool = False
    """The age is not known, and in a small child this would be no finding."""


@dataclass(frozen=True)
class Abnormality:
    kind: FindingKind
    place: Place
    measures: BackgroundMeasures
    examples_s: Spans
    """The best first."""


@dataclass(frozen=True)
class Assessment:
    abnormalities: tuple[Abnormality, ...] = ()
    not_judged: dict[FindingKind, Obstacle] = field(default_factory=dict)
    only_s: float | None = None
    """The time that could be judged, if that is under half of the study."""
    age_years: int | None = None
    voltage_uv: float | None = None
    """The usual swing of a second, in the larger bipolar derivations."""
    low_voltage_variant: bool = False
    """It is low, but in someone who is plainly awake."""
    slow_rhythm: bool = False
    """The posterior rhythm is slow for the age."""
    no_rhythm: Obstacle | None = None
    """Why the posterior rhythm was not measured."""
