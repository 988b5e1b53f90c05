"""A study's findings in SCORE's terms."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from engine.events import Event, FindingKind, Kind, Verdict, WaveMeasures
from engine.findings.finding import Finding
from engine.review.decisions import Choice, Review
from engine.review.findings import (
    NOT_DISMISSED,
    ReviewedFinding,
    by_place,
    findings_as_screened,
    reviewed_findings,
    standing_burden,
    standing_conclusion,
)
from engine.screening.result import Screening
from engine.text import counted
from engine.waves.bems import bems_range, meets_study_rule
from engine.wording.activation import activation_sentences
from engine.wording.background import background_sentences
from engine.wording.conclusion import conclusion_sentence
from engine.wording.counts import confidence_of, events_of, in_full, largest_in_full, places, shapes, unshaped
from engine.wording.labels import DETECTOR_NAMES, NO_DISCHARGE_FLAGGED, NOTHING_FLAGGED, WICKET_CAVEAT
from engine.wording.marks import mark_sentences, patient_event_sentences
from engine.wording.periodic import periodic_name
from engine.wording.reader import reader_sentences
from engine.wording.seizures import burden_sentence, long_burst_note, seizure_sentence, status_sentence
from engine.wording.states import SLEEP_PATTERNS, counts_by_state, no_sleep_sentence, state_lengths
from engine.wording.terms import capital, series

_SPIKE_WAVE, _UNCERTAIN = "Spike-and-wave", "Of uncertain significance"
_RHYTHMIC = "Rhythmic, of uncertain significance"
_IEDS = "Likely interictal epileptiform discharges (IEDs)"
_POLARITY = "Polarity: the likely IEDs are surface-positive, which is rare. The study may be upside down."
_MOST_MEASURED = 200
"""Measures are worded on demand, so a long study's rule is tried on its strongest events."""
_BENIGN_KINDS_NAMED = 4
_FEWEST_TO_DOUBT_POLARITY = 3


@dataclass(frozen=True)
class Summary:
    """The product's opinion and the reader's, in separate sentences."""

    conclusion: str
    """As the reader's decisions leave it."""
    seizures: str
    """The possible seizures that the reader has not dismissed; empty if there is none. It goes first."""
    machine: tuple[str, ...]
    """What else screening found, without the events that the reader dismissed."""
    background: tuple[str, ...]
    """Its findings, the posterior rhythm, and what could not be judged."""
    reader: tuple[str, ...]
    """What the reader decided; empty until they decide something."""
    states: tuple[str, ...] = ()
    """Waking and sleep."""
    activation: tuple[str, ...] = ()
    """Hyperventilation, flashes, eye opening and medication, as far as they were noted."""
    patient_events: tuple[str, ...] = ()
    marks: tuple[str, ...] = ()
    """SecondRead's opinion of the marks that came with the file."""

    @property
    def noted(self) -> tuple[str, ...]:
        return (*self.patient_events, *self.marks, *self.activation)

    @property
    def in_order(self) -> tuple[str, ...]:
        """All that the product has to say, the gravest first."""
        return (
            *filter(None, [self.seizures]),
            self.conclusion,
            *self.machine,
            *self.background,
            *self.states,
            *self.noted,
        )


def summary(screening: Screening, review: Review) -> Summary:
    """Sum up a study in a few sentences, however many events it has."""
    return summary_of(reviewed_findings(screening, review), screening, review)


def summary_of(findings: Sequence[ReviewedFinding], screening: Screening, review: Review) -> Summary:
    screening = screening.at_age(review.age_years)
    screened_s, only = screening.coverage.screened_s, screening.settings.only
    corrected, findings = findings, findings_as_screened(screening, review) if review.corrects else findings
    seizures = [
        event for finding in findings if finding.kind is FindingKind.SEIZURE for event in finding.standing
    ]
    interictal = [finding for finding in findings if finding.kind.interictal]
    of_background = [finding for finding in findings if finding.kind.of_background]
    machine = list(_flagged_sentences(interictal, screened_s, judged=not only))
    if not screening.flagged:
        machine = [NO_DISCHARGE_FLAGGED if of_background else NOTHING_FLAGGED]
    elif not machine and not seizures:
        machine = ["No flagged event remains after the reader's review. This does not exclude epilepsy."]
    burden = standing_burden(findings, screening.recording.duration_s)
    grave = [status_sentence(burden), seizure_sentence(seizures)]
    (grave if any(grave) else machine).extend(filter(None, [burden_sentence(burden)]))
    if only:
        detector = DETECTOR_NAMES[only]
        machine.insert(
            0, f"Only the {detector} detector ran, and whatever it found is flagged, mimics included."
        )
    else:
        likely = list(likely_waves(event for finding in interictal for event in finding.standing))
        machine += [_POLARITY] * doubts_polarity(likely)
        machine += _bems_sentence(likely, age_years(screening, review))
    standing = [finding for finding in of_background if finding.kept and not finding.by_reader]
    background = background_sentences(standing, screening.assessment, screening.posterior_rhythm)
    reader = tuple(reader_sentences(corrected, screened_s))
    conclusion = conclusion_sentence(standing_conclusion(corrected), screening.assessment)
    heading = "Conclusion, after the reader's decisions" if reader else "Conclusion"
    return Summary(
        conclusion=f"{heading}: {conclusion}",
        seizures=" ".join(filter(None, grave)),
        machine=(*machine, *_mimic_sentence(findings)),
        activation=tuple(activation_sentences(screening, review)),
        patient_events=tuple(patient_event_sentences(screening.noted)),
        marks=tuple(mark_sentences(screening.noted)),
        background=tuple(background),
        states=tuple(_state_sentences(interictal, screening, otherwise_quiet=not seizures and not standing)),
        reader=reader,
    )


def age_years(screening: Screening, review: Review) -> int | None:
    """The age that the reader entered, or else the header's."""
    return screening.recording.age_years if review.age_years is None else review.age_years


def _heading(finding: ReviewedFinding, event: Event) -> str:
    if finding.standing_hz:
        return capital("possible " * (finding.verdict is not Verdict.IED) + periodic_name(finding.place))
    if event.verdict is Verdict.UNCERTAIN:
        return _RHYTHMIC if event.kind is Kind.BURST else _UNCERTAIN
    return _SPIKE_WAVE if event.kind is Kind.BURST else _IEDS


def _flagged_sentences(
    findings: Sequence[ReviewedFinding], screened_s: float, *, judged: bool
) -> Iterator[str]:
    """A sentence for each kind of finding, in the order of the findings: the strongest first."""

    def worded(finding: Finding) -> str:
        plain = finding.of_bursts and all(e.pattern.startswith("spike-and-wave") for e in finding.events)
        words = in_full(finding, (unshaped if plain else shapes)(finding.events), screened_s)
        if judged and finding.confidence is not None:
            words += f"; confidence {confidence_of(finding.confidence)}"
        return words

    def heading_of(finding: ReviewedFinding, event: Event) -> str:
        return "" if not event.verdict.flagged else _heading(finding, event) if judged else "Detections"

    def under(heading: str) -> list[Finding]:
        return by_place(findings, NOT_DISMISSED, lambda *pair: heading_of(*pair) == heading)

    headings = dict.fromkeys(heading_of(each, event) for each in findings for event in each.standing)
    for heading in sorted(headings, key=lambda heading: heading == _UNCERTAIN):
        found = under(heading)
        if heading == _UNCERTAIN and len(found) > 1:
            yield f"{heading}: {shapes(events_of(found))} ({places(found)})."
        else:
            yield f"{heading}: {largest_in_full(found, worded)} {long_burst_note(events_of(found))}".rstrip()


def likely_waves(events: Iterable[Event]) -> Iterator[WaveMeasures]:
    """The strongest likely IEDs, each measured only when it is asked for."""
    ieds = (event for event in events if event.verdict is Verdict.IED)
    strongest = sorted(ieds, key=lambda event: -event.score)[:_MOST_MEASURED]
    return (wave for event in strongest if (wave := event.evidence.wave))


def doubts_polarity(likely: Iterable[WaveMeasures]) -> bool:
    """Scalp discharges are negative as a rule. Without blinks, nothing else shows a study's polarity."""
    positive = 0
    for wave in likely:
        if wave.negative:
            return False
        positive += 1
    return positive >= _FEWEST_TO_DOUBT_POLARITY


def _bems_sentence(waves: Sequence[WaveMeasures], age: int | None) -> list[str]:
    """Of likely IEDs alone: the score presupposes a discharge, and sharp normal waves can reach it."""
    if not waves:
        return []
    lowest, highest = zip(*(bems_range(wave.bems_without_age, age) for wave in waves), strict=True)
    if meets_study_rule(lowest):
        outcome = "meet its rule for an epileptiform study"
    elif meets_study_rule(highest):
        outcome = "meet its rule for an epileptiform study only at some ages (age not known)"
    else:
        outcome = "fall short of its rule for an epileptiform study, so check them closely"
    return [f"Bergen morphology score (BEMS): the likely IEDs {outcome}."]


def _mimic_sentence(findings: Sequence[ReviewedFinding]) -> list[str]:
    wickets = by_place(findings, (*Choice, None), lambda _, event: event.verdict is Verdict.WICKET)
    benign, artifacts = (
        [
            event
            for finding in findings
            for event in finding.events
            if event.verdict is verdict and event.pattern not in SLEEP_PATTERNS
        ]
        for verdict in (Verdict.BENIGN, Verdict.ARTIFACT)
    )
    parts = [f"{counted(len(events_of(wickets)), 'wicket')} ({places(wickets, 2)})"] if wickets else []
    if benign:
        kinds = shapes(benign, _BENIGN_KINDS_NAMED)
        several = len({event.pattern for event in benign}) > 1
        noun = "other benign wave" if wickets else "benign wave"
        parts.append(f"{counted(len(benign), noun)} ({kinds})" if several else kinds)
    parts += [counted(len(artifacts), "artifact")] if artifacts else []
    caveat = f" {WICKET_CAVEAT}" if wickets else ""
    return [f"Set aside by SecondRead as mimics: {series(parts)}.{caveat}"] if parts else []


def _state_sentences(
    interictal: Sequence[ReviewedFinding], screening: Screening, *, otherwise_quiet: bool
) -> Iterator[str]:
    if not screening.states:
        return
    standing = [event for finding in interictal for event in finding.standing]
    likely = [event for event in standing if event.verdict is not Verdict.UNCERTAIN]
    no_sleep = no_sleep_sentence(screening, quiet=otherwise_quiet and not likely)
    yield f"States: {state_lengths(screening)}. {no_sleep}".rstrip()
    if of_sleep := [event for event in screening.events if event.pattern in SLEEP_PATTERNS]:
        yield f"Waves of sleep: {shapes(of_sleep, len(SLEEP_PATTERNS))}."
    if counts := counts_by_state(likely or standing, screening):
        what = "Likely discharges" if likely and not screening.settings.only else "Flagged events"
        yield f"{what} by state: {counts}."
