"""The reader's marks and corrections in the JSON. Nothing that they typed is in it."""

from engine.events import Event, Span
from engine.places import Place
from engine.review.corrections import reader_spans
from engine.review.decisions import Choice, Decision, Review
from engine.review.findings import ReviewedFinding, cluster_numbers, reviewed_findings, standing_conclusion
from engine.screening.result import Screening
from reports.json_values import Json, span


def reader_json(screening: Screening, review: Review) -> Json | None:
    """None for a study that nobody has reviewed."""
    if not review.count:
        return None
    findings = reviewed_findings(screening, review)
    return {
        "marks": [
            {"mark": mark.kind.value, "span_s": span(mark.span), **_place(mark.place)}
            for mark in reader_spans(screening, review)
        ],
        "findings": [_finding_json(finding) for finding in findings if finding.kept],
        "conclusion": [each.value for each in standing_conclusion(findings)],
    }


def corrected_json(event: Event, decision: Decision | None, review: Review) -> Json | None:
    cover = review.cover_of(event)
    if not (cover or (decision and decision.corrects)):
        return None
    return {
        "called": (decision and decision.called) or None,
        "place": decision.place.name if decision and decision.place else None,
        "span_s": span(decision.span) if decision and decision.span else None,
        "within": cover.kind.value if cover else None,
    }


def earlier_json(event: Event, review: Review) -> list[Json]:
    return [
        {
            "review": word.choice,
            "shown_as": word.shown_as,
            "span_s": span(Span.of(word)),
        }
        for word in review.earlier_words(event)
    ]


def _finding_json(finding: ReviewedFinding) -> Json:
    whole = finding.kind.of_background and not finding.by_reader
    count, confirmed = len(finding.kept), finding.choice_counts[Choice.EPILEPTIFORM]
    return {
        "finding": finding.standing_kind.value,
        **_place(finding.place),
        "clusters": cluster_numbers(finding),
        "count": 1 if whole else count,
        "confirmed": min(confirmed, 1) if whole else confirmed,
    }


def _place(place: Place | None) -> Json:
    return {"place": place and place.name, "side": place and place.side, "region": place and place.region}
