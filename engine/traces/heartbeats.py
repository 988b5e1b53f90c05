"""Find heartbeats in an ECG channel, of either polarity and any gain."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.traces.series import correlate, highest_within, in_blocks, local_maxima, with_neighbours

_SLOPE_S = 0.010
_COMPLEX_S = 0.12
_REFRACTORY_S = 0.25
_CONTEXT_S = 2
_SHARE_OF_TYPICAL_BEAT = 0.25
_TIMES_BASELINE = 12.0
"""In energy. Noise and EEG stay under this, so a loose lead gives no beats."""


def _slope_energy(ecg_uv: Floats, rate_hz: float) -> Floats:
    """The squared slope over the length of a QRS complex, which passes neither T waves nor mains."""
    reach = round(3.5 * _SLOPE_S * rate_hz)
    t = np.arange(-reach, reach + 1) / (_SLOPE_S * rate_hz)
    slope = correlate(ecg_uv, t * np.exp(-(t**2) / 2))
    return correlate(slope**2, np.hanning(2 * round(_COMPLEX_S * rate_hz / 2) + 1))


def find_qrs(ecg_uv: Floats, rate_hz: float) -> Ints:
    """The sample at the middle of each QRS complex. Each decision rests on the signal within 3.5 s."""
    second = round(rate_hz)
    if len(ecg_uv) < second:
        return np.empty(0, dtype=np.intp)
    energy = _slope_energy(ecg_uv, rate_hz)
    seconds = in_blocks(energy, second)
    # At 40 beats a minute or more, at least three of any five seconds hold a beat.
    typical_beat = np.median(with_neighbours(seconds.max(axis=-1), _CONTEXT_S), axis=-1)
    baseline = np.median(with_neighbours(np.median(seconds[:, ::4], axis=-1), _CONTEXT_S), axis=-1)
    floor = np.where(typical_beat > _TIMES_BASELINE * baseline, _SHARE_OF_TYPICAL_BEAT * typical_beat, np.inf)
    peaks = local_maxima(energy, np.repeat(floor, second)[: len(energy)])
    return peaks[highest_within(peaks, energy[peaks], round(_REFRACTORY_S * rate_hz))]
