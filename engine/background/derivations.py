"""The derivations and the pairs of electrodes in which a study's background is read."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.recording.electrodes import ELECTRODES, Side
from engine.recording.model import Recording
from engine.traces.chains import chains_of
from engine.traces.neighbours import layout_of
from engine.traces.sides import halves

FEWEST = 4
"""Derivations, or electrodes on a side. Our choice: one bad electrode spoils two derivations."""


@dataclass(frozen=True)
class Derivations:
    electrodes: tuple[str, ...]
    weights: Floats
    """(derivation, electrode), of the longitudinal bipolar chains."""
    clear_of_eyes: Bools
    """For each derivation: it has no frontopolar electrode."""
    behind: Bools
    """It has no frontal one either."""
    twins: Ints
    """(side, derivation): rows of `weights`, left first, each above its like on the right."""
    sides: Ints
    """(side, electrode): likewise, of `electrodes`."""
    pairs: Ints
    """(2, pair): columns of `sides` that are neighbours."""

    @classmethod
    def of(cls, recording: Recording) -> "Derivations":
        chains, layout = chains_of(recording), layout_of(recording.electrodes)
        frontopolar = [ELECTRODES[name].region == "frontopolar" for name in recording.electrodes]
        frontal = [name.startswith("F") or name in ("T1", "T2") for name in recording.electrodes]
        on_left = np.flatnonzero(chains.on(Side.LEFT) & chains.on(Side.RIGHT)[chains.mirror])
        opposite = (layout.position * [-1, 1, 1] @ layout.position.T).argmax(axis=1)
        in_chains = np.abs(chains.weights).sum(axis=0) > 0
        left = np.flatnonzero(halves(recording.electrodes)[0] & in_chains & in_chains[opposite])
        # Both see the eye between them, and share its movements.
        by_the_eye = np.isin(np.array(recording.electrodes)[left], ("Fp1", "F7"))
        neighbours = layout.neighbours[np.ix_(left, left)] & ~np.outer(by_the_eye, by_the_eye)
        return cls(
            electrodes=recording.electrodes,
            weights=chains.weights,
            clear_of_eyes=np.abs(chains.weights) @ frontopolar == 0,
            behind=np.abs(chains.weights) @ frontal == 0,
            twins=np.array([on_left, chains.mirror[on_left]]),
            sides=np.array([left, opposite[left]]),
            pairs=np.array(np.nonzero(np.triu(neighbours))),
        )

    @property
    def cover_the_head(self) -> bool:
        return bool(self.clear_of_eyes.sum() >= FEWEST)

    @property
    def compare_sides(self) -> bool:
        return self.twins.shape[1] >= FEWEST - 1 and self.sides.shape[1] >= FEWEST and self.pairs.size > 0
