"""Make findings of the background's abnormalities, with their examples as events."""

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from engine.background.judging import Background
from engine.background.maps import sizes_uv
from engine.background.values import DRAWN_BY, Abnormality, Assessment, Basis
from engine.events import BurstMeasures, Event, Evidence, ExampleMeasures, FindingKind, Kind, Verdict
from engine.findings.finding import Finding
from engine.recording.electrodes import Side, arc_deg
from engine.rhythms.states.timeline import STATES

BackgroundReasons = Callable[[Abnormality, Assessment], tuple[str, ...]]

_SCORE = 0.5
"""That of a wave which is just flagged. Nothing ranks the background's findings by it."""


def background_findings(
    background: Background, assessment: Assessment, reasons: BackgroundReasons
) -> Iterator[Finding]:
    for found in assessment.abnormalities:
        example = partial(_example, background, found, partial(reasons, found, assessment))
        events = tuple(example(*span_s) for span_s in found.examples_s)
        yield Finding(found.kind, found.place, events, measures=found.measures)


def _example(
    background: Background,
    found: Abnormality,
    reasons: Callable[[], tuple[str, ...]],
    start_s: float,
    end_s: float,
) -> Event:
    recording, place = background.recording, found.place
    wanted = place.electrode or DRAWN_BY.get(place.side or Side.MIDLINE, "Cz")
    if place.region == "occipital" and not place.electrode:
        wanted = "O1" if place.side is Side.LEFT else "O2"
    channel = min(recording.electrodes, key=lambda name: arc_deg(name, wanted))
    last_s = next(segment.end_s for segment in recording.segments if start_s < segment.end_s)
    end_s, measures = min(end_s, last_s), found.measures
    of_slow_waves = measures.basis in (Basis.DELTA, Basis.THETA)
    sizes = cache(partial(sizes_uv, recording, start_s, end_s, of_slow_waves=of_slow_waves))
    example = ExampleMeasures(measures.share, measures.grade, of_slow_waves, sizes)
    inside = background.windows["start_s"].searchsorted([start_s - 0.01, end_s - 0.01])
    return Event(
        kind=Kind.BURST,
        time_s=start_s,
        duration_s=round(end_s - start_s, 3),
        channel=channel,
        amplitude_uv=round(float(np.fmax.reduce(background.windows["voltage_uv"][slice(*inside)], None)), 1),
        frequency_hz=found.measures.frequency_hz if found.kind is FindingKind.RHYTHMIC_DELTA else None,
        score=_SCORE,
        verdict=Verdict.UNCERTAIN,
        pattern=found.kind.value,
        detectors=(),
        cluster=None,
        _describe=lambda: Evidence(reasons(), (), burst=BurstMeasures(place, (), 0), example=example),
        state=STATES[background.states.codes_at(np.array([start_s + 1]))[0]],
        finding_kind=found.kind,
    )
