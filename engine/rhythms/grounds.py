"""What a burst's verdict rests on. `engine.wording.reasons` puts it in words."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from engine.events import Detector, Verdict
from engine.places import Place
from engine.recording.electrodes import Side


class Sign(Enum):
    """The seven signs of regular spike-and-wave."""

    CLEAR_SPIKE = auto()
    TYPICAL_SHAPE = auto()
    LIKE_COMPLEXES = auto()
    LARGE_SLOW_WAVES = auto()
    LIKE_SPIKES = auto()
    WIDELY_MATCHED = auto()
    LASTING = auto()


class MeasuredSign(NamedTuple):
    sign: Sign
    present: bool
    value: float


class Telltale(Enum):
    """What gives a mimic of spike-and-wave away."""

    HEARTBEATS = auto()
    NO_FIELD = auto()
    PATCHY_FIELD = auto()
    FIELD_OF_THE_EYES = auto()
    SMALL_FAST_AND_BRIEF = auto()


@dataclass(frozen=True)
class OtherCause:
    verdict: Verdict
    pattern: str
    telltale: Telltale
    value: float
    doubtful: bool = False
    """A brain source could give this field: at the frontal pole, on its side, or by a missing lead."""


@dataclass(frozen=True)
class Regular:
    complexes: int
    rate_hz: float
    slowing_hz: tuple[float, float] | None
    """The first rate and the last, if they differ by more than the error of measuring them."""
    signs: tuple[MeasuredSign, ...]
    other_cause: OtherCause | None


@dataclass(frozen=True)
class Irregular:
    complexes: int
    rate_hz: float
    uneven: bool
    polyspikes: bool
    times_background: float
    tau: float
    ggd_votes: float


@dataclass(frozen=True)
class Published:
    """Of one detector, run alone."""

    detector: Detector
    strength: float
    """Kendall's tau, or the share of the nearest neighbours that are spike-and-wave."""


@dataclass(frozen=True)
class Tuning:
    """How the detectors ran other than by default."""

    own_templates: int = 0
    own_patterns: int = 0
    classifier: tuple[str, float, float] | None = None
    """Kendall's: its name, and its sensitivity and specificity by leave-one-out."""


@dataclass(frozen=True)
class Rates:
    """How a seizure's frequency changes."""

    turns: tuple[tuple[float, float], ...] = ()
    """A time and a frequency each: one if it is steady, and none if it cannot be followed."""
    only_s: tuple[float, float] | None = None
    """Of a steady one that is clear in only a part of the seizure."""


@dataclass(frozen=True)
class Course:
    """How a seizure's field changes."""

    first_s: float
    """When its place of onset was measured."""
    leaning: Side | None
    """The larger side, where that place is not one-sided."""
    spread: tuple[float, Place] | None = None
    """When it first lies elsewhere, and where."""
    stays: bool = False
    """It was followed, and is one-sided throughout."""


@dataclass(frozen=True)
class Ictal:
    rates: Rates
    course: Course
    before_uv: float | None
    described_s: float | None
    """How much of it was measured, if not all."""
    spike_wave_s: float
    rapid_hz: float | None
    """Of discharges that are a seizure by their rate alone."""


@dataclass(frozen=True)
class FlashLocked:
    flash_hz: float


@dataclass(frozen=True)
class BuildUp:
    """Symmetric slowing in hyperventilation."""


Grounds = BuildUp | FlashLocked | Regular | Irregular | Published | Ictal
