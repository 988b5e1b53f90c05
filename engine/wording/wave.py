"""A transient's measures and scores in words."""

from engine.events import Event, WaveMeasures
from engine.waves.bems import bems_range
from engine.waves.measures import RUN_WAVES

BEMS_RULE = "One wave of 58, two of 47 or seven of 36 mark a study as epileptiform."


def wave_measures(event: Event, wave: WaveMeasures) -> list[tuple[str, str]]:
    """What was measured, each with its name."""
    polarity = "negative" if wave.negative else "positive"
    return [
        ("Amplitude", f"{event.amplitude_uv:.0f} µV, {polarity} at {event.channel}"),
        ("Rise", f"{wave.rise_uv:.0f} µV in {wave.rise_ms:.0f} ms"),
        ("Fall", f"{wave.fall_uv:.0f} µV in {wave.fall_ms:.0f} ms"),
        ("Size", f"{wave.times_background:.1f} × the background"),
        ("Slow wave", _slow_wave(wave)),
        ("Phase reversal", "end of chain" if wave.ends_chain else "yes" if wave.phase_reversal else "no"),
        ("Run", _run(wave)),
    ]


def _slow_wave(wave: WaveMeasures) -> str:
    if wave.slow_wave_s is None:
        return "none stands out"
    start_s, _, end_s = wave.slow_wave_s
    return f"{1000 * (end_s - start_s):.0f} ms, {wave.slow_wave_area_uv_s:.1f} µV·s"


def _run(wave: WaveMeasures) -> str:
    if wave.spikes > 1:
        return f"a polyspike of {wave.spikes}"
    if wave.rhythm_waves < RUN_WAVES:
        return "none"
    return f"{wave.rhythm_waves + 1} waves at {wave.rhythm_hz:.0f} Hz"


def bems_of(wave: WaveMeasures, age_years: int | None, to: str = " to ") -> str:
    """'36', or '24 to 49' while the age is not known."""
    low, high = bems_range(wave.bems_without_age, age_years)
    return str(low) if low == high else f"{low}{to}{high}"
