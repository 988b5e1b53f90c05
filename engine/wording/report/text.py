"""The report's text as it stands: the draft, the reader's words over it, and whether they accepted it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from engine.review.decisions import Review
from engine.review.findings import ReviewedFinding, reviewed_findings
from engine.review.passages import Section
from engine.screening.result import Screening
from engine.text import counted, plain
from engine.wording.report.disagreements import Disagreement, disagreement
from engine.wording.report.draft import drafted
from engine.wording.report.sections import joined
from engine.wording.report.setting import TURNED_OVER
from engine.wording.terms import series


@dataclass(frozen=True)
class ReportText:
    draft: Mapping[Section, str]
    review: Review
    undecided: int
    """The decisions that are still needed."""
    of_background: int = 0
    """How many of them are on the background."""

    @cached_property
    def typed(self) -> dict[Section, str]:
        """The reader's words that may be printed."""
        passages = (self.review.passage(section) for section in Section)
        return {passage.section: passage.text for passage in passages if passage and not passage.unconfirmed}

    @cached_property
    def sections(self) -> dict[Section, str]:
        """In the reader's order. One that they deleted comes back once it has something new to say."""
        back = [s for s in Section if s not in self.review.order and (s not in self.typed or self.typed[s])]
        order = [
            *self.review.order,
            *(section for section in back if self.typed.get(section, self.draft[section])),
        ]
        return {section: self.typed.get(section, self.draft[section]) for section in order}

    @property
    def body(self) -> str:
        return joined(self.sections)

    @cached_property
    def disagreements(self) -> list[Disagreement]:
        passages = (self.review.passage(section) for section in self.typed)
        return [found for p in passages if p and (found := disagreement(p, self.draft[p.section]))]

    @property
    def in_conflict(self) -> list[Section]:
        return [section for section in Section if len(self.review.versions(section)) > 1]

    @property
    def obstacle(self) -> str:
        """What keeps it from being accepted; empty if nothing does."""
        if self.undecided:
            counts = {
                "flagged event": self.undecided - self.of_background,
                "background finding": self.of_background,
            }
            return f"{series([counted(count, noun) for noun, count in counts.items() if count])} not reviewed"
        if self.in_conflict:
            return f"two versions of the {series(self.in_conflict)} were typed"
        if any(passage.unconfirmed for passage in self.review.passages):
            return "text that was typed on another copy of the study awaits confirming"
        if self.disagreements:
            under = series([each.section for each in self.disagreements])
            return f"the findings have changed since the text under {under} was typed"
        return ""

    @property
    def accepted(self) -> bool:
        return (
            bool(self.review.accepted_text) and self.review.accepted_text == self.body and not self.obstacle
        )

    @property
    def why_draft(self) -> str:
        """Empty once it is accepted."""
        if self.accepted:
            return ""
        if TURNED_OVER in self.review.accepted_text and TURNED_OVER not in self.draft[Section.TECHNIQUE]:
            return self.obstacle or "it was accepted with the study turned over (I, or --invert)"
        return self.obstacle or (
            "changed since it was accepted" if self.review.accepted_text else "not yet accepted by the reader"
        )

    @property
    def status(self) -> str:
        if not self.accepted:
            return f"DRAFT: {self.why_draft}."
        return f"Accepted by {plain(self.review.accepted_by) or 'the reader'}."


def report_text(screening: Screening, review: Review) -> ReportText:
    return report_text_of(reviewed_findings(screening, review), screening, review)


def report_text_of(findings: Sequence[ReviewedFinding], screening: Screening, review: Review) -> ReportText:
    undecided = sum(each.undecided for each in findings)
    of_background = sum(each.undecided for each in findings if each.kind.of_background)
    return ReportText(drafted(findings, screening, review), review, undecided, of_background)
