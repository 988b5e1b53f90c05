"""Seizures, each with its time, length and place, and the clinical events."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.events import SHORTEST_SEIZURE_S, Event, FindingKind, Span
from engine.review.calling import SEIZURE
from engine.review.decisions import Choice, Review
from engine.review.findings import ReviewedFinding, standing_burden
from engine.review.marks import MarkKind
from engine.screening.marked import EVENT_REACH_S
from engine.screening.noted import Noted, PatientEvent
from engine.screening.result import Screening
from engine.text import clock, plain
from engine.wording.marks import patient_event_sentences
from engine.wording.report.terms import marked, numbered, paragraph, so_many, unviewed, where, with_onset
from engine.wording.seizures import (
    burden_sentence,
    lasting,
    onset_and_spread,
    status_sentence,
)
from engine.wording.terms import length, sentence, series

_ABSENCE_S = 3
"""From about this length, generalized spike-and-wave commonly comes with a lapse."""


def standing_seizures(findings: Sequence[ReviewedFinding]) -> list[tuple[Event, Choice | None]]:
    """In time order, each with the reader's choice."""
    pairs = (
        (event, choice)
        for finding in findings
        if finding.kind is FindingKind.SEIZURE
        for event, choice in zip(finding.events, finding.choices, strict=True)
        if event in finding.kept
    )
    return sorted(pairs, key=lambda pair: pair[0].time_s)


def seizures_and_events(findings: Sequence[ReviewedFinding], screening: Screening, review: Review) -> str:
    seizures, burden = standing_seizures(findings), standing_burden(findings, screening.recording.duration_s)
    absences = _absences(findings)
    # An undecided seizure counts towards the burden, which is then no surer than that.
    choice = Choice.EPILEPTIFORM if all(choice for _, choice in seizures) else None
    summed = (status_sentence(burden), burden_sentence(burden) * (len(burden.events) > 1))
    after = [marked(words, choice) for words in summed if words]
    after.append(unviewed((f for f in findings if f.kind is FindingKind.SEIZURE), "possible seizure"))
    after += [
        absences,
        *_clinical_events(review, burden.events),
        *patient_event_sentences(_as_reviewed(screening.noted, burden.events, review)),
    ]
    if len(seizures) > 1:
        sure = sum(choice is Choice.EPILEPTIFORM for _, choice in seizures)
        counts = {"electrographic seizure": sure, "possible seizure": len(seizures) - sure}
        told = [so_many(count, noun) for noun, count in counts.items() if count]
        opening = f"There {'is' if told[0].startswith('one ') else 'are'} {series(told)}:"
        lines = [
            marked(f"At {_when(event)}: {onset_and_spread(event)}.", choice) for event, choice in seizures
        ]
        return "\n".join(filter(None, [opening, *numbered(lines), paragraph(after)]))
    if seizures:
        event, choice = seizures[0]
        what = "an electrographic" if choice is Choice.EPILEPTIFORM else "a possible"
        opening = marked(f"There is {what} seizure at {_when(event)}, {_course(event)}.", choice)
    elif screening.settings.only:
        opening = "Seizures were not looked for."
    elif absences:
        opening = "Screening found no seizure apart from the spike-and-wave."
    else:
        flagged = any(event.possible_seizure for event in screening.flagged)
        opening = "No seizure was confirmed." if flagged else "Screening found no seizure."
    return paragraph([opening, *after])


def _as_reviewed(noted: Noted, seizures: Sequence[Event], review: Review) -> Noted:
    """The patient's events with what stands around them: nothing rejected, and each seizure as corrected."""

    def reviewed(event: PatientEvent) -> PatientEvent:
        around = Span(event.note.time_s - EVENT_REACH_S[0], event.note.end_s + EVENT_REACH_S[1])
        ictal = [_as_named(each, review) for each in seizures if around.shared_s(Span.of(each)) > 0]
        others = (flag for flag in event.flagged if not flag.possible_seizure and flag not in ictal)
        return replace(event, flagged=(*ictal, *filter(review.lets_stand, others)))

    return replace(noted, patient_events=tuple(map(reviewed, noted.patient_events)))


def _as_named(event: Event, review: Review) -> Event:
    confirmed = event.possible_seizure and review.choice_on(event) is Choice.EPILEPTIFORM
    return replace(event, pattern=SEIZURE) if confirmed else event


def _absences(findings: Sequence[ReviewedFinding]) -> str:
    """Spike-and-wave keeps its name however long it lasts, so its length is pointed out."""
    bursts = [e for f in findings if f.kind is FindingKind.SPIKE_WAVE for e in f.kept if "spike" in e.pattern]
    longest = max(bursts, key=lambda burst: burst.duration_s, default=None)
    if (
        longest is None
        or longest.duration_s < _ABSENCE_S
        or not (longest.place.on_both_sides or longest.duration_s >= SHORTEST_SEIZURE_S)
    ):
        return ""
    which = "The burst" if len(bursts) == 1 else "The longest burst"
    return f"{which} of spike-and-wave, at {_when(longest)}, is long enough to be a seizure."


def _course(seizure: Event) -> str:
    later = seizure.evidence.burst.spread if seizure.evidence.burst else None
    return with_onset(seizure.place) + (f", later {where(later) or later}" if later else "")


def _when(seizure: Event) -> str:
    return f"{clock(seizure.time_s, tenths=False)}, lasting {lasting(seizure)}"


def _clinical_events(review: Review, seizures: Sequence[Event]) -> Iterator[str]:
    for mark in review.marks:
        if mark.kind is MarkKind.CLINICAL_EVENT:
            when = f"{clock(mark.span.start_s, tenths=False)}, lasting {length(mark.span.duration_s)}"
            yield sentence(f"There is a clinical event at {when}" + f": {plain(mark.note)}" * bool(mark.note))
            during = [seizure for seizure in seizures if mark.span.shared_s(Span.of(seizure)) > 0]
            at = series([clock(seizure.time_s, tenths=False) for seizure in during])
            yield (
                f"It overlaps the EEG event at {at}."
                if during
                else "No seizure was found or marked during it."
            )
