"""Whether the spikes of a run are the heart's."""

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.traces.filtering import RATE_HZ
from engine.traces.heartbeats import HEARTBEAT_SHARE, locked_share

_FLANK = RATE_HZ // 25
"""Samples: a spike's size is its height over the signal 40 ms to either side, half a QRS complex."""


def on_heartbeats(qrs: Ints, row_uv: Floats, spikes: Ints) -> Bools:
    def size_uv(shifts: Ints) -> Floats:
        before, peak, after = (
            row_uv.take(spikes[:, None] + shifts + step, mode="clip") for step in (-_FLANK, 0, _FLANK)
        )
        return np.asarray(peak - (before + after) / 2)

    return locked_share(qrs, spikes, RATE_HZ, size_uv) > HEARTBEAT_SHARE
