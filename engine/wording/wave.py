"""A transient's measures and scores in words."""

from engine.events import Event, WaveMeasures
from engine.waves.bems import bems_range

BEMS_RULE = "One wave of 58, two of 47 or seven of 36 mark a study as epileptiform."


def wave_measures(event: Event, wave: WaveMeasures) -> list[tuple[str, str]]:
    """What was measured, each with its name."""
    polarity = "negative" if wave.negative else "positive"
    return [
        ("Amplitude", f"{event.amplitude_uv:.0f} µV, {polarity} at {event.channel}"),
        ("Rise", f"{wave.rise_uv:.0f} µV in {wave.rise_ms:.0f} ms"),
        ("Fall", f"{wave.fall_uv:.0f} µV in {wave.fall_ms:.0f} ms"),
        ("Size", f"{wave.times_background:.1f} × the background"),
        ("Slow wave", f"{wave.slow_wave_area_uv_s:.1f} µV·s"),
        ("Phase reversal", "yes" if wave.phase_reversal else "no"),
        ("6–11 Hz run", f"{wave.rhythm_waves + 1} like waves" if wave.rhythm_waves > 1 else "none"),
    ]


def bems_of(wave: WaveMeasures, age_years: int | None, to: str = " to ") -> str:
    """'36', or '24 to 49' while the age is not known."""
    low, high = bems_range(wave.bems_without_age, age_years)
    return str(low) if low == high else f"{low}{to}{high}"
