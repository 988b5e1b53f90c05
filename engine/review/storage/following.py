"""Keep decisions on their waves when another release or model places a peak or a burst's edges elsewhere."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from engine.events import SHORTEST_SEIZURE_S, Event, Kind, Span
from engine.review.decisions import Decision, Wave
from engine.review.matching import SAME_WAVE_S, on_opposite_sides, same_wave, shown_alike
from engine.review.storage.log import Action, Replay

_MOVED_S = 0.15
"""How far a peak may move within its complex."""
_NEIGHBOURS = np.arange(-2, 2)


def followed(actions: Sequence[Action], events: Sequence[Event], screened_by: str) -> list[Action]:
    """The actions, with those from another screening moved onto `events` where they would miss them."""
    earlier = [action for action in actions if action.screened_by != screened_by]
    waves = {entry.wave for action in earlier for entry in action.entries if entry.wave}
    if not waves:
        return list(actions)
    moves = _moved_peaks(
        [wave for wave in waves if wave.kind is Kind.TRANSIENT],
        [event for event in events if event.kind is Kind.TRANSIENT],
    )
    if bursts := [wave for wave in waves if _is_burst(wave)]:
        listed = [event for event in events if event.kind is Kind.BURST]
        moves |= _moved_bursts(bursts, _burst_decisions(earlier), listed)
    return [_moved(a, moves) if moves and a.screened_by != screened_by else a for a in actions]


def _is_burst(wave: Wave) -> bool:
    """An example of the background needs no following, since its finding is not known by its time."""
    return wave.kind is Kind.BURST and not (wave.finding_kind and wave.finding_kind.of_background)


def _moved(action: Action, moves: dict[Wave, Wave]) -> Action:
    entries = (e._replace(wave=to) if e.wave and (to := moves.get(e.wave)) else e for e in action.entries)
    return replace(action, entries=tuple(entries))


def _moved_peaks(waves: Sequence[Wave], events: Sequence[Event]) -> dict[Wave, Wave]:
    """Each goes to the nearest event of its side, unless another decided wave lies nearer to that."""
    if not waves or not events:
        return {}
    old_s, new_s = (np.array([wave.time_s for wave in some]) for some in (waves, events))
    names, codes = np.unique([wave.channel for some in (waves, events) for wave in some], return_inverse=True)
    opposite = np.array([[on_opposite_sides(a, b) for b in names.tolist()] for a in names.tolist()])
    near = np.clip(new_s.searchsorted(old_s)[:, None] + _NEIGHBOURS, 0, len(events) - 1)
    apart_s = np.abs(new_s[near] - old_s[:, None])
    apart_s[opposite[codes[: len(waves), None], codes[len(waves) + near]]] = np.inf
    target, least_s = near[np.arange(len(waves)), apart_s.argmin(axis=1)], apart_s.min(axis=1)
    by_nearness = np.lexsort((old_s, least_s))
    claimed, first = np.unique(target[by_nearness], return_index=True)
    claimant_s = old_s[by_nearness[first]][claimed.searchsorted(target)]
    moving = (least_s >= SAME_WAVE_S) & (least_s <= _MOVED_S) & (np.abs(old_s - claimant_s) < SAME_WAVE_S)
    return {waves[at]: Wave.of(events[target[at]]) for at in np.flatnonzero(moving).tolist()}


def _burst_decisions(actions: Iterable[Action]) -> tuple[Decision, ...]:
    bursts = (
        replace(action, entries=tuple(e for e in action.entries if e.wave and _is_burst(e.wave)))
        for action in actions
    )
    return Replay(bursts).review().decisions


def _moved_bursts(
    waves: Sequence[Wave], decisions: Sequence[Decision], events: Sequence[Event]
) -> dict[Wave, Wave]:
    """A burst takes over the decisions that agree and together cover half of it.

    A word on a lesser part does not decide the whole, and stays listed on that part.
    """
    if not decisions or not events:
        return {}
    starts_s, ends_s = np.array(list(map(Span.of, events))).T
    alike = {
        kind: np.array([shown_alike(kind, event.finding_kind) for event in events])
        for kind in {old.finding_kind for old in decisions}
    }
    pieces: dict[int, list[tuple[Decision, float]]] = {}
    for old in decisions:
        shared_s = np.minimum(ends_s, old.time_s + old.duration_s) - np.maximum(starts_s, old.time_s)
        shared_s[~alike[old.finding_kind]] = 0
        if shared_s[at := int(shared_s.argmax())] > 0:
            pieces.setdefault(at, []).append((old, float(shared_s[at])))
    targets: dict[tuple[float, float], Wave] = {}
    for at, found in pieces.items():
        olds, event = [old for old, _ in found], events[at]
        agree = len({old.choice for old in olds}) == 1 and sum(bool(old.note) for old in olds) <= 1
        covered = 2 * sum(shared_s for _, shared_s in found) >= event.duration_s
        # What holds a confirmed seizure is one, but the rest of it may be one though a part was rejected.
        covered |= event.possible_seizure and any(
            old.confirms_seizure and shared_s >= SHORTEST_SEIZURE_S for old, shared_s in found
        )
        if agree and covered and not any(same_wave(old, event) for old in olds):
            targets |= {(old.time_s, old.duration_s): Wave.of(event) for old in olds}
    spans = ((wave, (wave.time_s, wave.duration_s)) for wave in waves)
    return {
        wave: target
        for wave, span in spans
        if (target := targets.get(span)) and shown_alike(wave.finding_kind, target.finding_kind)
    }
