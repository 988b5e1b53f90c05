"""Going from event to event in the list."""

from tui.event_list.groups import Part
from tui.reading.reading import Reading
from tui.widgets.declined import Declined


def step(reading: Reading, by: int) -> None:
    places = reading.queue.places(reading.queue.part)
    if not places:
        raise Declined("Nothing is flagged. d shows the mimics, ] weaker candidates.")
    place = places[0] if reading.queue.at is None else reading.queue.at + by
    reading.select(min(max(place, places[0]), places[-1]))
    if place not in places:
        other = "the mimics" if reading.queue.part is Part.FLAGGED else "the flagged events"
        raise Declined(f"This is the {'last' if by > 0 else 'first'}. d shows {other}; E the report.")


def step_group(reading: Reading, by: int) -> None:
    number = -1 if reading.queue.group_number is None else reading.queue.group_number
    if not 0 <= number + by < len(reading.queue.groups):
        raise Declined(f"There is no {'further' if by > 0 else 'earlier'} cluster.")
    reading.select(reading.queue.starts[number + by])


def jump_to_undecided(reading: Reading) -> None:
    if (place := reading.queue.next_undecided()) is None:
        raise Declined("Nothing here is undecided. E shows the report.")
    reading.select(place)


def switch_part(reading: Reading) -> None:
    part = Part.MIMICS if reading.queue.part is Part.FLAGGED else Part.FLAGGED
    places = reading.queue.places(part)
    if not places and part is Part.MIMICS:
        raise Declined("No wave was dismissed as a mimic.")
    earlier = reading.queue.places_of(reading.left_at[part]) if part in reading.left_at else []
    reading.select(next((place for place in earlier if place in places), next(iter(places), None)))
