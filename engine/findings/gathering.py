"""Gather a study's waves and bursts into findings, and number them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.events import BurstMeasures, Event, Evidence, FindingKind, Kind, Verdict
from engine.findings.deciding import is_flagged, score_of
from engine.findings.finding import Finding
from engine.findings.joining import WaveGroup, flagged_groups
from engine.findings.mimics.kinds import BY_TIMING, Mimic
from engine.findings.places import field_of
from engine.findings.waves import Waves
from engine.places import Extent, Place
from engine.recording.electrodes import ELECTRODES, Side
from engine.rhythms.burst import Burst
from engine.rhythms.states.timeline import STATES, States
from engine.traces.fields import place_of

BurstReasons = Callable[[Burst], tuple[str, ...]]

_ANYWHERE = (Mimic.MUSCLE, Mimic.MOVEMENT, Mimic.POP, Mimic.REFERENCE, *BY_TIMING)
_BY_SIDE = (Mimic.WICKET, Mimic.TEMPORAL_THETA)
_TOGETHER_SHARE, _ONE_SIDE_SHARE = 0.6, 0.8
_MIMICS_IN_ORDER = (Verdict.WICKET, Verdict.BENIGN, Verdict.ARTIFACT)


def gather(waves: Waves, burst_reasons: BurstReasons) -> tuple[Finding, ...]:
    """Possible seizures, then what else is flagged, then the mimics; of each, the strongest first."""
    groups: list[WaveGroup | list[Burst]] = [*flagged_groups(waves), *_mimics(waves)]
    groups += _alike(waves.context.bursts)
    groups.sort(key=partial(_rank, waves))
    return tuple(
        _of_waves(waves, group, number)
        if isinstance(group, WaveGroup)
        else _of_bursts(group, waves.context.states, burst_reasons, number)
        for number, group in enumerate(groups, start=1)
    )


def _rank(waves: Waves, group: WaveGroup | list[Burst]) -> tuple[int, float]:
    if isinstance(group, WaveGroup):
        verdict, score = group.mimic.verdict, float(score_of(waves.judged["odds"][group.rows].max()))
        return _MIMICS_IN_ORDER.index(verdict) if group.mimic else -1, -score
    verdict, score = group[0].verdict, max(burst.score for burst in group)
    if group[0].kind is FindingKind.SEIZURE:
        return -2, -score
    return -1 if verdict.flagged else _MIMICS_IN_ORDER.index(verdict), -score


def _strongest_first(events: Sequence[Event]) -> tuple[Event, ...]:
    return tuple(sorted(events, key=lambda event: -event.score))


def _of_waves(waves: Waves, group: WaveGroup, number: int) -> Finding:
    events = _strongest_first(waves.events(group.rows, number))
    if group.mimic:
        return Finding(FindingKind.MIMIC, group.place, events, number)
    odds = waves.judged["focus_odds"][group.rows].max()
    confidence = round(float(score_of(odds, waves.context.weights.ied_odds)), 3)
    kind = FindingKind.PERIODIC if group.periodic_hz else FindingKind.DISCHARGES
    return Finding(kind, group.place, events, number, group.periodic_hz, confidence)


def _mimics(waves: Waves) -> Iterator[WaveGroup]:
    """One group for each kind, and for each side where the side tells the reader something."""
    electrodes, channel_of = waves.context.electrodes, waves.measured["channel"]
    listed = waves.shown & ~is_flagged(waves.judged) & (waves.judged["mimic"] != Mimic.NONE)
    right = np.array([ELECTRODES[name].side is Side.RIGHT for name in electrodes])[channel_of]
    kinds = 2 * waves.judged["mimic"] + (right & np.isin(waves.judged["mimic"], _BY_SIDE))
    for kind in np.unique(kinds[listed]):
        rows, mimic = np.flatnonzero(listed & (kinds == kind)), Mimic(kind // 2)
        # Mimics of one kind come and go on either side, so their peaks tell more than their average does.
        channel = electrodes[int(np.bincount(channel_of[rows]).argmax())]
        place = Place.at(channel)
        if mimic in _ANYWHERE and (channel_of[rows] == electrodes.index(channel)).mean() < _TOGETHER_SHARE:
            place = Place(Extent.SCATTERED, electrode=channel)
        elif mimic not in (*_ANYWHERE, *_BY_SIDE) and place.one_sided:
            own = place_of(field_of(waves.typical(rows), electrodes))
            on_either_side = abs(right[rows].mean() - 0.5) < _ONE_SIDE_SHARE - 0.5
            place = Place.bilateral(channel) if on_either_side or own.on_both_sides else place
        yield WaveGroup(place, rows, mimic=mimic)


def _alike(bursts: Sequence[Burst]) -> list[list[Burst]]:
    alike: dict[tuple[Verdict, str, str], list[Burst]] = defaultdict(list)
    for burst in bursts:
        if burst.verdict is not Verdict.BACKGROUND:
            alike[burst.verdict, burst.pattern, burst.place.name].append(burst)
    return list(alike.values())


def _of_bursts(bursts: Sequence[Burst], states: States, reasons: BurstReasons, number: int) -> Finding:
    # A burst's state is the one that it arose from.
    before = states.codes_at(np.array([burst.time_s - 1 for burst in bursts])).tolist()
    events = [
        replace(burst_event(burst, reasons, number), state=STATES[code])
        for burst, code in zip(bursts, before, strict=True)
    ]
    strongest = max(bursts, key=lambda burst: burst.score)
    return Finding(strongest.kind, strongest.place, _strongest_first(events), number)


def burst_event(burst: Burst, reasons: BurstReasons, cluster: int | None) -> Event:
    measures = BurstMeasures(burst.place, burst.electrodes, burst.cycles, burst.spreads_to)
    return Event(
        kind=Kind.BURST,
        time_s=burst.time_s,
        duration_s=burst.duration_s,
        channel=burst.channel,
        amplitude_uv=burst.amplitude_uv,
        frequency_hz=burst.frequency_hz,
        score=burst.score,
        verdict=burst.verdict,
        pattern=burst.pattern,
        detectors=burst.detectors,
        cluster=cluster,
        _describe=lambda: Evidence(reasons(burst), burst.field_uv, burst=measures),
        finding_kind=burst.kind,
        cut=burst.cut,
    )
