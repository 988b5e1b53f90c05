"""The names of periodic discharges (ACNS 2021, Hirsch et al.).

ACNS counts any bilaterally synchronous pattern as generalized, also one with a restricted field.
"""

from engine.places import Place


def periodic_initials(place: Place) -> str:
    return "LPDs" if place.one_sided else "GPDs"


def periodic_name(place: Place) -> str:
    """'lateralized periodic discharges (LPDs)'."""
    extent = "lateralized" if place.one_sided else "generalized"
    return f"{extent} periodic discharges ({periodic_initials(place)})"
