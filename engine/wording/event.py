"""An event's measures in words, the same on the screen, on the command line and in the PDF."""

from engine.events import Detector, Event, Kind
from engine.recording.electrodes import place_name

DETECTOR_NAMES = {
    Detector.WALSH: "Walsh",
    Detector.CWT: "CWT",
    Detector.KENDALL: "Kendall",
    Detector.GGD: "GGD",
}
WICKET_CAVEAT = "SecondRead's accuracy on wickets rests on simulation alone."


def place_of(event: Event) -> str:
    """'right anterior temporal' or 'generalized'."""
    burst = event.evidence.burst if event.kind is Kind.BURST else None
    return burst.distribution if burst else place_name(event.channel)


def on_both_sides(place: str) -> bool:
    return place.startswith(("generalized", "bilateral"))


def duration_of(event: Event) -> str:
    """'84 ms', or '5.9 s at 2.8 Hz'."""
    if event.kind is Kind.TRANSIENT:
        return f"{event.duration_s * 1000:.0f} ms"
    return f"{event.duration_s:.1f} s" + (f" at {event.frequency_hz:.1f} Hz" if event.frequency_hz else "")
