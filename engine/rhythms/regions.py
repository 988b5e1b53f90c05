"""Where on the head a burst lies."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from engine.arrays import Bools, Floats
from engine.places import Extent, Place
from engine.recording.electrodes import EARS, ELECTRODES, Side
from engine.rhythms.burst import Spread, Stretch
from engine.traces.fields import Field, place_of, rightward_of

_INVOLVED_SHARE = 0.3
"""Of the largest amplitude. The average reference spreads up to a fifth of a focal burst everywhere."""
_FOCUS_SHARE = 0.5
"""Of the largest amplitude: a field is measured at half its height."""
_FEWEST_LOBES = 3
"""Our choice: a wide burst reaches these, and half of the electrodes."""


def _may_be_largest(amplitudes_uv: Floats, electrodes: Sequence[str]) -> Bools:
    """The ears lie far from the average, which inflates a generalized burst there.

    So an ear counts only if it dwarfs the scalp, as when its own lead shakes.
    """
    scalp = ~np.isin(electrodes, EARS) & (amplitudes_uv > 0)
    return np.asarray(scalp | (_FOCUS_SHARE * amplitudes_uv >= amplitudes_uv[scalp].max(initial=0)))


def swing_uv(cycle_uv: Floats, takes_part: Bools, negative: Bools, electrodes: Sequence[str]) -> Floats:
    """Each electrode's change while the largest goes from one extreme to the other, towards its spike.

    A spike can rise from so deep a trough that it peaks near zero, so no single moment shows its field.
    """
    amplitudes_uv = np.ptp(cycle_uv, axis=1) * takes_part
    weights = _may_be_largest(amplitudes_uv, electrodes) * np.where(negative, 1, _FOCUS_SHARE)
    largest = int((amplitudes_uv * weights).argmax())
    falling_uv = cycle_uv[:, cycle_uv[largest].argmin()] - cycle_uv[:, cycle_uv[largest].argmax()]
    return falling_uv if negative[largest] else -falling_uv


def _centred_on(piece: Stretch, electrode: int) -> float:
    """1 if no electrode of the same sign is larger in the piece's field."""
    field_uv = np.nan_to_num(piece.field_uv)
    return float(abs(field_uv[electrode]) / max((field_uv * np.sign(field_uv[electrode])).max(), 1e-6))


def field_of(
    pieces: Sequence[Stretch], electrodes: Sequence[str], side_powers: Floats | None = None
) -> Field:
    """`side_powers` are the left's and the right's, where the pieces have measured them."""
    swings_uv = np.nan_to_num([piece.field_uv for piece in pieces])
    field = Field.of(swings_uv.T @ swings_uv, tuple(electrodes))
    sizes_uv = np.mean([piece.amplitudes_uv for piece in pieces], axis=0)
    rightward = field.rightward if side_powers is None else rightward_of(*side_powers.tolist())
    involved = compress(electrodes, sizes_uv >= _INVOLVED_SHARE * sizes_uv.max())
    lobes = [ELECTRODES[name].lobe for name in involved]
    wide = len(set(lobes)) >= _FEWEST_LOBES and 2 * len(lobes) >= len(electrodes)
    return Field(field.electrodes, sizes_uv, rightward, wide)


def locate(pieces: Sequence[Stretch], field: Field, negative: Collection[str] = ()) -> Spread:
    """Of the burst that these pieces make up. `negative` are the electrodes with a negative spike."""
    electrodes, place = field.electrodes, place_of(field).by_lobe()
    if field.wide and place.on_both_sides:
        # Spike-and-wave over both hemispheres is generalized by definition, and is often lopsided.
        place = Place.generalized(place.electrode)
    stacked_uv = np.array([piece.amplitudes_uv for piece in pieces])
    shares = dict(
        zip(electrodes, (field.sizes / field.sizes[electrodes.index(place.electrode)]), strict=True)
    )
    seen = list(compress(electrodes, _may_be_largest(field.sizes, electrodes)))
    mapped = [name in seen or name not in EARS for name in electrodes]
    # What the other side shows of a one-sided burst is the reference's image.
    own = [
        name for name in seen if not place.one_sided or ELECTRODES[name].side in (place.side, Side.MIDLINE)
    ]
    ranked = sorted({*own, place.electrode}, key=lambda name: (name != place.electrode, -shares[name], name))
    generalized = place.extent is Extent.GENERALIZED
    least = _INVOLVED_SHARE if generalized else _FOCUS_SHARE
    if generalized:
        # The average reference gives the back of the head a mirror image of a frontal burst, often as large.
        ranked.sort(key=lambda name: not (name in negative and shares[name] >= _FOCUS_SHARE))
    involved = (ranked[0], *(name for name in ranked[1:] if shares[name] >= least))
    peak = electrodes.index(ranked[0])
    at_peak_uv = stacked_uv[:, peak]
    typical = max(compress(pieces, at_peak_uv >= np.median(at_peak_uv)), key=lambda p: _centred_on(p, peak))
    field_uv = compress(zip(electrodes, typical.field_uv, strict=True), mapped)
    return Spread(
        replace(place, electrode=ranked[0]),
        involved,
        round(float(np.median(at_peak_uv[at_peak_uv > 0])), 1),
        tuple((name, round(value, 1)) for name, value in field_uv if not math.isnan(value)),
    )
