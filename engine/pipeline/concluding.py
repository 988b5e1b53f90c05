"""Study in, result out."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from engine.background.judging import Background
from engine.background.trends import Trends
from engine.background.values import Assessment, Obstacle
from engine.events import BACKGROUND_KINDS, Verdict
from engine.findings.background import background_findings
from engine.findings.build_up import without_build_up
from engine.findings.deciding import flag_all, judge
from engine.findings.driving import without_driving
from engine.findings.finding import Finding, with_background
from engine.findings.gathering import gather
from engine.findings.merging import shown_waves
from engine.findings.waves import Waves
from engine.models.files import model_version
from engine.notes.activation import Activation, notes_of
from engine.pipeline.noting import compare_with_notes
from engine.pipeline.survey import Survey, survey
from engine.recording.model import Recording
from engine.screening.result import Screening
from engine.settings import Settings
from engine.wording.coverage import coverage_warnings
from engine.wording.reasons.background import background_reasons
from engine.wording.reasons.bursts import burst_reasons
from engine.wording.reasons.waves import wave_reasons


def screen(
    recording: Recording,
    settings: Settings | None = None,
    *,
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Screening:
    """Run the detectors and give every wave and burst a verdict. Nothing is stored.

    `jobs` caps the cores. `progress` gets the share done, from 0 to 1. When `cancelled` returns true,
    screening stops with Cancelled. Raises RecordingError if the study cannot be screened.
    """
    settings = settings or Settings()
    return conclude(recording, settings, survey(recording, settings, jobs, progress, cancelled))


def judge_study(recording: Recording, settings: Settings, found: Survey) -> Waves:
    """The verdicts, which need the whole study."""
    context = found.context(recording)
    judged, recurrence = judge(found.waves, context)
    if settings.only:
        judged = flag_all(judged)
    shown = shown_waves(found.waves, judged, context)
    return Waves(context, recurrence, found.waves, judged, shown, wave_reasons)


def conclude(
    recording: Recording, settings: Settings, found: Survey, waves: Waves | None = None
) -> Screening:
    """Make the findings. `waves` are the survey's, if they have been judged already."""
    waves = waves or judge_study(recording, settings, found)
    notes = notes_of(recording, found.flashes)
    activation = Activation.of(notes)
    if not settings.only:
        waves = without_driving(waves, recording, activation.trains)
        waves = without_build_up(waves, activation.hyperventilation_s)
    assess = cache(
        partial(
            _assess, _background(recording, replace(found, bursts=tuple(waves.context.bursts)), activation)
        )
    )
    assessment, of_background = assess(recording.age_years)
    screening = Screening(
        recording=recording,
        settings=settings,
        model_version=model_version(),
        coverage=found.coverage,
        warnings=(*recording.warnings, *coverage_warnings(found.coverage)),
        findings=with_background(gather(waves, burst_reasons), of_background),
        _waves=waves,
        states=found.states.spans,
        heart_rate=found.heart_rate,
        spindles_s=found.states.spindles_s,
        posterior_rhythm=found.states.posterior_rhythm,
        assessment=assessment,
        _assess=assess,
        trends=None if found.epochs is None else Trends(found.epochs, found.background),
    )
    return replace(screening, noted=compare_with_notes(screening, notes, activation)) if notes else screening


def _background(recording: Recording, found: Survey, activation: Activation) -> Background | None:
    if found.background is None:
        return None
    seizures_s = tuple((burst.time_s, burst.end_s) for burst in found.bursts if burst.verdict.flagged)
    artifacts_s = tuple((b.time_s, b.end_s) for b in found.bursts if b.verdict is Verdict.ARTIFACT)
    return Background(
        recording, found.background, found.states, seizures_s, artifacts_s, activation.hyperventilation_s
    )


def _assess(background: Background | None, age_years: int | None) -> tuple[Assessment, tuple[Finding, ...]]:
    if background is None:
        not_judged = dict.fromkeys(BACKGROUND_KINDS, Obstacle.ONE_DETECTOR)
        return Assessment(not_judged=not_judged, age_years=age_years), ()
    assessment = background.assess(age_years)
    return assessment, tuple(background_findings(background, assessment, background_reasons))
