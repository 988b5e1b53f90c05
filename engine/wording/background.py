"""The background in words: its findings, what was looked for, and what could not be judged."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from engine.background.values import Assessment, Basis, Grade, Obstacle
from engine.events import BACKGROUND_KINDS, FindingKind, PosteriorRhythm, Span
from engine.findings.finding import Finding
from engine.review.reader_event import mark_of
from engine.text import clock, listed
from engine.wording.terms import capital, length, percent, prevalence, series

_SPANS_NAMED = 3
_OBSTACLES = {
    Obstacle.INFANT: "the patient is under one year old",
    Obstacle.ONE_DETECTOR: "only one detector ran",
    Obstacle.FEW_ELECTRODES: "there are too few electrodes",
    Obstacle.GAIN: "the header's gain cannot be trusted",
    Obstacle.TOO_SHORT: "no unbroken stretch is long enough",
    Obstacle.ARTIFACT: "artifact hides it",
    Obstacle.SEIZURE: "only seizures or spike-and-wave were recorded",
    Obstacle.SUPPRESSED: "the voltage is too low",
    Obstacle.ONLY_SLEEP: "only sleep and drowsiness were recognized",
    Obstacle.HYPERVENTILATION: "all of the waking EEG lies in hyperventilation or the minute after",
    Obstacle.NO_WAKING: "no waking was recognized",
    Obstacle.NO_STEADY_RHYTHM: "no steady one was found",
}
_SUPPRESSIONS = {
    Grade.DISCONTINUOUS: "discontinuous background",
    Grade.BURST_ATTENUATION: "burst-attenuation",
    Grade.BURST_SUPPRESSION: "burst-suppression",
    Grade.SUPPRESSED: "suppressed background",
    Grade.NO_ACTIVITY: "suppressed background, no activity seen",
}


def background_name(finding: Finding) -> str:
    """'mild diffuse slowing' or 'focal slowing, right mid-temporal'. A reader's own has no measures."""
    measures, place = finding.measures, finding.place
    grade = measures.grade if measures else None
    match finding.kind:
        case FindingKind.SUPPRESSION:
            return _SUPPRESSIONS.get(grade or Grade.MILD, "suppression")
        case FindingKind.DIFFUSE_SLOWING:
            return f"{grade or ''} diffuse slowing".lstrip()
        case FindingKind.FOCAL_SLOWING:
            return f"focal slowing, {place}"
        case FindingKind.RHYTHMIC_DELTA if place.on_both_sides:
            return "generalized rhythmic delta activity (GRDA)"
        case FindingKind.RHYTHMIC_DELTA:
            return f"lateralized rhythmic delta activity (LRDA), {place}"
        case FindingKind.ASYMMETRY:
            if measures is None:
                return f"asymmetry, lower or slower on the {place.side}"
            slower = measures.basis is Basis.POSTERIOR_RHYTHM
            return f"{grade or ''} asymmetry, {'slower' if slower else 'lower'} on the {place.side}".lstrip()
        case _:
            return finding.kind.value


def background_sentence(finding: Finding, *, with_caveat: bool = True) -> str:
    """As a report would have it: 'There is frequent focal slowing, left frontal (31% of the time).'"""
    name, measures = background_name(finding), finding.measures
    if measures is None and not mark_of(finding.events[0]):
        return f"There is {name}, for example at {clock(finding.events[0].time_s, tenths=False)}."
    if measures is None:
        return f"There is {name}, {held_when(list(map(Span.of, finding.events)))}."
    share, how_often = f"{percent(measures.share)} of the time", prevalence(measures.share)
    match finding.kind, measures.basis:
        case FindingKind.SUPPRESSION, _ if measures.grade in (Grade.SUPPRESSED, Grade.NO_ACTIVITY):
            words = f"The background is suppressed, at about {measures.value:.0f} µV"
            words += ", and no brain activity is seen" * (measures.grade is Grade.NO_ACTIVITY)
        case FindingKind.SUPPRESSION, _:
            words = f"There is {'a ' * (measures.grade is Grade.DISCONTINUOUS)}{name}"
            words += f", with {share} under {measures.limit:.0f} µV"
        case FindingKind.LOW_VOLTAGE, _:
            words = f"The voltage is low, at about {measures.value:.0f} µV"
        case FindingKind.DIFFUSE_SLOWING, Basis.POSTERIOR_RHYTHM:
            words = f"There is {name}, in that the posterior rhythm is slow"
        case FindingKind.DIFFUSE_SLOWING, band:
            words = f"There is {name}, mainly in the {band.name.lower()} range"
        case FindingKind.RHYTHMIC_DELTA, _:
            words = f"There is {how_often} {name}, at {measures.frequency_hz:g} Hz ({share})"
        case FindingKind.ASYMMETRY, Basis.POSTERIOR_RHYTHM:
            words = f"The posterior rhythm is {measures.value:.1f} Hz slower on the {finding.place.side}"
        case FindingKind.ASYMMETRY, _:
            words = (
                f"There is {measures.grade} asymmetry: the voltage is {1 - measures.value:.0%} lower on the "
            )
            words += f"{finding.place.side}"
        case _:
            words = f"There is {how_often} {name}, in the delta range ({share})"
    words += f", {held_when(measures.spans_s)}" if measures.spans_s else ""
    return f"{words}." + f" {_age_caveat('this')}" * (measures.hangs_on_age and with_caveat)


def _age_caveat(what: str) -> str:
    return f"The age is not known, and in a small child {what} could be usual."


def held_when(spans_s: Sequence[tuple[float, float]]) -> str:
    """'from 02:15:00 to 03:00:00 and from ...'."""
    spans = [
        f"from {clock(start_s, tenths=False)} to {clock(end_s, tenths=False)}"
        for start_s, end_s in spans_s[:_SPANS_NAMED]
    ]
    return series(spans, len(spans_s))


def looked_for_sentence(assessment: Assessment, findings: Iterable[Finding]) -> str:
    """What was judged and not found; empty if there is nothing such."""
    found = {finding.kind for finding in findings} | {each.kind for each in assessment.abnormalities}
    found |= (
        {FindingKind.LOW_VOLTAGE}
        if assessment.low_voltage_variant or FindingKind.SUPPRESSION in found
        else set()
    )
    absent = [kind.value for kind in BACKGROUND_KINDS if kind not in (*found, *assessment.not_judged)]
    only = f"In the {length(assessment.only_s)} that could be judged, " if assessment.only_s else ""
    return capital(f"{only}screening found no {listed(absent, 'or')}.") if absent else ""


def not_judged_sentences(assessment: Assessment, *, with_rhythm: bool = False) -> list[str]:
    """`with_rhythm` names the posterior rhythm among those that have its obstacle."""
    by_obstacle: defaultdict[Obstacle, list[str]] = defaultdict(list)
    for kind, obstacle in assessment.not_judged.items():
        by_obstacle[obstacle].append(kind.value)
    if with_rhythm and assessment.no_rhythm:
        by_obstacle[assessment.no_rhythm].insert(0, "the posterior dominant rhythm")
    return [
        f"{'The background' if len(kinds) >= len(BACKGROUND_KINDS) else capital(series(kinds))} "
        f"could not be judged, since {_OBSTACLES[obstacle]}."
        for obstacle, kinds in by_obstacle.items()
    ]


def variant_sentence(assessment: Assessment) -> str:
    """Empty unless there is one."""
    if not assessment.low_voltage_variant:
        return ""
    return f"The voltage is low, at about {assessment.voltage_uv:.0f} µV; in a waking EEG that is a variant."


def posterior_rhythm_sentence(
    rhythm: PosteriorRhythm | None, assessment: Assessment, *, judged: bool = True
) -> str:
    """With whether it is slow for the age, or why it was not measured."""
    if not rhythm or not any(rhythm):
        why = f", since {_OBSTACLES[assessment.no_rhythm]}" if assessment.no_rhythm else ""
        return f"The posterior dominant rhythm was not measured{why}."
    sides = (("left", rhythm.left_hz), ("right", rhythm.right_hz))
    measured = series([f"{f'{hz:.1f} Hz' if hz else 'not measured'} on the {side}" for side, hz in sides])
    if len({f"{hz or 0:.1f}" for hz in rhythm}) == 1:
        measured = f"{rhythm.left_hz:.1f} Hz on both sides"
    obstacle = assessment.not_judged.get(FindingKind.DIFFUSE_SLOWING)
    if not judged or obstacle in (Obstacle.INFANT, Obstacle.ONE_DETECTOR):
        return f"The posterior dominant rhythm is {measured}."
    whose = "an adult" if assessment.age_years is None else "the age"
    slow = "slow" if assessment.slow_rhythm else "not slow"
    return f"The posterior dominant rhythm is {measured}, which is {slow} for {whose}."


def background_sentences(
    findings: Iterable[Finding], assessment: Assessment, rhythm: PosteriorRhythm | None
) -> list[str]:
    """All that is said of the background. `findings` are those that stand, of any kind."""
    own = [finding for finding in findings if finding.kind.of_background]
    sentences = [background_sentence(finding, with_caveat=False) for finding in own]
    if by_age := [f"the {f.kind}" for f in own if f.measures and f.measures.hangs_on_age]:
        sentences.append(_age_caveat(series(by_age) if len(own) > 1 else "this"))
    # One reason is given once, and a rhythm is not called slow after the reader has rejected that.
    together = not any(rhythm or ()) and assessment.no_rhythm in assessment.not_judged.values()
    judged = not assessment.slow_rhythm or not any(
        each.kind is FindingKind.DIFFUSE_SLOWING and all(f.kind is not each.kind for f in own)
        for each in assessment.abnormalities
    )
    sentences += [] if together else [posterior_rhythm_sentence(rhythm, assessment, judged=judged)]
    sentences += [variant_sentence(assessment), looked_for_sentence(assessment, own)]
    return [*filter(None, sentences), *not_judged_sentences(assessment, with_rhythm=together)]
