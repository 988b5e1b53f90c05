"""Scalp fields of sources in a spherical head. Each is scaled so that its largest value is 1."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.recording.electrodes import ELECTRODES


def unit(vectors: Floats) -> Floats:
    scaled: Floats = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    return scaled


def place_of(name: str) -> Floats:
    return np.array(ELECTRODES[name].position)


def scalp_of(rng: Generator, electrodes: Sequence[str]) -> Floats:
    """The electrodes' places, each a little off, as a technician puts them."""
    return unit(np.array([place_of(name) for name in electrodes]) + rng.normal(0, 0.05, (len(electrodes), 3)))


def dipole_field(scalp: Floats, source: Floats, moment: Floats) -> Floats:
    """The potential on a uniform unit sphere, of one dipole or of a row for each of several.

    The skull's blur acts like a deeper source.
    """
    offset = scalp - source[..., None, :]
    distance = np.sqrt(np.vecdot(offset, offset))[..., None]
    along = np.vecdot(scalp, offset)[..., None]
    lead = 2 * offset / distance**3 + (scalp * distance + offset) / (distance * (distance + along))
    field: Floats = np.vecdot(lead, moment[..., None, :])
    return field


def patch_field(rng: Generator, scalp: Floats, place: Floats, *, tilt: float = 0.4) -> Floats:
    """A patch of cortex under `place`, of random depth and extent. `tilt` turns it from radial."""
    eccentricity, extent = rng.uniform(0.3, 0.66), rng.uniform(0.05, 0.4)
    lean = rng.normal(0, tilt, 3)
    spots = unit(place + rng.normal(0, extent, (6, 3)))
    return peak_one(dipole_field(scalp, eccentricity * spots, unit(spots + lean)).sum(axis=0))


def spot_field(scalp: Floats, place: Floats, width_deg: float) -> Floats:
    """A field that falls off with distance on the scalp and has no opposite pole."""
    arc_deg = np.degrees(np.arccos(np.clip(scalp @ unit(place), -1, 1)))
    return peak_one(np.exp(-0.5 * (arc_deg / width_deg) ** 2))


def peak_one(field: Floats) -> Floats:
    """Scale a field so that its largest value against the average reference is 1."""
    scaled: Floats = field / max(float((field - field.mean()).max()), 1e-9)
    return scaled
