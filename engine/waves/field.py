"""Measure each wave's field: how it spreads over the head at the peak."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.recording.electrodes import ELECTRODES
from engine.traces.bands import Bands, patches, windows
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.montage import chain_neighbours
from engine.traces.neighbours import MIRROR, NEAREST, PEAK, layout_of
from engine.traces.series import pick
from engine.waves.candidates import Candidates

FIELD = np.dtype(
    [
        ("neighbour_share", "f2"),
        ("mirror_share", "f2"),
        ("eye_step_share", "f2"),
        ("roughness", "f2"),
        ("step_share", "f2"),
        ("phase_reversal", "?"),
        ("ends_chain", "?"),
        ("ocular", "?"),
        ("muscle_share", "f2"),
        ("muscle_around_share", "f2"),
    ]
)
_OCULAR_SHARE = 0.55
"""The eyes' field reaches both frontal poles, and is under this share one electrode further back."""
_FEWEST_A_SIDE = 6
"""With fewer electrodes, a focus may well be of one size at all of them."""


@dataclass(frozen=True)
class Fields:
    """A row per wave and a column per electrode, with the peak turned upwards."""

    sharp_uv: Floats
    usable: Bools
    views: Floats
    """(wave, view, electrode), each summing to 1 over the usable electrodes."""


def fields_at(chunk: Chunk, bands: Bands, waves: Candidates) -> Fields:
    usable = chunk.usable[:, waves.sample // RATE_HZ].T
    views = layout_of(chunk.electrodes).views[waves.channel] * usable[:, None, :]
    views /= views.sum(axis=2, keepdims=True) + 1e-12
    sharp_uv = bands.sharp_uv[:, Bands.column(waves.sample)].T * waves.upward[:, None]
    return Fields(sharp_uv, usable, views)


def measure_field(chunk: Chunk, bands: Bands, waves: Candidates, fields: Fields) -> Table:
    found, each = np.zeros(len(waves), dtype=FIELD), np.arange(len(waves))
    layout, column = layout_of(chunk.electrodes), Bands.column(waves.sample)
    peak_uv = np.maximum(fields.sharp_uv[each, waves.channel], 0.5)
    share = np.clip(fields.sharp_uv / peak_uv[:, None], -9, 9)
    beside = layout.neighbours[waves.channel] & fields.usable
    # An electrode's own pop shifts all others alike, so the neighbour is measured from the head's median.
    middle = np.minimum(np.median(share, axis=1), 0.5)
    best = (np.where(beside, share, -9).max(axis=1) - middle) / (1 - middle)
    found["neighbour_share"] = np.where(beside.any(axis=1), best, np.nan)
    chain = _chains(chunk.electrodes)[waves.channel]
    found["ends_chain"] = (chain[:, 0] < 0) | ~pick(fields.usable, chain).all(axis=1)
    found["phase_reversal"] = ~found["ends_chain"] & (pick(share, chain).max(axis=1) < 1)
    found["mirror_share"] = (fields.views[:, MIRROR] * share).sum(axis=1)
    frontopolar = np.array([ELECTRODES[name].region == "frontopolar" for name in chunk.electrodes])
    behind = np.where(beside & ~frontopolar, share, -9).max(axis=1)
    both_eyes = (found["mirror_share"] >= _OCULAR_SHARE) & (behind < _OCULAR_SHARE)
    found["ocular"] = frontopolar[waves.channel] & (both_eyes | ~waves.negative)
    after_uv = patches(bands.smooth_uv, column + 6, 0, 16).mean(axis=2) * waves.upward[:, None]
    sideways_uv = ((fields.views[:, MIRROR] - fields.views[:, PEAK]) * after_uv).sum(axis=1)
    found["eye_step_share"] = np.clip(sideways_uv / peak_uv, -9, 9)
    nearest = layout.views[:, NEAREST] / (layout.views[:, NEAREST].sum(axis=1, keepdims=True) + 1e-12)
    unexplained = (share - share @ nearest.T) * fields.usable
    found["roughness"] = np.sqrt((unexplained**2).sum(axis=1) / ((share**2).sum(axis=1) + 1e-6))
    found["step_share"] = step_share(chunk.electrodes, share, fields.usable)
    muscle = windows(bands.muscle_uv, waves.channel, column, 48, 48) ** 2
    around_uv = np.sqrt((muscle[:, :40].mean(axis=1) + muscle[:, 56:].mean(axis=1)) / 2)
    found["muscle_share"] = np.minimum(np.sqrt(muscle[:, 42:54].mean(axis=1)) / peak_uv, 9)
    found["muscle_around_share"] = np.minimum(around_uv / peak_uv, 9)
    return found


def step_share(electrodes: tuple[str, ...], field: Floats, usable: Bools) -> Floats:
    """How much of each field's variance is a mere step between the left, the midline and the right.

    Where each side has its own reference, whatever moves one reference gives such a step and nothing else.
    """
    sides = (layout_of(electrodes).side[:, None] == [-1, 0, 1]).astype(np.float32)
    counts = usable @ sides
    field = (
        field - (field * usable).sum(axis=1, keepdims=True) / counts.sum(axis=1, keepdims=True).clip(1)
    ) * usable
    between = ((field @ sides) ** 2 / counts.clip(1)).sum(axis=1)
    share: Floats = (
        between / (np.vecdot(field, field) + 1e-6) * (counts[:, ::2].min(axis=1) >= _FEWEST_A_SIDE)
    )
    return share


@lru_cache(maxsize=16)
def _chains(electrodes: tuple[str, ...]) -> Ints:
    """For each electrode, the two beside it in its longitudinal chain; -1 at a chain's end."""
    pairs = (chain_neighbours(name, electrodes) for name in electrodes)
    return np.array([[electrodes.index(name) for name in pair] if pair else [-1, -1] for pair in pairs])


def in_muscle(waves: Table) -> Bools:
    """Whether activity over 30 Hz, in the wave or around it, is a good part of its size."""
    amid: Bools = (waves["muscle_share"] >= 0.4) | (waves["muscle_around_share"] >= 0.22)
    return amid


def roughness(waves: Table) -> Floats:
    """How little of each electrode its neighbours explain; 0 on a sparse head, where any field is patchy."""
    known: Floats = waves["roughness"] * (waves["field_uv"].shape[1] >= 12)
    return known
