"""Whether a suspicious wave repeats at regular intervals, as periodic discharges do.

The signal itself is searched, because in a dense pattern few of the waves stand out enough to be candidates.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Floats, Ints, Table
from engine.traces.bands import BAND_RATE_HZ, Bands
from engine.traces.chunks import Chunk
from engine.traces.series import highest_within, local_maxima
from engine.waves.candidates import Candidates

_STEP = 2
_RATE_HZ = BAND_RATE_HZ // _STEP
_REACH = round(5.5 * _RATE_HZ)
_BEFORE, _AFTER = 8, 14
_LIKENESS = 0.45
_SMALLEST_SHARE = 0.6
_OWN_REACH = np.arange(-3, 4)
_SMALLEST_OWN_SHARE = 0.25
_CLOSEST_S = 0.3
_SHORTEST_INTERVAL_S, LONGEST_INTERVAL_S = 0.35, 3.0
_FEWEST_INTERVALS = 3
_VARIATION = 0.3
_REGULAR_SHARE = 0.65
_ACNS_CYCLES, _ACNS_VARIATION = 6, 0.5


def periodic_hz(chunk: Chunk, bands: Bands, waves: Candidates) -> Floats:
    """Each wave's rate of repetition within 5.5 s on either side; 0 where it is not periodic."""
    first, last = Bands.column(np.array([0, chunk.eeg_uv.shape[1]])) // _STEP
    rates_hz = np.zeros(len(waves))
    for n, column in enumerate(Bands.column(waves.sample).tolist()):
        middle = column // _STEP
        start, stop = max(middle - _REACH, first) - _BEFORE, min(middle + _REACH, last) + _AFTER
        around_uv = np.ascontiguousarray(
            bands.sharp_uv[:, start * _STEP + column % _STEP : stop * _STEP : _STEP]
        )
        rates_hz[n] = _regular_hz(_repeats_s(around_uv, int(waves.channel[n]), middle - start))
    return rates_hz


def _repeats_s(around_uv: Floats, channel: int, peak: int) -> Floats:
    """Where the whole head shows the wave again. A far smaller copy does not count."""
    template = around_uv[:, peak - _BEFORE : peak + _AFTER]
    length = template.shape[1]
    match = np.einsum("tst->s", sliding_window_view(template.T @ around_uv, length, axis=1))
    energy = np.convolve(np.einsum("et,et->t", around_uv, around_uv), np.ones(length), "valid")
    own = energy[peak - _BEFORE] + 1e-6
    likeness = match / np.sqrt(own * np.maximum(energy, _SMALLEST_SHARE**2 * own))
    at = local_maxima(likeness, _LIKENESS)
    at = at[highest_within(at, likeness[at], _CLOSEST_S * _RATE_HZ)]
    return at / _RATE_HZ if _itself_repeats(around_uv[channel], peak, at + _BEFORE) else np.empty(0)


def _itself_repeats(row_uv: Floats, peak: int, repeats: Ints) -> bool:
    """Beside a heartbeat, any wave would seem to come again with each beat."""
    others, own_uv = repeats[repeats != peak], row_uv[peak + _OWN_REACH]
    again = row_uv[others[:, None] + _OWN_REACH] @ own_uv >= _SMALLEST_OWN_SHARE * (own_uv @ own_uv)
    return bool(2 * again.sum() >= len(others))


def _regular_hz(times_s: Floats) -> float:
    intervals_s = np.sort(np.diff(times_s))
    if len(intervals_s) < _FEWEST_INTERVALS:
        return 0.0
    usual_s = intervals_s[(len(intervals_s) - 1) // 2]
    regular = np.abs(intervals_s / usual_s - 1) <= _VARIATION
    enough = regular.sum() >= max(_FEWEST_INTERVALS, _REGULAR_SHARE * len(regular))
    in_range = _SHORTEST_INTERVAL_S <= usual_s <= LONGEST_INTERVAL_S
    return 1 / float(intervals_s[regular].mean()) if enough and in_range else 0.0


def confirmed_hz(waves: Table) -> Floats:
    """One wave in twenty seems periodic by chance, so a wave within 6 s must show the same rate; else 0."""
    rows = np.flatnonzero((waves["periodic_hz"] > 0) & (waves["rhythm_waves"] < 2))
    times_s, rates_hz, confirmed = waves["time_s"][rows], waves["periodic_hz"][rows], np.zeros(len(waves))
    for step in (1, 2, 3):
        apart_s = times_s[step:] - times_s[:-step]
        agree = (
            (apart_s > _CLOSEST_S) & (apart_s < 6) & (np.abs(rates_hz[step:] / rates_hz[:-step] - 1) < 0.2)
        )
        for pair in (slice(step, None), slice(None, -step)):
            confirmed[rows[pair][agree]] = rates_hz[pair][agree]
    return confirmed


def cluster_hz(times_s: Floats, rates_hz: Floats) -> float | None:
    """The rate that a quarter of a cluster's members show in the signal, or else that of their own times."""
    periodic = rates_hz[rates_hz > 0].astype(float)
    if len(periodic) >= max(2, 0.25 * len(rates_hz)):
        return round(float(np.median(periodic)), 2)
    if len(times_s) < _ACNS_CYCLES:
        return None
    # ACNS (Hirsch et al. 2021): most intervals differ from the one before by less than half.
    intervals_s = np.diff(np.sort(times_s))
    before_s, after_s = intervals_s[:-1], intervals_s[1:]
    steady = (np.abs(after_s - before_s) < _ACNS_VARIATION * before_s) & (after_s <= LONGEST_INTERVAL_S)
    return round(1 / float(np.median(after_s[steady])), 2) if steady.mean() > 0.5 else None
