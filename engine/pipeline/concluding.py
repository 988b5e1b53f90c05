"""Study in, result out."""

from collections.abc import Callable

from engine.findings.clusters import cluster
from engine.findings.deciding import flag_all, judge
from engine.findings.merging import shown_waves
from engine.findings.waves import Waves
from engine.pipeline.survey import Survey, survey
from engine.recording.model import Recording
from engine.screening.result import Screening
from engine.settings import Settings
from engine.waves.verifier.network import model_version
from engine.wording.coverage import coverage_warnings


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
    return Waves(context, recurrence, found.waves, judged, shown_waves(found.waves, judged, context))


def conclude(
    recording: Recording, settings: Settings, found: Survey, waves: Waves | None = None
) -> Screening:
    """Make events and clusters. `waves` are the survey's, if they have been judged already."""
    waves = waves or judge_study(recording, settings, found)
    clusters = cluster(waves)
    events = sorted((event for group in clusters for event in group.events), key=lambda event: event.time_s)
    return Screening(
        recording=recording,
        settings=settings,
        model_version=model_version(),
        coverage=found.coverage,
        warnings=(*recording.warnings, *coverage_warnings(found.coverage)),
        events=tuple(events),
        clusters=clusters,
        _waves=waves,
        states=found.states.spans,
        spindles_s=found.states.spindles_s,
        posterior_rhythm=found.states.posterior_rhythm,
    )
