"""The draft, in the order of ACNS guideline 7. The history and the correlation are the reader's alone."""

from collections.abc import Sequence

from engine.review.decisions import Choice, Review
from engine.review.findings import ReviewedFinding
from engine.review.passages import Section
from engine.screening.result import Screening
from engine.wording.activation import activation_sentences
from engine.wording.background import background_sentence, background_sentences
from engine.wording.report.events import seizures_and_events
from engine.wording.report.impression import proposed_impression
from engine.wording.report.interictal import interictal_findings
from engine.wording.report.setting import ecg, states_and_sleep, technical_conditions
from engine.wording.report.terms import marked, paragraph, unviewed


def drafted(findings: Sequence[ReviewedFinding], screening: Screening, review: Review) -> dict[Section, str]:
    screening = screening.at_age(review.age_years)
    return dict.fromkeys(Section, "") | {
        Section.TECHNIQUE: technical_conditions(screening, review),
        Section.BACKGROUND: _background(findings, screening),
        Section.STATES: states_and_sleep(findings, screening),
        Section.ACTIVATION: _activation(screening, review),
        Section.INTERICTAL: interictal_findings(findings, screening),
        Section.EVENTS: seizures_and_events(findings, screening, review),
        Section.ECG: ecg(screening),
        Section.IMPRESSION: proposed_impression(findings, screening),
    }


def _background(findings: Sequence[ReviewedFinding], screening: Screening) -> str:
    standing = [finding for finding in findings if finding.kind.of_background and finding.kept]
    choices = {background_sentence(finding, with_caveat=False): finding.choices[0] for finding in standing}
    sentences = background_sentences(standing, screening.assessment, screening.posterior_rhythm)
    unseen = unviewed((finding for finding in findings if finding.kind.of_background), "finding")
    return paragraph(
        [*(marked(words, choices.get(words, Choice.EPILEPTIFORM)) for words in sentences), unseen]
    )


def _activation(screening: Screening, review: Review) -> str:
    sentences = activation_sentences(screening, review)
    done = screening.noted.activation.hyperventilation or screening.noted.activation.photic
    return paragraph(["The file notes no hyperventilation or photic stimulation." * (not done), *sentences])
