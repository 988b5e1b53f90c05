"""Who is too young for the rules that screening knows."""

from collections.abc import Sequence

INFANT = (
    "The patient is a newborn or an infant, under one year old. SecondRead was neither built nor tested for "
    "that age: normal sharp transients may be flagged, and seizures missed. Do not rely on the results."
)


def is_infant(age_years: float | None) -> bool:
    return age_years is not None and age_years < 1


def with_age_warning(warnings: Sequence[str], age_years: float | None) -> tuple[str, ...]:
    """These warnings as they stand at this age, whichever age they were made for."""
    return (*[INFANT] * is_infant(age_years), *(warning for warning in warnings if warning != INFANT))
