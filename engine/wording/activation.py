"""Hyperventilation, photic stimulation, eye opening and medication: what was done, and what came of it."""

from collections.abc import Sequence

from engine.events import Event
from engine.notes.activation import AFTER_HYPERVENTILATION_S
from engine.notes.noted import Note
from engine.notes.vocabulary import Topic
from engine.review.decisions import Review
from engine.screening.noted import EyeOpening, PhoticResponse, Reactivity
from engine.screening.responses import is_posterior
from engine.screening.result import Screening
from engine.text import clock, counted
from engine.wording.background import background_name
from engine.wording.marks import flags_in_brief
from engine.wording.terms import length, series

_NAMED = 3
_RATES_NAMED = 6


def _flagged_in(screening: Screening, notes: Sequence[Note], after_s: float, review: Review) -> list[Event]:
    first_s, last_s = notes[0].time_s, max(note.end_s for note in notes) + after_s
    between = (event for event in screening.flagged if first_s <= event.time_s <= last_s)
    return [
        e
        for e in between
        if review.lets_stand(e) and any(n.time_s <= e.time_s <= n.end_s + after_s for n in notes)
    ]


def _when(note: Note) -> str:
    start = clock(note.time_s, tenths=False)
    if note.assumed_length:
        return f"from {start}, taken to last {length(note.duration_s)} as its length was not noted"
    return f"for {length(note.duration_s)} from {start}"


def _hyperventilation(screening: Screening, notes: Sequence[Note], review: Review) -> str:
    done = series([_when(note) for note in notes[:_NAMED]], len(notes))
    flags = flags_in_brief(_flagged_in(screening, notes, AFTER_HYPERVENTILATION_S, review))
    spans_s = screening.noted.activation.hyperventilation_s
    one_sided = [
        background_name(finding)
        for finding in screening.findings
        if finding.kind.of_background
        and finding.place.one_sided
        and any(review.lets_stand(e) and a <= e.time_s <= b for e in finding.events for a, b in spans_s)
    ]
    found = [f"flagged {flags}"] * bool(flags) + [f"found {'; '.join(one_sided)}"] * bool(one_sided)
    meanwhile = ", and ".join(found) or "flagged nothing"
    return f"Hyperventilation was done {done}. During it or in the minute after, screening {meanwhile}."


def _rates(trains: Sequence[Note]) -> str:
    rates = [f"{hz:g}" for hz in sorted({train.rate_hz for train in trains if train.rate_hz})]
    return f"{series(rates) if len(rates) <= _RATES_NAMED else f'{rates[0]} to {rates[-1]}'} Hz"


def _photic(screening: Screening, notes: Sequence[Note], review: Review) -> str:
    if notes[0].rate_hz:
        lit = "about " * any(note.assumed_length for note in notes) + length(
            round(sum(n.duration_s for n in notes))
        )
        start = clock(notes[0].time_s, tenths=False)
        done = f"from {start}, in {counted(len(notes), 'train')} at {_rates(notes)}"
        done += f" ({lit} of flashes)"
    else:
        done = series([_when(note) for note in notes[:_NAMED]], len(notes)) + "; the rates were not noted"
    found = flags_in_brief(_flagged_in(screening, notes, 0.0, review))
    return f"Photic stimulation was done {done}. During it, screening flagged {found or 'nothing'}."


def _extent(response: PhoticResponse) -> str:
    return "posterior" if is_posterior(response.place) else response.place.name


def response_sentence(responses: Sequence[PhoticResponse]) -> str:
    extents = series(list(dict.fromkeys(map(_extent, responses))))
    trains = [response.train for response in responses if response.train.rate_hz]
    outlasting = [response.outlasts for response in responses]
    course = "it ends with the train or before"
    if any(outlasting):
        course = "it outlasts the train"
    elif None in outlasting:
        course = "the train's end was not noted, so whether it outlasts that is not known"
    rates = f", at {_rates(trains)}" if trains else ""
    first = clock(responses[0].event.time_s, tenths=False)
    return f"Possible photoparoxysmal response: {extents}{rates}, first at {first}; {course}."


def eye_opening_sentence(opening: EyeOpening) -> str:
    trials = counted(opening.trials, "trial")
    match opening.reactivity:
        case Reactivity.REACTS:
            return f"The posterior rhythm reacts to eye opening ({trials})."
        case Reactivity.FAILS:
            return f"The posterior rhythm does not fall as the eyes open ({trials})."
        case Reactivity.ONE_SIDE:
            side = "left" if (opening.left_share or 0) < (opening.right_share or 0) else "right"
            return f"The posterior rhythm reacts to eye opening on the {side} alone ({trials})."
    why = f"{trials} showed no plain change" if opening.trials else "no rhythm could be measured around it"
    return f"Eye opening was noted, but {why}, so reactivity is not known."


def activation_sentences(screening: Screening, review: Review) -> list[str]:
    """Empty where nothing was noted, which does not mean that nothing was done."""
    noted, sentences = screening.noted, []
    if notes := noted.activation.hyperventilation:
        sentences.append(_hyperventilation(screening, notes, review))
    if notes := noted.activation.photic:
        sentences.append(_photic(screening, notes, review))
    if responses := [response for response in noted.photic_responses if review.lets_stand(response.event)]:
        sentences.append(response_sentence(responses))
    if noted.eye_opening:
        sentences.append(eye_opening_sentence(noted.eye_opening))
    if given := [clock(note.time_s, tenths=False) for note in noted.notes if note.topic is Topic.MEDICATION]:
        sentences.append(f"Medication was noted at {series(given[:_NAMED], len(given))}.")
    return sentences
