"""The head as seen from each electrode. It rests on positions alone, so any set of electrodes will do."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from engine.arrays import Bools, Floats
from engine.recording.electrodes import ELECTRODES, NEIGHBOUR_DEG

PEAK, NEAREST, RING, FAR, MIRROR, FRONTOPOLAR, OCCIPITAL = range(7)
"""The views."""


@dataclass(frozen=True)
class Layout:
    position: Floats
    """(electrode, xyz)."""
    arc_deg: Floats
    """(electrode, electrode)."""
    views: Floats
    """(peak electrode, view, electrode): the weight of each electrode in each view."""
    neighbours: Bools
    """(electrode, electrode): one step away in the 10-20 system."""

    @cached_property
    def side(self) -> Floats:
        """Of each electrode: -1 on the left, 0 on the midline and 1 on the right."""
        side: Floats = np.sign(self.position[:, 0].round(2))
        return side


@lru_cache(maxsize=16)
def layout_of(electrodes: tuple[str, ...]) -> Layout:
    position = np.array([ELECTRODES[name].position for name in electrodes])

    def arcs_from(points: Floats) -> Floats:
        arcs: Floats = np.degrees(np.arccos(np.clip(points @ position.T, -1, 1)))
        return arcs

    def near(arcs: Floats, centre_deg: float, width_deg: float) -> Floats:
        # The floor leaves every view some weight however few electrodes are readable.
        weights: Floats = np.exp(-(((arcs - centre_deg) / width_deg) ** 2)) + 1e-6
        return weights

    arc, others = arcs_from(position), 1 - np.eye(len(position))
    poles = [near(arcs_from(np.array([[0.0, y, 0.0]])), 0, 25) * np.ones_like(arc) for y in (1, -1)]
    views = [
        1 - others,
        near(arc, 36, 16) * others,
        near(arc, 75, 18) * others,
        near(arc, 180, 55) * others,
        near(arcs_from(position * [-1, 1, 1]), 0, 22),
        *poles,
    ]
    nearest_deg = np.where(others > 0, arc, 180).min(axis=1, keepdims=True)
    neighbours = (others > 0) & (arc <= np.maximum(NEIGHBOUR_DEG, nearest_deg + 8))
    return Layout(position, arc, np.stack(views, axis=1).astype(np.float32), neighbours)
