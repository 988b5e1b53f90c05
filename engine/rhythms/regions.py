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

_INVOLVED_SHARE = 0.3
"""Of the largest amplitude. The average reference spreads up to a fifth of a focal burst everywhere."""
_FOCUS_SHARE = 0.5
"""Of the largest amplitude: a field is measured at half its height."""
_SYMMETRIC_SHARE = 0.6
"""Our choice: the smaller side's maximum over the larger's, above which a burst is bilateral."""
_FEWEST_LOBES = 3
"""Our choice: a generalized burst reaches these, and half of the electrodes."""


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


def locate(
    pieces: Sequence[Stretch],
    electrodes: Sequence[str],
    negative: Collection[str] = (),
    side: Side | None = None,
) -> Spread:
    """Name the place of the burst that these pieces make up.

    `negative` are the electrodes with a negative spike. With a `side`, what the other side shows is an image.
    """
    stacked_uv = np.array([piece.amplitudes_uv for piece in pieces])
    amplitude_uv = dict(zip(electrodes, stacked_uv.mean(axis=0).tolist(), strict=True))
    seen = compress(electrodes, _may_be_largest(stacked_uv.mean(axis=0), electrodes))
    ranked = sorted(seen, key=lambda name: -amplitude_uv[name])
    own = [name for name in ranked if side and ELECTRODES[name].side in (side, Side.MIDLINE)]
    mapped = [name in ranked or name not in EARS for name in electrodes]
    ranked = own or ranked
    shares = {name: amplitude_uv[name] / max(amplitude_uv[ranked[0]], 1e-6) for name in ranked}
    place = _place(shares, len(electrodes))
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


def _place(shares: dict[str, float], electrode_count: int) -> Place:
    """`shares` gives each electrode's amplitude as a share of the largest, the largest first."""
    involved = [ELECTRODES[name] for name, share in shares.items() if share >= _INVOLVED_SHARE]
    peak = ELECTRODES[next(iter(shares))]
    weaker, stronger = sorted(
        max((shares[e.name] for e in involved if e.side is side), default=0.0)
        for side in (Side.LEFT, Side.RIGHT)
    )
    if weaker <= _SYMMETRIC_SHARE * stronger:
        return Place.at(peak.name).by_lobe()
    widespread = len({e.lobe for e in involved}) >= _FEWEST_LOBES and 2 * len(involved) >= electrode_count
    return Place.generalized() if widespread else Place(Extent.BILATERAL, None, peak.lobe)
