"""Gather events into clusters, and name each as a reader would."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.arrays import Ints
from engine.events import Cluster, Event, Verdict
from engine.findings.deciding import is_flagged
from engine.findings.mimics import Mimic
from engine.findings.shapes import BILATERAL_SHARE, TYPICAL, run_together, sort_shapes
from engine.findings.waves import Waves
from engine.recording.electrodes import ELECTRODES, Side, place_name
from engine.rhythms.burst import Burst, burst_event
from engine.waves.measures import amplitude_uv
from engine.waves.periodic import cluster_hz

_GENERALIZED_SHARE = 0.45
_ANYWHERE = (Mimic.MUSCLE, Mimic.MOVEMENT, Mimic.POP, Mimic.HEARTBEAT, Mimic.PULSE_TRAIN, Mimic.STIMULATOR)
_BY_SIDE = (Mimic.WICKET, Mimic.TEMPORAL_THETA)
_ORDER = (Verdict.WICKET, Verdict.BENIGN, Verdict.ARTIFACT)


@dataclass(frozen=True)
class _Group:
    verdict: Verdict
    score: float
    place: str
    channel: str
    events: Callable[[int], Sequence[Event]]
    """Makes the members, once the cluster's number is known."""
    periodic_hz: float | None = None


@dataclass
class _Focus:
    place: str
    channel: str
    rows: Ints

    @property
    def side(self) -> Side | None:
        """None for both."""
        side = ELECTRODES[self.channel].side
        return side if side in self.place else None


def cluster(waves: Waves, bursts: Sequence[Burst]) -> tuple[Cluster, ...]:
    groups = [*_flagged_groups(waves), *_mimic_groups(waves), *_burst_groups(bursts)]
    groups.sort(key=lambda g: (-1 if g.verdict.flagged else _ORDER.index(g.verdict), -g.score))
    return tuple(_numbered(group, number) for number, group in enumerate(groups, start=1))


def _numbered(group: _Group, number: int) -> Cluster:
    events = tuple(sorted(group.events(number), key=lambda event: -event.score))
    pattern = Counter(event.pattern for event in events).most_common(1)[0][0]
    return Cluster(number, group.place, group.channel, pattern, events[0].verdict, events, group.periodic_hz)


def _flagged_groups(waves: Waves) -> Iterator[_Group]:
    for focus in _foci(waves):
        rows = focus.rows
        rate_hz = cluster_hz(waves.times_s[rows], waves.judged["train_hz"][rows])
        score = float(waves.judged["score"][rows].max())
        yield _Group(Verdict.IED, score, focus.place, focus.channel, partial(waves.events, rows), rate_hz)


def _foci(waves: Waves) -> list[_Focus]:
    """A focus takes in the smaller ones that run together with it, unless they lie on another side."""
    foci: list[_Focus] = []
    for focus in sorted(_named_shapes(waves), key=lambda focus: (-len(focus.rows), focus.side is not None)):
        hosts = (host for host in foci if host.side in (None, focus.side))
        if host := next((host for host in hosts if run_together(waves, focus.rows, host.rows)), None):
            host.rows = np.r_[host.rows, focus.rows]
        else:
            foci.append(focus)
    return foci


def _named_shapes(waves: Waves) -> Iterator[_Focus]:
    """Shapes that a reader would give one name are joined."""
    named: dict[tuple[str, str], list[Ints]] = defaultdict(list)
    for rows in sort_shapes(waves, np.flatnonzero(waves.shown & is_flagged(waves.judged))):
        place, channel = _place(waves, rows)
        named[place, channel if _Focus(place, channel, rows).side else ""].append(rows)
    for (place, _), parts in named.items():
        rows = np.concatenate(parts)
        yield _Focus(place, _usual_channel(waves, rows), rows)


def _usual_channel(waves: Waves, rows: Ints) -> str:
    votes = np.bincount(waves.measured["channel"][rows], waves.judged["score"][rows] + 1e-3)
    return waves.electrodes[int(votes.argmax())]


def _bilateral(waves: Waves, rows: Ints) -> bool:
    return bool(np.median(waves.measured["mirror_share"][rows]) >= BILATERAL_SHARE)


def _place(waves: Waves, rows: Ints) -> tuple[str, str]:
    channel, typical = _usual_channel(waves, rows), waves.measured[rows[:TYPICAL]]
    if not _bilateral(waves, rows):
        return place_name(channel), channel
    signed = np.where(typical["negative"], -1, 1) / amplitude_uv(typical)
    field = np.abs((np.nan_to_num(typical["field_uv"]) * signed[:, None]).mean(axis=0))
    if len(field) >= 8 and (field >= 0.4 * field.max()).mean() >= _GENERALIZED_SHARE:
        return "generalized", channel
    return _both_sides(channel), channel


def _both_sides(channel: str) -> str:
    electrode = ELECTRODES[channel]
    return place_name(channel) if electrode.side is Side.MIDLINE else f"bilateral {electrode.lobe}"


def _mimic_groups(waves: Waves) -> Iterator[_Group]:
    """One group for each kind, and for each side where the side tells the reader something."""
    listed = waves.shown & ~is_flagged(waves.judged) & (waves.judged["mimic"] > 0)
    right = np.array([ELECTRODES[name].side is Side.RIGHT for name in waves.electrodes])[
        waves.measured["channel"]
    ]
    kinds = 2 * waves.judged["mimic"] + (right & np.isin(waves.judged["mimic"], _BY_SIDE))
    for kind in np.unique(kinds[listed]):
        rows, mimic = np.flatnonzero(listed & (kinds == kind)), Mimic(kind // 2)
        channel = _usual_channel(waves, rows)
        if mimic in _ANYWHERE:
            together = (waves.measured["channel"][rows] == waves.electrodes.index(channel)).mean() >= 0.6
            place = place_name(channel) if together else "scattered"
        else:
            one_sided = abs(right[rows].mean() - 0.5) >= 0.3 and not _bilateral(waves, rows)
            place = place_name(channel) if one_sided or mimic in _BY_SIDE else _both_sides(channel)
        score = float(waves.judged["score"][rows].max())
        yield _Group(mimic.verdict, score, place, channel, partial(waves.events, rows))


def _burst_groups(bursts: Sequence[Burst]) -> Iterator[_Group]:
    alike: dict[tuple[Verdict, str, str], list[Burst]] = defaultdict(list)
    for burst in bursts:
        alike[burst.verdict, burst.pattern, burst.distribution].append(burst)
    for (verdict, _, place), members in alike.items():
        strongest = max(members, key=lambda burst: burst.score)
        yield _Group(verdict, strongest.score, place, strongest.channel, partial(_burst_events, members))


def _burst_events(bursts: Sequence[Burst], number: int) -> list[Event]:
    return [burst_event(burst, number) for burst in bursts]
