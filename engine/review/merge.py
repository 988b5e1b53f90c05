"""Join what screening lists with what the reader decided, so that a decided wave never leaves the list."""

from contextlib import suppress
from dataclasses import replace

from engine.background.values import DRAWN_BY
from engine.errors import SecondReadError
from engine.events import POSSIBLE_SEIZURE, BurstMeasures, Event, Evidence, FindingKind, Kind, Verdict
from engine.places import Extent, Place
from engine.recording.age import with_age_warning
from engine.review.decisions import Choice, Decision, Review
from engine.review.matching import same_wave
from engine.review.patient import differing
from engine.screening.result import Screening

_MOST_JUDGED = 50
"""Judging a wave afresh reads the file, and a new model may drop thousands that were decided in clusters."""


def listed_events(screening: Screening, review: Review) -> tuple[Event, ...]:
    """The screening's events, and the decided or added waves that are not among them, in time order."""
    if not review.decisions:
        return screening.events
    placed = {id(review.decision_on(event)) for event in screening.events}
    unlisted = [decision for decision in review.decisions if id(decision) not in placed]
    unlisted.sort(key=lambda decision: (decision.unseen, -decision.decided_at.timestamp()))
    others = [
        *(_event_for(screening, decision) for decision in unlisted[:_MOST_JUDGED]),
        *map(_as_stored, unlisted[_MOST_JUDGED:]),
    ]
    return tuple(sorted((*screening.events, *others), key=lambda event: event.time_s))


def with_warnings(screening: Screening, review: Review) -> Screening:
    """The screening, with the review's warnings before its own. An age that the reader gave counts."""
    # The JSON holds the warnings, so this one quotes neither name.
    other = [
        f"The {what} that the reader typed is not the file's. Check whose study this is."
        for what in differing(screening.recording.patient, review)
    ]
    warnings = tuple(dict.fromkeys((*other, *review.warnings, *screening.warnings)))
    if review.age_years is not None:
        warnings = with_age_warning(warnings, review.age_years)
    return replace(screening.at_age(review.age_years), warnings=warnings)


def no_longer_found(screening: Screening, review: Review) -> list[Event]:
    """The example of each confirmed finding of the background that a new age or model has taken away."""
    found = [review.decision_on(f.events[0]) for f in screening.findings if f.kind.of_background]
    return [
        _stored_example(word)
        for word in review.background
        if word.choice is Choice.EPILEPTIFORM and word not in found
    ]


def every_event(screening: Screening, review: Review) -> tuple[Event, ...]:
    """The listed events and the candidates judged to be background, each wave once, in time order."""
    unlisted = (event for event in screening.background() if review.decision_on(event) is None)
    return tuple(sorted((*listed_events(screening, review), *unlisted), key=lambda event: event.time_s))


def _event_for(screening: Screening, decision: Decision) -> Event:
    """The product's present verdict on a wave that the reader decided and screening does not list."""
    from engine.screening.explain import explain

    if decision.kind is Kind.TRANSIENT:
        channel = decision.channel if decision.channel in screening.recording.electrodes else None
        with suppress(SecondReadError):
            event = explain(screening, decision.time_s, channel)
            # A wave with a cluster is listed already, under a decision that lies nearer to it.
            if same_wave(event, decision) and event.cluster is None:
                return replace(event, time_s=decision.time_s)
    return _as_stored(decision)


def _as_stored(decision: Decision) -> Event:
    burst = None
    if decision.kind is Kind.BURST:
        cycles = round(decision.duration_s * (decision.frequency_hz or 0))
        burst = BurstMeasures(Place.at(decision.channel), (decision.channel,), cycles)
    evidence = Evidence(("kept for the reader's decision; this screening does not list it",), (), burst=burst)
    return Event(
        kind=decision.kind,
        time_s=decision.time_s,
        duration_s=decision.duration_s,
        channel=decision.channel,
        amplitude_uv=decision.amplitude_uv,
        frequency_hz=decision.frequency_hz,
        score=0.0,
        verdict=Verdict.BACKGROUND,
        pattern=POSSIBLE_SEIZURE
        if decision.shown_as is FindingKind.SEIZURE
        else "burst"
        if burst
        else "wave",
        detectors=(),
        cluster=None,
        _describe=lambda: evidence,
        finding_kind=decision.shown_as,
    )


def _stored_example(decision: Decision) -> Event:
    """Only its side and electrode are stored, and an electrode that served to draw it names no region."""
    place = Place(Extent.REGIONAL, decision.side) if decision.side else Place.generalized()
    if decision.side and decision.channel not in DRAWN_BY.values():
        place = replace(Place.at(decision.channel).by_lobe(), side=decision.side)
    event = _as_stored(decision)
    evidence = replace(event.evidence, burst=BurstMeasures(place, (), 0))
    return replace(
        event, verdict=Verdict.UNCERTAIN, pattern=decision.shown_as.value, _describe=lambda: evidence
    )
