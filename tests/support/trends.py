"""A study whose trends are known."""

from dataclasses import replace

import numpy as np

from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array


def changing_study(**fields):
    """10 Hz at C3 and C4, a minute each: symmetric, a quarter the size on the left, and suppressed."""
    time_s = np.arange(180 * 256) / 256
    eeg_uv = np.random.default_rng(3).normal(0, 6, (len(TEN_TWENTY), len(time_s)))
    eeg_uv[np.isin(TEN_TWENTY, ("C3", "C4"))] += 40 * np.sin(2 * np.pi * 10.2 * time_s)
    eeg_uv[[name[-1] in "1357" for name in TEN_TWENTY], 60 * 256 : 120 * 256] /= 4
    eeg_uv[:, 120 * 256 :] /= 12
    return replace(recording_from_array(eeg_uv, 256, TEN_TWENTY), **fields)
