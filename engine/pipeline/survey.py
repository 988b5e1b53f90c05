"""The one pass over a study's signal: each chunk is read once, and every stage measures it."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from threadpoolctl import threadpool_limits

from engine.arrays import Table
from engine.background.judging import looks_ill
from engine.background.stage import BackgroundMeasurer
from engine.background.trends import TrendMeasurer
from engine.errors import Cancelled, RecordingError, SettingsError
from engine.events import Cut
from engine.findings.deciding import Context
from engine.models.networks import Networks, load_networks
from engine.notes.noted import Note
from engine.pipeline.transients import Transients
from engine.pipeline.workers import default_jobs, map_in_order
from engine.recording.model import Recording
from engine.rhythms.burst import Burst
from engine.rhythms.finder import BurstFinder
from engine.rhythms.overlaps import one_name_each
from engine.rhythms.periodic.runs import PeriodicRun, link_trains
from engine.rhythms.seizures.finder import SeizureFinder
from engine.rhythms.states.finder import StateFinder
from engine.rhythms.states.timeline import States
from engine.settings import Settings
from engine.text import clock
from engine.traces.chunks import CHUNK_S, Chunk, Span, plan_spans
from engine.traces.coverage import Coverage, CoverageTally
from engine.traces.flashes import FlashFinder
from engine.traces.heart_rate import HeartRate, HeartRateMeter
from engine.traces.reading import read_chunk, span_around
from engine.traces.stage import Stage
from engine.waves.verifier.network import Verifier

LOWEST_RATE_HZ = 100
_SHORTEST_S = 2


@dataclass(frozen=True)
class Survey:
    """Everything that needs the signal."""

    waves: Table
    bursts: tuple[Burst, ...]
    coverage: Coverage
    states: States
    periodic: tuple[PeriodicRun, ...]
    heart_rate: HeartRate | None = None
    flashes: tuple[Note, ...] = ()
    """The trains that a photic channel shows."""
    background: Table | None = None
    """Its windows; None if one detector ran alone."""
    epochs: Table | None = None
    """Those of the trends."""

    def context(self, recording: Recording) -> Context:
        return Context(
            recording.electrodes, self.coverage.screened_s, self.states, self.bursts, self.periodic
        )


def survey(
    recording: Recording,
    settings: Settings,
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    *,
    chunk_s: int | None = None,
    networks: Callable[[str], Networks] = load_networks,
) -> Survey:
    """`networks` gives each model by its name. Validation gives those that never saw the person."""
    _check_screenable(recording)
    tally, states = CoverageTally(recording), StateFinder(recording)
    transients = Transients(recording.electrodes, settings, Verifier.of(networks), networks("periodic"))
    spike_wave = BurstFinder(settings, _patient_chunks(recording, settings), networks("spike-wave"))
    seizures = SeizureFinder(recording, networks)
    heart, flashes = HeartRateMeter(), FlashFinder(recording)
    background, trends = BackgroundMeasurer(recording), TrendMeasurer(recording)
    stages: list[Stage[Any]] = [tally, transients, spike_wave, states, heart, flashes, trends]
    if not settings.only:
        stages += [seizures, background]
    _measure(recording, stages, plan_spans(recording, chunk_s), jobs, progress, cancelled)

    coverage = tally.finish()
    if coverage.screened_s < 1:
        raise RecordingError(
            "The EEG is flat, clipped, noisy or a calibration signal throughout, so nothing can be screened; "
            "check the export, and the unit with --unit."
        )
    runs = link_trains(transients.trains, recording)
    interictal, periodic = one_name_each(spike_wave.finish(recording.electrodes), runs)
    bursts = tuple(
        replace(burst, cut=Cut.of(recording.segments, burst.time_s, burst.end_s))
        for burst in seizures.finish(interictal, () if settings.only else runs)
    )
    flagged_s = [(burst.time_s, burst.end_s) for burst in bursts if burst.verdict.flagged]
    windows = None if settings.only else background.finish()
    staged = states.finish(flagged_s, () if windows is None else windows["start_s"][looks_ill(windows)])
    return Survey(
        transients.finish(periodic),
        bursts,
        coverage,
        staged,
        periodic,
        heart.finish(),
        flashes.finish(),
        windows,
        trends.finish(),
    )


def _measure(
    recording: Recording,
    stages: Sequence[Stage[Any]],
    spans: Sequence[Span],
    jobs: int | None,
    progress: Callable[[float], None] | None,
    cancelled: Callable[[], bool] | None,
) -> None:
    def work(span: Span) -> list[Any]:
        chunk = read_chunk(recording, span)
        return [stage.measure(chunk) for stage in stages]

    results = map_in_order(work, spans, jobs or default_jobs())
    with threadpool_limits(1), closing(results):
        for done, measures in enumerate(results, start=1):
            if cancelled and cancelled():
                raise Cancelled("Screening was cancelled.")
            for stage, measure in zip(stages, measures, strict=True):
                stage.add(measure)
            if progress:
                progress(done / len(spans))


def _check_screenable(recording: Recording) -> None:
    if recording.refusal:
        raise RecordingError(recording.refusal)
    if not recording.electrodes:
        raise RecordingError(
            "No signal is labelled as a known EEG electrode; see the labels with `secondread info`, "
            "and map them with --label."
        )
    if recording.rate_hz < LOWEST_RATE_HZ - 0.5:
        raise RecordingError(
            f"The EEG is sampled at {recording.rate_hz:g} Hz, too slowly to show a spike; "
            f"export it at {LOWEST_RATE_HZ} Hz or more."
        )
    if max((segment.duration_s for segment in recording.segments), default=0) < _SHORTEST_S:
        raise RecordingError(
            f"The recording has no stretch of {_SHORTEST_S} s to screen; export a longer one."
        )


def _patient_chunks(recording: Recording, settings: Settings) -> list[Chunk]:
    spans = []
    for start_s, end_s in settings.patient_bursts_s:
        span = span_around(recording, start_s, min(end_s, start_s + CHUNK_S))
        if span is None:
            raise SettingsError(f"Nothing was recorded at {clock(start_s)}; give a burst within the study.")
        spans.append(span)
    return [read_chunk(recording, span) for span in spans]
