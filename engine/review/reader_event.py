"""An event as the reader has it."""

from dataclasses import dataclass, field

from engine.events import Event
from engine.places import Place
from engine.review.marks import Mark


@dataclass(frozen=True, slots=True)
class ReaderEvent(Event):
    """A corrected event, or a mark. Its verdict, score and reasons remain SecondRead's."""

    sources: tuple[Event, ...] = field(default=(), repr=False)
    """As SecondRead listed it: several if the reader joined them, and none for a mark."""
    mark: Mark | None = None
    own_place: Place | None = None

    @property
    def place(self) -> Place:
        return self.own_place or self.sources[0].place


def sources_of(event: Event) -> tuple[Event, ...]:
    """What a decision on this event is stored on."""
    return event.sources if isinstance(event, ReaderEvent) else (event,)


def mark_of(event: Event | None) -> Mark | None:
    return event.mark if isinstance(event, ReaderEvent) else None
