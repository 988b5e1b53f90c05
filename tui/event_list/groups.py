"""Sort a study's events into the groups that the reader works through."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from engine.events import Event, Kind, Verdict
from engine.findings.finding import Finding
from engine.review.corrections import corrected_findings, mark_event
from engine.review.decisions import Review
from engine.screening.result import Screening

Key = tuple[Kind, float]
DISAGREEMENTS, CLOSEST_CALLS = "Disputed marks", "Closest calls"


def key_of(event: Event) -> Key:
    return event.kind, event.time_s


class Part(StrEnum):
    """The two halves of the list. Stepping never crosses from one to the other."""

    FLAGGED = "Review"
    MIMICS = "Mimics"


@dataclass(frozen=True)
class Sensitivity:
    name: str
    with_uncertain: bool = True
    background_from: float | None = None
    """The score from which unflagged candidates are listed too."""


SENSITIVITIES = (
    Sensitivity("low", with_uncertain=False),
    Sensitivity("standard"),
    Sensitivity("high", background_from=0.3),
    Sensitivity("higher", background_from=0.15),
    Sensitivity("highest", background_from=0.05),
)
STANDARD_SENSITIVITY = SENSITIVITIES[1]


@dataclass(frozen=True)
class Group:
    """A finding, or else waves that are listed together for the reason that `title` gives."""

    part: Part
    events: tuple[Event, ...] = field(repr=False)
    finding: Finding | None = None
    title: str = ""

    @property
    def of_seizures(self) -> bool:
        return bool(self.events) and self.events[0].possible_seizure


@dataclass(frozen=True)
class Learned:
    """What the confirmed events teach: each undecided wave's rank, and the best that were not flagged."""

    ranks: Mapping[Key, float] = field(default_factory=dict)
    found: tuple[Event, ...] = ()


def build_groups(
    screening: Screening,
    review: Review,
    sensitivity: Sensitivity,
    learned: Learned,
    closest: tuple[Event, ...],
) -> list[Group]:
    """Possible seizures, disputed marks, flagged clusters, what the reader adds or asks for, then mimics."""
    findings = corrected_findings(screening, review)
    added = [f for f in findings if f.by_reader and not f.corrects and not f.kind.of_background]
    clustered = [_group_of(finding, review, sensitivity) for finding in findings if finding not in added]
    flagged = [group for group in clustered if group.part is Part.FLAGGED]
    # A wave with a decision is listed once, though several of these may offer it.
    weaker = () if sensitivity.background_from is None else screening.background(sensitivity.background_from)
    judged = (opinion.event for opinion in screening.noted.disagreements)
    disputed = tuple({key_of(event): event for event in judged if event}.values())
    found = {key_of(event) for event in (*learned.found, *disputed)}
    weaker = tuple(event for event in weaker if key_of(event) not in found)
    offered = {id(review.decision_on(event)) for event in (*learned.found, *disputed, *weaker)} - {id(None)}
    loose = sorted((e for finding in added for e in finding.events), key=lambda e: e.time_s)
    own = [event for event in loose if id(review.decision_on(event)) not in offered]
    flagged.append(Group(Part.FLAGGED, learned.found, title="Like your confirmed"))
    if learned.ranks:
        flagged = _by_rank(flagged, learned.ranks)
    groups = [
        *(group for group in flagged if group.of_seizures),
        Group(Part.FLAGGED, disputed, title=DISAGREEMENTS),
        *(group for group in flagged if not group.of_seizures),
        Group(Part.FLAGGED, tuple(own), title="Added by you"),
        Group(
            Part.FLAGGED, tuple(mark_event(screening, mark) for mark in review.marks), title="Marked by you"
        ),
        Group(Part.FLAGGED, tuple(sorted(weaker, key=lambda event: -event.score)), title="Weaker candidates"),
        *(group for group in clustered if group.part is Part.MIMICS),
        Group(Part.MIMICS, closest, title=CLOSEST_CALLS),
    ]
    return [group for group in groups if group.events]


def _group_of(finding: Finding, review: Review, sensitivity: Sensitivity) -> Group:
    events = finding.events
    # A possible seizure and the background are always uncertain, and no setting may hide them.
    if not sensitivity.with_uncertain and finding.kind.interictal:
        events = tuple(e for e in events if e.verdict is not Verdict.UNCERTAIN or review.decision_on(e))
    return Group(Part.FLAGGED if finding.verdict.flagged else Part.MIMICS, events, finding)


def _by_rank(groups: Sequence[Group], ranks: Mapping[Key, float]) -> list[Group]:
    """The likeliest undecided wave first. Bursts and decided waves have no rank, and keep their order."""

    def rank(event: Event) -> float:
        return -ranks.get(key_of(event), -1.0)

    ranked = [
        replace(group, events=tuple(sorted(group.events, key=rank))) for group in groups if group.events
    ]
    return sorted(ranked, key=lambda group: rank(group.events[0]))
