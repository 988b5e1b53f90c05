"""The JSON that scripts rely on. Fields may be added; none is ever renamed or removed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from engine.events import Cluster, Cut, Event
from engine.version import __version__
from reports.json_values import Json, seconds, spans

if TYPE_CHECKING:
    from engine.findings.burden import Burden
    from engine.recording.model import Recording
    from engine.review.decisions import Review
    from engine.screening.result import Screening

SCHEMA = 1


def error_json(file: str, message: str) -> Json:
    """A refused study."""
    return {"schema": SCHEMA, "file": file, "error": message}


def recording_json(recording: Recording, file: str) -> Json:
    """What a file holds. It says nothing of the patient."""
    return {
        "schema": SCHEMA,
        "file": file,
        "recording": {
            "format": recording.format,
            "duration_s": seconds(recording.duration_s),
            "gaps_s": spans(recording.gaps_s),
            "electrodes": list(recording.electrodes),
            "rate_hz": float(recording.rate_hz),
            "synthetic": recording.synthetic,
        },
        "warnings": list(recording.warnings),
    }


def screening_json(screening: Screening, review: Review, file: str, *, everything: bool = False) -> Json:
    """A screened study. `everything` adds the candidates that were judged to be background."""
    # Imported late: it brings in the verdicts, which `info` has no time to load.
    from engine.findings.burden import seizure_burden
    from engine.findings.conclusion import conclusion_of
    from engine.review.merge import every_event, listed_events
    from reports.background_json import background_json
    from reports.noted_json import noted_json
    from reports.reader_json import reader_json

    screening = screening.at_age(review.age_years)
    events = (every_event if everything else listed_events)(screening, review)
    coverage, heart = screening.coverage, screening.heart_rate
    left_hz, right_hz = screening.posterior_rhythm or (None, None)
    return recording_json(screening.recording, file) | {
        "warnings": list(screening.warnings),
        "screening": {
            "version": __version__,
            "model": screening.model_version,
            "settings": screening.settings.as_dict(),
            "screened_s": seconds(coverage.screened_s),
            "left_out": list(coverage.left_out_electrodes),
            "unreadable_s": spans(coverage.unreadable_s),
        },
        "conclusion": [each.value for each in conclusion_of(screening.findings)],
        "background": background_json(screening, review),
        "states": [[seconds(start), seconds(end), state.value] for start, end, state in screening.states],
        "posterior_rhythm": {"left_hz": left_hz, "right_hz": right_hz},
        "heart_rate_bpm": heart and round(heart.bpm),
        "heart_rate_range_bpm": heart and [round(heart.lowest_bpm), round(heart.highest_bpm)],
        "heart_pauses_s": spans(heart.pauses_s if heart else ()),
        "spindles_s": spans(screening.spindles_s),
        "seizure_burden": _burden_json(seizure_burden(screening.findings, screening.recording.duration_s)),
        **noted_json(screening.noted),
        "clusters": [_cluster_json(cluster) for cluster in screening.clusters],
        "events": [event_json(event, review) for event in events],
        "reader": reader_json(screening, review),
    }


def event_json(event: Event, review: Review) -> Json:
    """One wave or burst, with the product's verdict and the reader's decision in separate fields."""
    from reports.reader_json import corrected_json, earlier_json

    decision, evidence = review.decision_on(event), event.evidence
    burst = evidence.burst
    return {
        "kind": event.kind.value,
        "time_s": seconds(event.time_s),
        "duration_s": seconds(event.duration_s),
        "channel": event.channel,
        "amplitude_uv": round(float(event.amplitude_uv), 1),
        "frequency_hz": _hertz(event.frequency_hz),
        "score": float(event.score),
        "verdict": event.verdict.value,
        "pattern": event.pattern,
        "state": event.state.value,
        "ifcn": event.ifcn,
        "reasons": list(evidence.reasons),
        "causes": [{"cause": term.cause, "weight": round(float(term.weight), 3)} for term in evidence.causes],
        "detectors": [detector.value for detector in event.detectors],
        "cluster": event.cluster,
        "onset_cut": Cut.ONSET in event.cut,
        "end_cut": Cut.END in event.cut,
        "spread": burst.spread.name if burst and burst.spread else None,
        "review": decision.choice.value if decision and decision.choice else None,
        "review_unseen": bool(decision and decision.unseen),
        "review_corrected": corrected_json(event, decision, review),
        "review_earlier": earlier_json(event, review),
    }


def _burden_json(burden: Burden) -> Json:
    return {
        "count": len(burden.events),
        "total_s": burden.total_s,
        "at_least": burden.at_least,
        "longest_s": burden.longest_s,
        "per_hour_s": None if burden.per_hour_s is None else seconds(burden.per_hour_s),
        "worst_hour_s": burden.worst_hour_s,
        "by_hour_s": list(burden.by_hour_s),
        "possible_status": burden.status,
    }


def _cluster_json(cluster: Cluster) -> Json:
    return {
        "cluster": cluster.number,
        "place": cluster.place,
        "channel": cluster.channel,
        "pattern": cluster.pattern,
        "verdict": cluster.verdict.value,
        "count": len(cluster.events),
        "periodic_hz": _hertz(cluster.periodic_hz),
        "confidence": None if cluster.confidence is None else round(float(cluster.confidence), 3),
    }


def _hertz(frequency_hz: float | None) -> float | None:
    return None if frequency_hz is None else round(float(frequency_hz), 2)
