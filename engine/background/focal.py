"""Focal slowing: delta on one side that its neighbours share, and that the other side lacks."""

from collections import Counter
from dataclasses import replace

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.background.artifacts import has_sweat
from engine.background.derivations import Derivations
from engine.background.values import Abnormality, BackgroundMeasures, Basis
from engine.background.windows import best_examples, decibels, held, quantile_of_readable
from engine.events import FindingKind
from engine.places import Extent, Place
from engine.recording.electrodes import ELECTRODES
from engine.traces.fields import Field, place_of
from engine.traces.spectra import HZ, WINDOW_S, squared

DELTA = slice(*np.searchsorted(HZ, (1, 4.5)))
_FAST = slice(*np.searchsorted(HZ, (8, 20)))
# The limits are our choices, between the healthy people and the patients of the corpus.
_FLOOR_UV2 = 10.0
"""Waves of about 10 µV."""
_FOCAL_DB, _BROAD_DB, _BROAD_SHARED_DB = 4.5, 3.5, 1.5
_PRESENT_DB = 2.0
"""Once it is found, fainter delta counts towards its share of the time, which would otherwise be halved."""
_SHARED_OF_LARGEST = 0.15
"""A loose electrode shares none of its power with a neighbour, save through the reference."""
_LASTING = 0.5
"""The median second's power over the window's mean. A pop or a jerk fills only one second."""
_PLAINLY_SLOW_TIMES = 8.0
"""Delta over the fast band, on a side that is slow as a whole."""
_LEAST_SHARE, _FEWEST_WINDOWS, _TIMES_OTHER_SIDE = 0.05, 5, 3
"""Artifacts strike both sides by turns. Healthy older people may have temporal delta 1 or 2% of the time."""
_MOST_OF_THE_TIME = 0.5
_ONE_LOBE_SHARE = 0.5
_SAMPLES = 40
"""To which a window's delta is turned back."""
_TAPER_POWER = (
    (np.sin(np.pi * (np.arange(_SAMPLES) + 0.5) / _SAMPLES) ** 2).reshape(WINDOW_S, -1).mean(axis=1)
)


def measure_focal(
    waves_uv: Floats, usable: Bools, power_uv2: Floats, readable: Bools, derivations: Derivations
) -> tuple[Floats, Bools, Ints]:
    """`focal_db`, `broadly_slow` and `slowest_at`, as (window, side).

    `waves_uv` and `usable` are by window and electrode, and `power_uv2` and `readable` by derivation.
    """
    twins_readable = readable[:, derivations.twins].all(axis=1, keepdims=True).repeat(2, axis=1)
    slow, fast = (power_uv2[..., band].sum(axis=-1)[:, derivations.twins] for band in (DELTA, _FAST))
    # What raises the fast waves too, such as a breach or a wider spacing, is no slowing.
    fast_db = quantile_of_readable(np.maximum(decibels(fast, fast[:, ::-1], 1), 0), twins_readable, 0.5, 2)
    shared_db, lasting = _shared_db(waves_uv[..., : DELTA.stop], usable, derivations)
    focal_db = (shared_db * lasting).max(axis=-1) - fast_db / 2
    third_db = np.sort(decibels(slow, slow[:, ::-1], _FLOOR_UV2) * twins_readable, axis=-1)[..., -3]
    broadly = (third_db >= _BROAD_DB) & (shared_db.max(axis=-1) >= _BROAD_SHARED_DB)
    broadly &= np.vecdot(slow, twins_readable) >= _PLAINLY_SLOW_TIMES * np.vecdot(fast, twins_readable)
    delta_uv2 = squared(waves_uv[..., DELTA]).sum(axis=-1)[:, derivations.sides]
    largest = _largest_with_a_neighbour(delta_uv2 - delta_uv2[:, ::-1], derivations.pairs)
    return focal_db, broadly, derivations.sides[[0, 1], largest]


def _largest_with_a_neighbour(excess_uv2: Floats, pairs: Ints) -> Ints:
    """The larger of the two neighbours that share most, so that a loose lead cannot draw the place."""
    by_pair = excess_uv2[..., pairs]
    best = by_pair.min(axis=-2).argmax(axis=-1)
    larger = np.take_along_axis(by_pair.argmax(axis=-2), best[..., None], axis=-1)[..., 0]
    return np.asarray(pairs[larger, best])


def _shared_db(slow_uv: Floats, usable: Bools, derivations: Derivations) -> tuple[Floats, Bools]:
    """(window, side, pair): the delta that two neighbours share over that opposite, and whether it lasts."""
    from scipy import fft

    on_both = np.asarray(usable[:, derivations.sides].all(axis=1, keepdims=True))
    sides_uv = slow_uv[:, derivations.sides] * on_both[..., None]
    # Against the side's own mean, so that no reference can carry one side's waves to the other.
    sides_uv -= sides_uv.sum(axis=2, keepdims=True) / on_both.sum(axis=2, keepdims=True).clip(1)[..., None]
    spectra = np.zeros((*sides_uv.shape[:-1], _SAMPLES // 2 + 1), dtype=np.complex64)
    spectra[..., DELTA] = sides_uv[..., DELTA] * on_both[..., None]
    rows_uv = fft.irfft(spectra, _SAMPLES) * np.float32(np.sqrt(_SAMPLES / 2))
    first, second = derivations.pairs
    by_second = (rows_uv[:, :, first] * rows_uv[:, :, second]).reshape(
        *rows_uv.shape[:2], len(first), WINDOW_S, -1
    )
    by_second = by_second.sum(axis=-1)
    own_uv2, shared_uv2 = np.vecdot(rows_uv, rows_uv), by_second.sum(axis=-1)
    opposite_uv2 = np.sqrt(own_uv2[:, ::-1, first] * own_uv2[:, ::-1, second])
    has_field = shared_uv2 > _SHARED_OF_LARGEST * own_uv2.max(axis=-1, keepdims=True)
    has_field &= ~has_sweat(squared(sides_uv))[..., derivations.pairs].any(axis=-2)
    seconds = np.sort(by_second / _TAPER_POWER, axis=-1)
    lasting = seconds[..., 1:3].mean(axis=-1) > _LASTING * seconds.mean(axis=-1)
    return decibels(shared_uv2, opposite_uv2, _FLOOR_UV2) * has_field, lasting


def is_focal(windows: Table, least_db: float = _FOCAL_DB) -> Bools:
    """(window, side)."""
    focal_db = windows["focal_db"].astype(np.float32)
    focal: Bools = (focal_db > least_db) & (focal_db > focal_db[:, ::-1] + 1)
    return focal


def _slow_windows(windows: Table, side: int) -> Bools | None:
    """None unless they are enough for a finding on this side."""
    focal = is_focal(windows)
    # Ordinary delta is lopsided now and then, so the lesser sign counts only if it is there most of the time.
    for slow, least in ((focal | windows["broadly_slow"], _MOST_OF_THE_TIME), (focal, _LEAST_SHARE)):
        own, other = slow[:, side].sum(), slow[:, 1 - side].sum()
        fewest = max(2, min(_FEWEST_WINDOWS, _MOST_OF_THE_TIME * len(windows)), least * len(windows))
        if own >= fewest and own > _TIMES_OTHER_SIDE * other:
            return np.asarray(slow[:, side])
    return None


def place_by_votes(rows: Ints, rightward: float, electrodes: tuple[str, ...], *, wide: bool) -> Place:
    """From the electrode at which each window is largest. What no one lobe holds lies in a hemisphere."""
    place = place_of(Field(electrodes, 1.0 * np.bincount(rows, minlength=len(electrodes)), rightward, wide))
    lobes = Counter(ELECTRODES[electrodes[row]].lobe for row in rows.tolist())
    if place.one_sided and lobes[ELECTRODES[place.electrode].lobe] < _ONE_LOBE_SHARE * len(rows):
        return replace(place, extent=Extent.REGIONAL, region=None)
    return place


def find_focal_slowing(judged: Table, side: int, electrodes: tuple[str, ...]) -> Abnormality | None:
    """`side` is 0 for the left and 1 for the right."""
    found = held(judged, lambda windows: _slow_windows(windows, side) is not None)
    slow = None if found is None else _slow_windows(found.windows, side)
    if found is None or slow is None:
        return None
    focal_db = found.windows["focal_db"][:, side].astype(np.float32)
    times = float(10 ** (max(float(np.median(focal_db[slow])), _BROAD_DB) / 10))
    present = slow | is_focal(found.windows, _PRESENT_DB)[:, side]
    measures = BackgroundMeasures(
        Basis.DELTA, float(present.sum() / len(judged)), times, 10 ** (_BROAD_DB / 10), spans_s=found.spans_s
    )
    place = place_by_votes(found.windows["slowest_at"][slow, side], 2 * side - 1, electrodes, wide=False)
    examples_s = best_examples(found.windows, slow * np.maximum(focal_db, _BROAD_DB))
    return Abnormality(FindingKind.FOCAL_SLOWING, place, measures, examples_s)
