"""The six IFCN criteria (Kural et al. 2020). They are stated in words; the limits here are ours."""

import numpy as np

from engine.arrays import Bools, Table
from engine.waves.field import roughness
from engine.waves.measures import amplitude_uv, duration_ms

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


def ifcn_criteria(waves: Table) -> Bools:
    """A row per wave and a column per criterion."""
    total_ms, size_uv = duration_ms(waves), amplitude_uv(waves)
    rise_slope, fall_slope = waves["rise_uv"] / waves["rise_ms"], waves["fall_uv"] / waves["fall_ms"]
    slow_wave = waves["slow_wave_share"]
    background_cycles = total_ms / 1000 * waves["background_hz"]
    return np.column_stack(
        [
            (total_ms >= 20) & (total_ms <= 200) & (np.maximum(rise_slope, fall_slope) >= size_uv / 60),
            (waves["rhythm_waves"] < 2)
            & ((np.abs(np.log(background_cycles)) > 0.25) | (waves["times_background"] >= 3)),
            (np.abs(np.log(waves["fall_ms"] / waves["rise_ms"])) >= 0.3)
            | (waves["fall_uv"] >= 1.3 * waves["rise_uv"]),
            (slow_wave >= 0.18)
            & (waves["slow_wave_times_background"] >= np.where(slow_wave < 0.5, 1.5, 1.1)),
            waves["disturbance"] >= 1.5,
            (waves["neighbour_share"] >= 0.25) & (roughness(waves) < 0.85),
        ]
    )
