"""A wave's shape and field in a few bytes, to tell its look-alikes by."""

from functools import lru_cache

import numpy as np

from engine.arrays import Floats, Ints, Table
from engine.traces.bands import Bands, patches
from engine.traces.chunks import Chunk
from engine.traces.montage import average_of
from engine.waves.candidates import Candidates

# In columns of the bands: from 94 ms before the peak to 164 ms after it.
_BEFORE, _AFTER, _STEP = 12, 22, 3
SAMPLES = len(range(-_BEFORE, _AFTER, _STEP))
BATCH = 4096
"""So many signatures are unpacked at a time, to bound the memory."""


@lru_cache(maxsize=16)
def _rows(electrodes: tuple[str, ...]) -> Ints:
    return np.flatnonzero(np.isin(electrodes, average_of(electrodes) or electrodes))


def signature_electrodes(electrodes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(electrodes[row] for row in _rows(electrodes))


def signature_length(electrodes: tuple[str, ...]) -> int:
    return len(_rows(electrodes)) * SAMPLES


def signatures(chunk: Chunk, bands: Bands, waves: Candidates) -> Floats:
    """A quarter second of the whole head, with electrodes of high background counting for less."""
    column, kept = Bands.column(waves.sample), _rows(chunk.electrodes)
    around = patches(bands.sharp_uv, column, _BEFORE, _AFTER)[:, kept, ::_STEP]
    level_uv = bands.sharp_level_uv[kept][:, Bands.block(column)].T
    flat = (around / (level_uv + level_uv.mean(axis=1, keepdims=True))[:, :, None]).reshape(len(column), -1)
    scaled: Floats = np.rint(flat * (127 / (np.abs(flat).max(axis=1, keepdims=True) + 1e-9)))
    return scaled


def unit_signatures(waves: Table, whitening: Floats | None = None) -> Floats:
    """The product of two of these rows is the waves' likeness, from -1 to 1. `whitening` mixes electrodes."""
    unpacked: Floats = waves["signature"].astype(np.float32)
    if whitening is not None:
        unpacked = (whitening @ unpacked.reshape(len(waves), len(whitening), SAMPLES)).reshape(unpacked.shape)
    unpacked /= np.sqrt(np.einsum("wd,wd->w", unpacked, unpacked))[:, None] + 1e-6
    return unpacked


def likeness_to(waves: Table, templates: Floats, whitening: Floats | None = None) -> Floats:
    """Each wave's likeness to the nearest of some unit signatures."""
    batches = np.array_split(waves, 1 + len(waves) // BATCH)
    return np.concatenate(
        [(unit_signatures(batch, whitening) @ templates.T).max(axis=1) for batch in batches]
    )


def whitening_of(waves: Table) -> Floats:
    """Plays down the fields that these waves have all the time, which are those of the study's background."""
    sample = unit_signatures(waves[:: 1 + len(waves) // BATCH])
    sample = sample.reshape(len(sample), sample.shape[1] // SAMPLES, SAMPLES)
    power, fields = np.linalg.eigh(np.tensordot(sample, sample, axes=([0, 2], [0, 2])))
    whitening: Floats = fields / np.sqrt(power + 2 * power.mean() + 1e-6) @ fields.T
    return whitening


def average_covariance(waves: Table) -> Floats:
    """Between the `signature_electrodes`, of the waves' average."""
    average = unit_signatures(waves).mean(axis=0).reshape(-1, SAMPLES)
    covariance: Floats = average @ average.T
    return covariance


def common_field(waves: Table) -> Floats:
    """Which electrodes move together, whatever the phase and sign. The product of two is their likeness."""
    typical = unit_signatures(waves).reshape(len(waves), -1, SAMPLES)
    together = (typical @ typical.mT).mean(axis=0).ravel()
    field: Floats = together / (np.linalg.norm(together) + 1e-6)
    return field
