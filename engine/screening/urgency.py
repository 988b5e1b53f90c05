"""Which study to read first. It rests on what was found, so that a review does not change the order."""

from enum import IntEnum
from typing import NamedTuple

from engine.events import FindingKind, Verdict
from engine.findings.burden import seizure_burden
from engine.findings.finding import Finding
from engine.screening.result import Screening

_BARELY_SCREENED = 0.5
"""Of the recorded time. With less, that nothing was found says little."""


class Tier(IntEnum):
    STATUS = 0
    SEIZURES = 1
    SUPPRESSED_OR_PERIODIC = 2
    EPILEPTIFORM = 3
    SLOW_OR_UNCERTAIN = 4
    UNSCREENED = 5
    """Refused, or barely screened."""
    QUIET = 6

    @property
    def urgent(self) -> bool:
        return self <= Tier.SUPPRESSED_OR_PERIODIC


class Urgency(NamedTuple):
    """The most urgent sorts first."""

    tier: Tier
    within: float = 0.0


def tier_of(finding: Finding) -> Tier:
    if finding.kind is FindingKind.SEIZURE:
        return Tier.SEIZURES
    if finding.kind is FindingKind.SUPPRESSION or finding.periodic_hz:
        return Tier.SUPPRESSED_OR_PERIODIC
    if finding.kind.of_background or finding.verdict is Verdict.UNCERTAIN:
        return Tier.SLOW_OR_UNCERTAIN
    return Tier.EPILEPTIFORM if finding.verdict.flagged else Tier.QUIET


def barely_screened(screening: Screening) -> bool:
    return screening.coverage.share < _BARELY_SCREENED


def by_urgency(screening: Screening) -> list[Finding]:
    """The findings without the mimics."""
    return sorted((f for f in screening.findings if f.kind is not FindingKind.MIMIC), key=tier_of)


def urgency_of(screening: Screening | None) -> Urgency:
    """None stands for a study that was refused. Within a tier: more seizure time, or the higher score."""
    if screening is None:
        return Urgency(Tier.UNSCREENED)
    findings = by_urgency(screening)
    burden = seizure_burden(findings, screening.recording.duration_s)
    if burden.events:
        return Urgency(Tier.STATUS if burden.status else Tier.SEIZURES, -burden.total_s)
    if findings:
        tier = tier_of(findings[0])
        return Urgency(tier, -max(f.events[0].score for f in findings if tier_of(f) is tier))
    return Urgency(Tier.UNSCREENED if barely_screened(screening) else Tier.QUIET, screening.coverage.share)
