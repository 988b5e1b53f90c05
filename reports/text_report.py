"""The report as plain text, to paste into the hospital's record."""

from engine.review.decisions import Review
from engine.review.merge import with_warnings
from engine.review.passages import Section
from engine.screening.result import Screening
from engine.text import plain
from engine.wording.labels import SYNTHETIC, TEXT_SOURCE
from engine.wording.report.sections import joined, printable
from engine.wording.report.text import ReportText, report_text
from reports.anonymous import anonymized as without_identity
from reports.particulars import patient_rows, printed_warnings, start_of

_TO_FILL_IN = "(For the reader to fill in.)"


def printed_sections(text: ReportText) -> dict[Section, str]:
    """A draft shows where the reader has yet to write, and an accepted text has no empty section."""
    filler = "" if text.accepted else _TO_FILL_IN
    filled = {
        section: words or filler * (section is not Section.OPENING)
        for section, words in text.sections.items()
    }
    return {section: words for section, words in filled.items() if words}


def plain_report(screening: Screening, review: Review, *, anonymize: bool = False) -> str:
    screening = with_warnings(screening, review)
    if anonymize:
        screening, review = without_identity(screening, review)
    return text_of(screening, review, anonymized=anonymize)


def text_of(screening: Screening, review: Review, *, anonymized: bool) -> str:
    """`anonymized` says that the caller has taken out the personal data."""
    text = report_text(screening, review)
    rows = [
        *patient_rows(screening, review, anonymized=anonymized),
        ("Recorded", start_of(screening, anonymized=anonymized)),
    ]
    head = [
        "EEG REPORT",
        text.status,
        *[SYNTHETIC] * screening.recording.synthetic,
        *(f"{label}: {plain(value)}" for label, value in rows),
        *(f"Warning: {plain(warning)}" for warning in printed_warnings(screening)),
    ]
    return (
        printable("\n\n".join(["\n".join(head), joined(printed_sections(text)).strip(), TEXT_SOURCE])) + "\n"
    )
