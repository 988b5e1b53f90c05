"""The interictal findings: what the reader confirmed, what they doubt, and what is undecided."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from engine.events import Event, FindingKind, State
from engine.findings.conclusion import counts_by_itself
from engine.findings.finding import Finding
from engine.findings.mimics.kinds import Mimic
from engine.review.decisions import Choice
from engine.review.findings import ReviewedFinding, by_place
from engine.screening.result import Screening
from engine.text import clock
from engine.wording.counts import events_of, places, ranging
from engine.wording.periodic import periodic_name
from engine.wording.report.terms import located, marked, number, paragraph, plural, so_many, unviewed, where
from engine.wording.seizures import lasting
from engine.wording.states import seconds_in_states
from engine.wording.terms import capital, incidence, length, percent, rate, series

_PLACES_IN_FULL = 3
_FEWEST_FOR_A_RATE = 3
_FEWEST_FOR_A_STATE, _SLEEP_ACTIVATION = 5, 3
"""Our choice: sleep is said to bring them out if it triples their rate."""
_SHAPES = ("spike", "polyspike", "sharp wave")
_ANY_SHAPE = "epileptiform discharge"
_LEAST_SHAPE_SHARE = 0.2
_VARIANTS = (
    Mimic.WICKET, Mimic.MU, Mimic.TEMPORAL_THETA, Mimic.LAMBDA, Mimic.SMALL_SHARP_SPIKE, Mimic.POSITIVE_BURST,
)  # fmt: skip
_FEWEST_OF_A_VARIANT = 3


def interictal_findings(findings: Sequence[ReviewedFinding], screening: Screening) -> str:
    found = [finding for finding in findings if finding.kind.interictal]
    confirmed, unsure = by_place(found, (Choice.EPILEPTIFORM,)), by_place(found, (Choice.UNSURE,))
    likely, weak = (by_place(found, (None,), partial(_waiting, sure)) for sure in (True, False))
    in_full, rest = leading(confirmed)
    open_places = {(each.of_bursts, each.place) for each in (*likely, *weak)}
    sentences = [
        _sentence(each, screening, so_far=(each.of_bursts, each.place) in open_places) for each in in_full
    ]
    sentences += [f"There are also {elsewhere(rest)}."] if rest else []
    sentences += _likely(likely, screening, confirmed)
    if not sentences:
        dismissed = any(each.verdict.flagged and not each.by_reader for each in found)
        sentences.append(
            "No definite epileptiform discharge was found."
            if unsure or weak
            else "No epileptiform discharge was confirmed."
            if dismissed
            else "Screening found no epileptiform discharge."
        )
    sentences += _doubtful(unsure, Choice.UNSURE, further=bool(confirmed or likely))
    sentences += _doubtful(weak, None, further=bool(confirmed or likely or unsure))
    return paragraph([*sentences, unviewed(found, "event"), *_variants(found)])


def named(finding: Finding, screened_s: float, *, so_far: bool = False) -> str:
    """'frequent spikes in the left frontal region', as the impression lists it too.

    `so_far` is for a review that is not finished, whose rate would understate how often they occur.
    """
    events, place, count = finding.events, finding.place, len(finding.events)
    if finding.periodic_hz:
        return (
            f"{periodic_name(place)} at {finding.periodic_hz:.1f} Hz {where(place) * place.one_sided}".strip()
        )
    if finding.of_bursts:
        frequencies = ranging([event.frequency_hz for event in events if event.frequency_hz], "{:.1f}".format)
        what = f"{frequencies} Hz " * bool(frequencies) + _burst_shape(events)
        return f"{'at least ' * so_far}{so_many(count, 'burst')} of {located(what, place)}"
    shapes = _shapes(events)
    counted_out = so_far or count < _FEWEST_FOR_A_RATE
    shapes = [_ANY_SHAPE] if counted_out and len(shapes) > 1 else shapes
    what = located(series([plural(shape) for shape in shapes]) if count > 1 else shapes[0], place)
    if counted_out:
        return f"{'at least ' * so_far}{number(count)} {what}"
    return f"{incidence(count, screened_s)} {what}"


def leading(found: Sequence[Finding]) -> tuple[list[Finding], list[Finding]]:
    """Those to be told in full, and the rest. Bursts and periodic patterns are never among the rest."""
    rest = [each for each in found if not each.of_bursts and not each.periodic_hz][_PLACES_IN_FULL:]
    rest = rest if len(rest) > 1 else []
    return [each for each in found if each not in rest], rest


def elsewhere(found: Sequence[Finding]) -> str:
    return f"{so_many(len(events_of(found)), 'discharge')} at other sites ({places(found, len(found))})"


def _waiting(sure: bool, finding: ReviewedFinding, event: Event) -> bool:
    return event.verdict.flagged and counts_by_itself(finding.standing_kind, event) is sure


def _shapes(events: Sequence[Event]) -> list[str]:
    """A wave that the reader confirmed against SecondRead's name for it is only a discharge."""
    counts = Counter(shape for e in events if (shape := e.pattern.removesuffix("-and-wave")) in _SHAPES)
    common = [shape for shape in _SHAPES if counts[shape] >= _LEAST_SHAPE_SHARE * len(events)]
    return common if 2 * counts.total() > len(events) and common else [_ANY_SHAPE]


def _burst_shape(bursts: Sequence[Event]) -> str:
    pattern = Counter(burst.pattern for burst in bursts).most_common(1)[0][0]
    return pattern.removesuffix(" burst") if "spike" in pattern else "epileptiform activity"


def _sentence(finding: Finding, screening: Screening, *, so_far: bool = False, further: bool = False) -> str:
    events, screened_s = finding.events, screening.coverage.screened_s
    count, first = len(events), clock(min(event.time_s for event in events), tenths=False)
    what = named(finding, screened_s, so_far=so_far)
    words = f"There {'is' if count == 1 else 'are'} {'also ' * further}{what}"
    if finding.place.electrode and not finding.place.on_both_sides:
        words += f", maximal at {finding.place.electrode}"
    if finding.of_bursts:
        lengths = ranging([event.duration_s for event in events], length) if count > 1 else lasting(events[0])
        share = percent(min(sum(event.duration_s for event in events) / screened_s, 1))
        words += f", lasting {lengths}" + (
            f" from {first}" if count == 1 else f" ({share} of the time)" * (not so_far)
        )
    elif count == 1:
        words += f" (at {first})"
    elif count >= _FEWEST_FOR_A_RATE and not (so_far or finding.periodic_hz):
        words += f" ({count:,} in all, {rate(count, screened_s)})"
    return f"{words}{'' if so_far else _by_state(events, screening)}."


def _by_state(events: Sequence[Event], screening: Screening) -> str:
    totals_s = seconds_in_states(screening)
    if len(events) < _FEWEST_FOR_A_STATE or not {State.AWAKE, State.ASLEEP} <= totals_s.keys():
        return ""
    counts = Counter(event.state for event in events)
    awake, asleep = (counts[state] / totals_s[state] for state in (State.AWAKE, State.ASLEEP))
    # Unless waking lasted long enough to hold a few at the rate of sleep, it shows nothing.
    if asleep * totals_s[State.AWAKE] < _FEWEST_FOR_A_STATE or asleep < _SLEEP_ACTIVATION * awake:
        return ""
    return "; they are more frequent in sleep" if counts[State.AWAKE] else "; they are not seen in waking"


def _likely(found: Sequence[Finding], screening: Screening, confirmed: Sequence[Finding]) -> Iterator[str]:
    known = {(each.of_bursts, each.place) for each in confirmed}
    found = sorted(found, key=lambda each: (each.of_bursts, each.place) not in known)
    shown, rest = leading(found)
    for each in shown:
        words, count = _sentence(each, screening, further=bool(confirmed)), len(each.events)
        if (each.of_bursts, each.place) in known:
            noun = "burst" if each.of_bursts else "discharge"
            more = f"{number(count)} more {located(noun if count == 1 else plural(noun), each.place)}"
            words = f"There {'is' if count == 1 else 'are'} {more}."
        yield marked(words, None)
    if rest:
        yield marked(f"There are also {elsewhere(rest)}.", None)


def _doubtful(found: Sequence[Finding], choice: Choice | None, *, further: bool) -> Iterator[str]:
    """Without a rate or a morphology, which would make them read as a diagnosis."""
    for noun, of_bursts in (("sharp transient", False), ("rhythmic burst", True)):
        if not (alike := [each for each in found if each.of_bursts is of_bursts]):
            continue
        count, only = len(events_of(alike)), alike[0]
        what = f"{'is' if count == 1 else 'are'} {'also ' * further}{number(count)}"
        doubted = f"{noun if count == 1 else plural(noun)} of uncertain significance"
        if len(alike) == 1:
            when = f" (at {clock(only.events[0].time_s, tenths=False)})" * (count == 1)
            words = f"There {what} {located(doubted, only.place)}{when}"
        else:
            words = f"There {what} {doubted} ({places(alike)})"
        yield marked(f"{words}.", None) if choice is None else f"{words}."


def _variants(findings: Sequence[ReviewedFinding]) -> Iterator[str]:
    """A few stray waves are not worth a sentence, unless the reader named them."""
    for variant in _VARIANTS:

        def is_one(finding: ReviewedFinding, event: Event, pattern: str = variant.pattern) -> bool:
            return event.pattern == pattern and finding.kind is FindingKind.MIMIC

        named_so = by_place(findings, (Choice.WICKET,)) if variant is Mimic.WICKET else []
        set_aside = by_place(findings, (None, Choice.REJECTED), is_one)
        own = bool(named_so) or any(f.corrects and f.pattern == variant.pattern for f in findings)
        places = [each.place for each in (*named_so, *set_aside)]
        if own or len(events_of(set_aside)) >= _FEWEST_OF_A_VARIANT:
            sides = {place.side for place in places if place.one_sided}
            side = "" if not sides else " on both sides" if len(sides) > 1 else f" on the {sides.pop()}"
            name = plural(variant.pattern)
            verb = "is" if name.endswith("theta") else "are"
            yield f"{capital(name)}, a benign variant, {verb} seen{side}."
