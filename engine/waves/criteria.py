"""The six IFCN criteria (Kural et al. 2020). They are stated in words; the limits here are ours."""

import numpy as np

from engine.arrays import Bools, Table
from engine.waves.field import roughness
from engine.waves.measures import RUN_WAVES, amplitude_uv, duration_ms

IFCN_NAMES = (
    "pointed peak",
    "duration unlike the background",
    "asymmetry",
    "slow after-wave",
    "disturbed background",
    "plausible field",
)
POINTED, DISTINCT, ASYMMETRIC, SLOW_WAVE, DISTURBED, FIELD = range(6)
LONGEST_SPIKE_MS = 70
"""A longer one is a sharp wave (IFCN glossary 2017)."""

STANDS_OUT_TIMES = 2.5
"""Of the background's height. With `_SHARP_TIMES`, what makes a wave a transient at all."""
_SHARP_TIMES = 3.0
_TOWERS_TIMES = 4.0
"""A wave this tall is unlike the background whatever its duration."""
_BLUNTEST_APEX_SHARE = 0.15
_LESSER_FLANK_SHARE = 0.2
"""With less, it is the shoulder of a step or of a blink, and no peak."""
_MUSCLE_SHARE = 0.3
_BACKGROUND_SHARE_PERCENT = 5.0
"""About the middle limit of the Bergen score, 4.7."""
ASYMMETRY_RATIO = 1.45
_SLOW_RISE_RATIO = 2.0
"""The criterion allows either flank to be the slow one, but background easily lengthens a rise."""
_SLOW_WAVE_SHARE, _SLOW_WAVE_TIMES = 0.18, 1.5
_DISTURBED_TIMES = 2.0
_NEIGHBOUR_SHARE = 0.2
MOSTLY_HEARTBEAT_SHARE = 0.5


def ifcn_criteria(waves: Table) -> Bools:
    """A row per wave and a column per criterion.

    Any wave of the background is a little pointed and a little lopsided, so each criterion asks for what a
    reader would notice on the page.
    """
    total_ms, times = duration_ms(waves), waves["times_background"]
    peaked = np.minimum(waves["rise_uv"], waves["fall_uv"]) >= _LESSER_FLANK_SHARE * amplitude_uv(waves)
    alone = waves["rhythm_waves"] < RUN_WAVES
    sharp, tall = waves["apex_times_background"] >= _SHARP_TIMES, times >= STANDS_OUT_TIMES
    pointed = sharp | tall & (waves["apex_share"] >= _BLUNTEST_APEX_SHARE)
    unlike = (times >= _TOWERS_TIMES) | (waves["background_share_percent"] < _BACKGROUND_SHARE_PERCENT)
    lopsided = waves["fall_ms"] >= ASYMMETRY_RATIO * waves["rise_ms"]
    lopsided |= waves["rise_ms"] >= _SLOW_RISE_RATIO * waves["fall_ms"]
    slow_wave = waves["slow_wave_times_background"] >= _SLOW_WAVE_TIMES
    spreads = (waves["neighbour_share"] >= _NEIGHBOUR_SHARE) & (roughness(waves) < 1)
    return np.column_stack(
        [
            peaked & pointed & (total_ms >= 20) & (total_ms <= 200) & (waves["muscle_share"] < _MUSCLE_SHARE),
            peaked & alone & unlike & (sharp | tall),
            peaked & (lopsided | (waves["fall_uv"] >= ASYMMETRY_RATIO * waves["rise_uv"])),
            alone & slow_wave & (waves["slow_wave_share"] >= _SLOW_WAVE_SHARE),
            alone & (waves["disturbance"] >= _DISTURBED_TIMES),
            spreads & ~waves["ocular"] & (waves["heartbeat_share"] < MOSTLY_HEARTBEAT_SHARE),
        ]
    )
