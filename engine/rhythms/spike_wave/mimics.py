"""Artifacts and a benign variant that have the shape of spike-and-wave."""

from collections.abc import Sequence

from engine.events import Verdict
from engine.rhythms.burst import typical
from engine.rhythms.grounds import OtherCause, Telltale
from engine.rhythms.spike_wave.complexes import Complexes

# The numbers are our choices, from simulated artifacts and the clinical exports, unless they say otherwise.
_MIN_SPREAD, _AMPLE_SPREAD = 0.25, 0.6
"""The share of the largest electrode's signal that its best neighbour carries."""
_MIN_SMOOTHNESS, _AMPLE_SMOOTHNESS = 0.03, 0.15
"""Moran's I. The first is enough where the spread is ample."""
_LARGE_ELSEWHERE_TOO = 4
"""Electrodes at over half the largest amplitude."""
_MAX_EYE_RATIO = 2.2
"""The amplitude at the frontal poles over that of the row behind."""
_PHANTOM_FROM_HZ, _PHANTOM_UP_TO_UV, _PHANTOM_UP_TO_S = 5.3, 75.0, 2.5
"""The benign variant runs at 5-7 Hz for a second or two, and is small."""


def artifact(run: Sequence[Complexes]) -> OtherCause | None:
    """By its timing or its field. A measure that the montage cannot give is NaN, and accuses nothing."""
    if typical(run, lambda p: p.spikes.on_heartbeat) > 0.5:
        rate = 60 * typical(run, lambda p: p.frequency_hz)
        return OtherCause(Verdict.ARTIFACT, "ECG artifact", Telltale.HEARTBEATS, rate)
    spread = typical(run, lambda p: (p.spread + p.spikes.spread) / 2)
    smoothness = typical(run, lambda p: p.smoothness)
    if spread < _MIN_SPREAD:
        large = typical(run, lambda p: sum(uv > max(p.amplitudes_uv) / 2 for uv in p.amplitudes_uv))
        return OtherCause(
            Verdict.ARTIFACT,
            "rhythmic artifact",
            Telltale.NO_FIELD,
            max(spread, 0),
            large >= _LARGE_ELSEWHERE_TOO,
        )
    if smoothness < (_MIN_SMOOTHNESS if spread >= _AMPLE_SPREAD else _AMPLE_SMOOTHNESS):
        widely_matched = typical(run, lambda p: p.matched_electrodes / len(p.amplitudes_uv)) >= 0.5
        return OtherCause(
            Verdict.ARTIFACT, "rhythmic artifact", Telltale.PATCHY_FIELD, smoothness, widely_matched
        )
    if (ratio := typical(run, lambda p: p.eye_ratio)) > _MAX_EYE_RATIO:
        return OtherCause(Verdict.ARTIFACT, "eye flutter", Telltale.FIELD_OF_THE_EYES, ratio, doubtful=True)
    return None


def phantom(frequency_hz: float, amplitude_uv: float, duration_s: float) -> OtherCause | None:
    if (
        frequency_hz >= _PHANTOM_FROM_HZ
        and amplitude_uv <= _PHANTOM_UP_TO_UV
        and duration_s <= _PHANTOM_UP_TO_S
    ):
        return OtherCause(
            Verdict.BENIGN, "phantom spike-and-wave burst", Telltale.SMALL_FAST_AND_BRIEF, amplitude_uv
        )
    return None
