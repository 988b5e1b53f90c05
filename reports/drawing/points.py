"""Where on a trace an event lies."""

from engine.events import Event, Kind


def extent_s(event: Event) -> tuple[float, float]:
    """When the wave or burst begins and ends."""
    if event.kind is Kind.BURST:
        return event.time_s, event.time_s + event.duration_s
    return event.time_s - event.duration_s / 2, event.time_s + event.duration_s / 2
