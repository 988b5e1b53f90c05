"""An event's measures in words, the same on the screen, on the command line and in the PDF."""

from engine.events import Detector, Event, Kind, WaveMeasures
from engine.recording.electrodes import place_name
from engine.waves.bems import bems_range

DETECTOR_NAMES = {
    Detector.WALSH: "Walsh",
    Detector.CWT: "CWT",
    Detector.KENDALL: "Kendall",
    Detector.GGD: "GGD",
}
BEMS_RULE = "One wave of 58, two of 47 or seven of 36 mark a study as epileptiform."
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


def bems_of(wave: WaveMeasures, age_years: int | None, to: str = " to ") -> str:
    """'36', or '24 to 49' while the age is not known."""
    low, high = bems_range(wave.bems_without_age, age_years)
    return str(low) if low == high else f"{low}{to}{high}"
