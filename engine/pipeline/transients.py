"""The stage of single waves. The cycles of a periodic train are waves too, however blunt."""

import numpy as np

from engine.arrays import Table
from engine.models.networks import Networks
from engine.rhythms.periodic.runs import PeriodicRun
from engine.rhythms.periodic.trains import SAME_CYCLE_S, Train, cycle_peaks, find_trains
from engine.settings import Settings
from engine.traces.bands import split_bands
from engine.traces.chunks import Chunk
from engine.traces.rows import Rows
from engine.traces.stage import Stage
from engine.waves.candidates import WAVE_DETECTORS, Candidates, credited, propose, run_detectors
from engine.waves.table import tabulate, wave_type, widened, without_stray_cycles
from engine.waves.verifier.network import Verifier


class Transients(Stage[tuple[Table, list[Train]]]):
    def __init__(
        self, electrodes: tuple[str, ...], settings: Settings, verifier: Verifier, periodic: Networks
    ) -> None:
        self._periodic = periodic
        self._type, self._settings, self._verifier = wave_type(electrodes), settings, verifier
        self._rows = Rows(self._type)
        self.trains: list[Train] = []

    def measure(self, chunk: Chunk) -> tuple[Table, list[Train]]:
        only = self._settings.only
        if only not in (None, *WAVE_DETECTORS):
            return np.zeros(0, dtype=self._type), []
        trains = [] if only else find_trains(chunk, self._periodic)
        # In this order, the detectors' large arrays are gone before the bands are made.
        found, bands = run_detectors(chunk, self._settings), split_bands(chunk)
        waves = propose(widened(chunk), bands, found, pick=not only)
        if not trains:
            return tabulate(chunk, bands, waves, self._verifier, keep_all=only is not None), trains
        peaks = cycle_peaks(chunk, trains)
        cycles = credited(Candidates(**vars(peaks), detectors=np.zeros_like(peaks.sample)), found)
        return tabulate(chunk, bands, waves + cycles, self._verifier, cycles=len(cycles)), trains

    def add(self, measure: tuple[Table, list[Train]]) -> None:
        waves, trains = measure
        self._rows.add(waves)
        self.trains += trains

    def finish(self, periodic: tuple[PeriodicRun, ...]) -> Table:
        """The waves in time order. `periodic` are the runs that `trains` have made."""
        peaks_s = np.array([peak_s for run in periodic for peak_s in run.peaks_s])
        return without_stray_cycles(self._rows.table(), peaks_s, SAME_CYCLE_S)
