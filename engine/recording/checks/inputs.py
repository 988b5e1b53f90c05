"""Find inputs that hold no electrode of their own: idle ones, the reference, and bridged pairs."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.recording.checks.excerpts import Excerpts
from engine.recording.electrodes import EARS, TEN_TWENTY

_NEIGHBOURS = 4
_FOLLOWS, _FOLLOWS_AT_BEST = 0.25, 0.5
"""Correlation with the likest 10-20 electrode, in the median excerpt and the best tenth. Usually 0.9."""
_MOST_FOLLOW = 0.5
_STANDS_APART = 1.5
"""Times the usual difference between neighbours."""
_SHARED_IF_AVERAGED = 0.05
_FAR_DEG = 75
_FAR_TWIN = 0.5
_OPPOSED = -0.9
_STEP_DEG = 36
BRIDGED = 0.2
"""The difference across a bridge is under this share of that between other neighbours."""


def _neighbours(excerpts: Excerpts) -> Bools:
    """Of the 10-20 system alone, since idle inputs beside each other can carry the same noise."""
    arcs_deg = np.where(np.isin(excerpts.names, TEN_TWENTY), excerpts.arcs_deg, np.inf)
    np.fill_diagonal(arcs_deg, np.inf)
    near: Bools = np.isfinite(arcs_deg) & (arcs_deg <= np.sort(arcs_deg)[:, [_NEIGHBOURS - 1]] + 1e-3)
    return near


def _correlations(excerpts: Excerpts, zero: str | None) -> Floats:
    spectra_uv = excerpts.spectra_uv
    if zero in excerpts.names:
        spectra_uv = spectra_uv - spectra_uv[:, [excerpts.names.index(zero)]]
    covariances = Excerpts(excerpts.starts_s, spectra_uv).covariances_uv2
    sizes = np.sqrt(np.einsum("sii->si", covariances)) + 1e-9
    correlations: Floats = covariances / sizes[:, :, None] / sizes[:, None, :]
    return correlations


def is_averaged(excerpts: Excerpts) -> bool:
    """In the average reference neighbours share less, and a sound electrode with muscle may follow none."""
    covariances = excerpts.covariances_uv2
    shared = covariances.mean(axis=(1, 2)) / (np.einsum("sii->si", covariances).mean(axis=1) + 1e-9)
    return bool(np.median(shared) < _SHARED_IF_AVERAGED)


def _noise_or_reference(excerpts: Excerpts, reference: str, nearest_uv: Floats) -> Bools:
    """Against the file's reference, an idle input holds only noise, and so does the reference itself."""
    names, standard = np.array(excerpts.names), np.isin(excerpts.names, TEN_TWENTY)
    usual, best = np.quantile(_correlations(excerpts, reference), (0.5, 0.9), axis=0)
    # One that follows a far electrode is not idle, but plugged into the wrong socket.
    others = standard & ~np.eye(len(names), dtype=bool)
    follows, at_best = (np.where(others, values, -1).max(axis=1) for values in (usual, best))
    if np.median(follows[standard]) < _MOST_FOLLOW:
        return np.zeros(len(names), bool)
    # A sound electrode beside the reference is small and follows nobody, yet stays close to its neighbours.
    apart = nearest_uv > _STANDS_APART * np.median(nearest_uv[standard])
    suspect = ~standard | (apart & excerpts.cover_the_head & (not is_averaged(excerpts)))
    # Against their own mean, each ear is the other upside down.
    ears = np.isin(names, EARS)
    linked = ears & (usual[:, ears] < _OPPOSED).any(axis=1)
    found: Bools = linked | (
        suspect & (follows < _FOLLOWS) & (at_best < _FOLLOWS_AT_BEST) & (names != reference)
    )
    return found


def idle_inputs(excerpts: Excerpts, reference: str | None) -> list[str]:
    """`reference` is what most channels are against, or None in a bipolar file."""
    standard = np.isin(excerpts.names, TEN_TWENTY)
    if not excerpts.suffice or standard.sum() <= _NEIGHBOURS:
        return []
    near, apart_uv = _neighbours(excerpts), np.sqrt(np.median(excerpts.apart_uv2, axis=0))
    nearest_uv = np.where(near, apart_uv, np.inf).min(axis=1)
    # Where the reference is subtracted after amplification, all idle inputs show it, however far apart.
    far_twin_uv = np.where(excerpts.arcs_deg > _FAR_DEG, apart_uv, np.inf)
    idle = ~standard & (far_twin_uv[:, ~standard].min(axis=1, initial=np.inf) < _FAR_TWIN * nearest_uv)
    idle |= ~standard & (far_twin_uv.min(axis=1) < BRIDGED * nearest_uv)
    if reference:
        idle |= _noise_or_reference(excerpts, reference, nearest_uv)
    return [name for name, is_idle in zip(excerpts.names, idle, strict=True) if is_idle]


def bridged_groups(excerpts: Excerpts) -> list[list[str]]:
    """Electrodes that carry one signal, as when paste or sweat joins them."""
    if not excerpts.suffice:
        return []
    # Sound electrodes that lie closer than one 10-20 step differ less in proportion.
    steps = np.clip(excerpts.arcs_deg / _STEP_DEG, 0.1, 1)
    apart_uv = np.sqrt(np.median(excerpts.apart_uv2, axis=0)) / steps
    np.fill_diagonal(apart_uv, np.inf)
    groups: list[set[int]] = []
    for pair in map(set, np.argwhere(apart_uv < BRIDGED * np.median(apart_uv.min(axis=1))).tolist()):
        groups = [*(g for g in groups if not g & pair), pair.union(*(g for g in groups if g & pair))]
    return [[excerpts.names[row] for row in sorted(group)] for group in groups]
