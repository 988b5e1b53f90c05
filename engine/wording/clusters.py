"""Each cluster beside what the reader decided about its members, and the sites that a finding names."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

from engine.events import Cluster, Event, Kind, Verdict
from engine.recording.electrodes import ELECTRODES, Side, place_name
from engine.review.decisions import Choice, Review
from engine.review.merge import listed_events
from engine.screening.result import Screening
from engine.wording.event import on_both_sides, place_of

NOT_DISMISSED = (Choice.EPILEPTIFORM, Choice.UNSURE, None)


@dataclass(frozen=True, eq=False, kw_only=True)
class ReviewedCluster(Cluster):
    """A cluster, or events at one electrode that belong to none, such as those that the reader added."""

    label: str
    """The cluster's number; '+1', '+2', ... for the others."""
    choices: tuple[Choice | None, ...] = field(repr=False)
    """The reader's, for each event."""

    # They serve as keys, and hashing thousands of events each time would be slow.
    __hash__ = object.__hash__
    __eq__ = object.__eq__

    @property
    def kind(self) -> Kind:
        return self.events[0].kind

    @cached_property
    def choice_counts(self) -> Counter[Choice | None]:
        return Counter(self.choices)

    def decided(self, choices: Collection[Choice | None]) -> list[Event]:
        return [event for event, choice in zip(self.events, self.choices, strict=True) if choice in choices]

    @cached_property
    def standing(self) -> list[Event]:
        """Flagged events that the reader has neither rejected nor called a wicket."""
        return [event for event in self.decided(NOT_DISMISSED) if event.verdict.flagged]


def reviewed_clusters(screening: Screening, review: Review) -> list[ReviewedCluster]:
    """The clusters in their order, then the listed events outside them."""

    def reviewed(label: str, cluster: Cluster) -> ReviewedCluster:
        choices = tuple(map(review.choice_on, cluster.events))
        return ReviewedCluster(**vars(cluster), label=label, choices=choices)

    clusters = [reviewed(str(cluster.number), cluster) for cluster in screening.clusters]
    loose: defaultdict[tuple[Kind, str, Verdict], list[Event]] = defaultdict(list)
    for event in listed_events(screening, review):
        if event.cluster is None:
            loose[event.kind, event.channel, event.verdict].append(event)
    for number, members in enumerate(loose.values(), start=1):
        events = tuple(sorted(members, key=lambda event: -event.score))
        best = events[0]
        added = Cluster(number, place_of(best), best.channel, best.pattern, best.verdict, events)
        clusters.append(reviewed(f"+{number}", added))
    return clusters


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
    if cluster.kind is Kind.BURST or (cluster.verdict.flagged and on_both_sides(cluster.place)):
        if events:
            yield cluster.place, _maximum(cluster, events), events
        return
    # Discharges of one cluster and side are one focus; mimics share a cluster by their cause alone.
    parts: defaultdict[str, list[Event]] = defaultdict(list)
    for event in events:
        side = _side(event.channel) or _side(cluster.channel)
        parts[side if cluster.verdict.flagged else event.channel].append(event)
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
