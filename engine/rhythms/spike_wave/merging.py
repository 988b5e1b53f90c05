"""One burst for each stretch of EEG, however many searches found it."""

from collections.abc import Sequence
from dataclasses import replace

from engine.events import Verdict
from engine.rhythms.burst import Burst
from engine.rhythms.spike_wave.terms import POLYSPIKE_PATTERN

_SAME_SHARE = 0.75
"""Our choice: a regular burst that covers so much of an irregular one has measured it, and more exactly."""


def merged(regular: Sequence[Burst], irregular: Sequence[Burst]) -> list[Burst]:
    """In time order. A mimic that a regular burst shows by its heartbeats or field overrules the network."""
    bursts = list(regular)
    for burst in irregular:
        same = [other for other in bursts if other.overlap_s(burst)]
        mimics_s = sum(other.overlap_s(burst) for other in same if not other.verdict.flagged)
        if 2 * mimics_s > burst.duration_s:
            continue
        # A mimic that goes on beside the burst stays listed.
        same = [
            other for other in same if other.verdict.flagged or 2 * other.overlap_s(burst) > other.duration_s
        ]
        bursts = [other for other in bursts if other not in same]
        bursts.append(_joined(burst, [other for other in same if other.verdict.flagged]))
    return sorted(bursts, key=lambda burst: burst.time_s)


def _joined(irregular: Burst, others: Sequence[Burst]) -> Burst:
    start_s = min(burst.time_s for burst in (irregular, *others))
    duration_s = round(max(burst.end_s for burst in (irregular, *others)) - start_s, 3)
    sure = [burst for burst in others if burst.verdict is Verdict.SPIKE_WAVE]
    best = max(sure, key=lambda burst: burst.duration_s, default=irregular)
    if best.duration_s >= _SAME_SHARE * duration_s and best is not irregular:
        polyspikes = irregular.pattern == POLYSPIKE_PATTERN and 2 * irregular.duration_s > duration_s
        return replace(best, pattern=POLYSPIKE_PATTERN) if polyspikes else best
    best = max((irregular, *sure), key=lambda burst: burst.duration_s / (1 + (burst is not irregular)))
    if best.duration_s >= _SAME_SHARE * duration_s:
        return best
    return replace(
        best, time_s=start_s, duration_s=duration_s, clearest_s=best.duration_s, counted_cycles=None
    )
