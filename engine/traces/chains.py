"""The bipolar derivations in which seizures and the background are read, for any set of electrodes."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.recording.electrodes import EARS, ELECTRODES, TEN_TWENTY, Side, arc_deg
from engine.recording.model import Recording
from engine.traces.montage import Montage, derivations

_ENOUGH_STANDARD = 8
"""With this many 10-20 electrodes the others are left aside, so that a dense cap reads like any other."""
_ALONGSIDE_DEG = 62
"""Between the middles of two derivations in neighbouring chains, such as F7-T3 and F3-C3."""
_MIDLINE = 0.15
"""In head radii: how far to one side a derivation's middle may lie and still be on neither."""
_PARALLEL = 0.7
"""The least cosine of the angle between two derivations that run the same way."""


@dataclass(frozen=True)
class Chains:
    weights: Floats
    """(derivation, electrode): 1 and -1."""
    middle: Floats
    """(derivation, xyz), on the unit sphere."""
    alongside: Bools
    """(derivation, derivation): near and parallel, with no electrode in common, so no fault in common."""
    mirror: Ints
    """Each derivation's like on the other side of the head, or itself."""

    def on(self, side: Side) -> Bools:
        left, right = self.middle[:, 0] < -_MIDLINE, self.middle[:, 0] > _MIDLINE
        return {Side.LEFT: left, Side.RIGHT: right, Side.MIDLINE: ~left & ~right}[side]


def _pairs(recording: Recording) -> list[tuple[str, str]]:
    """The longitudinal chains. An electrode that they miss is paired with its nearest."""
    names = [name for name in recording.electrodes if name in TEN_TWENTY]
    if len(names) < _ENOUGH_STANDARD:
        scalp = [name for name in recording.electrodes if name not in EARS]
        names = scalp if len(scalp) > 1 else list(recording.electrodes)
    aside = set(recording.electrodes) - set(names)
    pairs = [(d.electrode, d.references[0]) for d in derivations(recording, Montage.BIPOLAR, aside)]
    for name in names:
        group = next((group for group in recording.linked_groups if name in group), names)
        others = [other for other in group if other != name]
        if others and not any(name in pair for pair in pairs):
            pairs.append((name, min(others, key=lambda other: arc_deg(name, other))))
    return pairs


def chains_of(recording: Recording) -> Chains:
    """A lone electrode is read against the recording's own reference."""
    names = np.array(recording.electrodes)
    rows = [1.0 * (names == first) - (names == second) for first, second in _pairs(recording)]
    weights = np.array(rows or np.eye(len(names)), dtype=np.float32)
    position = np.array([ELECTRODES[name].position for name in recording.electrodes])
    # The lift keeps a middle defined for electrodes on opposite sides of the head.
    middle, direction = np.abs(weights) @ position + [0, 0, 1e-3], weights @ position
    middle, direction = (v / np.linalg.norm(v, axis=1, keepdims=True) for v in (middle, direction))
    alongside = (
        (middle @ middle.T > np.cos(np.radians(_ALONGSIDE_DEG)))
        & (direction @ direction.T > _PARALLEL)
        & (np.abs(weights) @ np.abs(weights).T == 0)
    )
    across = (middle * [-1, 1, 1]) @ middle.T
    mirror = np.where(across.max(axis=1) > 0.99, across.argmax(axis=1), np.arange(len(weights)))
    return Chains(weights, middle, alongside, mirror)
