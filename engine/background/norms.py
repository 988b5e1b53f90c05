"""What is normal at an age. Without one, an adult's limits hold."""

import numpy as np

SMALL_CHILD_YEARS = 3
"""A finding hangs on the age if it would be none at this one."""
ADOLESCENT_YEARS = 13
_SLOWER_TIMES = {1: 9.0, 3: 4.5, 6: 2.8, 9: 2.0, 13: 1.4, 20: 1.0}
"""Our choice. The figure at 9 clears healthy children of 7 to 12; the others only follow its trend."""
_SLOWEST_RHYTHM_HZ = {1: 5.0, 3: 7.0, 7: 8.0, 12: 8.0, 13: 8.5}
"""It is usually 6-7 Hz at 1 year, 8 at 3 and 9 at 7, and we allow 1 Hz less. Under 8.5 is abnormal from
adolescence (Marcuse et al. 2008)."""
_RHYTHM_ERROR_HZ = 0.5


def _at(age_years: int | None, by_age: dict[int, float]) -> float:
    return float(np.interp(np.inf if age_years is None else age_years, list(by_age), list(by_age.values())))


def slower_times(age_years: int | None) -> float:
    """How much more slow activity is allowed than in an adult."""
    return _at(age_years, _SLOWER_TIMES)


def slowest_rhythm_hz(age_years: int | None) -> float:
    """A posterior rhythm that measures less is slow beyond the error of measuring it."""
    return round(_at(age_years, _SLOWEST_RHYTHM_HZ) - _RHYTHM_ERROR_HZ, 1)
