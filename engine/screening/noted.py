"""What was noted in a study, with the product's opinion of it."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from engine.events import Event, Verdict
from engine.notes.activation import Activation
from engine.notes.noted import Note
from engine.notes.vocabulary import Topic
from engine.places import Place

MOST_JUDGED = 500
"""Marks. Those of people come first, and seizures before single waves."""
MARK_REACH_S = 1.0


@dataclass(frozen=True)
class Opinion:
    """On a marked discharge, wicket or seizure."""

    mark: Note
    event: Event | None
    """The wave or burst that was judged. None where screening found none."""
    readable: bool = True

    @property
    def verdict(self) -> Verdict | None:
        return self.event.verdict if self.event else Verdict.BACKGROUND if self.readable else None

    @property
    def agrees(self) -> bool:
        return self.verdict is not None and self.verdict.flagged != (self.mark.topic is Topic.WICKET)

    @property
    def disagrees(self) -> bool:
        return self.verdict is not None and not self.agrees


@dataclass(frozen=True)
class PatientEvent:
    note: Note
    flagged: tuple[Event, ...]
    """What screening flagged around it, the gravest first."""
    readable: bool


@dataclass(frozen=True)
class PhoticResponse:
    """A possible photoparoxysmal response."""

    event: Event
    place: Place
    train: Note
    outlasts: bool | None
    """None where the train's end was not noted."""


class Reactivity(StrEnum):
    REACTS = "reacts"
    ONE_SIDE = "one side"
    FAILS = "no reaction"
    UNCLEAR = "unclear"


@dataclass(frozen=True)
class EyeOpening:
    """What opening the eyes does to the posterior rhythm."""

    reactivity: Reactivity
    trials: int
    left_share: float | None = None
    """Its amplitude with open eyes, over that with closed."""
    right_share: float | None = None


@dataclass(frozen=True)
class Noted:
    """It holds no text of any note."""

    notes: tuple[Note, ...] = field(default=(), repr=False)
    activation: Activation = field(default_factory=Activation)
    opinions: tuple[Opinion, ...] = ()
    """In time order."""
    unjudged_marks: int = 0
    """Those past `MOST_JUDGED`."""
    unmarked_flags: int = 0
    """Flagged events at which no person marked a discharge or a seizure."""
    patient_events: tuple[PatientEvent, ...] = ()
    photic_responses: tuple[PhoticResponse, ...] = ()
    eye_opening: EyeOpening | None = None
    """None unless it was noted."""

    @cached_property
    def disagreements(self) -> tuple[Opinion, ...]:
        """With people. Seizures come first."""
        found = (opinion for opinion in self.opinions if opinion.disagrees and not opinion.mark.by_detector)
        return tuple(sorted(found, key=lambda opinion: opinion.mark.topic is not Topic.SEIZURE))

    def opinion_on(self, event: Event) -> Opinion | None:
        """That on a person's mark, if several point at it."""
        return self._by_event.get((event.kind, event.time_s))

    @cached_property
    def _by_event(self) -> dict[tuple[str, float], Opinion]:
        people_last = sorted(self.opinions, key=lambda opinion: not opinion.mark.by_detector)
        return {(each.event.kind, each.event.time_s): each for each in people_last if each.event}
