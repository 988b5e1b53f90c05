"""Where events lie and how often they occur there, in SCORE's terms."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from engine.events import Cluster, Event, Kind, Verdict
from engine.recording.electrodes import ELECTRODES, Side, place_name
from engine.review.decisions import Choice
from engine.text import counted
from engine.wording.clusters import ReviewedCluster
from engine.wording.event import on_both_sides
from engine.wording.terms import incidence, length, percent, prevalence, rate, series

_SITES_IN_FULL = 2


@dataclass(frozen=True)
class Site:
    """Events at one place. Clusters that differ only in shape are one finding to a reader."""

    place: str
    events: list[Event] = field(default_factory=list)
    clusters: list[ReviewedCluster] = field(default_factory=list)
    maxima: Counter[str] = field(default_factory=Counter)

    @property
    def channel(self) -> str:
        return self.maxima.most_common(1)[0][0]

    @property
    def confidence(self) -> float | None:
        """Of a focus that lies here. Its members on the other side have none of their own."""
        here = (c for c in self.clusters if c.place == self.place or c.channel in self.maxima)
        return max((c.confidence for c in here if c.confidence is not None), default=None)

    def periodic_hz_among(self, choices: Collection[Choice | None]) -> float | None:
        rates_hz = [hz for cluster in self.clusters if (hz := cluster.periodic_hz_among(choices))]
        return statistics.median(rates_hz) if rates_hz else None


def sites_of(
    clusters: Iterable[ReviewedCluster], pick: Callable[[ReviewedCluster], Sequence[Event]]
) -> list[Site]:
    """Where the members that `pick` takes from each cluster lie, the most active site first."""
    sites: dict[tuple[Kind, str], Site] = {}
    for cluster in clusters:
        for place, channel, events in _located(cluster, pick(cluster)):
            site = sites.setdefault((cluster.kind, place), Site(place))
            site.events.extend(events)
            site.clusters.append(cluster)
            site.maxima[channel] += len(events)
    return sorted(sites.values(), key=lambda site: -len(site.events))


def _located(cluster: ReviewedCluster, events: Sequence[Event]) -> Iterator[tuple[str, str, Sequence[Event]]]:
    """Place, electrode and events: some of the members need not lie where most of the cluster does."""
    bilateral = cluster.verdict.flagged and on_both_sides(cluster.place)
    if cluster.kind is Kind.BURST or bilateral or cluster.standing_hz:
        if events:
            yield cluster.place, _maximum(cluster, events), events
        return
    # Discharges or wickets of one cluster and side are one site; other mimics share only their cause.
    by_side = cluster.verdict.flagged or cluster.verdict is Verdict.WICKET
    parts: defaultdict[str, list[Event]] = defaultdict(list)
    for event in events:
        side = _side(event.channel) or _side(cluster.channel)
        parts[side if by_side else event.channel].append(event)
    for members in parts.values():
        channel = _maximum(cluster, members)
        yield place_name(channel), channel, members


def _maximum(cluster: Cluster, events: Sequence[Event]) -> str:
    """The cluster's own electrode if any of them peaks there, so that sentence and table agree."""
    counts = Counter(event.channel for event in events)
    return cluster.channel if counts[cluster.channel] else counts.most_common(1)[0][0]


@cache
def _side(channel: str) -> str:
    """Empty on the midline."""
    side = ELECTRODES[channel].side if channel in ELECTRODES else Side.MIDLINE
    return "" if side is Side.MIDLINE else side


def events_at(sites: Iterable[Site]) -> list[Event]:
    return [event for site in sites for event in site.events]


def pattern_count(count: int, pattern: str) -> str:
    """'3 spikes'; but '3 bursts of 14 and 6 Hz', since one number must not run into another."""
    if pattern[0].isdigit():
        frequency, _, noun = pattern.partition(" Hz ")
        return f"{counted(count, noun)} of {frequency} Hz" if noun else f"{pattern} × {count:,}"
    return counted(count, f"{pattern} complex" if pattern.endswith("-and-wave") else pattern)


def shapes(events: Sequence[Event], most: int = 3) -> str:
    """'3 sharp waves and 1 spike'."""
    counts = Counter(event.pattern for event in events).most_common()
    if len(counts) > most:
        counts[most - 1 :] = [("other", sum(count for _, count in counts[most - 1 :]))]
    return series([pattern_count(count, pattern) for pattern, count in counts])


def unshaped(events: Sequence[Event]) -> str:
    """'3 discharges', without the morphology, which is the product's opinion and not the reader's."""
    return counted(len(events), "burst" if events[0].kind is Kind.BURST else "discharge")


def confidence_of(confidence: float) -> str:
    """Short of 1, which would claim certainty."""
    return f"{min(confidence, 0.99):.2f}"


def burst_summary(bursts: Sequence[Event], screened_s: float) -> str:
    """'3.0 Hz, 2 s to 9 s long, 21 s in all; prevalence occasional (3.5% of the screened time)'."""
    durations_s = sorted(burst.duration_s for burst in bursts)
    share = min(1.0, sum(durations_s) / screened_s) if screened_s else 0.0
    frequencies_hz = sorted(burst.frequency_hz or 0.0 for burst in bursts)
    text = f"{_range(f'{frequencies_hz[0]:.1f}', f'{frequencies_hz[-1]:.1f}')} Hz, "
    text += f"{_range(length(durations_s[0]), length(durations_s[-1]))} long"
    text += f", {length(sum(durations_s))} in all" if len(bursts) > 1 else ""
    return f"{text}; prevalence {prevalence(share)} ({percent(share)} of the screened time)"


def _range(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def site_in_full(site: Site, what: str, screened_s: float, periodic_hz: float | None) -> str:
    """'3 spikes, right anterior temporal, maximum at F8; occasional (1 per 3.3 min)'."""
    count = len(site.events)
    if site.events[0].kind is Kind.BURST:
        how_often = burst_summary(site.events, screened_s)
    elif periodic_hz:
        how_often = f"periodic at {periodic_hz:.1f} Hz"
    else:
        how_often = incidence(count, screened_s) + (f" ({rate(count, screened_s)})" if count > 1 else "")
    return f"{what}, {site.place}, maximum at {site.channel}; {how_often}"


def sites_in_full(sites: Sequence[Site], worded: Callable[[Site], str]) -> str:
    """The most active as `worded` tells them, and a count of the rest."""
    shown, rest = sites[:_SITES_IN_FULL], sites[_SITES_IN_FULL:]
    text = " Also ".join(f"{worded(site)}." for site in shown)
    return text + (f" {len(events_at(rest)):,} more elsewhere: {places(rest)}." if rest else "")


def places(sites: Sequence[Site], most: int = 3) -> str:
    """'left frontal', or '3 left frontal and 1 right central'."""
    if len(sites) == 1:
        return sites[0].place
    shown = sites if len(sites) == most + 1 else sites[:most]
    parts = [f"{len(site.events):,} {site.place}" for site in shown]
    if rest := sites[len(shown) :]:
        parts.append(f"{len(events_at(rest)):,} at {len(rest)} other sites")
    return series(parts)
