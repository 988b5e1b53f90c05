"""The impression that is proposed to the reader. It never calls an EEG normal."""

from collections.abc import Iterator, Sequence

from engine.events import BACKGROUND_KINDS, FindingKind, State
from engine.findings.finding import Finding
from engine.review.decisions import Choice
from engine.review.findings import ReviewedFinding, by_place, standing_burden, standing_conclusion
from engine.screening.result import Screening
from engine.wording.background import background_name
from engine.wording.conclusion import finding_name
from engine.wording.labels import NOTHING_FLAGGED
from engine.wording.report.interictal import leading, named
from engine.wording.report.terms import number, numbered, paragraph, so_many, with_onset
from engine.wording.seizures import status_sentence
from engine.wording.states import seconds_in_states
from engine.wording.terms import first_of, sentence, series

_CONFIRMED = (Choice.EPILEPTIFORM,)
_NAMED = 4


def proposed_impression(findings: Sequence[ReviewedFinding], screening: Screening) -> str:
    reasons = list(map(sentence, _confirmed(findings, screening)))
    waiting = any(finding.undecided for finding in findings)
    if len(reasons) > 1:
        lines = ["This EEG is abnormal because of:", *numbered(reasons)]
    elif reasons:
        lines = [f"This EEG is abnormal because of {reasons[0][0].lower()}{reasons[0][1:]}"]
    elif waiting:
        lines = ["No finding has been confirmed yet."]
    else:
        flagged = screening.flagged or any(finding.verdict.flagged for finding in findings)
        lines = ["No finding was confirmed. This does not exclude epilepsy." if flagged else NOTHING_FLAGGED]
    closing = paragraph([*_unsure(findings), _undecided(findings)])
    return ("\n" if len(reasons) > 1 else " ").join(filter(None, [*lines, closing]))


def normal_impression(screening: Screening) -> str:
    """For the reader to choose, and for nobody else."""
    words = {State.AWAKE: "wakefulness", State.DROWSY: "drowsiness", State.ASLEEP: "sleep"}
    states = series([words[state] for state in seconds_in_states(screening) if state in words])
    return f"This EEG is normal{f' in {states}' * bool(states)}. That does not exclude epilepsy."


def _confirmed(findings: Sequence[ReviewedFinding], screening: Screening) -> Iterator[str]:
    """Seizures, then suppression, periodic and other discharges, and the rest of the background."""
    seizures = by_place([f for f in findings if f.kind is FindingKind.SEIZURE], _CONFIRMED)
    if seizures:
        burden = standing_burden(findings, screening.recording.duration_s, confirmed=True)
        yield _seizures(seizures) + f". {status_sentence(burden)}" * burden.status
    background = [f for f in findings if f.kind.of_background and f.choice_counts[Choice.EPILEPTIFORM]]
    background.sort(key=lambda finding: BACKGROUND_KINDS.index(finding.kind))
    for name in (background_name(f) for f in background if f.kind is FindingKind.SUPPRESSION):
        yield "a " * ("background" in name) + name
    interictal = [finding for finding in findings if finding.kind.interictal]
    finished = not any(finding.undecided for finding in interictal)
    in_full, rest = leading(by_place(interictal, _CONFIRMED))
    for each in sorted(in_full, key=lambda f: (not f.periodic_hz, not f.of_bursts)):
        yield named(each, screening.coverage.screened_s, so_far=not finished)
    if rest:
        yield f"further discharges at {number(len(rest))} other sites"
    yield from dict.fromkeys(background_name(f) for f in background if f.kind is not FindingKind.SUPPRESSION)


def _seizures(by_onset: Sequence[Finding]) -> str:
    count = sum(len(each.events) for each in by_onset)
    what = "an electrographic seizure" if count == 1 else so_many(count, "electrographic seizure")
    if len(by_onset) == 1:
        return f"{what} {with_onset(by_onset[0].place)}"
    return f"{what}: {series([f'{number(len(each.events))} of {each.place} onset' for each in by_onset])}"


def _unsure(findings: Sequence[ReviewedFinding]) -> Iterator[str]:
    names = [
        f"{'bursts' if each.of_bursts else 'sharp transients'}, {each.place}"
        if each.kind.interictal
        else finding_name(each)
        for each in findings
        if each.choice_counts[Choice.UNSURE]
    ]
    if names := list(dict.fromkeys(names)):
        yield f"Of uncertain significance: {'; '.join(names)}."


def _undecided(findings: Sequence[ReviewedFinding]) -> str:
    waiting = [finding for finding in findings if finding.undecided]
    counting = (each for members in standing_conclusion(waiting).values() for each in members)
    names = list(
        dict.fromkeys(map(finding_name, sorted(counting, key=lambda f: f.kind is not FindingKind.SEIZURE)))
    )
    if not waiting:
        return ""
    return f"Still to be decided: {first_of(names, _NAMED) or 'waves of uncertain significance'}."
