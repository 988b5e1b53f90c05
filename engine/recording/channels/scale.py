"""Check a file's units against the size of its EEG.

Units differ by a factor of 1,000, and scalp EEG by less, so a wrong unit shows in the signal itself.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.recording.channels.units import UV_PER_UNIT, voltage_unit
from engine.recording.formats.source import Source
from engine.text import plain

_WINDOWS, _WINDOW_S, _MAX_SIGNALS = 12, 2.0, 24
_BAND_HZ = (1.0, 30.0)
_TYPICAL_UV = 15.0
_USUAL_UV = (0.5, 500.0)
_IMPOSSIBLE_UV = (0.2, 1000.0)
# Loose electrodes can reach a millivolt, and a header that says µV is seldom wrong.
_IMPOSSIBLE_IF_MICROVOLTS_UV = 3000.0
_FINEST_AMPLIFIER_STEP_UV = 0.01
_TYPICAL_ECG_UV = 100.0
_REMEDY = "If that is wrong, give the unit with --unit."


@dataclass(frozen=True)
class Scales:
    uv_per_unit: dict[int, float]
    """By signal."""
    warnings: tuple[str, ...]


def spread_windows(
    source: Source, signal: int, windows: int = _WINDOWS, window_s: float = _WINDOW_S
) -> list[tuple[int, int, int]]:
    """Segment, start and stop of stretches spread evenly over the recorded time."""
    ends_s = np.cumsum([segment.duration_s for segment in source.segments])
    rate_hz, found = source.signals[signal].rate_hz, []
    for at_s in (np.arange(windows) + 0.5) / windows * ends_s[-1]:
        segment = int(np.searchsorted(ends_s, at_s))
        count = source.sample_count(signal, segment)
        size = min(count, round(window_s * rate_hz))
        start = min(count - size, max(0, count - round((ends_s[segment] - at_s) * rate_hz)))
        found += [(segment, start, start + size)] if size >= 16 else []
    return list(dict.fromkeys(found))


def typical_size(source: Source, signals: Sequence[int], *, unshared: bool = False) -> float | None:
    """The median RMS at 1-30 Hz, in the file's unit; None if all is flat.

    `unshared` first takes out what the signals have in common, such as a noisy reference.
    """
    rate_hz = source.signals[signals[0]].rate_hz
    signals = [index for index in signals if source.signals[index].rate_hz == rate_hz][:_MAX_SIGNALS]
    gains = np.array([[source.signals[index].gain] for index in signals])
    sizes: list[float] = []
    for segment, start, stop in spread_windows(source, signals[0]):
        rows = source.store.read(signals, segment, start, stop) * gains
        rows = rows[np.ptp(rows, axis=1) > 0]
        rows -= rows[:, :1] + (rows[:, -1:] - rows[:, :1]) * np.linspace(0, 1, stop - start)
        if unshared and len(rows) >= 8:
            rows -= np.sort(rows, axis=0)[len(rows) // 2]
        hz = np.fft.rfftfreq(stop - start, 1 / rate_hz)
        band = np.fft.rfft(rows * np.hanning(stop - start))[:, (hz >= _BAND_HZ[0]) & (hz <= _BAND_HZ[1])]
        sizes += (np.linalg.norm(band, axis=1) * math.sqrt(2 / 0.375) / (stop - start)).tolist()
    sizes = sorted(size for size in sizes if size > 0)
    return sizes[len(sizes) // 2] if sizes else None


def _likeliest_unit(size: float, typical_uv: float) -> str:
    return min(UV_PER_UNIT, key=lambda unit: abs(math.log(size * UV_PER_UNIT[unit] / typical_uv)))


def _is_impossible(size_uv: float, unit: str, step_uv: float) -> bool:
    if size_uv < _IMPOSSIBLE_UV[0]:
        # A nearly flat record stored in an amplifier's usual steps really is that flat.
        return step_uv < _FINEST_AMPLIFIER_STEP_UV
    return size_uv > (_IMPOSSIBLE_IF_MICROVOLTS_UV if unit == "µV" else _IMPOSSIBLE_UV[1])


def _eeg_unit(source: Source, signals: Sequence[int], whose: str) -> tuple[str, str | None]:
    """The true unit of signals that declare the same one, and a warning."""
    first = source.signals[signals[0]]
    declared = voltage_unit(first.unit)
    unit = declared or "µV"
    size = typical_size(source, signals, unshared=True)
    # A calibration signal is the same on every channel, and what is left of it is no measure of the unit.
    if not size or size * UV_PER_UNIT[unit] < _USUAL_UV[0]:
        size = typical_size(source, signals)
    if size and _is_impossible(size * UV_PER_UNIT[unit], unit, (first.step or 0) * UV_PER_UNIT[unit]):
        unit = _likeliest_unit(size, _TYPICAL_UV)
    if declared is None:
        gives = f"the unknown unit '{plain(first.unit)}'" if first.unit else "no unit"
        return unit, f"The header gives {gives} for {whose}; the values were read as {unit}. {_REMEDY}"
    if unit != declared:
        return unit, (
            f"The header gives the unit of {whose} as {declared}, but the values fit only {unit} "
            f"and were read as {unit}. {_REMEDY}"
        )
    if size and not _USUAL_UV[0] <= size * UV_PER_UNIT[unit] <= _USUAL_UV[1]:
        return unit, (
            f"In the header's unit, {unit}, the typical size of {whose} is an unusual "
            f"{size * UV_PER_UNIT[unit]:.3g} µV. {_REMEDY}"
        )
    return unit, None


def _ecg_unit(source: Source, signal: int) -> str:
    """The ECG serves only to time heartbeats and to be drawn, so its unit is mended without a warning."""
    unit = voltage_unit(source.signals[signal].unit) or "µV"
    size = typical_size(source, [signal])
    if size and not 1 / 200 < size * UV_PER_UNIT[unit] / _TYPICAL_ECG_UV < 100:
        return _likeliest_unit(size, _TYPICAL_ECG_UV)
    return unit


def find_scales(source: Source, eeg: Sequence[int], ecg: Sequence[int], given_unit: str | None) -> Scales:
    found = {index: UV_PER_UNIT[_ecg_unit(source, index)] for index in ecg}
    by_unit: dict[str, list[int]] = defaultdict(list)
    for index in eeg:
        by_unit[voltage_unit(source.signals[index].unit) or source.signals[index].unit].append(index)
    warnings = []
    for declared, signals in by_unit.items():
        if given_unit:
            unit = given_unit
            warning = None if unit == declared else f"The EEG was read in the unit given with --unit, {unit}."
        else:
            whose = "the EEG" if len(by_unit) == 1 else source.quoted_labels(signals)
            unit, warning = _eeg_unit(source, signals, whose)
        found |= dict.fromkeys(signals, UV_PER_UNIT[unit])
        warnings += [warning] if warning else []
    return Scales(found, tuple(dict.fromkeys(warnings)))
