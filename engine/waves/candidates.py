"""Propose waves: those of the Walsh and CWT detectors, and those of a generous peak picker, one per wave."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.detectors import cwt, walsh
from engine.detectors.found import Peaks
from engine.events import Detector
from engine.settings import Settings
from engine.traces.bands import BAND_RATE_HZ, PAD_S, Bands, windows
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.neighbours import layout_of
from engine.traces.series import highest_within, local_maxima

WAVE_DETECTORS = (Detector.WALSH, Detector.CWT)
"""Bit n of a wave's `detectors` stands for the nth of these."""
_NEGATIVE_FLOOR, _POSITIVE_FLOOR = 2.8, 3.5
"""In multiples of the background. Most discharges are surface-negative, so a positive peak needs more."""
_HIDDEN_FLOOR = 3.0
_SAME_WAVE = round(0.07 * RATE_HZ)
_EDGE = round(0.12 * RATE_HZ)
_APEX_REACH = 2


@dataclass(frozen=True)
class Candidates:
    """`sample` counts from the chunk's start."""

    sample: Ints
    channel: Ints
    negative: Bools
    detectors: Ints

    def __len__(self) -> int:
        return len(self.sample)

    def __getitem__(self, chosen: Ints | Bools) -> "Candidates":
        return Candidates(
            self.sample[chosen], self.channel[chosen], self.negative[chosen], self.detectors[chosen]
        )

    def __add__(self, other: "Candidates") -> "Candidates":
        return Candidates(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))

    @property
    def upward(self) -> Floats:
        """The factor that turns each wave's peak positive."""
        return np.where(self.negative, np.float32(-1), np.float32(1))


def run_detectors(chunk: Chunk, settings: Settings) -> Mapping[Detector, Peaks]:
    found = {}
    if settings.only in (None, Detector.WALSH):
        found[Detector.WALSH] = walsh.detect(chunk.eeg_uv, RATE_HZ, settings.walsh, chunk.ecg_uv)
    if settings.only in (None, Detector.CWT):
        found[Detector.CWT] = cwt.detect(chunk.eeg_uv, RATE_HZ, settings.cwt)
    return found


def propose(chunk: Chunk, bands: Bands, found: Mapping[Detector, Peaks], *, pick: bool = True) -> Candidates:
    """The waves that peak in the chunk's core. With `pick` off, only those of the detectors."""
    sharpness, everywhere = bands.sharpness(), np.ones(len(chunk.electrodes), dtype=bool)
    below = _peaks(-sharpness.min(axis=0), _NEGATIVE_FLOOR if pick else np.inf)
    above = _peaks(sharpness.max(axis=0), _POSITIVE_FLOOR if pick else np.inf)
    sample, negative = np.r_[below, above], np.arange(len(below) + len(above)) < len(below)
    for peaks in found.values():
        order = np.argsort(peaks.sample, kind="stable")
        best = order[highest_within(peaks.sample[order], peaks.strength[order], _SAME_WAVE)]
        new = best[~_near(peaks.sample[best], sample)]
        under = bands.sharp_uv[peaks.channel[new], Bands.column(peaks.sample[new])] < 0
        sample, negative = np.r_[sample, peaks.sample[new]], np.r_[negative, under]
    channel = _peak_electrode(bands, sample, negative, everywhere)
    front = layout_of(chunk.electrodes).position[:, 1] > -0.4
    if pick and front.any():
        # A burst of posterior rhythm must not hide a wave that peaks elsewhere at the same moment.
        hidden = _peaks(-sharpness[front].min(axis=0), _HIDDEN_FLOOR)
        hidden = hidden[~_near(hidden, sample[negative & front[channel]])]
        always = np.ones(len(hidden), dtype=bool)
        sample, negative = np.r_[sample, hidden], np.r_[negative, always]
        channel = np.r_[channel, _peak_electrode(bands, hidden, always, front)]
    waves = at_apex(bands, sample, negative, channel)
    waves = credited(waves, found)
    return waves[_answerable(chunk, waves)]


def at_apex(bands: Bands, sample: Ints, negative: Bools, channel: Ints) -> Candidates:
    """Move each wave to the nearest apex on its own electrode."""
    column = Bands.column(sample)
    around = windows(bands.smooth_uv, channel, column, _APEX_REACH, _APEX_REACH + 1)
    around = around + windows(bands.sharp_uv, channel, column, _APEX_REACH, _APEX_REACH + 1)
    apex = sample // 2 * 2 + 2 * (np.where(negative[:, None], -around, around).argmax(axis=1) - _APEX_REACH)
    waves = Candidates(apex, channel, negative, np.zeros(len(apex), dtype=np.uint8))
    return waves[np.lexsort((negative, apex))]


def credited(waves: Candidates, found: Mapping[Detector, Peaks]) -> Candidates:
    """Name the detectors that saw each wave, on any electrode."""
    bits = np.zeros(len(waves), dtype=np.uint8)
    for detector, peaks in found.items():
        bits[_near(waves.sample, peaks.sample)] |= 1 << WAVE_DETECTORS.index(detector)
    return Candidates(waves.sample, waves.channel, waves.negative, bits)


def _peaks(tallest: Floats, floor: float) -> Ints:
    column = local_maxima(tallest, floor)
    sample = 2 * (column[highest_within(column, tallest[column], _SAME_WAVE // 2)] - PAD_S * BAND_RATE_HZ)
    inside: Ints = sample[(sample >= 0) & (sample < 2 * (len(tallest) - 2 * PAD_S * BAND_RATE_HZ))]
    return inside


def _peak_electrode(bands: Bands, sample: Ints, negative: Bools, among: Bools) -> Ints:
    """The largest of the electrodes at which the wave stands out."""
    column = Bands.column(sample)
    upward = np.where(negative, np.float32(-1), np.float32(1))
    height_uv = (bands.sharp_uv.take(column + np.arange(-1, 2)[:, None], axis=1) * upward).max(axis=1).T
    level_uv = bands.sharp_level_uv[:, Bands.block(column)].T
    standing = height_uv / np.maximum(level_uv, 0.7 * level_uv.mean(axis=1, keepdims=True))
    standing[:, ~among] = -np.inf
    stands_out = standing >= 0.65 * standing.max(axis=1, keepdims=True)
    channel: Ints = np.where(stands_out, height_uv, -np.inf).argmax(axis=1)
    return channel


def _near(samples: Ints, others: Ints) -> Bools:
    others = np.sort(others)
    near: Bools = others.searchsorted(samples + _SAME_WAVE, "right") > others.searchsorted(
        samples - _SAME_WAVE
    )
    return near


def _answerable(chunk: Chunk, waves: Candidates) -> Bools:
    """In the core, readable, and clear of a segment's ends, where the mirrored signal makes a false peak."""
    first, last = max(chunk.core.start, _EDGE), min(chunk.core.stop, chunk.eeg_uv.shape[1] - _EDGE)
    inside: Bools = (waves.sample >= first) & (waves.sample < last)
    readable: Bools = chunk.usable[waves.channel, np.where(inside, waves.sample, 0) // RATE_HZ]
    return inside & readable
