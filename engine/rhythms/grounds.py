"""What a burst's verdict rests on. `engine.wording.reasons` puts it in words."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from engine.events import Detector, Verdict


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


Grounds = Regular | Irregular | Published | tuple[str, ...]
