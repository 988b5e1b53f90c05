"""Take the patient's own templates and patterns from bursts that are known to be spike-and-wave."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.detectors import ggd, kendall
from engine.detectors.cycles import POINTS, find_cycles
from engine.errors import SettingsError
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ

_CLEAREST_ELECTRODES = 4
"""Our choice: patterns are taken where the burst is largest."""


@dataclass(frozen=True)
class OwnPatterns:
    templates: Floats
    """For Kendall: a row per cycle."""
    frequencies_hz: Floats
    """Of each template."""
    features: Floats
    """For Morlet-GGD: a row per window."""


def _clearest_rows(chunk: Chunk, start: int, stop: int) -> Floats:
    largest_first = np.argsort(-chunk.eeg_uv[:, start:stop].std(axis=1), kind="stable")
    return chunk.eeg_uv[largest_first[:_CLEAREST_ELECTRODES]]


def _templates(rows_uv: Floats, start: int, stop: int) -> tuple[Floats, Floats]:
    """The cycles of the electrode and polarity that show spike-and-wave best, and their frequencies."""
    smooth_uv = kendall.moving_average(rows_uv, RATE_HZ)
    cycles = find_cycles(smooth_uv, RATE_HZ, kendall.NOISE_FLOOR_UV)
    cycles = cycles[(cycles.spike >= start) & (cycles.spike < stop)]
    if cycles.in_threes().any():
        cycles = cycles[cycles.in_threes()]
    segments = kendall.segments_of(smooth_uv, cycles)
    trace = 2 * cycles.channel + (cycles.sign > 0)
    likeness = np.maximum(kendall.best_tau(segments, kendall.generated_bank()), 0.1) ** 2
    best = trace == np.bincount(trace, likeness, minlength=1).argmax()
    return segments[best], RATE_HZ / cycles.period[best]


def _features(rows_uv: Floats, start: int, stop: int) -> Floats:
    """Of the windows within the burst, or of the one around it if it is shorter than a window."""
    size = ggd.WINDOW_S * RATE_HZ
    if stop - start < size:
        start = max(0, min((start + stop - size) // 2, rows_uv.shape[1] - size))
        stop = start + size
    return ggd.features(ggd.windows(rows_uv[:, start:stop], RATE_HZ).reshape(-1, size), RATE_HZ)


def own_patterns(bursts_s: Sequence[tuple[float, float]], chunks: Sequence[Chunk]) -> OwnPatterns:
    """Raises SettingsError for a burst that none of the chunks holds."""
    found: list[tuple[Floats, Floats, Floats]] = [
        (np.empty((0, POINTS), dtype=np.float32), np.empty(0), np.empty((0, 3)))
    ]
    for start_s, end_s in bursts_s:
        parts = []
        for chunk in chunks:
            start, stop = (round((time_s - chunk.start_s) * RATE_HZ) for time_s in (start_s, end_s))
            start, stop = max(start, chunk.core.start), min(stop, chunk.core.stop)
            parts += [(chunk, start, stop)] if start < stop else []
        if not parts:
            raise SettingsError(
                f"Nothing was recorded from {start_s:g} to {end_s:g} s; give a burst's times in this study."
            )
        chunk, start, stop = max(parts, key=lambda part: part[2] - part[1])
        rows_uv = _clearest_rows(chunk, start, stop)
        found.append((*_templates(rows_uv, start, stop), _features(rows_uv, start, stop)))
    return OwnPatterns(*(np.concatenate(column) for column in zip(*found, strict=True)))
