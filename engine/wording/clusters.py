"""Each cluster beside what the reader decided about its members."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

from engine.events import Cluster, Event, Kind, Verdict
from engine.review.decisions import Choice, Review
from engine.review.merge import listed_events
from engine.screening.result import Screening
from engine.wording.event import place_of
from engine.wording.periodic import holds_a_run

NOT_DISMISSED = (Choice.EPILEPTIFORM, Choice.UNSURE, None)


@dataclass(frozen=True, eq=False, kw_only=True)
class ReviewedCluster(Cluster):
    """A cluster, or events at one electrode that belong to none, such as those that the reader added."""

    label: str
    """The cluster's number; '+1', '+2', ... for the others."""
    choices: tuple[Choice | None, ...] = field(repr=False)
    """The reader's, for each event."""
    unseen: Counter[Choice] = field(repr=False)
    """How many got each choice with their whole cluster, without having been shown."""

    # They serve as keys, and hashing thousands of events each time would be slow.
    __hash__ = object.__hash__
    __eq__ = object.__eq__

    @property
    def kind(self) -> Kind:
        return self.events[0].kind

    @property
    def of_seizures(self) -> bool:
        return self.events[0].possible_seizure

    @cached_property
    def choice_counts(self) -> Counter[Choice | None]:
        return Counter(self.choices)

    def decided(self, choices: Collection[Choice | None]) -> list[Event]:
        return [event for event, choice in zip(self.events, self.choices, strict=True) if choice in choices]

    @cached_property
    def standing(self) -> list[Event]:
        """Flagged events that the reader has neither rejected nor called a wicket."""
        return [event for event in self.decided(NOT_DISMISSED) if event.verdict.flagged]

    def periodic_hz_among(self, choices: Collection[Choice | None]) -> float | None:
        """The rate, if the members with these choices are enough to be called periodic."""
        if not self.periodic_hz:
            return None
        kept = [choice in choices for choice in self.choices]
        return self.periodic_hz if holds_a_run([event.time_s for event in self.events], kept) else None

    @cached_property
    def standing_hz(self) -> float | None:
        """The rate of periodic discharges, unless the reader's dismissals have broken them up."""
        return self.periodic_hz_among(NOT_DISMISSED)


def reviewed_clusters(screening: Screening, review: Review) -> list[ReviewedCluster]:
    """Possible seizures, the other clusters in their order, then the listed events outside them."""

    def reviewed(label: str, cluster: Cluster) -> ReviewedCluster:
        decisions = list(map(review.decision_on, cluster.events))
        choices = tuple(decision.choice if decision else None for decision in decisions)
        unseen = Counter(d.choice for d in decisions if d and d.choice and d.unseen)
        return ReviewedCluster(**vars(cluster), label=label, choices=choices, unseen=unseen)

    clusters = [reviewed(str(cluster.number), cluster) for cluster in screening.clusters]
    clusters.sort(key=lambda cluster: not cluster.of_seizures)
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
