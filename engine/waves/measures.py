"""Measure a complex as a reader would: its spike, its slow wave, and the background that it stands in.

All is read at the peak electrode in the average reference. Every function takes traces with the main peak
turned upwards, one row per wave, so both polarities are measured alike. The numbers are our choice.
"""

import numpy as np

from engine.arrays import Floats, Ints, Table
from engine.traces.bands import BAND_RATE_HZ, Bands, windows
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.series import correlate, pick
from engine.waves.candidates import Candidates
from engine.waves.runs import find_runs

MEASURES = np.dtype(
    [
        ("peak_shift_s", "f2"),  # from the candidate's sample to the apex
        ("rise_ms", "f2"),
        ("fall_ms", "f2"),  # to the trough of the after-phase, where there is one
        ("rise_uv", "f4"),
        ("fall_uv", "f4"),
        ("apex_share", "f2"),  # of its height, how much is lost 16 ms to either side of the apex
        ("times_background", "f2"),
        ("apex_times_background", "f2"),  # how sharply it turns, against the sharp turns around it
        ("spikes", "u1"),  # over 1 in a polyspike
        ("slow_wave_ms", "f2", (3,)),  # its start, crest and end, after the peak
        ("slow_wave_area_uv_s", "f2"),
        ("slow_wave_share", "f2"),  # its height over the spike's; 0 if the hump is no slow wave
        ("slow_wave_times_background", "f2"),  # its height over that of the slow waves around
        ("background_share_percent", "f2"),
        ("disturbance", "f2"),  # the activity in the half second after the peak, over that before
        ("rhythm_waves", "u1"),  # the other waves of its run
        ("rhythm_hz", "f2"),
    ]
)
RUN_WAVES = 2
"""With this many like waves beside it, a wave is part of a run."""

_MS = 1000 / RATE_HZ
_LONGEST_FLANK = round(0.2 * RATE_HZ)
_FLANK_END_SLOPE = 0.12
"""A flank ends where its slope has fallen to this share of its steepest."""
_APEX_REACH = 4
_SMOOTHING = np.array([1, 4, 6, 4, 1]) / 16
_SLOW_SMOOTHING = np.hanning(19) / 9
"""Keeps half of 7 Hz and little of the alpha rhythm."""
_PEAK = 2 * BAND_RATE_HZ
"""The peak's column in the 4 s around it."""
_LATEST_CREST_S, _LONGEST_SLOW_WAVE_S = 0.35, 0.7
_SHORTEST_SLOW_WAVE_S = 0.15
"""Anything briefer is the next wave of a rhythm."""
_CREST_WIDTH_S = (0.07, 0.1)
"""At half height it must be as wide as the whole spike, within these bounds. A 6 Hz arch is 83 ms there."""
_TAIL_SHARE = 0.05
_RIPPLE_SHARE = 0.3
"""A hump that carries faster waves of this RMS, against its height, is not seen as one wave."""
_POLYSPIKE_HZ = 14
_POLYSPIKE_WAVES = 7
"""More like waves than this are a fast rhythm."""
_SINE_HEIGHT_PER_RMS = 2.8
_QUARTILES_PER_RMS, _SHARPER_TURNS_PER_RMS = 1.35, 1.65
"""In Gaussian noise: the span of the middle half, and what a tenth of it exceeds."""


def measure(chunk: Chunk, bands: Bands, waves: Candidates) -> Table:
    """One row of `MEASURES` per wave. The waves should have been through `anchor`."""
    found = np.zeros(len(waves), dtype=MEASURES)
    if len(waves) == 0:
        return found
    upward, column = waves.upward[:, None], Bands.column(waves.sample)
    reach = np.arange(-_LONGEST_FLANK - 4, _LONGEST_FLANK + 5)
    near = np.clip(waves.sample[:, None] + reach, 0, chunk.eeg_uv.shape[1] - 1)
    _triangle(chunk.eeg_uv[waves.channel[:, None], near] * upward, found)
    around_uv = windows(bands.smooth_uv, waves.channel, column, _PEAK, _PEAK) * upward
    level_uv = np.minimum(bands.smooth_level_uv[waves.channel, Bands.block(column)], _usual_rms_uv(around_uv))
    found["times_background"] = np.minimum(amplitude_uv(found) / (_SINE_HEIGHT_PER_RMS * level_uv), 999)
    found["apex_times_background"] = _apex_times_background(around_uv)

    # Beyond a segment's ends the bands hold its mirror image, whose waves belong to no run.
    at = waves.sample[:, None] + np.arange(-_PEAK, _PEAK) * (RATE_HZ // BAND_RATE_HZ)
    runs = find_runs(around_uv * ((at >= 0) & (at < chunk.eeg_uv.shape[1])), _PEAK, duration_ms(found))
    polyspike = (runs.hz >= _POLYSPIKE_HZ) & (runs.waves <= _POLYSPIKE_WAVES)
    _slow_wave(around_uv, found["fall_ms"] + 1000 * runs.onward_s * polyspike, found)
    polyspike &= (found["slow_wave_times_background"] >= 1.5) & (found["times_background"] >= 2)
    found["spikes"] = 1 + runs.waves * polyspike
    found["rhythm_waves"], found["rhythm_hz"] = runs.waves * ~polyspike, runs.hz * ~polyspike
    _preceding_background(around_uv, found)
    return found


def amplitude_uv(waves: Table) -> Floats:
    """The larger flank, from trough to peak."""
    larger: Floats = np.maximum(waves["rise_uv"], waves["fall_uv"])
    return larger


def duration_ms(waves: Table) -> Floats:
    total: Floats = waves["rise_ms"].astype(np.float32) + waves["fall_ms"]
    return total


def _triangle(trace_uv: Floats, found: Table) -> None:
    """Find the apex and both feet on a lightly smoothed trace, and read the voltages on the trace itself."""
    smooth, middle = correlate(trace_uv, _SMOOTHING), trace_uv.shape[1] // 2
    apex = middle - 3 + smooth[:, middle - 3 : middle + 4].argmax(axis=1)
    found["peak_shift_s"] = (apex - middle) / RATE_HZ
    peak_uv = pick(trace_uv, apex[:, None] + np.arange(-1, 2)).max(axis=1)
    for name, direction in (("rise", -1), ("fall", 1)):
        flank = pick(smooth, apex[:, None] + direction * np.arange(_LONGEST_FLANK + 1))
        length = _flank_length(flank[:, :1] - flank)
        # Smoothing moves each foot outwards by about a sample.
        found[f"{name}_ms"] = np.maximum(length - 1, 1) * _MS
        found[f"{name}_uv"] = np.maximum(peak_uv - pick(smooth, apex + direction * length)[:, 0], 0.1)
    shoulders_uv = pick(smooth, apex[:, None] + np.array([-_APEX_REACH, _APEX_REACH])).mean(axis=1)
    height_uv = (found["rise_uv"] + found["fall_uv"]) / 2
    found["apex_share"] = np.clip((peak_uv - shoulders_uv) / height_uv, 0, 1)


def _usual_rms_uv(trace_uv: Floats) -> Floats:
    """From the quartiles, so that frequent discharges are not taken for their own background."""
    # As `np.quantile` gives them, which selects several times more slowly than numpy sorts.
    ordered, (share, rank) = (
        np.sort(trace_uv, axis=1),
        np.modf(np.array([0.25, 0.75]) * (trace_uv.shape[1] - 1)),
    )
    below_uv, above_uv = ordered[:, rank.astype(int)], ordered[:, rank.astype(int) + 1]
    low_uv, high_uv = (below_uv + (above_uv - below_uv) * share).T
    rms_uv: Floats = (high_uv - low_uv) / _QUARTILES_PER_RMS + 0.1
    return rms_uv


def _apex_times_background(around_uv: Floats) -> Floats:
    """The bend at the apex, over that of the background's sharper turns."""
    step = _APEX_REACH // 2
    bend_uv = around_uv[:, step:-step] - (around_uv[:, : -2 * step] + around_uv[:, 2 * step :]) / 2
    own_uv = bend_uv[:, _PEAK - step - 1 : _PEAK - step + 2].max(axis=1)
    times: Floats = np.clip(own_uv / (_SHARPER_TURNS_PER_RMS * _usual_rms_uv(bend_uv)), 0, 99)
    return times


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


def _slow_wave(around_uv: Floats, start_ms: Floats, found: Table) -> None:
    """The first hump of the spike's own sign after the spike's end."""
    time = np.arange(round(_LONGEST_SLOW_WAVE_S * BAND_RATE_HZ))
    start = np.round(start_ms * (BAND_RATE_HZ / 1000)).astype(int)
    trace_uv = pick(around_uv, _PEAK + start[:, None] + time)
    after_uv = correlate(trace_uv, _SLOW_SMOOTHING)
    crest = _first_turn(after_uv[:, : round(_LATEST_CREST_S * BAND_RATE_HZ)], np.zeros_like(start))
    end = _first_turn(-after_uv, crest)
    # On a quiet trace the last of the fall trails on, long after the eye has seen the wave end.
    fallen = after_uv <= _TAIL_SHARE * pick(after_uv, crest) + (1 - _TAIL_SHARE) * pick(after_uv, end)
    end = np.minimum(end, (fallen & (time >= crest[:, None])).argmax(axis=1) + 2)
    start_uv, crest_uv, end_uv = after_uv[:, :1], pick(after_uv, crest), pick(after_uv, end)
    chord_uv = start_uv + (end_uv - start_uv) * (time / np.maximum(end, 1)[:, None])
    hump_uv = np.where(time <= end[:, None], np.maximum(after_uv - chord_uv, 0), 0)
    # A mere return to the baseline after a deep after-phase never falls again, and is no wave.
    height_uv = np.minimum(hump_uv.max(axis=1), 1.5 * (crest_uv - end_uv)[:, 0])
    inside = time <= end[:, None]
    ripple_uv = np.sqrt(((trace_uv - after_uv) ** 2 * inside).sum(axis=1) / (end + 1))
    slow_enough = end / BAND_RATE_HZ >= np.maximum(_SHORTEST_SLOW_WAVE_S, 1.2 * duration_ms(found) / 1000)
    slow_enough &= end < time[-4]
    over_chord_uv = (trace_uv - chord_uv) * inside
    upper_half = over_chord_uv >= over_chord_uv.max(axis=1, keepdims=True) / 2
    slow_enough &= upper_half.sum(axis=1) / BAND_RATE_HZ >= np.clip(
        duration_ms(found) / 1000, *_CREST_WIDTH_S
    )
    height_uv *= slow_enough & (ripple_uv <= _RIPPLE_SHARE * hump_uv.max(axis=1))
    slow_uv = correlate(around_uv, _SLOW_SMOOTHING)
    elsewhere_uv = np.concatenate([slow_uv[:, : _PEAK - 24], slow_uv[:, _PEAK + 112 :]], axis=1)
    usual_uv = np.pi * np.abs(elsewhere_uv).mean(axis=1) + 0.5
    found["slow_wave_ms"] = np.column_stack([start, start + crest, start + end]) * (1000 / BAND_RATE_HZ)
    found["slow_wave_area_uv_s"] = np.minimum(hump_uv.sum(axis=1) / BAND_RATE_HZ, 9999)
    found["slow_wave_share"] = np.minimum(height_uv / amplitude_uv(found), 99)
    found["slow_wave_times_background"] = np.minimum(height_uv / usual_uv, 99)


def _first_turn(trace_uv: Floats, start: Ints) -> Ints:
    """The first top after `start` from which the trace gives back a third of what it had gained."""
    time = np.arange(trace_uv.shape[1])
    gain_uv = np.where(time >= start[:, None], trace_uv - pick(trace_uv, start), 0)
    best_uv = np.maximum.accumulate(gain_uv, axis=1)
    turned = (gain_uv < best_uv * (2 / 3)) & (best_uv > 0.25 * best_uv[:, -1:])
    turned[:, -1] = True
    top = np.where(time <= turned.argmax(axis=1)[:, None], gain_uv, 0).argmax(axis=1)
    turn: Ints = np.maximum(top, start)
    return turn


def _preceding_background(around_uv: Floats, found: Table) -> None:
    """The spectrum of the 2 s before the wave, and how far the half second after it departs from them."""
    from scipy import fft

    before = around_uv[:, : _PEAK - 12]
    power = np.abs(fft.rfft(before * np.hanning(before.shape[1]).astype(np.float32), _PEAK)) ** 2
    hz = np.arange(power.shape[1]) * BAND_RATE_HZ / _PEAK
    wave_hz = 1000 / duration_ms(found)[:, None]
    own = np.abs(hz - wave_hz) <= np.maximum(0.1 * wave_hz, 0.5)
    total = power[:, (hz >= 2) & (hz <= 50)].sum(axis=1) + 1e-6
    found["background_share_percent"] = np.minimum(100 * (power * own).sum(axis=1) / total, 100)
    end = _PEAK + np.round(found["fall_ms"] * (BAND_RATE_HZ / 1000)).astype(int)
    after = pick(around_uv, end[:, None] + np.arange(BAND_RATE_HZ // 2))
    found["disturbance"] = np.minimum(after.std(axis=1) / (before.std(axis=1) + 0.1), 99)
