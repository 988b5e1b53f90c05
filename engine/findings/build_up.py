"""The slowing of hyperventilation grows and slows as a seizure does, and is normal."""

from collections.abc import Sequence
from dataclasses import replace

from engine.findings.deciding import is_flagged
from engine.findings.waves import Waves
from engine.rhythms.burst import Burst
from engine.rhythms.grounds import BuildUp, Ictal

_FASTEST_HZ = 7.0


def _is_build_up(burst: Burst, waves: Waves) -> bool:
    """Hyperventilation also brings on absences, so one spike or any leaning to a side keeps the flag."""
    if not isinstance(grounds := burst.grounds, Ictal):
        return False
    symmetric = burst.place.on_both_sides and not grounds.course.leaning and not burst.spreads_to
    within = waves.judged[slice(*waves.times_s.searchsorted([burst.time_s, burst.end_s]))]
    spikes = grounds.spike_wave_s or is_flagged(within).any()
    return symmetric and not spikes and burst.frequency_hz <= _FASTEST_HZ


def without_build_up(waves: Waves, hyperventilation_s: Sequence[tuple[float, float]]) -> Waves:
    def judged(burst: Burst) -> Burst:
        during = any(
            start_s <= burst.time_s and burst.end_s <= end_s for start_s, end_s in hyperventilation_s
        )
        if not (during and _is_build_up(burst, waves)):
            return burst
        return burst.as_benign("hyperventilation response", BuildUp())

    if not hyperventilation_s:
        return waves
    return replace(waves, context=replace(waves.context, bursts=tuple(map(judged, waves.context.bursts))))
