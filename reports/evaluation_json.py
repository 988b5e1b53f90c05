"""The JSON of `secondread evaluate`. Fields may be added; none is ever renamed or removed."""

from collections.abc import Sequence

from engine.evaluation.figures import curve, figures
from engine.evaluation.intervals import Figure
from engine.evaluation.labels import SCORED_KINDS, MarkKind
from engine.evaluation.scoring import Call, StudyScore
from engine.settings import Settings
from engine.version import __version__
from reports.json_report import SCHEMA
from reports.json_values import Json, seconds


def evaluation_json(
    scored: Sequence[tuple[str, StudyScore]],
    refused: Sequence[tuple[str, str]],
    settings: Settings,
    warnings: Sequence[str],
) -> Json:
    """`scored` and `refused` start with each study's file. People are numbered, never named."""
    studies = [study for _, study in scored]
    people = {person: at for at, person in enumerate(dict.fromkeys(s.person for s in studies), start=1)}
    return {
        "schema": SCHEMA,
        "version": __version__,
        "settings": settings.as_dict(),
        **_counts(studies),
        "people": len(people),
        "warnings": list(warnings),
        "figures": {key: _figure(figure) for key, figure in figures(studies).items()},
        "curve": [
            {"false_flags_per_min": p.false_per_min, "above_score": p.above_score, "found": _figure(p.found)}
            for p in curve(studies)
        ],
        "studies": [_study(file, study, people[study.person]) for file, study in scored],
        "refused": [{"file": file, "error": reason} for file, reason in refused],
    }


def _counts(studies: Sequence[StudyScore]) -> Json:
    kinds = {
        kind.value: {
            "marks": sum(len(study.of(kind)) for study in studies),
            "found": sum(outcome.found for study in studies for outcome in study.of(kind)),
            "false_flags": sum(len(study.false_calls[kind]) for study in studies),
        }
        for kind in SCORED_KINDS
    }
    return kinds[MarkKind.IED] | {
        "kinds": kinds,
        "unjudged_flags": sum(study.unjudged_flags for study in studies),
        "minutes": round(sum(study.minutes for study in studies), 3),
    }


def _figure(figure: Figure) -> Json:
    return {
        "value": figure.value,
        "count": figure.count,
        "out_of": round(figure.out_of, 4),
        "people": figure.people,
        "interval": figure.interval and [round(end, 4) for end in figure.interval],
    }


def _call(call: Call) -> Json:
    return call._asdict() | {"time_s": seconds(call.time_s), "score": float(call.score)}


def _study(file: str, study: StudyScore, person: int) -> Json:
    return {
        "file": file,
        "person": person,
        "labels": study.labels.source,
        **_counts([study]),
        "right": study.right,
        "warnings": list(study.labels.warnings),
        "read": [
            {"label": reading.label, "as": reading.kind, "count": reading.times}
            for reading in study.labels.readings
        ],
        "misses": [
            o.mark._asdict() | {"event": o.call and _call(o.call)} for o in study.outcomes if not o.found
        ],
        "false": [
            {"kind": kind} | _call(call) for kind, calls in study.false_calls.items() for call in calls
        ],
    }
