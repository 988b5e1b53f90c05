"""Find the main phase of the complex that a candidate belongs to.

A discharge has several phases, and in the average reference each has an image of the opposite sign across
the head. Any of them may be proposed, but only one is the spike that a reader would point at.
"""

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.traces.bands import Bands, patches
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.neighbours import layout_of
from engine.waves.candidates import Candidates

# Lengths are columns of the bands, 7.8 ms each. All these numbers are our choice.
_REACH = 10
"""78 ms: it spans a spike and its after-phase, and stops short of the next wave of an 11 Hz run."""
_FLANK = 3
"""23 ms, the flank of a typical spike."""
_SAME_INSTANT = 2
_LIKE_CORRELATION, _SAME_CORRELATION = 0.3, 0.85
_STANDING_SHARE = 0.65
"""Against its own background, an electrode must show this much of what the candidate's does."""
_POSITIVE_POLE_RATIO = 1.6
"""The two poles of a discharge in a sulcus are about equal; a truly positive wave dwarfs its image."""
_POSITIVE_PHASE_WEIGHT = 0.8
"""Of two phases that are about as sharp, readers take the negative."""
_HEIGHT_WEIGHT = 0.5
"""A peak's sharpness is its height over its flanks, plus this much of its height over the baseline."""
_FURTHEST = int(0.1 * RATE_HZ)


def anchor(chunk: Chunk, bands: Bands, waves: Candidates) -> Candidates:
    """Move each candidate to its complex's main sharp phase, at the electrode where that is largest.

    The order is kept, so the result may hold one wave several times, and need not be in time order.
    No candidate moves by 0.1 s or more.
    """
    if len(waves) == 0:
        return waves
    # From the fringe of a field its maximum may be out of sight; a second step finds it.
    return _step(chunk, bands, _step(chunk, bands, waves, waves.sample), waves.sample)


def _step(chunk: Chunk, bands: Bands, waves: Candidates, origin: Ints) -> Candidates:
    each, column, margin = np.arange(len(waves)), Bands.column(waves.sample), _REACH + _FLANK + 1
    around_uv = patches(bands.sharp_uv, column, margin, margin + 1)
    around_uv *= _same_source(chunk, bands, waves, around_uv)[:, :, None]
    step, negative = _main_phase(around_uv)
    upward = np.where(negative, np.float32(-1), np.float32(1))[:, None, None]
    near = margin + step[:, None] + np.arange(-_SAME_INSTANT, _SAME_INSTANT + 1)
    height_uv = np.take_along_axis(around_uv, near[:, None, :], axis=2) * upward
    channel = height_uv.max(axis=2).argmax(axis=1)
    apex = step + height_uv[each, channel].argmax(axis=1) - _SAME_INSTANT
    sample = waves.sample // 2 * 2 + 2 * apex
    moved = (sample >= 0) & (sample < chunk.eeg_uv.shape[1]) & (height_uv[each, channel].max(axis=1) > 0)
    moved &= np.abs(sample - origin) <= _FURTHEST
    # Only an image of the other sign can lie across the head. A far peak of the same sign is another wave.
    beside = layout_of(chunk.electrodes).neighbours[waves.channel, channel] | (channel == waves.channel)
    moved &= beside | ~(waves.negative & negative)
    moved &= chunk.usable[channel, np.where(moved, sample, 0) // RATE_HZ]
    return Candidates(
        np.where(moved, sample, waves.sample),
        np.where(moved, channel, waves.channel),
        np.where(moved, negative, waves.negative),
        waves.detectors,
    )


def _same_source(chunk: Chunk, bands: Bands, waves: Candidates, around_uv: Floats) -> Bools:
    """The electrodes that show the candidate's wave, and not some rhythm that goes on beside it."""
    each = np.arange(len(waves))
    size_uv = np.sqrt(np.einsum("wet,wet->we", around_uv, around_uv)) + 1e-6
    shared = np.einsum("wet,wt->we", around_uv, around_uv[each, waves.channel])
    correlation = np.abs(shared) / (size_uv * size_uv[each, waves.channel][:, None])
    level_uv = bands.sharp_level_uv[:, Bands.block(Bands.column(waves.sample))].T
    standing = size_uv / np.maximum(level_uv, 0.7 * level_uv.mean(axis=1, keepdims=True))
    stands_out = standing >= _STANDING_SHARE * standing[each, waves.channel][:, None]
    beside = layout_of(chunk.electrodes).neighbours[waves.channel]
    same: Bools = (correlation >= _SAME_CORRELATION) | (
        stands_out & (beside | (correlation >= _LIKE_CORRELATION))
    )
    same &= chunk.usable[:, waves.sample // RATE_HZ].T
    return same


def _main_phase(around_uv: Floats) -> tuple[Ints, Bools]:
    """The step from the candidate to the sharpest peak within reach, and whether that is negative."""
    count = around_uv.shape[2]

    def shifted(by: int) -> Floats:
        return around_uv[:, :, _FLANK + 1 + by : count - _FLANK - 1 + by]

    peak_uv = shifted(0)
    pointed_uv = (1 + _HEIGHT_WEIGHT) * peak_uv - (shifted(_FLANK) + shifted(-_FLANK)) / 2
    climbs, drops = peak_uv > shifted(-1), peak_uv > shifted(1)
    above_uv = (pointed_uv * (climbs & drops & (peak_uv > 0))).max(axis=1)
    below_uv = -(pointed_uv * ~(climbs | drops | (peak_uv > 0))).min(axis=1)
    # The poles are weighed by height alone; a negative one keeps the sharpness of its image.
    positive = peak_uv.max(axis=1) > _POSITIVE_POLE_RATIO * -peak_uv.min(axis=1)
    padded = np.pad(below_uv, ((0, 0), (1, 1)))
    has_pole = (below_uv + padded[:, 2:] + padded[:, :-2]) > 0
    negative_uv = np.maximum(below_uv, _POSITIVE_PHASE_WEIGHT * above_uv * has_pole)
    best = np.where(positive, _POSITIVE_PHASE_WEIGHT * above_uv, negative_uv).argmax(axis=1)
    return best - _REACH, ~positive[np.arange(len(best)), best]
