"""What the reader decided, in a few sentences."""

from collections.abc import Sequence

from engine.events import Event, FindingKind
from engine.findings.finding import Finding
from engine.review.decisions import Choice
from engine.review.findings import ReviewedFinding, by_place
from engine.text import counted
from engine.wording.background import background_name
from engine.wording.counts import events_of, in_full, largest_in_full, places, unshaped
from engine.wording.event import choice_label
from engine.wording.periodic import periodic_initials
from engine.wording.seizures import count_seizures, when_and_where
from engine.wording.terms import series

_UNSEEN_NAMED = 4
_ON_BACKGROUND = {
    Choice.EPILEPTIFORM: "Confirmed in the background",
    Choice.UNSURE: "Marked unsure in the background",
    Choice.REJECTED: "Rejected in the background",
}


def reader_sentences(findings: Sequence[ReviewedFinding], screened_s: float) -> list[str]:
    """Empty until the reader decides something."""
    seizures = [finding for finding in findings if finding.kind is FindingKind.SEIZURE]
    interictal = [finding for finding in findings if finding.kind.interictal]
    sentences = [*_on_seizures(seizures), *_on_interictal(interictal, screened_s)]
    if sentences and not any(
        finding.choice_counts[Choice.EPILEPTIFORM] for finding in (*seizures, *interictal)
    ):
        sentences.insert(
            0, f"No event {'has been' if _waiting(findings) else 'was'} confirmed as epileptiform."
        )
    of_background = [finding for finding in findings if finding.kind.of_background]
    return sentences + _on_background(of_background) + _on_unseen([*seizures, *interictal])


def _on_background(findings: Sequence[ReviewedFinding]) -> list[str]:
    sentences = []
    for choice, heading in _ON_BACKGROUND.items():
        names = [
            background_name(finding) + " (without being shown)" * bool(finding.unseen[choice])
            for finding in findings
            if finding.choice_counts[choice]
        ]
        sentences += [f"{heading}: {'; '.join(names)}."] * bool(names)
    return sentences


def _on_unseen(findings: Sequence[ReviewedFinding]) -> list[str]:
    parts = [
        f"{count:,} of {finding.choice_counts[choice]:,} {choice_label(finding.events[0], choice)} "
        f"in cluster {finding.label}"
        for finding in findings
        for choice in Choice
        if (count := finding.unseen[choice])
    ]
    told = series(parts[:_UNSEEN_NAMED], len(parts))
    return [f"Decided without having been on the screen: {told}."] if parts else []


def _waiting(findings: Sequence[ReviewedFinding]) -> bool:
    return any(event.verdict.flagged for finding in findings for event in finding.decided((None,)))


def _on_seizures(findings: Sequence[ReviewedFinding]) -> list[str]:
    def chosen(*choices: Choice) -> list[Event]:
        return [event for finding in findings for event in finding.decided(choices)]

    sentences = []
    if confirmed := chosen(Choice.EPILEPTIFORM):
        what = "a seizure" if len(confirmed) == 1 else counted(len(confirmed), "seizure")
        sentences.append(f"Confirmed as {what}{' so far' * _waiting(findings)}: {when_and_where(confirmed)}.")
    if unsure := chosen(Choice.UNSURE):
        sentences.append(f"Marked unsure: {count_seizures(unsure)}, {when_and_where(unsure)}.")
    if dismissed := chosen(Choice.REJECTED, Choice.WICKET):
        sentences.append(f"Read as no seizure: {count_seizures(dismissed)}, {when_and_where(dismissed)}.")
    return sentences


def _on_interictal(findings: Sequence[ReviewedFinding], screened_s: float) -> list[str]:
    def chosen(choice: Choice) -> list[Finding]:
        return by_place(findings, (choice,))

    def tally(found: list[Finding], noun: str = "event") -> str:
        return f"{counted(len(events_of(found)), noun)} ({places(found)})"

    def worded(finding: Finding) -> str:
        words = in_full(finding, unshaped(finding.events), screened_s)
        return words + (f" ({periodic_initials(finding.place)})" if finding.periodic_hz else "")

    sentences = []
    if confirmed := chosen(Choice.EPILEPTIFORM):
        # A rate from a review that is not finished would understate how often the discharges occur.
        sentences.append(
            f"Confirmed as epileptiform so far: {tally(confirmed)}."
            if _waiting(findings)
            else f"Confirmed as epileptiform: {largest_in_full(confirmed, worded)}"
        )
        if own := sum(not event.verdict.flagged for event in events_of(confirmed)):
            sentences[0] += f" SecondRead had not flagged {own:,} of these."
    if unsure := chosen(Choice.UNSURE):
        sentences.append(f"Marked unsure: {tally(unsure)}.")
    if wickets := chosen(Choice.WICKET):
        sentences.append(f"Read as wickets, a benign variant: {tally(wickets, 'wave')}.")
    if rejected := events_of(chosen(Choice.REJECTED)):
        sentences.append(f"Rejected, and not counted as findings: {counted(len(rejected), 'event')}.")
    return sentences
