"""Find heartbeats in an ECG channel, of either polarity and any gain, and the waves that they cause."""

from collections.abc import Callable

import numpy as np

from engine.arrays import Floats, Ints
from engine.traces.series import correlate, highest_within, in_blocks, local_maxima, with_neighbours

_SLOPE_S = 0.010
"""Our choice: the slope is taken at about 16 Hz, where a QRS complex is strong and a T wave is not."""
_COMPLEX_S = 0.12
"""The longest normal QRS complex."""
_REFRACTORY_S = 0.25
"""240 beats a minute."""
_CONTEXT_S = 2
_SHARE_OF_TYPICAL_BEAT = 0.25
"""In energy, so half the height. Our choice: breathing changes a beat by less."""
_TIMES_BASELINE = 12.0
"""In energy. Noise and EEG stay under this, so a loose lead gives no beats."""
_QRS_REACH_S = 0.08
"""From the middle of the complex: half the longest, and the error in timing a wave."""
_OTHER_BEATS = np.array([-4, -3, -2, -1, 1, 2, 3, 4])
_OTHER_BEATS_WITHIN_S = 4.5
"""With the 3.5 s of `find_qrs`, this keeps within the 8 s that a chunk's margin allows."""
_FEWEST_OTHER_BEATS = 3
"""Our choice: the fewest whose median one chance wave cannot move."""
HEARTBEAT_SHARE = 1 / 3
"""A wave with a `locked_share` above this is the heartbeat. Our choice: the background adds to some beats."""


def slope_energy(ecg_uv: Floats, rate_hz: float) -> Floats:
    """The squared slope over the length of a QRS complex, which passes neither T waves nor mains."""
    reach = round(3.5 * _SLOPE_S * rate_hz)
    t = np.arange(-reach, reach + 1) / (_SLOPE_S * rate_hz)
    slope = correlate(ecg_uv, t * np.exp(-(t**2) / 2))
    return correlate(slope**2, np.hanning(2 * round(_COMPLEX_S * rate_hz / 2) + 1))


def find_qrs(ecg_uv: Floats, rate_hz: float) -> Ints:
    """The sample at the middle of each QRS complex. Each decision rests on the signal within 3.5 s."""
    if len(ecg_uv) < round(rate_hz):
        return np.empty(0, dtype=np.intp)
    return qrs_peaks(slope_energy(ecg_uv, rate_hz), rate_hz)


def qrs_peaks(energy: Floats, rate_hz: float) -> Ints:
    second = round(rate_hz)
    seconds = in_blocks(energy, second)
    # At 40 beats a minute or more, at least three of any five seconds hold a beat.
    typical_beat = np.median(with_neighbours(seconds.max(axis=-1), _CONTEXT_S), axis=-1)
    baseline = np.median(with_neighbours(np.median(seconds[:, ::4], axis=-1), _CONTEXT_S), axis=-1)
    floor = np.where(typical_beat > _TIMES_BASELINE * baseline, _SHARE_OF_TYPICAL_BEAT * typical_beat, np.inf)
    peaks = local_maxima(energy, np.repeat(floor, second)[: len(energy)])
    return peaks[highest_within(peaks, energy[peaks], round(_REFRACTORY_S * rate_hz))]


def locked_share(qrs: Ints, sample: Ints, rate_hz: float, size_uv: Callable[[Ints], Floats]) -> Floats:
    """What the beats around each wave leave at the same moment, as a share of the wave; 0 off the QRS.

    One discharge in six falls on a QRS by chance, so timing alone must not dismiss it. `size_uv` takes
    shifts in samples, a row per wave, and gives the signed size of each wave's own trace so far from it.
    """
    if len(qrs) == 0:
        return np.zeros(len(sample))
    beat = np.searchsorted((qrs[1:] + qrs[:-1]) / 2, sample)
    others = beat[:, None] + _OTHER_BEATS
    shifts = qrs.take(others, mode="clip") - qrs[beat, None]
    known = (others >= 0) & (others < len(qrs)) & (np.abs(shifts) <= _OTHER_BEATS_WITHIN_S * rate_hz)
    own_uv = size_uv(np.zeros_like(shifts[:, :1]))
    shares = np.sort(np.where(known, size_uv(shifts * known) * own_uv / (own_uv**2 + 1e-3), np.inf), axis=1)
    median = shares[np.arange(len(sample)), (known.sum(axis=1) - 1) // 2]
    on_qrs = np.abs(sample - qrs[beat]) <= _QRS_REACH_S * rate_hz
    return np.where(on_qrs & (known.sum(axis=1) >= _FEWEST_OTHER_BEATS), median, 0)
