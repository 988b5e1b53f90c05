"""Artifacts and a benign variant that have the shape of spike-and-wave."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.events import Detector, Verdict
from engine.rhythms.burst import Opinion, typical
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
_MIMIC_SCORE = 0.05
"""Below every flag."""


@dataclass(frozen=True)
class OtherCause:
    verdict: Verdict
    pattern: str
    reason: str
    doubtful: bool = False
    """A brain source could give this field: at the frontal pole, on its side, or by a missing lead."""

    def opinion(self, measured: Sequence[str], detectors: tuple[Detector, ...]) -> Opinion:
        return Opinion(self.verdict, self.pattern, _MIMIC_SCORE, (self.reason, *measured), detectors)


def artifact(run: Sequence[Complexes]) -> OtherCause | None:
    """By its timing or its field. A measure that the montage cannot give is NaN, and accuses nothing."""
    if typical(run, lambda p: p.spikes.on_heartbeat) > 0.5:
        rate = 60 * typical(run, lambda p: p.frequency_hz)
        return OtherCause(
            Verdict.ARTIFACT, "ECG artifact", f"each spike falls on a heartbeat ({rate:.0f} a minute)"
        )
    spread = typical(run, lambda p: (p.spread + p.spikes.spread) / 2)
    smoothness = typical(run, lambda p: p.smoothness)
    if spread < _MIN_SPREAD:
        reason = f"no field: the best neighbour carries {max(spread, 0):.0%} of it"
        large = typical(run, lambda p: sum(uv > max(p.amplitudes_uv) / 2 for uv in p.amplitudes_uv))
        return OtherCause(
            Verdict.ARTIFACT, "rhythmic artifact", reason, doubtful=large >= _LARGE_ELSEWHERE_TOO
        )
    if smoothness < (_MIN_SMOOTHNESS if spread >= _AMPLE_SPREAD else _AMPLE_SMOOTHNESS):
        reason = f"a patchy field, as from moving leads (agreement with neighbours {smoothness:.2f})"
        widely_matched = typical(run, lambda p: p.matched_electrodes / len(p.amplitudes_uv)) >= 0.5
        return OtherCause(Verdict.ARTIFACT, "rhythmic artifact", reason, doubtful=widely_matched)
    if (ratio := typical(run, lambda p: p.eye_ratio)) > _MAX_EYE_RATIO:
        reason = f"the field of the eyes: {ratio:.1f} times as large at the forehead as behind it"
        return OtherCause(Verdict.ARTIFACT, "eye flutter", reason, doubtful=True)
    return None


def phantom(frequency_hz: float, amplitude_uv: float, duration_s: float) -> OtherCause | None:
    if (
        frequency_hz >= _PHANTOM_FROM_HZ
        and amplitude_uv <= _PHANTOM_UP_TO_UV
        and duration_s <= _PHANTOM_UP_TO_S
    ):
        reason = f"as small, fast and brief as the benign 6 Hz variant ({amplitude_uv:.0f} µV)"
        return OtherCause(Verdict.BENIGN, "phantom spike-and-wave burst", reason)
    return None
