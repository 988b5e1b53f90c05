"""The one pass over a study's signal: read a chunk, propose, measure and score."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from engine.arrays import Table
from engine.errors import Cancelled, RecordingError, SettingsError
from engine.findings.deciding import Context
from engine.recording.model import Recording
from engine.rhythms.burst import Burst
from engine.rhythms.finder import BurstFinder, Piece
from engine.rhythms.overlaps import one_name_each
from engine.rhythms.periodic.runs import PeriodicRun, link_trains
from engine.rhythms.periodic.trains import SAME_CYCLE_S, Train, cycle_peaks, find_trains
from engine.rhythms.seizures.finder import SeizureFinder
from engine.rhythms.seizures.windows import Windows
from engine.rhythms.states.leads import Leads
from engine.rhythms.states.signs import Signs, read_signs
from engine.rhythms.states.staging import stage
from engine.rhythms.states.timeline import States
from engine.screening.coverage import ChunkQuality, Tally, chunk_quality
from engine.screening.result import Coverage
from engine.screening.workers import default_jobs, map_in_order
from engine.settings import Settings
from engine.text import clock
from engine.traces.bands import split_bands
from engine.traces.chunks import CHUNK_S, Chunk, Span, plan_spans
from engine.traces.reading import read_chunk, read_graded_chunk, span_around
from engine.waves.candidates import WAVE_DETECTORS, Candidates, credited, propose, run_detectors
from engine.waves.table import tabulate, wave_type, widened, without_stray_cycles
from engine.waves.verifier.network import Verifier, load_verifier

LOWEST_RATE_HZ = 100
_SHORTEST_S = 2


@dataclass(frozen=True)
class Survey:
    """Everything that needs the signal."""

    waves: Table
    bursts: tuple[Burst, ...]
    coverage: Coverage
    warnings: tuple[str, ...]
    states: States
    periodic: tuple[PeriodicRun, ...]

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
    chunk_s: int = CHUNK_S,
    verifier: Verifier | None = None,
) -> Survey:
    _check_screenable(recording)
    finder, verifier = (
        BurstFinder(settings, _patient_chunks(recording, settings)),
        verifier or load_verifier(),
    )
    leads = Leads(recording.electrodes, recording.linked_groups)
    seizures = SeizureFinder(recording)

    def work(span: Span) -> tuple[Table, list[Piece], list[Train], ChunkQuality, Signs, Windows | None]:
        chunk, grades = read_graded_chunk(recording, span)
        trains = [] if settings.only else find_trains(chunk)
        waves = _waves(chunk, trains, settings, verifier)
        quality, windows = chunk_quality(chunk, grades), None if settings.only else seizures.measure(chunk)
        return waves, finder.pieces(chunk), trains, quality, read_signs(chunk, leads), windows

    spans, tally = plan_spans(recording, chunk_s), Tally(recording)
    # One growing buffer, since joining a list of tables would briefly double the memory.
    rows, pieces, trains, signs = bytearray(), [], [], []
    results = map_in_order(work, spans, jobs or default_jobs())
    with threadpool_limits(1), closing(results):
        for done, (waves, found, chunk_trains, quality, chunk_signs, windows) in enumerate(results, start=1):
            if cancelled and cancelled():
                raise Cancelled("Screening was cancelled.")
            rows += waves.tobytes()
            pieces += found
            trains += chunk_trains
            tally.add(quality)
            signs.append(chunk_signs)
            if windows:
                seizures.add(windows)
            if progress:
                progress(done / len(spans))
    if tally.coverage().screened_s < 1:
        raise RecordingError(
            "The EEG is flat, clipped, noisy or a calibration signal throughout, so nothing can be screened; "
            "check the export, and the unit with --unit."
        )
    spike_wave, periodic = one_name_each(
        finder.link(pieces, recording.electrodes), link_trains(trains, recording)
    )
    bursts = tuple(seizures.finish(spike_wave))
    states = stage(signs, [(burst.time_s, burst.end_s) for burst in bursts if burst.verdict.flagged])
    peaks_s = np.array([peak_s for run in periodic for peak_s in run.peaks_s])
    table = without_stray_cycles(
        np.frombuffer(rows, dtype=wave_type(recording.electrodes)), peaks_s, SAME_CYCLE_S
    )
    return Survey(table, bursts, tally.coverage(), tally.warnings(), states, periodic)


def _waves(chunk: Chunk, trains: list[Train], settings: Settings, verifier: Verifier) -> Table:
    if settings.only not in (None, *WAVE_DETECTORS):
        return np.zeros(0, dtype=wave_type(chunk.electrodes))
    bands, found = split_bands(chunk), run_detectors(chunk, settings)
    waves = propose(widened(chunk), bands, found, pick=not settings.only)
    if not trains:
        return tabulate(chunk, bands, waves, verifier, keep_all=settings.only is not None)
    peaks = cycle_peaks(chunk, trains)
    cycles = credited(Candidates(**vars(peaks), detectors=np.zeros_like(peaks.sample)), found)
    return tabulate(chunk, bands, waves + cycles, verifier, cycles=len(cycles))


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
