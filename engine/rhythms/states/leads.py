"""The few derivations in which waking and sleep are read, after the AASM's frontal, central and occipital.

The temporal electrodes stand in for the mastoid, which many studies lack. No lead crosses the midline, so a
bipolar export, whose two sides cannot be compared, gives the same leads as a referential one.
"""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from engine.arrays import Bools, Floats
from engine.traces.chunks import Chunk


class Lead(IntEnum):
    FRONTAL = 0
    CENTRAL = 1
    POSTERIOR = 2
    ANTERIOR = 3
    """The posterior lead's mirror image, to tell whether a rhythm is larger at the back."""
    EYE = 4


# Each lead's choices on the left, the best first: an electrode, then those whose mean it is read against.
_CHOICES = {
    Lead.FRONTAL: ("F3 T3 T5", "F3 A1"),
    Lead.CENTRAL: ("C3 T3 T5", "C3 A1"),
    Lead.POSTERIOR: ("O1 C3 T3", "T5 C3", "P3 C3"),
    Lead.ANTERIOR: ("Fp1 C3 T3", "F7 C3", "F3 C3"),
    Lead.EYE: ("Fp1 F3",),  # Any longer lead would hold the frontal slow waves of sleep too.
}
_TO_THE_RIGHT = str.maketrans("1357", "2468")


class Leads:
    """`linked_groups` are a bipolar export's: voltages compare only within each."""

    def __init__(self, electrodes: Sequence[str], linked_groups: Sequence[Sequence[str]] = ()) -> None:
        self._weights = np.zeros((len(Lead), 2, len(electrodes)), dtype=np.float32)
        groups = linked_groups or [electrodes]
        for lead, side in np.ndindex(len(Lead), 2):
            for choice in _CHOICES[Lead(lead)]:
                name, *wanted = (choice.translate(_TO_THE_RIGHT) if side else choice).split()
                linked = next((group for group in groups if name in group), ())
                rows = [
                    electrodes.index(other) for other in wanted if other in linked and other in electrodes
                ]
                if rows and name in electrodes:
                    self._weights[lead, side, electrodes.index(name)] = 1
                    self._weights[lead, side, rows] = -1 / len(rows)
                    break

    def has(self, lead: Lead) -> bool:
        """On either side."""
        return bool(self._weights[lead].any())

    def read_uv(self, chunk: Chunk) -> Floats:
        """(lead, side, sample) at `SLOW_RATE_HZ`, left first."""
        rows_uv = self._weights.reshape(2 * len(Lead), -1) @ chunk.spectra.thinned_uv
        return rows_uv.reshape(len(Lead), 2, -1)

    def power_uv2(self, chunk: Chunk, windows: slice) -> Floats:
        """(lead, side, window, `HZ`)."""
        power = chunk.spectra.power_uv2(self._weights.reshape(2 * len(Lead), -1), windows)
        return power.transpose(1, 0, 2).reshape(len(Lead), 2, len(power), -1)

    def usable(self, chunk: Chunk) -> Bools:
        """(lead, side, second): the electrode, and at least one that it is read against."""
        usable: Bools = ((self._weights > 0) @ chunk.usable) & ((self._weights < 0) @ chunk.usable)
        return usable
