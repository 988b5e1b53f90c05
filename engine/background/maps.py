"""The size of an example at each electrode, for its head map."""

import numpy as np

from engine.errors import RecordingError
from engine.recording.model import Recording
from engine.traces.chains import chains_of
from engine.traces.reading import read_chunk, span_around
from engine.traces.spectra import HZ, STEP_S, WINDOW_S, squared

_SLOW_HZ, _ALL_HZ = (1, 7), (1, 20)
_SWING_TIMES_RMS = 2 * np.sqrt(2)


def sizes_uv(
    recording: Recording, start_s: float, end_s: float, *, of_slow_waves: bool
) -> tuple[tuple[str, float], ...]:
    """From peak to peak; empty if the file can no longer be read.

    Slow waves are in the average reference. Voltage is that of the bipolar derivations at each electrode,
    since an average would lend the lower side the other's.
    """
    try:
        chunk = read_chunk(recording, span) if (span := span_around(recording, start_s, end_s)) else None
    except RecordingError:
        chunk = None
    if chunk is None:
        return ()
    first = round((start_s - chunk.start_s) / STEP_S)
    windows = slice(first, first + 1 + max(0, round((end_s - start_s - WINDOW_S) / STEP_S)))
    waves_uv = chunk.spectra.waves_uv[
        windows, :, slice(*np.searchsorted(HZ, _SLOW_HZ if of_slow_waves else _ALL_HZ))
    ]
    weights = np.eye(len(chunk.electrodes)) if of_slow_waves else chains_of(recording).weights
    readable = chunk.spectra.readable(weights)[windows].all(axis=0)
    members = np.abs(weights.T) * readable
    power_uv2 = members @ squared(weights @ waves_uv).sum(axis=2).mean(axis=0) / members.sum(axis=1).clip(1)
    sizes = zip(
        chunk.electrodes, (_SWING_TIMES_RMS * np.sqrt(power_uv2)).tolist(), members.sum(axis=1), strict=True
    )
    return tuple((name, round(size_uv, 1)) for name, size_uv, known in sizes if known)
