"""Warn of a range so wide that small waves fall between its steps, or so narrow that peaks are cut off."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.recording.channels.scale import spread_windows
from engine.recording.formats.source import Signal, Source

COARSE_STEP_UV = 8.0
"""Our choice: what a DC amplifier's ±262 mV gives in 16 bits. Rounding then adds over 2 µV of noise."""
USELESS_STEP_UV = 100.0
NARROW_RANGE_UV = 500.0
"""Our choice: what is cut off further from the baseline is artifact, and screening leaves that out."""
_WINDOWS, _MAX_VALUES, _STEP_SAMPLES = 48, 1 << 22, 4096
_STEPS_SHOW_UNDER = 10
"""Steps from one sample to the next."""
_LONGEST_PEAK_S = 0.25
"""A trace that stays longer at its limit is unplugged or blocked."""
_FEWEST_AT_A_LIMIT, _FEWEST_CUT_PEAKS = 4, 3
"""The highest crest often has two equal samples by chance, and now and then a twin."""
_NEAR_THE_LIMIT = 0.02
"""Of the signal's span."""


class Resolution(NamedTuple):
    warnings: list[str]
    refusal: str = ""


def _sample(source: Source, signals: Sequence[int], rate_hz: float) -> Floats:
    window_s = _MAX_VALUES / (_WINDOWS * len(signals) * rate_hz)
    recorded_s = sum(segment.duration_s for segment in source.segments)
    windows = spread_windows(source, signals[0], _WINDOWS, min(window_s, recorded_s / _WINDOWS))
    parts = [source.store.read(signals, *window) for window in windows]
    return np.hstack(parts) if parts else np.zeros((len(signals), 0), np.float32)


def _step(row: Floats, signal: Signal) -> float:
    """In stored values; 0 where the signal is so large that its steps do not show."""
    changes = np.abs(np.diff(row))[:: max(len(row) // _STEP_SAMPLES, 1)]
    # A second export keeps the steps of the first, under a header that promises finer ones.
    levels = np.unique(row[:: max(len(row) // _STEP_SAMPLES, 1)])
    measured = float(np.quantile(np.diff(levels), 0.1)) if len(levels) > 2 else 0.0
    step = max(measured, abs((signal.step or 0) / (signal.gain or 1)))
    return step if np.median(changes) < _STEPS_SHOW_UNDER * step else 0.0


def _cut_peaks(row: Floats, limit: float, near: float, rate_hz: float) -> int:
    """Waves thin out towards their extreme, so samples pile up there only if it is a limit."""
    at_limit = row == limit
    count = int(at_limit.sum())
    if count < _FEWEST_AT_A_LIMIT or np.count_nonzero(np.abs(row - limit) <= near) >= 2 * count:
        return 0
    runs = np.diff(np.flatnonzero(np.diff(at_limit, prepend=False, append=False)))[::2]
    return int(((runs > 1) & (runs < _LONGEST_PEAK_S * rate_hz)).sum())


def _clipped_at(row: Floats, signal: Signal, step: float) -> float:
    """How far from the baseline its peaks are cut off, in stored values; infinite if they are not."""
    low, high = float(row.min()), float(row.max())
    near = max(_NEAR_THE_LIMIT * (high - low), 3.5 * step)
    least, most = signal.stored_range or (-np.inf, np.inf)
    limits = [
        limit
        for limit, declared in ((low, low <= least + 1), (high, high >= most - 1))
        if _cut_peaks(row, limit, near, signal.rate_hz) >= (1 if declared else _FEWEST_CUT_PEAKS)
    ]
    return min((abs(limit - float(np.median(row))) for limit in limits), default=np.inf)


def check_resolution(
    source: Source, eeg: Sequence[int], rate_hz: float, uv_per_unit: Mapping[int, float]
) -> Resolution:
    signals = [i for i in eeg if source.signals[i].rate_hz == rate_hz and source.signals[i].calibrated]
    if not signals or not source.segments or not (rows := _sample(source, signals, rate_hz)).size:
        return Resolution([])
    coarse_uv, clipped_uv = dict[int, float](), dict[int, float]()
    for index, row in zip(signals, rows, strict=True):
        signal = source.signals[index]
        step, uv = _step(row, signal), abs(signal.gain * uv_per_unit[index])
        if (step_uv := step * uv) >= COARSE_STEP_UV:
            coarse_uv[index] = step_uv
        elif (limit_uv := uv * _clipped_at(row, signal, step)) < NARROW_RANGE_UV:
            clipped_uv[index] = limit_uv
    warnings = []
    if coarse_uv:
        step_uv = float(np.median(list(coarse_uv.values())))
        warnings.append(
            f"The range of {source.whose(list(coarse_uv), signals)} is so wide that it is stored in steps of "
            f"{step_uv:,.0f} µV. Small waves are lost and the steps look sharp, so discharges may be missed "
            "or falsely flagged. Export the study again with a narrower range, such as ±3,200 µV."
        )
        if step_uv >= USELESS_STEP_UV and len(coarse_uv) == len(signals):
            return Resolution([], warnings[0])
    if clipped_uv:
        limit_uv = float(np.median(list(clipped_uv.values())))
        warnings.append(
            f"The peaks of {source.whose(list(clipped_uv), signals)} are clipped at about "
            f"{limit_uv:,.0f} µV. A large discharge then looks smaller and blunter, and may be "
            "missed or misplaced. Export the study again with a wider range, such as ±3,200 µV."
        )
    return Resolution(warnings)
