"""Say what a finding of the background rests on. The first reason fits 55 characters."""

from collections.abc import Iterator

from engine.background.values import Abnormality, Assessment, BackgroundMeasures, Basis, Grade
from engine.events import FindingKind
from engine.wording.background import held_when
from engine.wording.terms import percent

_GRADES = "mild is up to twice the limit, and moderate up to four times"
_SUPPRESSION_RULES = {
    Grade.DISCONTINUOUS: "from 10% of the time is discontinuous",
    Grade.BURST_ATTENUATION: "from half of the time is burst-attenuation",
    Grade.BURST_SUPPRESSION: "from half of the time is burst-suppression",
    Grade.SUPPRESSED: "no burst rises from it",
    Grade.NO_ACTIVITY: "what remains is about the size of noise and the heartbeat",
}


def background_reasons(found: Abnormality, assessment: Assessment) -> tuple[str, ...]:
    measures = found.measures
    reasons = list(_measured(found.kind, measures, assessment))
    reasons += [f"it held {held_when(measures.spans_s)}"] * bool(measures.spans_s)
    return (*reasons, *["but in a small child it could be usual: give the age"] * measures.hangs_on_age)


def _measured(kind: FindingKind, measures: BackgroundMeasures, assessment: Assessment) -> Iterator[str]:
    value, limit = measures.value, measures.limit
    whose = "for an adult" if assessment.age_years is None else "for the age"
    match kind, measures.basis:
        case FindingKind.DIFFUSE_SLOWING, Basis.POSTERIOR_RHYTHM:
            yield f"a posterior rhythm of {value:.1f} Hz is slow {whose}"
            yield f"it is reported when it measures under {limit:g} Hz"
        case FindingKind.DIFFUSE_SLOWING, band:
            yield f"at its most alert, {band.name.lower()} is {value:.1f} times the fast waves"
            yield f"the limit {whose} is {limit:.1f}; {_GRADES}"
            if measures.frequency_hz:
                yield f"the posterior rhythm is slow too, at {measures.frequency_hz:.1f} Hz"
            elif assessment.no_rhythm:
                yield "no waking rhythm or sleep was seen there; drowsiness and drugs can also slow an EEG"
        case FindingKind.FOCAL_SLOWING, _:
            yield f"delta has {value:.1f} times the power of the other side's"
            yield "neighbouring electrodes share it, so it is no loose lead"
        case FindingKind.RHYTHMIC_DELTA, _:
            yield f"it keeps to {measures.frequency_hz:g} Hz for 6 s or more"
            yield f"that frequency holds {value:.0%} of the slow power; polymorphic delta has about 40%"
            yield "its field is smooth, and not that of the eyes; rocking or breathing can still mimic it"
        case FindingKind.ASYMMETRY, Basis.POSTERIOR_RHYTHM:
            yield f"the posterior rhythm is {value:.1f} Hz slower on this side"
            yield f"over {limit:g} Hz is marked (ACNS 2021)"
        case FindingKind.ASYMMETRY, _:
            yield f"this side has {value:.0%} of the other's voltage"
            yield f"it is reported under {limit:.0%}, and it is marked from 50% (ACNS 2021)"
            yield "a skull defect opposite, scalp swelling or uneven spacing would give the same"
        case FindingKind.LOW_VOLTAGE, _:
            yield f"most derivations stay under {limit:g} µV, at about {value:.0f} µV"
            yield "no waking rhythm or blinks were seen, with which it would be a variant"
        case _:
            yield f"{percent(measures.share)} of the time is under {limit:.0f} µV, at about {value:.0f} µV"
            yield _SUPPRESSION_RULES[measures.grade or Grade.DISCONTINUOUS]
            yield "drugs, cooling, or a wrong unit in the file can give the same"
