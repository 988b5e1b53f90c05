"""What the verifier sees of a wave: its shape from several views of the head, its company and its field.

Nothing tells left from right, and all but one number are ratios, so gain and mirroring hardly matter.
"""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from engine.arrays import Floats, Table
from engine.traces.bands import BAND_RATE_HZ, Bands, patches, windows
from engine.traces.chunks import Chunk
from engine.traces.neighbours import FRONTOPOLAR, layout_of
from engine.waves.candidates import Candidates
from engine.waves.field import Fields
from engine.waves.measures import amplitude_uv

# Edges of time bins, in samples from the peak: narrow at the peak, and wide where only slow waves matter.
_FINE = (-64, -52, -42, -34, -28, -24, -20, -17, -14, -12, *range(-10, 13), *range(14, 28, 2),
         *range(29, 51, 3), 54, 59, 65, 72, 80, 88, 96)  # fmt: skip
_COARSE = (-64, -40, -24, -16, -11, -7, -4, -2, 0, 1, 3, 5, 8, 12, 17, 23, 30, 38, 48, 60, 76, 96)
_COMPANY = (-256, -160, -96, -56, -28, -10, 11, 28, 56, 96, 160, 256)
_SPIKE = 8


@lru_cache(maxsize=4)
def _bin_means(edges: tuple[int, ...]) -> Floats:
    means = np.zeros((edges[-1] - edges[0], len(edges) - 1), dtype=np.float32)
    for number, (start, stop) in enumerate(pairwise(edges)):
        means[start - edges[0] : stop - edges[0], number] = 1 / (stop - start)
    return means


def _log_ratio(value: Floats, reference: Floats, floor: float = 0.02) -> Floats:
    ratio: Floats = np.log(np.maximum(value, 0) / reference + floor)
    return ratio


def describe(
    chunk: Chunk, bands: Bands, waves: Candidates, fields: Fields, measures: Table, field: Table
) -> Floats:
    """One row per wave."""
    column, each = Bands.column(waves.sample), np.arange(len(waves))
    peak_uv = np.maximum(fields.sharp_uv[each, waves.channel], 1.0)[:, None]
    around = patches(bands.smooth_uv, column, -_FINE[0], _FINE[-1])
    source = _source_weights(bands, waves, fields)
    weights = (
        np.concatenate([source[:, None], fields.views], axis=1)
        * (waves.upward / peak_uv[:, 0])[:, None, None]
    )
    views = weights @ around
    level = bands.sharp_level_uv[:, Bands.block(column)].T
    slow_level = bands.smooth_level_uv[:, Bands.block(column)].T
    parts = [
        np.arcsinh(views[:, :2] @ _bin_means(_FINE)).reshape(len(waves), -1),
        np.arcsinh(2 * views[:, 2:] @ _bin_means(_COARSE)).reshape(len(waves), -1),
        _log_ratio((fields.views[:, :FRONTOPOLAR] @ level[:, :, None])[:, :, 0], peak_uv),
        _log_ratio((fields.views[:, :FRONTOPOLAR] @ slow_level[:, :, None])[:, :, 0], peak_uv),
        *_company(bands, waves, peak_uv),
        *_field_shape(chunk, bands, waves, fields, around, level, peak_uv),
        _clinical(measures, field),
        np.column_stack([np.log(peak_uv), waves.negative]),
    ]
    return np.concatenate(parts, axis=1, dtype=np.float32)


def _source_weights(bands: Bands, waves: Candidates, fields: Fields) -> Floats:
    """Weigh each electrode by its part in the field and against its own background, to cancel noise."""
    level = bands.smooth_level_uv[:, Bands.block(Bands.column(waves.sample))].T
    weights = fields.sharp_uv * fields.usable / (level + level.mean(axis=1, keepdims=True)) ** 2
    peak_uv = fields.sharp_uv[np.arange(len(waves)), waves.channel]
    scaled: Floats = weights * (peak_uv / ((weights * fields.sharp_uv).sum(axis=1) + 1e-9))[:, None]
    return scaled


def _company(bands: Bands, waves: Candidates, peak_uv: Floats) -> list[Floats]:
    """What goes on at the peak electrode in the 2 s on either side, and how much of it is like the wave."""
    column, reach = Bands.column(waves.sample), 2 * BAND_RATE_HZ
    smooth, sharp, muscle = (
        windows(band, waves.channel, column, reach, reach)
        for band in (bands.smooth_uv, bands.sharp_uv, bands.muscle_uv)
    )
    sharp *= waves.upward[:, None]
    bend = np.zeros_like(sharp)
    bend[:, 2:-2] = sharp[:, 2:-2] - (sharp[:, :-4] + sharp[:, 4:]) / 2
    starts = np.array(_COMPANY[:-1]) + reach
    parts = [
        np.sqrt(band**2 @ _bin_means(_COMPANY))
        for band in (smooth - sharp * waves.upward[:, None], sharp, bend, muscle)
    ]
    parts += [np.maximum.reduceat(band, starts, axis=1) for band in (sharp, -sharp, bend)]
    return [_log_ratio(part, peak_uv, 0.04) for part in parts]


def _field_shape(
    chunk: Chunk,
    bands: Bands,
    waves: Candidates,
    fields: Fields,
    around: Floats,
    level: Floats,
    peak_uv: Floats,
) -> list[Floats]:
    layout, middle = layout_of(chunk.electrodes), -_FINE[0]
    share = np.clip(fields.sharp_uv / peak_uv, -3, 3)
    usable = fields.usable.sum(axis=1, keepdims=True) + 1e-6
    beside = layout.neighbours[waves.channel] & fields.usable
    ranked = np.sort(np.pad(np.where(beside, share, -0.5), ((0, 0), (2, 0)), constant_values=-0.5), axis=1)
    standing = fields.sharp_uv / np.maximum(level, 0.5 * level.mean(axis=1, keepdims=True))
    # Brain waves keep one field from foot to foot; chance sums of several rhythms do not.
    spike = around[:, :, middle - _SPIKE : middle + _SPIKE + 1]
    spike = spike - spike.mean(axis=2, keepdims=True)
    unit = share / (np.linalg.norm(share, axis=1, keepdims=True) + 1e-6)
    along = ((unit[:, None] @ spike) ** 2).sum(axis=(1, 2)) / (np.einsum("wet,wet->w", spike, spike) + 1e-6)
    power = np.einsum("wet,wet->w", around, around) / around.shape[2]
    # Real training EEG has no electrode below the 10-20 chain, so those count as lying on it.
    position = np.maximum(layout.position, [-1, -1, 0])
    place = position[waves.channel]
    centre = share**2 @ position / ((share**2).sum(axis=1, keepdims=True) + 1e-6)
    return [
        ranked[:, -3:],
        np.column_stack([share.min(axis=1), share.max(axis=1), along]),
        np.sqrt((share**2).sum(axis=1, keepdims=True) / usable),
        np.log1p(np.abs(np.column_stack([standing.max(axis=1), standing.min(axis=1)]))),
        np.log1p(np.sqrt((standing**2).sum(axis=1, keepdims=True) / usable)),
        _log_ratio(np.sqrt(power[:, None] / usable), peak_uv),
        np.column_stack([np.abs(place[:, 0]), place[:, 1:], np.abs(centre[:, 0]), centre[:, 1:]]),
        np.column_stack([np.abs(place[:, 0]) > 0.9, place[:, 1] > 0.9, place[:, 1] < -0.9, usable < 14]),
    ]


def _clinical(measures: Table, field: Table) -> Floats:
    positive = [
        measures[name]
        for name in ("times_background", "slow_wave_share", "slow_wave_times_background", "disturbance")
    ]
    positive += [
        measures["rise_ms"] / 100,
        measures["fall_ms"] / 100,
        measures["rise_uv"] / amplitude_uv(measures),
    ]
    positive += [
        measures["fall_uv"] / amplitude_uv(measures),
        field["muscle_share"],
        field["muscle_around_share"],
    ]
    spread = np.clip(np.nan_to_num(field["neighbour_share"], nan=0.5), -1, 2)
    plain = [np.minimum(measures["rhythm_waves"], 5), spread, field["roughness"]]
    return np.column_stack([np.log(np.column_stack(positive).astype(np.float32) + 0.05), *plain])
