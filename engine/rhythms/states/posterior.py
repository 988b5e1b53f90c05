"""The posterior dominant rhythm: where it shows, and its frequency on each side."""

import numpy as np

from engine.arrays import Bools, Floats, Table
from engine.events import PosteriorRhythm
from engine.rhythms.states.leads import Lead
from engine.traces.spectra import HZ

_POSTERIOR_HZ = (5.0, 13.0)
"""Where a posterior rhythm is sought: alpha, and the slower one of small children and of encephalopathy."""
_PEAK_REACH_HZ = 0.75
_AROUND_HZ = (2, 16)
_RHYTHM_SHARE, _RHYTHM_BEHIND = 0.35, 0.65
"""Our choice: the highest peak of noise holds about 0.25; a posterior rhythm has twice the power behind."""
_FEWEST_EPOCHS, _LEAST_SHARE = 3, 0.1
"""Our choice: a rhythm is measured if this many waking epochs show it, and this share of them."""
_STEADY_HZ, _STEADY_SHARE = 1.0, 0.6
"""A person's rhythm keeps within about 1 Hz. Our choice of how many epochs must; chance gives a quarter."""
_AMPLE_EPOCHS = 15
"""Our choice: a minute of a rhythm is beyond chance."""
_ONE_SIDED_TIMES = 3
"""Our choice: a side lacks the rhythm if the other shows it amply, and this many times as often."""


def posterior_peak(power_uv2: Floats) -> dict[str, Floats]:
    """The `peak_` signs as (side, epoch), from the leads' spectra as (lead, side, epoch, `HZ`)."""
    hz = HZ[: np.searchsorted(HZ, _AROUND_HZ[1], side="right")]
    # Power falls with frequency, so the peak is sought against that slope.
    behind, in_front = power_uv2[Lead.POSTERIOR : Lead.ANTERIOR + 1, ..., : len(hz)] * hz
    centres_hz = hz[(_POSTERIOR_HZ[0] <= hz) & (hz <= _POSTERIOR_HZ[1])]
    near = (np.abs(hz[:, None] - centres_hz) <= _PEAK_REACH_HZ).astype(np.float32)
    peak = near.T[(behind @ near).argmax(axis=-1)]
    in_peak = np.vecdot(behind, peak) + 1e-6
    return {
        "peak_hz": np.vecdot(behind * hz, peak) / in_peak,
        "peak_share": in_peak / (behind[..., hz >= _AROUND_HZ[0]].sum(axis=-1) + 1e-3),
        "peak_behind": in_peak / (in_peak + np.vecdot(in_front, peak)),
    }


def _by_side(epochs: Table) -> Bools:
    shown: Bools = (epochs["peak_share"] > _RHYTHM_SHARE) & (epochs["peak_behind"] > _RHYTHM_BEHIND)
    return shown


def shows_rhythm(epochs: Table, *, plainly_waking: Bools) -> Bools:
    """On either side. Theta is the rhythm of some people, but is drowsiness in one who has a faster."""
    shown = _by_side(epochs)
    own_hz = epochs["peak_hz"][shown & plainly_waking[:, None]]
    if len(own_hz) >= _AMPLE_EPOCHS:
        shown &= epochs["peak_hz"] > np.median(own_hz) - 2 * _STEADY_HZ
    either: Bools = shown[:, 0] | shown[:, 1]
    return either


def posterior_rhythm(waking: Table) -> PosteriorRhythm | None:
    """From the epochs in which the person is awake. None where it is too faint or unsteady to measure.

    A reader takes a difference between the sides for a lesion, so both are measured in the same epochs.
    """
    shown = waking[_by_side(waking).any(axis=1)]
    if len(shown) < max(_FEWEST_EPOCHS, _LEAST_SHARE * len(waking)):
        return None
    peaked = shown["peak_share"] > _RHYTHM_SHARE
    sides = [_steady_hz(shown["peak_hz"][peaked[:, side], side]) for side in range(2)]
    if all(sides):
        return PosteriorRhythm(*sides)
    if not any(sides):
        return None
    present, absent = (0, 1) if sides[0] else (1, 0)
    counts, unread = peaked.sum(axis=0), np.isnan(shown["peak_hz"][:, absent]).all()
    plain = counts[present] >= max(_AMPLE_EPOCHS, _ONE_SIDED_TIMES * counts[absent])
    return PosteriorRhythm(*sides) if unread or plain else None


def _steady_hz(peaks_hz: Floats) -> float | None:
    if len(peaks_hz) < _FEWEST_EPOCHS:
        return None
    usual_hz = float(np.median(peaks_hz))
    steady = np.mean(np.abs(peaks_hz - usual_hz) <= _STEADY_HZ) >= _STEADY_SHARE
    # At the edge of the search lies the flank of something slower, such as movement.
    return round(usual_hz, 1) if steady and usual_hz > _POSTERIOR_HZ[0] + _PEAK_REACH_HZ / 2 else None
