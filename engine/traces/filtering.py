"""Filter any span of a recording and bring it to the working rate.

Filtering is zero-phase and runs in blocks on a grid fixed to the start of each segment. A sample therefore
gets the same value, to the bit, whichever span it is read in, and no filter crosses a gap.
"""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from engine.arrays import Floats
from engine.recording.model import Recording

RATE_HZ = 256
"""The working rate of every detector, measure and drawing."""
BLOCK_S = 28
_MAINS_HZ = (50.0, 60.0)
_HUM_FIT_S, _DRIFT_TERMS = 0.5, 3
_NOTCH_WIDTH_HZ = 1.5
_HALF_POWER = math.sqrt(2) - 1

ReadStored = Callable[[int, int], Floats]
"""Gives a segment's stored samples from one to another."""


@dataclass(frozen=True)
class Filters:
    """Half-power points. The notch takes out both 50 and 60 Hz. Screening uses the defaults."""

    high_pass_hz: float = 1.0
    low_pass_hz: float = 70.0
    notch: bool = True

    def band_hz(self, rate_hz: float) -> tuple[float, float]:
        """What a recording at this rate is left with."""
        return self.high_pass_hz, min(self.low_pass_hz, rate_hz / 2)

    @property
    def settling_s(self) -> int:
        return math.ceil(2 / min(1.0, self.high_pass_hz))


STANDARD_FILTERS = Filters()


@dataclass(frozen=True)
class Traces:
    """Filtered signals at `RATE_HZ` against the recording's own reference; NaN where nothing was recorded."""

    start_s: float
    electrodes: tuple[str, ...]
    eeg_uv: Floats
    ecg_uv: Floats | None


def high_pass_gain(frequency_hz: Floats, corner_hz: float) -> Floats:
    """The gain of a second-order Butterworth filter run forwards and backwards."""
    return frequency_hz**4 / (frequency_hz**4 + _HALF_POWER * corner_hz**4)


def low_pass_gain(frequency_hz: Floats, corner_hz: float) -> Floats:
    """The gain of a fourth-order Butterworth filter run forwards and backwards."""
    return 1 / (1 + _HALF_POWER * (frequency_hz / corner_hz) ** 8)


@lru_cache(maxsize=32)
def _gain(filters: Filters, block_s: int, native_count: int) -> Floats:
    hz = np.arange(min(native_count, block_s * RATE_HZ) // 2 + 1) / block_s
    gain = high_pass_gain(hz, filters.high_pass_hz) * low_pass_gain(hz, filters.low_pass_hz)
    for mains_hz in _MAINS_HZ if filters.notch else ():
        gain *= 1 - np.exp(-(((hz - mains_hz) / _NOTCH_WIDTH_HZ) ** 4))
    # A gain that stops abruptly at the Nyquist frequency would ring for seconds.
    gain *= np.sin(np.pi / 2 * np.clip((1 - hz / hz[-1]) / 0.1, 0, 1)) ** 2
    return (gain * block_s * RATE_HZ).astype(np.float32)


def _hum_waves(time_s: Floats, mains_hz: Sequence[float]) -> Floats:
    """Sines and cosines, steady and growing: the growing ones follow mains that is a little off frequency."""
    steady = np.array([wave(2 * np.pi * hz * time_s) for hz in mains_hz for wave in (np.sin, np.cos)])
    return np.vstack([steady, steady * np.clip(time_s / _HUM_FIT_S, -1, 1)])


def _continued(stored: Floats, count: int, rate_hz: float) -> Floats:
    """`count` samples to follow `stored`: its mirror image, but with the mains hum carried on in phase.

    Mirrored hum would jump in phase, pass the notch, and ring like a spike at each end of each segment.
    """
    length, fitted = stored.shape[1], round(_HUM_FIT_S * rate_hz)
    mirrored = np.pad(np.arange(length), (0, count), mode="symmetric")[length:]
    image = stored[:, mirrored]
    mains_hz = [hz for hz in _MAINS_HZ if hz < rate_hz / 2 - 1]
    if mains_hz and length >= fitted:
        time_s = np.arange(-length, count) / rate_hz
        last_s = time_s[length - fitted : length]
        # Without the taper, the EEG's own rhythms would leak into the fit.
        taper = np.hanning(fitted + 2)[1:-1] ** 0.5
        basis = np.vstack([_hum_waves(last_s, mains_hz), np.vander(last_s, _DRIFT_TERMS).T])
        hum_uv = (stored[:, -fitted:] * taper) @ np.linalg.pinv(basis * taper)[:, :-_DRIFT_TERMS]
        image += hum_uv @ (_hum_waves(time_s[length:], mains_hz) - _hum_waves(time_s[mirrored], mains_hz))
    return image


def _read_continued(recording: Recording, read_uv: ReadStored, segment: int, start: int, stop: int) -> Floats:
    """Stored samples of a segment, continued past its ends."""
    count = recording.sample_count(segment)
    stored = read_uv(max(start, 0), min(stop, count))
    if start >= 0 and stop <= count:
        return stored
    before = _continued(stored[:, ::-1], -start, recording.rate_hz)[:, ::-1] if start < 0 else stored[:, :0]
    after = _continued(stored, stop - count, recording.rate_hz) if stop > count else stored[:, :0]
    return np.concatenate([before, stored, after], axis=1)


def _filtered_block(
    recording: Recording, read_uv: ReadStored, segment: int, block: int, filters: Filters
) -> Floats:
    settling_s = filters.settling_s
    block_s = BLOCK_S + 2 * settling_s
    start = round((block * BLOCK_S - settling_s) * recording.rate_hz)
    count = round(block_s * recording.rate_hz)
    stored = _read_continued(recording, read_uv, segment, start, start + count)
    # The transform joins the block's ends, so offset and drift are taken out first.
    level = (stored[:, :1] - stored[:, -1:]) * np.linspace(0, 1, count, dtype=np.float32)
    level += stored
    level -= stored[:, :1]
    gain = _gain(filters, block_s, count)
    # scipy's transforms take half a second to import. With its default scaling, numpy's is in doubles.
    spectrum = np.fft.rfft(level, norm="forward")[:, : len(gain)]
    spectrum *= gain
    filtered: Floats = np.fft.irfft(spectrum, block_s * RATE_HZ)
    return filtered[:, settling_s * RATE_HZ : -settling_s * RATE_HZ]


def working_count(recording: Recording, segment: int) -> int:
    """A segment's length in samples at the working rate."""
    return int(recording.sample_count(segment) / recording.rate_hz * RATE_HZ + 1e-6)


def read_filtered(
    recording: Recording,
    segment: int,
    start: int,
    stop: int,
    filters: Filters = STANDARD_FILTERS,
    read_uv: ReadStored | None = None,
) -> Floats:
    """Working-rate samples `start` to `stop` of a segment: a row per electrode, then the ECG if any."""
    size, read_uv = BLOCK_S * RATE_HZ, read_uv or partial(recording.samples.read_uv, segment)
    return np.concatenate(
        [
            _filtered_block(recording, read_uv, segment, block, filters)[
                :, max(start - block * size, 0) : stop - block * size
            ]
            for block in range(start // size, (stop - 1) // size + 1)
        ],
        axis=1,
    )


def segments_in(recording: Recording, start_s: float, stop_s: float) -> range:
    first = bisect.bisect_right(recording.segments, start_s, key=lambda segment: segment.end_s)
    return range(first, bisect.bisect_left(recording.segments, stop_s, key=lambda segment: segment.start_s))


def read_traces(
    recording: Recording, start_s: float, stop_s: float, filters: Filters = STANDARD_FILTERS
) -> Traces:
    """Read a span for drawing. It may cross gaps and reach past either end."""
    count, eeg_rows = round((stop_s - start_s) * RATE_HZ), len(recording.electrodes)
    rows = np.full((eeg_rows + recording.has_ecg, count), np.nan, dtype=np.float32)
    for segment in segments_in(recording, start_s, stop_s):
        shift = round((start_s - recording.segments[segment].start_s) * RATE_HZ)
        start, stop = max(shift, 0), min(shift + count, working_count(recording, segment))
        if start < stop:
            rows[:, start - shift : stop - shift] = read_filtered(recording, segment, start, stop, filters)
    return Traces(start_s, recording.electrodes, rows[:eeg_rows], rows[-1] if recording.has_ecg else None)
