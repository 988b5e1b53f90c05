"""Cut EEG into cycles that run from one sharp peak to the next, for matching against templates."""

from dataclasses import dataclass, fields

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.traces.series import correlate, highest_within

PERIOD_S = (0.15, 0.70)
POINTS = 32
LEAD_IN = 1 / 8
"""The share of a cycle that comes before its spike."""
_SPIKE_SCALE_S = 0.018
_SEARCH_RATE_HZ = 128
_POLYSPIKE_S = 0.11
_WAVE_PHASES = np.linspace(0.35, 0.65, 7)
_WAVE_SHARPNESS = 0.45
"""The middle of a cycle is its slow wave. If that is nearly as sharp as the spike, the rhythm is alpha."""
_LIKE_PERIOD = 1.35
_LIKE_HEIGHT = 4.0


@dataclass(frozen=True)
class Cycles:
    """One entry per cycle. Ordered by polarity, channel and time."""

    channel: Ints
    sign: Ints
    """-1 where the spike is negative."""
    spike: Ints
    """The sample of the spike's peak."""
    period: Ints
    """In samples."""

    def __len__(self) -> int:
        return len(self.spike)

    def __getitem__(self, chosen: Ints | Bools | slice) -> "Cycles":
        return Cycles(*(getattr(self, f.name)[chosen] for f in fields(self)))

    def successors(self) -> Ints:
        """The index of the cycle of like length that starts as each one ends, or -1."""
        start = _on_one_line(np.array([self.sign, self.channel, self.spike]))
        found = np.full(len(self), -1)
        first = np.searchsorted(start, start + self.period)
        for index in (np.minimum(first + step, len(self) - 1) for step in (2, 1, 0)):
            follows = (start[index] == start + self.period) & _alike(
                self.period[index], self.period, _LIKE_PERIOD
            )
            found[follows] = index[follows]
        return found

    def in_threes(self) -> Bools:
        """Which cycles belong to three or more in a row."""
        second = self.successors()
        first = np.flatnonzero((second >= 0) & (second[second] >= 0))
        member = np.zeros(len(self), dtype=bool)
        member[np.r_[first, second[first], second[second[first]]]] = True
        return member


def _alike(a: Floats | Ints, b: Floats | Ints, factor: float) -> Bools:
    return np.asarray((a < factor * b) & (b < factor * a))


def sharpness_uv(rows_uv: Floats, rate_hz: float) -> Floats:
    """The signal at a spike's frequencies, about 10-27 Hz. Even a large slow wave gives next to nothing."""
    reach = round(4 * _SPIKE_SCALE_S * rate_hz)
    t = np.arange(-reach, reach + 1) / (_SPIKE_SCALE_S * rate_hz)
    kernel = (3 - 6 * t**2 + t**4) * np.exp(-(t**2) / 2)
    kernel -= kernel.mean()
    return correlate(rows_uv, kernel / (kernel @ np.cos(2 * t)))


def _sharp_peaks(sharp_uv: Floats, rate_hz: float, floor_uv: float) -> tuple[Ints, Floats]:
    """Rows of sign, channel and sample for the highest peak of each spike or polyspike, and its height."""
    inner = sharp_uv[:, 1:-1]
    turning = (inner > sharp_uv[:, :-2]) != (sharp_uv[:, 2:] > inner)
    turning &= np.abs(inner) > floor_uv
    channel, sample = np.divmod(np.flatnonzero(turning), max(1, inner.shape[1]))
    value = inner[channel, sample]
    order = np.argsort(value > 0, kind="stable")
    peaks = np.array([np.where(value > 0, 1, -1), channel, sample + 1])[:, order]
    height = np.abs(value[order])
    highest = highest_within(_on_one_line(peaks), height, round(_POLYSPIKE_S * rate_hz))
    return peaks[:, highest], height[highest]


def _on_one_line(peaks: Ints) -> Ints:
    """Positions that rise through polarity, channel and time, so spaced that no cycle spans two channels."""
    sign, channel, sample = peaks.astype(np.int64, copy=False)
    return np.asarray((sign * 1024 + channel << 40) + sample)


def _pairs(position: Ints, height: Floats, rate_hz: float) -> tuple[Ints, Ints]:
    """The indices of the peaks that lie a period apart, with only lower ones between."""
    firsts, seconds = [], []
    between = np.zeros(len(position), dtype=height.dtype)
    for step in range(1, 5):
        gap_s = (position[step:] - position[:-step]) / rate_hz
        a, b, between = height[:-step], height[step:], between[:-1]
        paired = (gap_s >= PERIOD_S[0]) & (gap_s <= PERIOD_S[1]) & (between < np.minimum(a, b))
        firsts.append(np.flatnonzero(paired & _alike(a, b, _LIKE_HEIGHT)))
        seconds.append(firsts[-1] + step)
        between = np.maximum(between, b)
    return np.concatenate(firsts), np.concatenate(seconds)


def find_cycles(smooth_uv: Floats, rate_hz: float, min_sharpness_uv: float) -> Cycles:
    """Every cycle in rows of smoothed EEG, of either polarity: a reference can turn a spike over."""
    step = max(1, round(rate_hz / _SEARCH_RATE_HZ))
    sharp_uv = sharpness_uv(smooth_uv[:, ::step], rate_hz / step)
    peaks, height = _sharp_peaks(sharp_uv, rate_hz / step, min_sharpness_uv)

    def cycles_from(first: Ints, period: Ints) -> tuple[Cycles, Ints]:
        """Those whose middle is smooth, in order."""
        sign, channel, spike = peaks[:, first]
        middle = np.minimum(
            spike + np.rint(np.outer(_WAVE_PHASES, period)).astype(np.intp), sharp_uv.shape[1] - 1
        )
        smooth = np.flatnonzero(
            (sharp_uv[channel, middle] * sign).max(axis=0) < _WAVE_SHARPNESS * height[first]
        )
        order = smooth[np.lexsort((period[smooth], first[smooth]))]
        return Cycles(channel, sign, spike * step, period * step)[order], order

    first, second = _pairs(_on_one_line(peaks), height, rate_hz / step)
    period = peaks[2, second] - peaks[2, first]
    cycles, kept = cycles_from(first, period)
    # A burst's last cycle has no spike to end on, so it borrows the period before it.
    last = kept[cycles.successors() < 0]
    return cycles_from(np.r_[first[kept], second[last]], np.r_[period[kept], period[last]])[0]


def stretched(rows_uv: Floats, cycles: Cycles) -> Floats:
    """Each cycle as `POINTS` values, aligned on its spike and turned so that the spike is negative."""
    at = cycles.spike[:, None] + cycles.period[:, None] * (np.arange(POINTS) / POINTS - LEAD_IN)
    nearest = np.rint(at).astype(np.intp).clip(0, rows_uv.shape[1] - 1)
    return np.asarray(rows_uv[cycles.channel[:, None], nearest] * -cycles.sign[:, None].astype(np.float32))
