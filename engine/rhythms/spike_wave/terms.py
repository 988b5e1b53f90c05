"""What every way of finding spike-and-wave agrees on."""

PATTERN = "spike-and-wave burst"
POLYSPIKE_PATTERN = "polyspike-and-wave burst"
FREQUENCY_HZ = (2.3, 6.3)
"""Of regular bursts: 2.5-6 Hz, with room for an absence's slowing. Slower discharges may be periodic."""
LONGEST_PAUSE_S = 1.0
"""Our choice: a longer pause parts two bursts."""
