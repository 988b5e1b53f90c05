"""Where on the head a burst lies, and how many bursts each region has."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import compress

import numpy as np

from engine.arrays import Bools, Floats
from engine.events import Event
from engine.recording.electrodes import EARS, ELECTRODES, NEIGHBOUR_DEG, Side, arc_deg
from engine.rhythms.burst import Place, Stretch

GENERALIZED = "generalized"
_INVOLVED_SHARE = 0.3
"""Of the largest amplitude. The average reference spreads up to a fifth of a focal burst everywhere."""
_FOCUS_SHARE = 0.5
_SYMMETRIC_SHARE = 0.6
_ENOUGH_FOR_A_MAP = 12
MAX_EYE_RATIO = 2.2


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


def locate(pieces: Sequence[Stretch], electrodes: Sequence[str], negative: Collection[str] = ()) -> Place:
    """Name the place of the burst that these pieces make up. `negative` are those with a negative spike."""
    stacked_uv = np.array([piece.amplitudes_uv for piece in pieces])
    amplitude_uv = dict(zip(electrodes, stacked_uv.mean(axis=0).tolist(), strict=True))
    seen = compress(electrodes, _may_be_largest(stacked_uv.mean(axis=0), electrodes))
    ranked = sorted(seen, key=lambda name: -amplitude_uv[name])
    shares = {name: amplitude_uv[name] / max(amplitude_uv[ranked[0]], 1e-6) for name in ranked}
    distribution = _distribution(shares, len(electrodes))
    least = _INVOLVED_SHARE if distribution == GENERALIZED else _FOCUS_SHARE
    if distribution == GENERALIZED:
        # The average reference gives the back of the head a mirror image of a frontal burst, often as large.
        ranked.sort(key=lambda name: not (name in negative and shares[name] >= _FOCUS_SHARE))
    involved = (ranked[0], *(name for name in ranked[1:] if shares[name] >= least))
    peak = electrodes.index(ranked[0])
    at_peak_uv = stacked_uv[:, peak]
    typical = max(compress(pieces, at_peak_uv >= np.median(at_peak_uv)), key=lambda p: _centred_on(p, peak))
    mapped = [name in ranked or name not in EARS for name in electrodes]
    field_uv = compress(zip(electrodes, typical.field_uv, strict=True), mapped)
    return Place(
        distribution,
        involved,
        round(float(np.median(at_peak_uv[at_peak_uv > 0])), 1),
        tuple((name, round(value, 1)) for name, value in field_uv if not math.isnan(value)),
    )


def _distribution(shares: dict[str, float], electrode_count: int) -> str:
    """`shares` gives each electrode's amplitude as a share of the largest, the largest first."""
    involved = [ELECTRODES[name] for name, share in shares.items() if share >= _INVOLVED_SHARE]
    peak = ELECTRODES[next(iter(shares))]
    weaker, stronger = sorted(
        max((shares[e.name] for e in involved if e.side is side), default=0.0)
        for side in (Side.LEFT, Side.RIGHT)
    )
    if weaker <= _SYMMETRIC_SHARE * stronger:
        return f"{peak.side} {peak.lobe}"
    widespread = len({e.lobe for e in involved}) >= 3 and 2 * len(involved) >= electrode_count
    return GENERALIZED if widespread else f"bilateral {peak.lobe}"


def away_from_jaw_and_eyes(electrodes: Sequence[str]) -> Bools:
    """All but the ears and the midline of the forehead, which move with them."""
    return ~np.isin(electrodes, (*EARS, "Fpz"))


def one_sided(amplitudes_uv: Floats, electrodes: Sequence[str]) -> bool:
    sides = np.array([ELECTRODES[name].side for name in electrodes])
    weaker, stronger = sorted(amplitudes_uv[sides == side].max(initial=0) for side in (Side.LEFT, Side.RIGHT))
    return bool(weaker < _FOCUS_SHARE * stronger)


@lru_cache(maxsize=8)
def neighbours(electrodes: tuple[str, ...]) -> Bools:
    """For each electrode, which others lie next to it."""
    return np.array([[a != b and arc_deg(a, b) <= NEIGHBOUR_DEG for b in electrodes] for a in electrodes])


def field_spread(rows_uv: Floats, electrodes: tuple[str, ...], usable: Bools) -> float:
    """How much of the largest row its best neighbour carries too: near 0 for a fault of one electrode.

    NaN where no neighbour was recorded, or so few electrodes that their average turns a neighbour over.
    """
    products = rows_uv @ rows_uv.T
    peak = int(products.diagonal().argmax())
    near = neighbours(electrodes)[peak] & usable
    if not near.any() or usable.sum() < _ENOUGH_FOR_A_MAP:
        return math.nan
    return float(products[peak, near].max() / max(products[peak, peak], 1e-6))


def field_smoothness(rows_uv: Floats, electrodes: tuple[str, ...], usable: Bools) -> float:
    """How well each row follows the mean of its neighbours (Moran's I): near 0 where leads shake one by one.

    NaN with too few electrodes to tell.
    """
    near = neighbours(electrodes) & usable
    judged = usable & (near.sum(axis=1) >= 2) & ~np.isin(electrodes, EARS)
    if judged.sum() < _ENOUGH_FOR_A_MAP:
        return math.nan
    around_uv = near[judged] / near[judged].sum(axis=1, keepdims=True) @ rows_uv
    own_uv = rows_uv[judged]
    return float(np.vdot(own_uv, around_uv) / (np.vdot(own_uv, own_uv) + 1e-6))


def eye_ratio(amplitudes_uv: Floats, electrodes: Sequence[str]) -> float:
    """The frontopolar amplitude over that of the frontal row behind it. The eyes' field falls off steeply."""
    poles, behind = (
        [value for name, value in zip(electrodes, amplitudes_uv.tolist(), strict=True) if name in names]
        for names in (("Fp1", "Fp2", "Fpz"), ("F3", "F4", "Fz"))
    )
    if not poles or not behind or max(poles) < 0.8 * amplitudes_uv.max():
        return 0.0
    return float(max(poles) / max(*behind, 1.0))


def counts_per_region(events: Iterable[Event]) -> dict[str, int]:
    """Bursts by region, the commonest first. Each counts once: as generalized, or at its peak."""
    measures = (event.evidence.burst for event in events)
    return dict(Counter(burst.distribution for burst in measures if burst).most_common())
