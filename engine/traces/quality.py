"""Which electrodes can be read, second by second."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Bools, Floats, Ints
from engine.recording.checks.calibration import is_calibration
from engine.traces.filtering import RATE_HZ

_FLAT_RANGE_UV = 0.5
_LEAST_NOISE_UV = 0.2
"""No amplifier is quieter."""
_CLIPPED_RANGE_UV = 200.0
_STUCK_S = 0.25
_STUCK_SHARE = 0.6
_WILD_RMS_UV = 800.0
_LOOSE_RMS_UV = 30.0
_LOOSE_TIMES_USUAL = 4.0
_LOOSE_UNSHARED = 0.85
_LOOSE_FOR_S = 5


class Quality(IntEnum):
    GOOD = 0
    FLAT = 1
    CLIPPED = 2
    NOISY = 3
    CALIBRATION = 4


def grade_seconds(
    stored_uv: Floats,
    rate_hz: float,
    filtered_uv: Floats,
    calibration_field: Sequence[float] | None = None,
    reference_row: int | None = None,
) -> Ints:
    """A `Quality` for each electrode and second, from the same span as stored and as filtered."""
    seconds = -(-filtered_uv.shape[1] // RATE_HZ)
    whole = max(1, filtered_uv.shape[1] // RATE_HZ)
    edges = np.minimum(np.round(np.arange(whole + 1) * rate_hz).astype(int), stored_uv.shape[1])
    high = np.maximum.reduceat(stored_uv, edges[:-1], axis=1)
    low = np.minimum.reduceat(stored_uv, edges[:-1], axis=1)
    grades = np.zeros(high.shape, dtype=np.uint8)
    flat = _flat(high - low)
    if reference_row is not None:
        flat[reference_row] = flat.mean(axis=0) > 0.5
    calibrating = np.zeros(whole, bool)
    if filtered_uv.shape[1] >= RATE_HZ and len(filtered_uv) >= 4:
        by_second = (
            filtered_uv[:, : whole * RATE_HZ].reshape(len(filtered_uv), -1, RATE_HZ).transpose(1, 0, 2)
        )
        products = by_second @ by_second.transpose(0, 2, 1) / RATE_HZ
        grades[_noisy(products, flat)] = Quality.NOISY
        calibrating = is_calibration(products, calibration_field)
    for second in np.flatnonzero((high - low > _CLIPPED_RANGE_UV).any(axis=0)):
        values = stored_uv[:, edges[second] : edges[second + 1]]
        at_rail = (values == high[:, second, None]) | (values == low[:, second, None])
        if at_rail.sum() > 0.1 * values.shape[1] + 2 * len(values):
            wide = high[:, second] - low[:, second] > _CLIPPED_RANGE_UV
            grades[wide & _stuck(at_rail), second] = Quality.CLIPPED
    grades[flat] = Quality.FLAT
    grades[:, calibrating] = Quality.CALIBRATION
    # A last part-second is too short to judge, and takes the grade of the second before it.
    return np.pad(grades, ((0, 0), (0, seconds - whole)), mode="edge")


def _flat(range_uv: Floats) -> Bools:
    """A dead lead is far flatter than the rest, and a pause is constant. A flat brain leaves noise."""
    flat: Bools = range_uv < _FLAT_RANGE_UV
    if flat.any():
        usual_uv = np.median(range_uv, axis=0)
        flat &= (usual_uv < _LEAST_NOISE_UV) | (range_uv < usual_uv / 4)
    return flat


def _stuck(at_rail: Bools) -> Bools:
    """Waves whose tips are cut off can still be read; a trace that stays at the rail cannot."""
    unbroken = sliding_window_view(at_rail, round(_STUCK_S * at_rail.shape[1]), axis=1).min(axis=2)
    stuck: Bools = unbroken.max(axis=1) | (at_rail.mean(axis=1) > _STUCK_SHARE)
    return stuck


def _noisy(products: Floats, flat: Bools) -> Bools:
    """A loose electrode carries a lasting signal that no other shares; a brain field reaches a neighbour.

    Only differences between electrodes are used, so the recording's reference does not matter.
    """
    count = len(flat)
    power = np.einsum("sii->si", products)
    apart = np.sort(power[:, :, None] + power[:, None, :] - 2 * products, axis=2)
    nearest_uv, typical_uv = np.sqrt(np.maximum(apart[:, :, [1, count // 2]], 0)).transpose(2, 1, 0)
    live = np.sort(np.where(flat, np.inf, nearest_uv), axis=0)
    usual_uv = np.take_along_axis(live, (~flat).sum(axis=0, keepdims=True) // 2, axis=0)
    alone = (nearest_uv > _LOOSE_UNSHARED * typical_uv) & (
        nearest_uv > np.maximum(_LOOSE_RMS_UV, _LOOSE_TIMES_USUAL * usual_uv)
    )
    around = np.pad(alone, ((0, 0), (_LOOSE_FOR_S // 2,) * 2), mode="reflect")
    lasting = sliding_window_view(around, _LOOSE_FOR_S, axis=1).sum(axis=2) > _LOOSE_FOR_S // 2
    noisy: Bools = lasting | (typical_uv > _WILD_RMS_UV)
    return noisy


def usable_seconds(grades: Ints) -> Bools:
    """Good seconds beside good seconds, since filters ring. None where most live electrodes are spoilt."""
    good = grades == Quality.GOOD
    usable: Bools = good.copy()
    usable[:, 1:] &= good[:, :-1]
    usable[:, :-1] &= good[:, 1:]
    live = (grades != Quality.FLAT).sum(axis=0)
    enough: Bools = usable.sum(axis=0) * 2 >= live
    usable &= enough
    return usable
