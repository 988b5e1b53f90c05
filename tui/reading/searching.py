"""Listing more than was flagged: weaker candidates, look-alikes of the confirmed, the closest calls."""

from engine.events import Event, Kind
from engine.review.decisions import Choice
from engine.text import counted
from tui.event_list.groups import SENSITIVITIES, Key, Learned, Part, key_of
from tui.reading.reading import Reading
from tui.widgets.declined import Declined

_MOST_FOUND = 20
_LEAST_RANK = 0.3


def step_sensitivity(reading: Reading, by: int) -> str:
    level = SENSITIVITIES.index(reading.sensitivity) + by
    if not 0 <= level < len(SENSITIVITIES):
        raise Declined(f"Sensitivity is already at its {'highest' if by > 0 else 'lowest'}.")
    reading.sensitivity = SENSITIVITIES[level]
    reading.relist()
    count = len(reading.queue.places(Part.FLAGGED))
    return f"Sensitivity {reading.sensitivity.name}: {counted(count, 'event')} to review."


def learn(reading: Reading) -> str:
    from engine.screening.learning import find_similar

    chosen: dict[Choice | None, dict[Key, Event]] = {}
    for event in reading.queue.events:
        if event.kind is Kind.TRANSIENT:
            chosen.setdefault(reading.review.choice_on(event), {})[key_of(event)] = event
    if not (confirmed := chosen.get(Choice.EPILEPTIFORM)):
        raise Declined("First confirm a spike or sharp wave with y; a few teach more than one.")
    rejected = chosen.get(Choice.REJECTED, {}) | chosen.get(Choice.WICKET, {})
    ranked = find_similar(reading.screening, list(confirmed.values()), list(rejected.values()))
    # An unsure wave teaches nothing, and is not found a second time.
    ranked = tuple((event, rank) for event, rank in ranked if reading.review.choice_on(event) is None)
    unflagged = (event for event, rank in ranked if rank >= _LEAST_RANK and not event.verdict.flagged)
    found = tuple(event for event, _ in zip(unflagged, range(_MOST_FOUND), strict=False))
    reading.learned = Learned({key_of(event): rank for event, rank in ranked}, found)
    reading.relist()
    reading.select(next(iter(reading.queue.undecided(reading.queue.places(Part.FLAGGED))), reading.queue.at))
    return f"Learned from {len(confirmed):,} confirmed: {len(found)} more like them; the rest are re-ranked."


def forget(reading: Reading) -> str:
    reading.learned = Learned()
    reading.relist()
    return "The list is back in SecondRead's own order."


def list_closest_calls(reading: Reading) -> None:
    from engine.screening.closest import closest_calls

    reading.closest = closest_calls(reading.screening)
    if not reading.closest:
        raise Declined("No unflagged wave was proposed in this study.")
    reading.relist()
    reading.select(reading.queue.starts[-2])
