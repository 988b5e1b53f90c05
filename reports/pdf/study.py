"""What every page of one report draws on."""

from dataclasses import dataclass
from functools import cached_property

from engine.events import FindingKind
from engine.review.decisions import Review
from engine.review.findings import ReviewedFinding, findings_as_screened, reviewed_findings
from engine.screening.result import Screening
from engine.wording.report.text import ReportText, report_text_of
from engine.wording.states import SLEEP_PATTERNS
from engine.wording.study import Summary, age_years, summary_of
from reports.pdf.plan import by_importance


@dataclass(frozen=True)
class Study:
    screening: Screening
    review: Review
    anonymized: bool
    width: float
    height: float
    """Of the page within its margins, in points."""

    @cached_property
    def in_order(self) -> list[ReviewedFinding]:
        return reviewed_findings(self.screening, self.review)

    @cached_property
    def findings(self) -> list[ReviewedFinding]:
        """The most important first, since page one and the evidence have room for only so many."""
        return by_importance([finding for finding in self.in_order if not _only_sleep(finding)])

    @cached_property
    def as_screened(self) -> list[ReviewedFinding]:
        return findings_as_screened(self.screening, self.review) if self.review.corrects else self.in_order

    @cached_property
    def report(self) -> ReportText:
        return report_text_of(self.in_order, self.screening, self.review)

    @cached_property
    def summary(self) -> Summary:
        return summary_of(self.in_order, self.screening, self.review)

    @cached_property
    def fingerprint(self) -> str:
        """Taken once, since it reads the whole file."""
        return self.screening.recording.samples.fingerprint()

    @property
    def age_years(self) -> int | None:
        return age_years(self.screening, self.review)


def _only_sleep(finding: ReviewedFinding) -> bool:
    """The waves of sleep belong to its description, unless the reader had something to say of them."""
    return (
        finding.kind is FindingKind.MIMIC and finding.pattern in SLEEP_PATTERNS and not any(finding.choices)
    )
