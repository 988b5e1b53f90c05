"""Choose the traces, the seconds and the gain that show a wave best in the room there is."""

from collections.abc import Collection, Sequence

import numpy as np

from engine.arrays import Floats
from engine.events import Event, Kind
from engine.recording.electrodes import ELECTRODES, Side, arc_deg
from engine.recording.model import Recording
from engine.traces.filtering import RATE_HZ
from engine.traces.montage import Derivation, Montage, derivations
from engine.wording.event import on_both_sides, place_of

SPANS_S = (0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0, 60.0)
_GAIN_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)
GAINS_UV_PER_ROW = tuple(step * 10.0**power for power in range(4) for step in _GAIN_STEPS)


def usable_montage(
    recording: Recording, wanted: Montage, left_out: Collection[str], electrode: str | None
) -> tuple[Montage, tuple[Derivation, ...]]:
    """The wanted montage, or else the next that this recording can give."""
    order = list(Montage)
    hidden = [name for name in left_out if name != electrode]
    for montage in order[order.index(wanted) :] + order[: order.index(wanted)]:
        if shown := derivations(recording, montage, hidden, electrode):
            return montage, shown
    return wanted, ()


def close_trace_count(rows: int, *, ascii_only: bool) -> int:
    """A whole chain of four if it can be squeezed in; more only while each keeps a good height."""
    rows_for_braille = rows / (1.6 if ascii_only else 1)
    return int(max(2, min(4, rows_for_braille / 3), min(8, rows_for_braille / 4)))


def nearest_traces(
    shown: Sequence[Derivation], electrode: str | None, count: int, *, both_sides: bool = False
) -> tuple[Derivation, ...]:
    """The chain through the electrode, then its twin on the other side, then the rest; in montage order.

    With `both_sides`, left and right get the same number of traces, as a generalized burst needs.
    """
    if electrode is None or electrode not in ELECTRODES or len(shown) <= count:
        return tuple(shown[:count])
    on_show = electrodes_shown(shown)
    if both_sides and ELECTRODES[electrode].side is Side.MIDLINE:
        electrode = "F3"
    twin = _twin(electrode)
    if both_sides and electrode in on_show and twin in on_show:
        halves = (nearest_traces(shown, name, max(min(count // 2, 4), 1)) for name in (electrode, twin))
        chosen = [derivation for half in halves for derivation in half]
        return tuple(d for d in shown if d in chosen)
    own_chain, twin_chain = (
        next((d.chain for d in shown if d.shows(name)), None) for name in (electrode, twin)
    )

    def rank(derivation: Derivation) -> tuple[int, float]:
        bipolar = len(derivation.references) == 1 and derivation.references[0] in on_show
        ends = (derivation.electrode, *(derivation.references if bipolar else ()))
        if electrode in ends:
            return -1, ends.index(electrode)
        # A referential montage shows a field by its neighbours, not by a chain.
        tier = 0 if derivation.chain == own_chain else 1 if bipolar and derivation.chain == twin_chain else 2
        return tier, sum(arc_deg(end, twin if tier == 1 else electrode) for end in ends) / len(ends)

    chosen = sorted(shown, key=rank)[:count]
    return tuple(d for d in shown if d in chosen)


def is_generalized(event: Event | None) -> bool:
    return event is not None and on_both_sides(place_of(event))


def _twin(electrode: str) -> str:
    x, y, z = ELECTRODES[electrode].position
    return next((name for name, other in ELECTRODES.items() if other.position == (-x, y, z)), electrode)


def electrodes_shown(shown: Sequence[Derivation]) -> list[str]:
    """From top to bottom: both ends of a bipolar trace, but not a reference that many traces share."""
    references = [d.references[0] for d in shown if len(d.references) == 1]
    linked = {name for name in references if references.count(name) <= 2}
    ends = ((d.electrode, *(d.references if linked.issuperset(d.references) else ())) for d in shown)
    return list(dict.fromkeys(name for names in ends for name in names))


def close_span_s(columns: int, kind: Kind, *, ascii_only: bool) -> float:
    """Wide enough for the wave's company, and stretched enough that a spike has two slopes."""
    columns_per_s = (26 if kind is Kind.TRANSIENT else 20) * (1.7 if ascii_only else 1)
    return min(SPANS_S[1:], key=lambda span_s: abs(np.log(span_s * columns_per_s / max(columns, 1))))


def lead_share(kind: Kind) -> float:
    """How much of the span goes before an event: a peak needs room for its slow wave, a burst for itself."""
    return 0.45 if kind is Kind.TRANSIENT else 0.2


def extent_s(event: Event) -> tuple[float, float]:
    """When the wave or burst begins and ends."""
    if event.kind is Kind.BURST:
        return event.time_s, event.time_s + event.duration_s
    return event.time_s - event.duration_s / 2, event.time_s + event.duration_s / 2


def samples_of(event: Event, start_s: float) -> slice:
    """Where the event, with what leads up to it and its slow wave, lies in traces that begin at `start_s`."""
    first_s, last_s = extent_s(event)
    first, last = (max(round((time_s - start_s) * RATE_HZ), 0) for time_s in (first_s - 0.1, last_s + 0.3))
    return slice(first, last)


def fitting_gain(rows_uv: Floats, lane_rows: float, wave: slice | None, *, ascii_only: bool) -> float:
    """µV per row at which the background stays in its lane and the wave, if given, just clears the next."""
    size_uv = np.abs(rows_uv)
    recorded = size_uv[np.isfinite(size_uv)]
    # A floor keeps a flat trace flat, where a gain that fits anything would blow up its noise.
    lane_uv = max(3.7 * float(np.percentile(recorded, 95)), 50.0) if recorded.size else 100.0
    if wave is not None and np.isfinite(size_uv[:, wave]).any():
        # In a phase reversal two traces point at each other, and must not be seen as one line.
        part_uv = np.nan_to_num(rows_uv[:, wave])
        closing_uv = np.max(part_uv[:-1].max(axis=1) - part_uv[1:].min(axis=1), initial=0.0)
        closing_uv /= max(1 - (1.0 if ascii_only else 0.3) / lane_rows, 0.5)
        lane_uv = max(lane_uv * 0.7, 1.4 * float(np.abs(part_uv).max()), float(closing_uv))
    return next((gain for gain in GAINS_UV_PER_ROW if gain * lane_rows >= lane_uv), GAINS_UV_PER_ROW[-1])
