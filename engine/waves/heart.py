"""How much of a wave is the heartbeat, where an ECG was recorded."""

import numpy as np

from engine.arrays import Floats
from engine.traces.bands import Bands
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.heartbeats import find_qrs
from engine.waves.candidates import Candidates

_QRS_REACH = round(0.08 * RATE_HZ)
_OTHER_BEATS = np.array([-4, -3, -2, -1, 1, 2, 3, 4])
_CONTEXT = round(4.5 * RATE_HZ)
_FEWEST_BEATS = 3


def heartbeat_share(chunk: Chunk, bands: Bands, waves: Candidates) -> Floats:
    """The wave's electrode at the same moment of the beats around it, as a share of the wave; 0 off the QRS.

    One discharge in seven falls on a QRS by chance, so timing alone must not dismiss it.
    """
    beats = find_qrs(chunk.ecg_uv, RATE_HZ) if chunk.ecg_uv is not None else np.empty(0, dtype=int)
    if len(beats) == 0:
        return np.zeros(len(waves))
    beat = np.minimum(beats.searchsorted(waves.sample - _QRS_REACH), len(beats) - 1)
    others = beat[:, None] + _OTHER_BEATS
    shifts = beats.take(others, mode="clip") - beats[beat, None]
    known = (others >= 0) & (others < len(beats)) & (np.abs(shifts) <= _CONTEXT)
    own_uv = bands.sharp_uv[waves.channel, Bands.column(waves.sample)][:, None]
    at_beats_uv = bands.sharp_uv[waves.channel[:, None], Bands.column(waves.sample[:, None] + shifts * known)]
    shares = np.sort(np.where(known, at_beats_uv * own_uv / (own_uv**2 + 1e-3), np.inf), axis=1)
    median = shares[np.arange(len(waves)), (known.sum(axis=1) - 1) // 2]
    on_qrs = np.abs(waves.sample - beats[beat]) <= _QRS_REACH
    return np.where(on_qrs & (known.sum(axis=1) >= _FEWEST_BEATS), median, 0)
