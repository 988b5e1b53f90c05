"""Sleep spindles: trains of 11-16 Hz that last half a second or more, largest over the middle of the head."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.rhythms.states.spectra import STEP_S, band_uv2
from engine.traces.series import with_neighbours

SIGMA_HZ = (11, 16)
"""AASM."""
DURATION_S = (0.5, 3.0)
"""The AASM's least; a longer train is a lasting rhythm."""
_BROAD_HZ = (5, 28)
_LEAST_SHARE = 0.5
"""Of the broad band's power. The A7 detector (Lacourse et al. 2019) asks a correlation of 0.69, its root."""
_TIMES_BACKGROUND = 3.0
"""In power, over the median of the seconds around. Our choice: a spindle waxes and wanes."""
_BACKGROUND_REACH_S = 5
_LEAST_UV2 = 6.0
"""7 µV from peak to peak. Our choice: below the 12 µV of A7, since these leads are shorter than C3-M2."""
_PER_S = round(1 / STEP_S)


def find_spindles(spectra: Floats, posterior: Floats, usable: Bools) -> Floats:
    """A row per spindle: its start and end in seconds from the first step.

    `spectra` are the `short_spectra` of the frontal and central leads as (lead, side, step, Hz), `posterior`
    those of the posterior lead, and `usable` is (lead, side, step).
    """
    sigma = band_uv2(spectra, SIGMA_HZ)
    around = with_neighbours(sigma[..., ::_PER_S], _BACKGROUND_REACH_S)
    background = np.repeat(np.sort(around, axis=-1)[..., _BACKGROUND_REACH_S], _PER_S, axis=-1)
    spindling = (
        usable
        & (sigma > _LEAST_SHARE * band_uv2(spectra, _BROAD_HZ))
        & (sigma > np.maximum(_TIMES_BACKGROUND * background[..., : sigma.shape[-1]], _LEAST_UV2))
        # Alpha spills over 11 Hz, but peaks below it, or is larger at the back.
        & (band_uv2(spectra, (12, 13)) + band_uv2(spectra, (14, 15)) > 2 * band_uv2(spectra, (9, 10)))
        & (sigma > band_uv2(posterior, SIGMA_HZ))
    ).any(axis=(0, 1))
    edges = np.flatnonzero(np.diff(spindling, prepend=False, append=False)).reshape(-1, 2)
    spans_s: Floats = (edges - 0.5) * STEP_S
    duration_s = spans_s[:, 1] - spans_s[:, 0]
    # A window is longer than its step, so even an instant lasts one step.
    return spans_s[(duration_s > DURATION_S[0]) & (duration_s <= DURATION_S[1])]
