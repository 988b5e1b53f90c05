"""Measure waves as a reader would, at the peak electrode in the average reference.

Every function takes traces with the peak turned upwards, one row per wave.
"""

import numpy as np

from engine.arrays import Floats, Ints, Table
from engine.traces.bands import BAND_RATE_HZ, Bands, windows
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.series import correlate
from engine.waves.candidates import Candidates

MEASURES = np.dtype(
    [
        ("peak_shift_s", "f2"),
        ("rise_ms", "f2"),
        ("fall_ms", "f2"),
        ("rise_uv", "f4"),
        ("fall_uv", "f4"),
        ("times_background", "f2"),
        ("slow_wave_area_uv_s", "f2"),
        ("slow_wave_share", "f2"),
        ("slow_wave_times_background", "f2"),
        ("background_share_percent", "f2"),
        ("background_hz", "f2"),
        ("disturbance", "f2"),
        ("rhythm_waves", "u1"),
        ("rhythm_hz", "f2"),
    ]
)
_MS = 1000 / RATE_HZ
_LONGEST_FLANK = round(0.2 * RATE_HZ)
_FLANK_END_SLOPE = 0.12
_SMOOTHING = np.array([1, 4, 6, 4, 1]) / 16
_SLOW_SMOOTHING = np.hanning(21) / 10
_STEP_S = 1 / BAND_RATE_HZ
_BEFORE, _AFTER = 2 * BAND_RATE_HZ, 2 * BAND_RATE_HZ
_RHYTHM_PERIODS = np.arange(round(BAND_RATE_HZ / 12), round(BAND_RATE_HZ / 5.5) + 1)
_LIKE_WAVE_SHARE = 0.45


def measure(chunk: Chunk, bands: Bands, waves: Candidates) -> Table:
    found = np.zeros(len(waves), dtype=MEASURES)
    upward, column = waves.upward[:, None], Bands.column(waves.sample)
    reach = np.arange(-_LONGEST_FLANK - 4, _LONGEST_FLANK + 5)
    near = np.clip(waves.sample[:, None] + reach, 0, chunk.eeg_uv.shape[1] - 1)
    _triangle(chunk.eeg_uv[waves.channel[:, None], near] * upward, found)
    smooth = windows(bands.smooth_uv, waves.channel, column, _BEFORE, _AFTER) * upward
    level_uv = bands.smooth_level_uv[waves.channel, Bands.block(column)]
    # A sine wave measures 2.8 times its RMS from trough to peak.
    found["times_background"] = np.minimum(amplitude_uv(found) / (2.8 * level_uv), 999)
    _slow_wave(smooth, found)
    _preceding_background(smooth, found)
    _rhythm(windows(bands.sharp_uv, waves.channel, column, _BEFORE, _AFTER) * upward, found)
    return found


def amplitude_uv(waves: Table) -> Floats:
    """The larger flank, from trough to peak."""
    larger: Floats = np.maximum(waves["rise_uv"], waves["fall_uv"])
    return larger


def duration_ms(waves: Table) -> Floats:
    total: Floats = waves["rise_ms"].astype(np.float32) + waves["fall_ms"]
    return total


def _at(traces: Floats, column: Ints) -> Floats:
    return np.take_along_axis(traces, column if column.ndim == 2 else column[:, None], axis=1)


def _triangle(trace_uv: Floats, found: Table) -> None:
    """Find the apex and both feet on a lightly smoothed trace, and read the voltages on the trace itself."""
    smooth, middle = correlate(trace_uv, _SMOOTHING), trace_uv.shape[1] // 2
    apex = middle - 3 + smooth[:, middle - 3 : middle + 4].argmax(axis=1)
    found["peak_shift_s"] = (apex - middle) / RATE_HZ
    peak_uv = _at(trace_uv, apex[:, None] + np.arange(-1, 2)).max(axis=1)
    for name, direction in (("rise", -1), ("fall", 1)):
        flank = _at(smooth, apex[:, None] + direction * np.arange(_LONGEST_FLANK + 1))
        length = _flank_length(flank[:, :1] - flank)
        # Smoothing moves each foot outwards by about a sample.
        found[f"{name}_ms"] = np.maximum(length - 1, 1) * _MS
        found[f"{name}_uv"] = np.maximum(peak_uv - _at(smooth, apex + direction * length)[:, 0], 0.1)


def _flank_length(drop_uv: Floats) -> Ints:
    """A flank ends where it flattens, unless that is a notch in its upper half."""
    slope = np.diff(drop_uv, axis=1)
    flat = slope < _FLANK_END_SLOPE * np.maximum.accumulate(slope, axis=1)
    soon_uv, later_uv = (drop_uv[:, : round(s * RATE_HZ)].max(axis=1, keepdims=True) for s in (0.07, 0.15))
    low = drop_uv[:, :-1] >= np.maximum(0.5 * soon_uv, 0.3 * later_uv)
    ended = flat & low
    ended[:, 0], ended[:, -1] = False, True
    length: Ints = ended.argmax(axis=1)
    return length


def _slow_wave(smooth_uv: Floats, found: Table) -> None:
    """The hump after the wave, above the chord from the wave's end to the next trough."""
    time = np.arange(round(0.65 * BAND_RATE_HZ))
    end = _BEFORE + np.round(found["fall_ms"] / 1000 / _STEP_S).astype(int)
    after = correlate(_at(smooth_uv, end[:, None] + time), _SLOW_SMOOTHING)
    crest = after[:, : round(0.35 * BAND_RATE_HZ)].argmax(axis=1)
    trough = np.where(time >= np.maximum(crest + 6, 16)[:, None], after, np.inf).argmin(axis=1)
    chord = after[:, :1] + (_at(after, trough) - after[:, :1]) * (time / trough[:, None])
    hump = np.where(time <= trough[:, None], np.maximum(after - chord, 0), 0)
    slow = correlate(smooth_uv, _SLOW_SMOOTHING)
    around = np.concatenate([slow[:, : _BEFORE - 24], slow[:, _BEFORE + 112 :]], axis=1)
    usual_uv = 3.2 * np.abs(around).mean(axis=1) + 0.5
    found["slow_wave_area_uv_s"] = np.minimum(hump.sum(axis=1) * _STEP_S, 9999)
    found["slow_wave_share"] = np.minimum(hump.max(axis=1) / amplitude_uv(found), 99)
    found["slow_wave_times_background"] = np.minimum(hump.max(axis=1) / usual_uv, 99)


def _preceding_background(smooth_uv: Floats, found: Table) -> None:
    """The spectrum of the 2 s before the wave, and how far the half second after it departs from them."""
    from scipy import fft

    before = smooth_uv[:, : _BEFORE - 12]
    power = np.abs(fft.rfft(before * np.hanning(before.shape[1]).astype(np.float32), _BEFORE)) ** 2
    hz = np.arange(power.shape[1]) * BAND_RATE_HZ / _BEFORE
    wave_hz = 1000 / duration_ms(found)[:, None]
    own = np.abs(hz - wave_hz) <= np.maximum(0.1 * wave_hz, 0.5)
    total = power[:, (hz >= 2) & (hz <= 50)].sum(axis=1) + 1e-6
    found["background_share_percent"] = np.minimum(100 * (power * own).sum(axis=1) / total, 100)
    rhythmic = (hz >= 3) & (hz <= 30)
    found["background_hz"] = hz[rhythmic][(power * hz)[:, rhythmic].argmax(axis=1)]
    after = smooth_uv[:, _BEFORE + 10 : _BEFORE + 74]
    found["disturbance"] = np.minimum(after.std(axis=1) / (before.std(axis=1) + 0.1), 99)


def _rhythm(sharp_uv: Floats, found: Table) -> None:
    """Step from peak to peak in both directions while a like wave lies one 6-11 Hz period away."""
    count, length = np.zeros((2, len(sharp_uv)), dtype=int)
    floor = _LIKE_WAVE_SHARE * sharp_uv[:, _BEFORE]
    for direction in (-1, 1):
        at, going = np.full(len(count), _BEFORE), floor > 0
        for _ in range(6):
            ahead = _at(sharp_uv, at[:, None] + direction * _RHYTHM_PERIODS)
            step = ahead.argmax(axis=1)
            going &= (ahead.max(axis=1) >= floor) & (step > 0) & (step < len(_RHYTHM_PERIODS) - 1)
            at += direction * _RHYTHM_PERIODS[step]
            count += going
            length += going * _RHYTHM_PERIODS[step]
    found["rhythm_waves"], found["rhythm_hz"] = count, BAND_RATE_HZ * count / np.maximum(length, 1)
