"""Find two electrodes that were plugged into each other's sockets."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.recording.checks.excerpts import Excerpts
from engine.recording.checks.geometry import centred, fit, tables
from engine.recording.electrodes import TEN_TWENTY

_MISFIT_LEFT = 0.5
"""A swap must cut the pair's misfit to this share. A noisy electrode fits nowhere, so no swap helps it."""
_SWAPPED_FIT, _BEST_FIT = 0.3, 1.01
_OWN_NOISE = 0.3
"""Added to each electrode's power, so that a study cleaned of some components can still be inverted."""
_REACH_DEG = 65
_SHORTEST_CHORD = 0.04
_MAX_SWAPS = 3
_MOST_ELECTRODES = 32
"""Every pair is tried, so of a denser cap only the 10-20 electrodes are judged."""


def _centring(names: Sequence[str], linked_groups: Sequence[Sequence[str]]) -> Floats:
    """Takes from each electrode the mean of those that it can be compared with."""
    groups = np.array([next((at for at, g in enumerate(linked_groups) if name in g), -1) for name in names])
    linked = groups[:, None] == groups
    centring: Floats = np.eye(len(names)) - linked / linked.sum(axis=1)
    return centring


def _shared(excerpts: Excerpts, centring: Floats) -> Floats:
    """What each pair shares that no other electrode explains. Only neighbours do."""
    count, covariances = len(centring), centring @ excerpts.covariances_uv2 @ centring
    # Each excerpt counts alike, however large its artifacts.
    pooled = (covariances * count / (np.einsum("sii->s", covariances)[:, None, None] + 1e-9)).mean(axis=0)
    precision = centring @ np.linalg.inv(pooled + _OWN_NOISE * np.eye(count)) @ centring
    sizes = np.sqrt(np.diag(precision)) + 1e-9
    return centred(-precision / sizes / sizes[:, None])


def _due(arcs_deg: Floats, centring: Floats) -> Floats:
    """(measure, layout, row, row): how unlike and how shared each pair would be on a smooth scalp."""
    spread = centring @ np.sin(np.radians(arcs_deg) / 2) @ centring
    own = np.einsum("lii->li", spread)
    chords = np.maximum(spread - (own[:, :, None] + own[:, None, :]) / 2, _SHORTEST_CHORD)
    near = centring @ np.exp(-((arcs_deg / _REACH_DEG) ** 2)) @ centring
    return centred(np.array([np.log(chords), near]))


def swapped_pairs(excerpts: Excerpts, linked_groups: Sequence[Sequence[str]]) -> list[tuple[str, str]]:
    """Pairs of which each fits the other's place far better than its own, by two measures together."""
    if len(excerpts.names) > _MOST_ELECTRODES:
        rows = [row for row, name in enumerate(excerpts.names) if name in TEN_TWENTY]
        excerpts = excerpts.of_electrodes([excerpts.names[row] for row in rows], rows, None)
    if not excerpts.cover_the_head:
        return []
    centring, places = _centring(excerpts.names, linked_groups), np.arange(len(excerpts.names))
    measured = np.array([np.median(tables(excerpts)[0], axis=0), _shared(excerpts, centring)])[:, None]
    pairs = np.transpose(np.triu_indices(len(places), 1))
    found: list[tuple[str, str]] = []
    while len(found) < _MAX_SWAPS:
        # A layout for each pair swapped, and last the present one.
        layouts, each = np.tile(places, (len(pairs) + 1, 1)), np.arange(len(pairs))[:, None]
        layouts[each, pairs] = places[pairs[:, ::-1]]
        fits = fit(measured, _due(excerpts.arcs_deg[layouts[:, :, None], layouts[:, None, :]], centring), -1)
        before, after = fits[:, -1][:, pairs], fits[:, each, pairs]
        left = np.sqrt(((_BEST_FIT - after).sum(axis=2) / (_BEST_FIT - before).sum(axis=2)).prod(axis=0))
        left[after[0].min(axis=1) < _SWAPPED_FIT] = 1
        if left[best := int(left.argmin())] > _MISFIT_LEFT:
            break
        found.append((excerpts.names[pairs[best, 0]], excerpts.names[pairs[best, 1]]))
        places, pairs = layouts[best], pairs[~np.isin(pairs, pairs[best]).any(axis=1)]
    return found
