"""What every way of finding spike-and-wave agrees on."""

PATTERN = "spike-and-wave burst"
POLYSPIKE_PATTERN = "polyspike-and-wave burst"
LONGEST_PAUSE_S = 1.0
"""Our choice: a longer pause parts two bursts."""
MOST_ASYMMETRY = 2.0
"""In size between the hemispheres. Our choice: generalized discharges are often lopsided, but not by half."""
