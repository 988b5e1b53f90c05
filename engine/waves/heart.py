"""How much of a wave is the heartbeat, where an ECG was recorded."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.traces.bands import Bands
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.heartbeats import find_qrs, locked_share
from engine.waves.candidates import Candidates


def heartbeat_share(chunk: Chunk, bands: Bands, waves: Candidates) -> Floats:
    """Each wave's `locked_share`, in the sharp band of its own electrode."""
    if chunk.ecg_uv is None:
        return np.zeros(len(waves))

    def size_uv(shifts: Ints) -> Floats:
        return bands.sharp_uv[waves.channel[:, None], Bands.column(waves.sample[:, None] + shifts)]

    return locked_share(find_qrs(chunk.ecg_uv, RATE_HZ), waves.sample, RATE_HZ, size_uv)
