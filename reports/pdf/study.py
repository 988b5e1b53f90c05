"""What every page of one report draws on."""

from dataclasses import dataclass
from functools import cached_property

from engine.review.decisions import Review
from engine.screening.result import Screening
from engine.wording.clusters import ReviewedCluster, reviewed_clusters
from engine.wording.study import Findings, age_years, findings_of_clusters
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
    def _in_order(self) -> list[ReviewedCluster]:
        return reviewed_clusters(self.screening, self.review)

    @cached_property
    def clusters(self) -> list[ReviewedCluster]:
        """The most important first, since page one and the evidence have room for only so many."""
        return by_importance(self._in_order)

    @cached_property
    def findings(self) -> Findings:
        return findings_of_clusters(self._in_order, self.screening, self.review)

    @cached_property
    def fingerprint(self) -> str:
        """Taken once, since it reads the whole file."""
        return self.screening.recording.samples.fingerprint()

    @property
    def age_years(self) -> int | None:
        return age_years(self.screening, self.review)
