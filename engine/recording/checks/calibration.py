"""Tell a calibration signal, which is one wave on every channel, from EEG."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Bools, Floats

_SMALLEST_UV = 3.0
_UNSHARED = 0.08
"""Amplifiers' gains differ by a few parts in a hundred, and each adds its own noise."""
_AMPLIFIER_NOISE_UV = 1.5


def is_calibration(covariances_uv2: Floats, field: Sequence[float] | None = None) -> Bools:
    """For each (row, row) covariance. `field` is what 1 µV on each channel gives, if rows mix them."""
    powers = np.einsum("sii->si", covariances_uv2)
    live = powers > 0.01
    fields = live * (1.0 if field is None else np.array(field))
    norms = np.maximum((fields**2).sum(axis=1), 1e-9)
    shared = np.einsum("sij,sj->si", covariances_uv2, fields) / norms[:, None]
    wave = (shared * fields).sum(axis=1) / norms
    unshared = np.median(powers - 2 * fields * shared + fields**2 * wave[:, None], axis=1)
    most = _UNSHARED**2 * wave
    if field is None:
        # A noisy reference is on every channel too, but leaves the EEG beneath it.
        most = np.minimum(most, _AMPLIFIER_NOISE_UV**2)
    else:
        most *= 2 * float(np.mean(np.square(field)))
    found: Bools = (wave > _SMALLEST_UV**2) & (unshared < most) & (2 * live.sum(axis=1) > live.shape[1])
    return found
