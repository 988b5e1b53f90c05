"""Tell the reference from a dead input: both are flat, but only the reference's zero is its potential."""

from collections.abc import Sequence

import numpy as np

from engine.recording.checks.excerpts import FEWEST_ELECTRODES, Excerpts
from engine.recording.checks.geometry import electrode_fits
from engine.recording.checks.inputs import is_averaged

_LEAST_FIT = 0.4
"""Our choice. In public EEG, 98% of references reach it, and 4% of dead inputs against another electrode."""


def flat_reference(channels: Excerpts, names: Sequence[str]) -> str | None:
    """The flat electrode near which the others are smallest. `channels` share one reference."""
    if len(channels.starts_s) == 0 or channels.live.all() or channels.live.sum() < FEWEST_ELECTRODES:
        return None
    fits = {}
    for flat in np.flatnonzero(~channels.live).tolist():
        rows = [flat, *np.flatnonzero(channels.live).tolist()]
        some = Excerpts(channels.starts_s, channels.spectra_uv[:, rows], tuple(names[row] for row in rows))
        # The average lies near the vertex too.
        fits[names[flat]] = 0 if is_averaged(some) else electrode_fits(some)[0]
    best = max(fits, key=lambda name: fits[name])
    return best if fits[best] >= _LEAST_FIT else None
