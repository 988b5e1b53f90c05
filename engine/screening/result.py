"""The one immutable result that the screen, the PDF and the exports all draw on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from engine.background.values import Assessment
from engine.events import Cluster, Event, PosteriorRhythm, State
from engine.findings.finding import Finding, with_background
from engine.screening.noted import Noted

if TYPE_CHECKING:
    from engine.background.trends import Trends
    from engine.findings.waves import Waves
    from engine.recording.model import Recording
    from engine.settings import Settings
    from engine.traces.coverage import Coverage
    from engine.traces.heart_rate import HeartRate


@dataclass(frozen=True)
class Screening:
    """The product's opinion of a study. The reader's decisions are kept apart, in a `Review`."""

    recording: Recording
    settings: Settings
    model_version: str
    coverage: Coverage
    warnings: tuple[str, ...]
    """The recording's own, then those of screening."""
    findings: tuple[Finding, ...] = field(repr=False, compare=False)
    _waves: Waves = field(repr=False, compare=False)
    states: tuple[tuple[float, float, State], ...] = field(default=(), repr=False)
    """Start, end and state, in time order. They cover the recorded time."""
    spindles_s: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    """The start and end of each sleep spindle."""
    posterior_rhythm: PosteriorRhythm | None = None
    heart_rate: HeartRate | None = None
    noted: Noted = field(default_factory=Noted, repr=False, compare=False)
    assessment: Assessment = field(default_factory=Assessment, repr=False, hash=False)
    """What was judged of the background, and for which age."""
    _assess: Callable[[int | None], tuple[Assessment, tuple[Finding, ...]]] | None = field(
        default=None, repr=False, compare=False
    )
    trends: Trends | None = field(default=None, repr=False, compare=False)

    def at_age(self, age_years: int | None) -> Screening:
        """With the background judged for this age, or else for the header's. It needs no signal."""
        age_years = self.recording.age_years if age_years is None else age_years
        if self._assess is None or age_years == self.assessment.age_years:
            return self
        assessment, of_background = self._assess(age_years)
        return replace(self, assessment=assessment, findings=with_background(self._of_events, of_background))

    @property
    def _of_events(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.kind.of_background]

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """Flagged events and mimics, in time order."""
        members = (event for finding in self._of_events for event in finding.events)
        return tuple(sorted(members, key=lambda event: event.time_s))

    @cached_property
    def clusters(self) -> tuple[Cluster, ...]:
        return tuple(finding.as_cluster() for finding in self._of_events)

    @cached_property
    def flagged(self) -> tuple[Event, ...]:
        return tuple(event for event in self.events if event.verdict.flagged)

    def background(self, min_score: float = 0.0) -> tuple[Event, ...]:
        """The other candidates, in time order. Those just under the flags serve a higher sensitivity."""
        return self._waves.background(min_score)
