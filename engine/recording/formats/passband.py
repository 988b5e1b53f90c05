"""The filters that a header says were applied before the samples were stored."""

import math
import re
from dataclasses import dataclass

_VALUE = r"\W{0,4}?(-?\d*[.,]?\d+(?:e[+-]?\d{1,2})?) *(khz|hz|ms|s)?"
# EDF+ asks for 'HP:0.1Hz LP:75Hz'. Clinical systems also name a filter by the frequencies that it cuts.
_HIGH_PASS = re.compile(r"(?<![a-z])(hpf?|high.?pass|lff?|low.?cut(?:.?off)?|tc)(?: filter)?" + _VALUE)
_LOW_PASS = re.compile(r"(?<![a-z])(lpf?|low.?pass|hff?|high.?cut(?:.?off)?)(?: filter)?" + _VALUE)
_BAND = re.compile(r"(?:bp|band.?pass)?\W*(\d*[.,]?\d+) *(?:hz)? *(?:-|to|\.\.) *(\d*[.,]?\d+) *hz")


@dataclass(frozen=True)
class Passband:
    """None where there was no filter, or nothing is said."""

    high_pass_hz: float | None = None
    low_pass_hz: float | None = None


def cutoff_hz(value: str, unit: str) -> float | None:
    """From a frequency or a time constant. Exporters write 0, -1, DC or Off for no filter."""
    try:
        size = float(value.replace(",", "."))
    except ValueError:
        return None
    if not 1e-9 < size < 1e9:
        return None
    if unit in ("s", "ms"):
        return (1000 if unit == "ms" else 1) / (2 * math.pi * size)
    return size * (1000 if unit == "khz" else 1)


def parse_passband(text: str) -> Passband:
    """From the free text of EDF's prefiltering field."""
    text = text.lower()
    if band := _BAND.match(text):
        return Passband(cutoff_hz(band[1], "hz"), cutoff_hz(band[2], "hz"))
    high_pass_hz, low_pass_hz = (
        cutoff_hz(found[2], found[3] or ("s" if found[1] == "tc" else "hz")) if found else None
        for found in (_HIGH_PASS.search(text), _LOW_PASS.search(text))
    )
    # Nothing would pass, so the exporter has mixed up 'high-pass' and 'high filter'.
    if high_pass_hz and low_pass_hz and high_pass_hz > low_pass_hz:
        return Passband(low_pass_hz, high_pass_hz)
    return Passband(high_pass_hz, low_pass_hz)
