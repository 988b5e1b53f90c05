"""Warn of what a header declares that makes its EEG unfit to judge, or that its samples contradict."""

from collections.abc import Sequence

from engine.recording.channels.scale import spread_windows
from engine.recording.formats.source import Source

LOWEST_LOW_PASS_HZ = 35
HIGHEST_HIGH_PASS_HZ = 2
_BEYOND_RANGE_SHARE = 0.002
# Some exporters are a count or two out at the rails.
_RANGE_SLACK = 0.01


def filter_warnings(source: Source, eeg: Sequence[int]) -> list[str]:
    bands = {index: source.signals[index].passband for index in eeg}
    blunted = {i: hz for i, band in bands.items() if (hz := band.low_pass_hz) and hz < LOWEST_LOW_PASS_HZ}
    thinned = {i: hz for i, band in bands.items() if (hz := band.high_pass_hz) and hz > HIGHEST_HIGH_PASS_HZ}
    faults = (
        (blunted, "low-pass", min, "blunts spikes and can make muscle look like them"),
        (thinned, "high-pass", max, "removes the slow waves that mark a discharge"),
    )
    return [
        f"The header declares a {kind} filter of {worst(found.values()):.3g} Hz on "
        f"{source.whose(list(found), eeg)}, which {harm}. Export the study again without filters."
        for found, kind, worst, harm in faults
        if found
    ]


def range_warnings(source: Source, eeg: Sequence[int], rate_hz: float) -> list[str]:
    """The gain is the physical range over the digital one, so counts outside it put the gain in doubt."""
    ranges = {
        index: allowed
        for index in eeg
        if source.signals[index].rate_hz == rate_hz and (allowed := source.signals[index].stored_range)
    }
    if not ranges:
        return []
    beyond, total = dict.fromkeys(ranges, 0), 0
    for segment, start, stop in spread_windows(source, next(iter(ranges))):
        total += stop - start
        for (index, (low, high)), row in zip(
            ranges.items(), source.store.read(list(ranges), segment, start, stop), strict=True
        ):
            slack = _RANGE_SLACK * (high - low)
            beyond[index] += int(((row < low - slack) | (row > high + slack)).sum())
    wrong = [index for index, count in beyond.items() if count > _BEYOND_RANGE_SHARE * total]
    if not wrong:
        return []
    return [
        f"The stored values of {source.whose(wrong, eeg)} go beyond the header's digital range, so the "
        "gain and every amplitude may be wrong. Export the study again."
    ]
