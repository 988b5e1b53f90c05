"""When discharges may be called periodic, and by which name (ACNS 2021, Hirsch et al.)."""

import numpy as np
from numpy.typing import ArrayLike

from engine.rhythms.periodic.runs import FEWEST_CYCLES
from engine.wording.event import on_both_sides


def holds_a_run(times_s: ArrayLike, kept: ArrayLike) -> bool:
    """Whether six of a periodic cluster's members still follow each other, with none dropped between."""
    in_order = np.asarray(kept, dtype=bool)[np.argsort(times_s)]
    breaks = np.flatnonzero(np.r_[True, ~in_order, True])
    return bool(np.diff(breaks).max() > FEWEST_CYCLES)


def _generalized(place: str) -> bool:
    """ACNS counts any bilaterally synchronous pattern as generalized, also one with a restricted field."""
    return on_both_sides(place) or place.startswith("midline")


def periodic_initials(place: str) -> str:
    return "GPDs" if _generalized(place) else "LPDs"


def periodic_name(place: str) -> str:
    """'lateralized periodic discharges (LPDs)'."""
    extent = "generalized" if _generalized(place) else "lateralized"
    return f"{extent} periodic discharges ({periodic_initials(place)})"
