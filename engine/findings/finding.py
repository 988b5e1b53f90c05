"""What a report lists."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from engine.background.values import BackgroundMeasures
from engine.events import Cluster, Event, FindingKind, Kind, Verdict
from engine.places import Place


# Findings serve as keys, and hashing thousands of events each time would be slow.
@dataclass(frozen=True, eq=False)
class Finding:
    """The discharges of one focus, the seizures of one onset, a periodic pattern, one kind of mimic, ..."""

    kind: FindingKind
    place: Place
    events: tuple[Event, ...] = field(repr=False)
    """The strongest first."""
    number: int = 0
    """Its cluster's, from 1; 0 if it has none."""
    periodic_hz: float | None = None
    confidence: float | None = None
    """0 to 1, for a focus of flagged transients: how strongly its waves together speak for a real focus."""
    measures: BackgroundMeasures | None = None
    """Of a finding of the background, whose events are only its examples."""
    by_reader: bool = False
    """The reader proposed it, and not SecondRead."""
    confirmed: bool = False
    """In a conclusion: the reader confirmed all of it."""
    placed_by_reader: bool = False
    corrects: "tuple[Finding, ...]" = field(default=(), repr=False)
    """SecondRead's findings, from which the reader has moved events to this kind or place."""

    @property
    def channel(self) -> str:
        """The electrode to draw it by, also where the reader's place names none."""
        return self.place.electrode or self.events[0].channel

    @property
    def of_bursts(self) -> bool:
        return self.events[0].kind is Kind.BURST

    @cached_property
    def pattern(self) -> str:
        return Counter(event.pattern for event in self.events).most_common(1)[0][0]

    @cached_property
    def verdict(self) -> Verdict:
        # A weaker wave may meet the criteria that the strongest lacks.
        ied = any(event.verdict is Verdict.IED for event in self.events)
        return Verdict.IED if ied else self.events[0].verdict

    def as_cluster(self) -> Cluster:
        named = (self.place.name, self.channel, self.pattern, self.verdict)
        return Cluster(self.number, *named, self.events, self.periodic_hz, self.confidence)


def with_background(findings: Sequence[Finding], of_background: Sequence[Finding]) -> tuple[Finding, ...]:
    """The background's findings stand after what is flagged, and before the mimics."""
    flagged = sum(finding.verdict.flagged for finding in findings)
    return (*findings[:flagged], *of_background, *findings[flagged:])
