"""Choose the montage and the traces that show an event best."""

from collections.abc import Collection, Sequence

from engine.events import Event
from engine.recording.electrodes import ELECTRODES, Side, arc_deg
from engine.recording.model import Recording
from engine.traces.montage import Derivation, Montage, derivations


def usable_montage(
    recording: Recording, wanted: Montage, left_out: Collection[str], electrode: str | None
) -> tuple[Montage, tuple[Derivation, ...]]:
    """The wanted montage, or else the next in which this recording can show the electrode."""
    order = list(Montage)
    hidden = [name for name in left_out if name != electrode]
    for montage in order[order.index(wanted) :] + order[: order.index(wanted)]:
        shown = derivations(recording, montage, hidden, electrode)
        if any(d.shows(electrode) or electrode not in recording.electrodes for d in shown):
            return montage, shown
    # Every electrode was left out, and the reader should see why.
    return Montage.AVERAGE, derivations(recording, Montage.AVERAGE, (), recording.electrodes[0])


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
        tier = 2 if not bipolar else {twin_chain: 1, own_chain: 0}.get(derivation.chain, 2)
        return tier, sum(arc_deg(end, twin if tier == 1 else electrode) for end in ends) / len(ends)

    chosen = sorted(shown, key=rank)[:count]
    return tuple(d for d in shown if d in chosen)


def balanced_traces(shown: Sequence[Derivation], electrode: str | None, count: int) -> tuple[Derivation, ...]:
    """For a page with too little room: each trace with its twin on the other side, the midline last."""
    if len(shown) <= count:
        return tuple(shown)
    pairs: dict[frozenset[frozenset[str]], list[Derivation]] = {}
    for trace in shown:
        ends = frozenset((trace.electrode, *(trace.references if len(trace.references) == 1 else ())))
        pairs.setdefault(frozenset((ends, frozenset(map(_twin, ends)))), []).append(trace)

    def rank(pair: list[Derivation]) -> tuple[bool, bool, float]:
        away = min(arc_deg(d.electrode, electrode) for d in pair) if electrode else 0.0
        return not any(d.shows(electrode) for d in pair), len(pair) == 1, away

    chosen: list[Derivation] = []
    for pair in sorted(pairs.values(), key=rank):
        chosen += pair if len(chosen) + len(pair) <= count else []
    return tuple(d for d in shown if d in chosen) or nearest_traces(shown, electrode, count)


def needs_both_sides(event: Event | None) -> bool:
    return event is not None and (event.finding_kind.of_background or event.place.on_both_sides)


def _twin(electrode: str) -> str:
    x, y, z = ELECTRODES[electrode].position
    return next((name for name, other in ELECTRODES.items() if other.position == (-x, y, z)), electrode)


def electrodes_shown(shown: Sequence[Derivation]) -> list[str]:
    """From top to bottom: both ends of a bipolar trace, but not a reference that many traces share."""
    references = [d.references[0] for d in shown if len(d.references) == 1]
    linked = {name for name in references if references.count(name) <= 2}
    ends = ((d.electrode, *(d.references if linked.issuperset(d.references) else ())) for d in shown)
    return list(dict.fromkeys(name for names in ends for name in names))
