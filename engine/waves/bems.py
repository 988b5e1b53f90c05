"""The Bergen Epileptiform Morphology Score (Aanestad et al., doi 10.3389/fneur.2023.1165592)."""

from bisect import bisect_right
from collections.abc import Sequence

# Each measure's limits, and the points below the first, between them, and from the last up.
_AGE_YEARS = ((10, 20, 60), (16, 0, 12, 25))
_DESCENDING_UV = ((70, 90, 120), (1, 0, 7, 17))
_ONSET_UV_PER_MS = ((1, 1.5, 2), (0, 4, 5, 11))
_BACKGROUND_PERCENT = ((2.6, 4.7, 8.6), (14, 6, 9, 0))
_SLOW_WAVE_UV_S = ((5, 10, 20), (0, 6, 11, 19))
_STUDY_RULE = ((1, 58), (2, 47), (7, 36))


def _points(value: float, table: tuple[Sequence[float], Sequence[int]]) -> int:
    return table[1][bisect_right(table[0], value)]


def bems_without_age(
    descending_uv: float, onset_uv_per_ms: float, background_percent: float, slow_wave_uv_s: float
) -> int:
    return (
        _points(descending_uv, _DESCENDING_UV)
        + _points(onset_uv_per_ms, _ONSET_UV_PER_MS)
        + _points(background_percent, _BACKGROUND_PERCENT)
        + _points(slow_wave_uv_s, _SLOW_WAVE_UV_S)
    )


def bems_range(without_age: int, age_years: int | None) -> tuple[int, int]:
    """The lowest and highest score; they are equal when the age is known."""
    for_age = _AGE_YEARS[1] if age_years is None else (_points(age_years, _AGE_YEARS),)
    return without_age + min(for_age), without_age + max(for_age)


def meets_study_rule(scores: Sequence[int]) -> bool:
    """One wave of 58, two of 47 or seven of 36 marked a study as epileptiform."""
    return any(sum(score >= least for score in scores) >= count for count, least in _STUDY_RULE)
