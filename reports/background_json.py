"""The background's part of the JSON. It says nothing of the patient, not even the age."""

from engine.events import Span
from engine.findings.finding import Finding
from engine.review.decisions import Review
from engine.screening.result import Screening
from engine.wording.event import choice_label
from reports.json_values import Json, spans


def background_json(screening: Screening, review: Review) -> Json:
    assessment = screening.assessment
    return {
        "findings": [_finding_json(each, review) for each in screening.findings if each.kind.of_background],
        "not_judged": {kind.value: obstacle.value for kind, obstacle in assessment.not_judged.items()},
        "age_known": assessment.age_years is not None,
        "voltage_uv": assessment.voltage_uv and round(assessment.voltage_uv, 1),
        "low_voltage_variant": assessment.low_voltage_variant,
        "posterior_rhythm_slow": assessment.slow_rhythm if any(screening.posterior_rhythm or ()) else None,
        "posterior_rhythm_not_measured": assessment.no_rhythm and assessment.no_rhythm.value,
    }


def _finding_json(finding: Finding, review: Review) -> Json:
    best, measures = finding.events[0], finding.measures
    assert measures is not None
    decision = review.decision_on(best)
    return {
        "finding": finding.kind.value,
        "side": finding.place.side and finding.place.side.value,
        "region": finding.place.region,
        "share": round(measures.share, 3),
        "grade": measures.grade and measures.grade.value,
        "frequency_hz": measures.frequency_hz,
        "hangs_on_age": measures.hangs_on_age,
        "spans_s": spans(measures.spans_s),
        "examples_s": spans(map(Span.of, finding.events)),
        "reasons": list(best.reasons),
        "review": choice_label(best, decision.choice) if decision and decision.choice else None,
        "review_unseen": bool(decision and decision.unseen),
    }
