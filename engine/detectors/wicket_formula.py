"""The linear discriminant of Gunadharma et al. for spikes, sharp waves and wickets.

The coefficients and cut-offs are the paper's. The units, the base of the logarithms, the angles and the
intercept are our reading, since the paper gives none of them; see docs/methods.md.
"""

import math
from typing import NamedTuple

from engine.events import WicketFormula
from engine.recording.electrodes import ELECTRODES

SPIKE_CUTOFF = -2.265
WICKET_CUTOFF = 1.761
INTERCEPT = 16.79
"""Makes equal numbers of simulated spikes, sharp waves and wickets average zero (`tools.wicket_formula`)."""
_YOUNGEST_YEARS = 30


class Triangle(NamedTuple):
    """The paper's six measures, in the order of its table 4: ΔT₁, ΔT₂, T, A, α and β."""

    rise_ms: float
    fall_ms: float
    duration_ms: float
    amplitude_uv: float
    rise_angle_deg: float
    fall_angle_deg: float


COEFFICIENTS = (13.031, 13.920, 5.178, -23.607, -8.787, -7.891)


def triangle(rise_ms: float, fall_ms: float, rise_uv: float, fall_uv: float) -> Triangle:
    """The height is the apex's over the line between the feet; α and β are the half-angles at the apex."""
    duration_ms = rise_ms + fall_ms
    amplitude_uv = (rise_uv * fall_ms + fall_uv * rise_ms) / duration_ms
    rise_deg, fall_deg = (math.degrees(math.atan(ms / amplitude_uv)) for ms in (rise_ms, fall_ms))
    return Triangle(rise_ms, fall_ms, duration_ms, amplitude_uv, rise_deg, fall_deg)


def discriminant(wave: Triangle) -> float:
    """The paper's f, on the base-10 logarithms of the measures."""
    return INTERCEPT + sum(c * math.log10(value) for c, value in zip(COEFFICIENTS, wave, strict=True))


def classify(value: float) -> WicketFormula:
    wave_class = "spike" if value <= SPIKE_CUTOFF else "sharp wave" if value <= WICKET_CUTOFF else "wicket"
    return WicketFormula(value, wave_class)


def scope_note(channel: str, age_years: int | None) -> str | None:
    """Says so where a wave is unlike those that the formula was derived on."""
    if ELECTRODES[channel].lobe != "temporal":
        return "The wicket formula was derived on temporal waves only."
    if age_years is not None and age_years < _YOUNGEST_YEARS:
        return f"The wicket formula was derived on people of {_YOUNGEST_YEARS} and over."
    return None
