"""What every page of one report draws on."""

from dataclasses import dataclass
from functools import cached_property

from engine.review.decisions import Review
from engine.review.findings import ReviewedFinding, reviewed_findings
from engine.screening.result import Screening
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
    def _in_order(self) -> list[ReviewedFinding]:
        return reviewed_findings(self.screening, self.review)

    @cached_property
    def findings(self) -> list[ReviewedFinding]:
        """The most important first, since page one and the evidence have room for only so many."""
        return by_importance(self._in_order)

    @cached_property
    def summary(self) -> Summary:
        return summary_of(self._in_order, self.screening, self.review)

    @cached_property
    def fingerprint(self) -> str:
        """Taken once, since it reads the whole file."""
        return self.screening.recording.samples.fingerprint()

    @property
    def age_years(self) -> int | None:
        return age_years(self.screening, self.review)
