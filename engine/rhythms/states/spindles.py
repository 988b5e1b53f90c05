"""Sleep spindles: trains of 11-16 Hz that last half a second or more, largest over the middle of the head."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.rhythms.states.leads import Lead
from engine.traces.series import with_neighbours
from engine.traces.spectra import SLOW_RATE_HZ, in_bands, squared, tapered_spectra, windows_of

_SIGMA_HZ = (11, 17)
"""The AASM's 11-16 Hz, in bins of 1 Hz."""
DURATION_S = (0.5, 3.0)
"""The AASM's least; a longer train is a lasting rhythm."""
_BROAD_HZ = (5, 29)
_MIDDLE_HZ, _ALPHA_HZ = (12, 16), (9, 11)
_LEAST_SHARE = 0.5
"""Of the broad band's power. The A7 detector (Lacourse et al. 2019) asks a correlation of 0.69, its root."""
_TIMES_BACKGROUND = 3.0
"""In power, over the median of the seconds around. Our choice: a spindle waxes and wanes."""
_BACKGROUND_REACH_S = 5
_LEAST_UV2 = 6.0
"""7 µV from peak to peak. Our choice: below the 12 µV of A7, since these leads are shorter than C3-M2."""
_PER_S = 4
"""A spindle is too brief for the shared spectra, and is sought in windows of 1 s, so many to a second."""


def find_spindles(leads_uv: Floats, usable: Bools) -> Floats:
    """A row per spindle: its start and end in seconds from the first sample.

    `leads_uv` is (lead, side, sample), and `usable` is (lead, side, second).
    """
    half = SLOW_RATE_HZ // 2
    centred_uv = np.pad(leads_uv[: Lead.POSTERIOR + 1], ((0, 0), (0, 0), (half, half - 1)))
    power_uv2 = squared(tapered_spectra(windows_of(centred_uv, 1, 1 / _PER_S)))
    bands = in_bands(_SIGMA_HZ, _BROAD_HZ, _MIDDLE_HZ, _ALPHA_HZ, hz=np.arange(half + 1.0))
    bands_uv2 = np.moveaxis(power_uv2 @ bands, -1, 0)
    sigma, broad, middle, alpha = bands_uv2[:, : Lead.POSTERIOR]
    around = with_neighbours(sigma[..., ::_PER_S], _BACKGROUND_REACH_S)
    background = np.repeat(np.sort(around, axis=-1)[..., _BACKGROUND_REACH_S], _PER_S, axis=-1)
    spindling = (
        np.repeat(usable[: Lead.POSTERIOR], _PER_S, axis=-1)[..., : sigma.shape[-1]]
        & (sigma > _LEAST_SHARE * broad)
        & (sigma > np.maximum(_TIMES_BACKGROUND * background[..., : sigma.shape[-1]], _LEAST_UV2))
        # Alpha spills over 11 Hz, but peaks below it, or is larger at the back.
        & (middle > 2 * alpha)
        & (sigma > bands_uv2[0, Lead.POSTERIOR])
    ).any(axis=(0, 1))
    edges = np.flatnonzero(np.diff(spindling, prepend=False, append=False)).reshape(-1, 2)
    spans_s: Floats = (edges - 0.5) / _PER_S
    duration_s = spans_s[:, 1] - spans_s[:, 0]
    # A window is longer than its step, so even an instant lasts one step.
    return spans_s[(duration_s > DURATION_S[0]) & (duration_s <= DURATION_S[1])]
