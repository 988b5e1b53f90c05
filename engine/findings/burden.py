"""How much of a study is seizure, and whether that reaches status epilepticus by ACNS 2021."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from engine.events import SHORTEST_SEIZURE_S, Event, FindingKind, Verdict
from engine.findings.finding import Finding

HOUR_S = 3600
STATUS_ON_END_S, STATUS_IN_AN_HOUR_S = 600, 720
"""ACNS 2021: 10 minutes on end, or a fifth of any 60 minutes."""


@dataclass(frozen=True)
class Burden:
    """Only recorded seizure time counts, so nothing is extrapolated from a short study or across a gap."""

    events: tuple[Event, ...] = field(repr=False)
    """The seizures and the long bursts of spike-and-wave, in time order."""
    total_s: float
    longest_s: float
    """On end. Events that touch or overlap count as one."""
    worst_hour_s: float
    """The most in any 60 minutes."""
    worst_hour_start_s: float
    by_hour_s: tuple[float, ...]
    """In each hour from the start of the recording, up to the last seizure."""
    recorded_s: float

    @property
    def per_hour_s(self) -> float | None:
        """The mean; None if less than an hour was recorded."""
        return self.total_s * HOUR_S / self.recorded_s if self.recorded_s >= HOUR_S else None

    @property
    def at_least(self) -> bool:
        """A gap or an end of the file cuts one of them."""
        return any(event.cut for event in self.events)

    @property
    def status(self) -> bool:
        """Whether it reaches a limit of electrographic status epilepticus."""
        return self.longest_s >= STATUS_ON_END_S or self.worst_hour_s >= STATUS_IN_AN_HOUR_S


def counts_as_seizure(kind: FindingKind, event: Event) -> bool:
    """An absence keeps the name of spike-and-wave however long it lasts."""
    absence = event.verdict is Verdict.SPIKE_WAVE and event.duration_s >= SHORTEST_SEIZURE_S
    return kind is FindingKind.SEIZURE or (kind is FindingKind.SPIKE_WAVE and absence)


def seizure_burden(findings: Iterable[Finding], recorded_s: float) -> Burden:
    """Of all the events of these findings, so leave out those that the reader dismissed."""
    ictal = (e for each in findings if each.of_bursts for e in each.events if counts_as_seizure(each.kind, e))
    events = tuple(sorted(ictal, key=lambda event: event.time_s))
    if not events:
        return Burden((), 0.0, 0.0, 0.0, 0.0, (), recorded_s)
    spans_s: list[list[float]] = []
    for event in events:
        if not spans_s or event.time_s > spans_s[-1][1]:
            spans_s.append([event.time_s, event.time_s])
        spans_s[-1][1] = max(spans_s[-1][1], event.time_s + event.duration_s)
    edges_s = np.array(spans_s)
    lengths_s, starts_s = edges_s[:, 1] - edges_s[:, 0], edges_s[:, 0]
    so_far_s = np.c_[lengths_s.cumsum() - lengths_s, lengths_s.cumsum()].ravel()
    # Some hour that starts at an onset holds as much as any other.
    ahead_s = np.interp(starts_s + HOUR_S, edges_s.ravel(), so_far_s) - so_far_s[::2]
    hours_s = HOUR_S * np.arange(np.ceil(edges_s[-1, 1] / HOUR_S) + 1)
    return Burden(
        events=events,
        total_s=round(float(lengths_s.sum()), 3),
        longest_s=round(float(lengths_s.max()), 3),
        worst_hour_s=round(float(ahead_s.max()), 3),
        worst_hour_start_s=float(starts_s[ahead_s.round(3).argmax()]),
        by_hour_s=tuple(np.diff(np.interp(hours_s, edges_s.ravel(), so_far_s)).round(3).tolist()),
        recorded_s=recorded_s,
    )
