"""Gather events into clusters, and name each as a reader would."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.arrays import Ints
from engine.events import POSSIBLE_SEIZURE, Cluster, Event, Verdict
from engine.findings.deciding import is_flagged, score_of
from engine.findings.mimics.kinds import BY_TIMING, Mimic
from engine.findings.places import bilateral, both_sides, usual_channel
from engine.findings.sites import sites_of
from engine.findings.waves import Waves
from engine.recording.electrodes import ELECTRODES, Side, place_name
from engine.rhythms.burst import Burst, burst_event
from engine.rhythms.states.timeline import STATES, States

_ANYWHERE = (Mimic.MUSCLE, Mimic.MOVEMENT, Mimic.POP, Mimic.REFERENCE, *BY_TIMING)
_BY_SIDE = (Mimic.WICKET, Mimic.TEMPORAL_THETA)
_ORDER = (Verdict.WICKET, Verdict.BENIGN, Verdict.ARTIFACT)


@dataclass(frozen=True)
class _Unnumbered:
    rank: tuple[int, float]
    """The lowest comes first."""
    place: str
    channel: str
    events: Callable[[int], Sequence[Event]]
    """Makes the members, once the cluster's number is known."""
    periodic_hz: float | None = None
    confidence: float | None = None

    def numbered(self, number: int) -> Cluster:
        events = sorted(self.events(number), key=lambda event: -event.score)
        pattern = Counter(event.pattern for event in events).most_common(1)[0][0]
        # A weaker wave may meet the criteria that the strongest lacks.
        ied = any(event.verdict is Verdict.IED for event in events)
        verdict = Verdict.IED if ied else events[0].verdict
        named = (self.place, self.channel, pattern, verdict)
        return Cluster(number, *named, tuple(events), self.periodic_hz, self.confidence)


def cluster(waves: Waves) -> tuple[Cluster, ...]:
    found = [*_flagged(waves), *_mimics(waves), *_bursts(waves.context.bursts, waves.context.states)]
    found.sort(key=lambda each: each.rank)
    return tuple(each.numbered(number) for number, each in enumerate(found, start=1))


def _rank(verdict: Verdict, score: float) -> tuple[int, float]:
    return -1 if verdict.flagged else _ORDER.index(verdict), -score


def _strongest(waves: Waves, rows: Ints) -> float:
    return float(score_of(waves.judged["odds"][rows].max()))


def _flagged(waves: Waves) -> Iterator[_Unnumbered]:
    for site in sites_of(waves):
        odds = waves.judged["focus_odds"][site.rows].max()
        confidence = round(float(score_of(odds, waves.context.weights.ied_odds)), 3)
        rank, events = _rank(Verdict.IED, _strongest(waves, site.rows)), partial(waves.events, site.rows)
        yield _Unnumbered(rank, site.place, site.channel, events, site.periodic_hz, confidence)


def _mimics(waves: Waves) -> Iterator[_Unnumbered]:
    """One cluster for each kind, and for each side where the side tells the reader something."""
    electrodes, channel_of = waves.context.electrodes, waves.measured["channel"]
    listed = waves.shown & ~is_flagged(waves.judged) & (waves.judged["mimic"] != Mimic.NONE)
    right = np.array([ELECTRODES[name].side is Side.RIGHT for name in electrodes])[channel_of]
    kinds = 2 * waves.judged["mimic"] + (right & np.isin(waves.judged["mimic"], _BY_SIDE))
    for kind in np.unique(kinds[listed]):
        rows, mimic = np.flatnonzero(listed & (kinds == kind)), Mimic(kind // 2)
        typical = waves.typical(rows)
        channel = usual_channel(typical, electrodes)
        if mimic in _ANYWHERE:
            together = (channel_of[rows] == electrodes.index(channel)).mean() >= 0.6
            place = place_name(channel) if together else "scattered"
        else:
            one_sided = abs(right[rows].mean() - 0.5) >= 0.3 and not bilateral(typical)
            place = place_name(channel) if one_sided or mimic in _BY_SIDE else both_sides(channel)
        rank = _rank(mimic.verdict, _strongest(waves, rows))
        yield _Unnumbered(rank, place, channel, partial(waves.events, rows))


def _bursts(bursts: Sequence[Burst], states: States) -> Iterator[_Unnumbered]:
    alike: dict[tuple[Verdict, str, str], list[Burst]] = defaultdict(list)
    for burst in bursts:
        if burst.verdict is not Verdict.BACKGROUND:
            alike[burst.verdict, burst.pattern, burst.distribution].append(burst)
    for (verdict, pattern, place), members in alike.items():
        strongest = max(members, key=lambda burst: burst.score)
        rank = (-2, -strongest.score) if pattern == POSSIBLE_SEIZURE else _rank(verdict, strongest.score)
        yield _Unnumbered(rank, place, strongest.channel, partial(_burst_events, members, states))


def _burst_events(bursts: Sequence[Burst], states: States, number: int) -> list[Event]:
    """A burst's state is the one that it arose from."""
    before = states.codes_at(np.array([burst.time_s - 1 for burst in bursts])).tolist()
    return [
        replace(burst_event(burst, number), state=STATES[code])
        for burst, code in zip(bursts, before, strict=True)
    ]
