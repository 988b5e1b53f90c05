"""The numbers that the verifier reads beside a wave's traces: its surroundings, its field and its size.

Nothing tells left from right. Most are ratios to the wave's height; the height itself is given too, since a
wave of 15 µV that stands out from a quiet background is seldom a discharge.
"""

from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from engine.arrays import Bools, Floats
from engine.recording.electrodes import ELECTRODES, TEN_TWENTY
from engine.traces.bands import Bands, windows
from engine.traces.chunks import Chunk
from engine.traces.neighbours import FRONTOPOLAR, Layout, layout_of
from engine.waves.candidates import Candidates
from engine.waves.field import step_share
from engine.waves.verifier.views import BEFORE, Epochs

# All times are in samples at the bands' rate, from the peak.
_SURROUNDINGS = (-256, -160, -96, -56, -28, -10, 11, 28, 56, 96, 160, 256)
"""Edges of time bins."""
_SPIKE = slice(BEFORE - 8, BEFORE + 9)
_LATER_PHASES = (slice(BEFORE + 5, BEFORE + 14), slice(BEFORE + 16, BEFORE + 36))
"""Where the after-phase and the slow wave usually lie."""
_MAP_WIDTH_DEG = 18
"""A missing electrode takes the value of those about this near."""
_SPARSE_ELECTRODES = 14


def describe(chunk: Chunk, bands: Bands, waves: Candidates, epochs: Epochs) -> dict[str, Floats | Bools]:
    """Each has one row per wave."""
    near_views = epochs.views[:, :FRONTOPOLAR]
    return {
        "sharp_level": _log((near_views @ epochs.sharp_level[:, :, None])[:, :, 0]),
        "smooth_level": _log((near_views @ epochs.smooth_level[:, :, None])[:, :, 0]),
        **_surroundings(bands, waves, epochs.peak_uv[:, None]),
        **_field_shape(chunk, waves, epochs),
        "maps": _maps(chunk.electrodes, waves, epochs),
        "height": np.log(epochs.peak_uv),
        "negative": waves.negative,
        "step_share": step_share(chunk.electrodes, epochs.share, epochs.usable),
        "against_background": _against_background(epochs),
    }


def _log(ratio: Floats, floor: float = 0.03) -> Floats:
    logarithm: Floats = np.log(np.maximum(ratio, 0) + floor)
    return logarithm


def _against_background(epochs: Epochs) -> Floats:
    """How far the field stands out from the background's; and how much of that is owed to its being rare."""
    unusual = np.vecdot((epochs.share[:, None] @ epochs.precision)[:, 0], epochs.share)
    plain = ((epochs.share / epochs.sharp_level) ** 2).sum(axis=1)
    return _log(np.column_stack([unusual, unusual / (plain + 1e-3)]))


@cache
def _bin_means() -> Floats:
    first = _SURROUNDINGS[0]
    means = np.zeros((_SURROUNDINGS[-1] - first, len(_SURROUNDINGS) - 1), dtype=np.float32)
    for number, (start, stop) in enumerate(pairwise(_SURROUNDINGS)):
        means[start - first : stop - first, number] = 1 / (stop - start)
    return means


def _surroundings(bands: Bands, waves: Candidates, peak_uv: Floats) -> dict[str, Floats]:
    """What goes on at the peak electrode in the 2 s on either side, and how much of it is like the wave."""
    column, reach = Bands.column(waves.sample), _SURROUNDINGS[-1]
    slow, sharp, muscle = (
        windows(band, waves.channel, column, reach, reach)
        for band in (bands.smooth_uv, bands.sharp_uv, bands.muscle_uv)
    )
    slow -= sharp
    sharp *= waves.upward[:, None]
    bend = np.zeros_like(sharp)
    bend[:, 2:-2] = sharp[:, 2:-2] - (sharp[:, :-4] + sharp[:, 4:]) / 2
    starts = np.array(_SURROUNDINGS[:-1]) + reach
    rms = {"slow": slow, "sharp": sharp, "bend": bend, "muscle": muscle}
    highest = {"crest": sharp, "trough": -sharp, "bend": bend}
    parts = {f"{name}_rms": np.sqrt(band**2 @ _bin_means()) for name, band in rms.items()}
    parts |= {f"{name}_most": np.maximum.reduceat(band, starts, axis=1) for name, band in highest.items()}
    return {name: _log(part / peak_uv) for name, part in parts.items()}


def peak_place(layout: Layout, waves: Candidates) -> Floats:
    """(wave, xyz), with the left folded onto the right."""
    # Little real training EEG has an electrode below the 10-20 chain, so those count as lying on it.
    place = np.maximum(layout.position, [-1, -1, 0])[waves.channel]
    return np.column_stack([np.abs(place[:, 0]), place[:, 1:]])


def _field_shape(chunk: Chunk, waves: Candidates, epochs: Epochs) -> dict[str, Floats | Bools]:
    layout, share, level = layout_of(chunk.electrodes), epochs.share, epochs.sharp_level
    usable = epochs.usable.sum(axis=1, keepdims=True) + 1e-6
    beside = layout.neighbours[waves.channel] & epochs.usable
    ranked = np.sort(np.pad(np.where(beside, share, -0.5), ((0, 0), (2, 0)), constant_values=-0.5), axis=1)
    standing = share / np.maximum(level, 0.5 * level.mean(axis=1, keepdims=True))
    # Brain waves keep one field from foot to foot; chance sums of several rhythms do not.
    spike = epochs.around[:, :, _SPIKE] - epochs.around[:, :, _SPIKE].mean(axis=2, keepdims=True)
    unit = share / (np.linalg.norm(share, axis=1, keepdims=True) + 1e-6)
    along = ((unit[:, None] @ spike) ** 2).sum(axis=(1, 2)) / (np.einsum("wet,wet->w", spike, spike) + 1e-6)
    power = np.einsum("wet,wet->w", epochs.around, epochs.around) / epochs.around.shape[2]
    return {
        "best_neighbours": ranked[:, -3:],
        "share_range": np.column_stack([share.min(axis=1), share.max(axis=1)]),
        "one_field_share": along,
        "share_rms": np.sqrt((share**2).sum(axis=1, keepdims=True) / usable),
        "standing_range": np.log1p(np.abs(np.column_stack([standing.max(axis=1), standing.min(axis=1)]))),
        "standing_rms": np.log1p(np.sqrt((standing**2).sum(axis=1, keepdims=True) / usable)),
        "epoch_rms": _log(np.sqrt(power[:, None] / usable)),
        "place": peak_place(layout, waves),
        "few_electrodes": usable < _SPARSE_ELECTRODES,
    }


@lru_cache(maxsize=16)
def _onto_ten_twenty(electrodes: tuple[str, ...]) -> Floats:
    """(electrode, place): each electrode's weight at the 19 standard places, then at their mirror images."""
    standard = np.array([ELECTRODES[name].position for name in TEN_TWENTY])
    places = np.r_[standard, standard * [-1, 1, 1]]
    arc_deg = np.degrees(np.arccos(np.clip(layout_of(electrodes).position @ places.T, -1, 1)))
    weights: Floats = (1 / (0.05 + arc_deg / _MAP_WIDTH_DEG) ** 4).astype(np.float32)
    return weights


def _maps(electrodes: tuple[str, ...], waves: Candidates, epochs: Epochs) -> Floats:
    """The field at the peak and at two later phases, mirrored so that the wave lies on the right."""
    weights, across = _onto_ten_twenty(electrodes), layout_of(electrodes).position[:, 0]
    fields = np.stack([epochs.share, *(epochs.around[:, :, at].mean(axis=2) for at in _LATER_PHASES)], axis=1)
    maps = (fields * epochs.usable[:, None]) @ weights / (epochs.usable @ weights + 1e-9)[:, None]
    left = 1000 * across[waves.channel].round(3) + epochs.share @ across < 0
    own_side = np.where(left[:, None, None], maps[:, :, len(TEN_TWENTY) :], maps[:, :, : len(TEN_TWENTY)])
    flat: Floats = np.arcsinh(own_side).reshape(len(waves), fields.shape[1] * len(TEN_TWENTY))
    return flat
