"""Find spikes and polyspikes that come over both hemispheres at once, and pair each with the next."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.detectors.cycles import sharpness_uv
from engine.traces.filtering import RATE_HZ
from engine.traces.series import correlate, highest_within, in_blocks, local_maxima, with_neighbours
from engine.traces.sides import halves

STEP = 2
SPIKE_RATE_HZ = RATE_HZ // STEP
INTERVAL_S = (0.13, 1.1)
"""Our choice: from above the 6 Hz of the fastest spike-and-wave, to polyspikes with a long wave."""
_SWELL_SAMPLES = 11
"""Smoothing over 40 ms at half height, which joins the phases of one spike."""
_BACKGROUND_REACH_S = 4
"""With a pair's own length, this keeps within the 8 s that a chunk's margin allows."""
_LEAST_SWELL_UV, _LEAST_TIMES_BACKGROUND = 4.0, 2.0
"""About the swell of a generalized spike of 40 µV. Our choices, generous since a network judges the pairs."""
_RIVAL_REACH_S, _SHARE_OF_RIVAL = 0.4, 0.35
"""Our choice: a swell so much lower than one nearby is a ripple on that one's slow wave."""
_PAUSE_SHARE = 0.55
"""Our choice: two swells are one polyspike unless the trace calms to this share of the lower between them."""


@dataclass(frozen=True)
class Spikes:
    """Samples are at `SPIKE_RATE_HZ`."""

    sharp_uv: Floats
    """A row per electrode: the signal at a spike's frequencies."""
    swell_uv: Floats
    """Its mean size over the hemisphere where it is smaller."""
    background_uv: Floats
    """The swell between spikes, for each second."""
    pairs: Ints
    """(pair, 2): the sample of a spike and of the next."""


def find_spikes(smooth_uv: Floats, electrodes: tuple[str, ...]) -> Spikes:
    """`smooth_uv` is at the working rate. Both hemispheres must have an electrode."""
    sharp_uv, sides = sharpness_uv(smooth_uv[:, ::STEP], SPIKE_RATE_HZ), np.array(halves(electrodes))
    weights, window = (
        (sides / sides.sum(axis=1, keepdims=True)).astype(np.float32),
        np.hanning(_SWELL_SAMPLES),
    )
    swell_uv = correlate(weights @ np.abs(sharp_uv), window / window.sum()).min(axis=0)
    quartiles_uv = np.sort(in_blocks(swell_uv, SPIKE_RATE_HZ), axis=1)[:, SPIKE_RATE_HZ // 4]
    background_uv = np.median(with_neighbours(quartiles_uv, _BACKGROUND_REACH_S), axis=1)
    floor_uv = np.maximum(_LEAST_SWELL_UV, _LEAST_TIMES_BACKGROUND * background_uv)
    spikes = _one_for_each_polyspike(swell_uv, np.repeat(floor_uv, SPIKE_RATE_HZ)[: len(swell_uv)])
    pairs, interval_s = np.column_stack([spikes[:-1], spikes[1:]]), np.diff(spikes) / SPIKE_RATE_HZ
    in_step = (interval_s >= INTERVAL_S[0]) & (interval_s <= INTERVAL_S[1])
    return Spikes(sharp_uv, swell_uv, background_uv, pairs[in_step])


def _one_for_each_polyspike(swell_uv: Floats, floor_uv: Floats) -> Ints:
    from scipy.ndimage import maximum_filter1d

    rival_uv = maximum_filter1d(swell_uv, 2 * round(_RIVAL_REACH_S * SPIKE_RATE_HZ) + 1)
    peaks = local_maxima(swell_uv, np.maximum(floor_uv, _SHARE_OF_RIVAL * rival_uv))
    peaks = peaks[highest_within(peaks, swell_uv[peaks], INTERVAL_S[0] * SPIKE_RATE_HZ)]
    if len(peaks) < 2:
        return peaks
    height_uv, calm_uv = swell_uv[peaks], np.minimum.reduceat(swell_uv, peaks)[:-1]
    polyspike = np.cumsum(np.r_[0, calm_uv < _PAUSE_SHARE * np.minimum(height_uv[:-1], height_uv[1:])])
    return peaks[highest_within(polyspike, height_uv, 0)]
