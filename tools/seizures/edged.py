"""Studies in which a seizure has EEG on both sides. The public ones were cut out exactly, and have none."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.recording.model import Recording
from engine.simulation.shapes import log_uniform
from tools.seizures.labels import Case
from tools.seizures.scenes import add_simulated
from tools.simulation import lasting
from tools.simulation.seizures import seizure, tonic_seizure

_LEVEL_S = 0.05
SIMULATED_S, _ONSET_S = 110, 35
_AFTERWARDS = (None, None, None, lasting.rhythmic_delta, lasting.periodic_discharges, lasting.slow_wave_sleep)


@dataclass(frozen=True, eq=False)
class Joined(Case):
    """With its gaps closed. The joins are more abrupt than a real onset or end."""

    @cached_property
    def _parted(self) -> Case:
        return Case(self.study, self.fold)

    @cached_property
    def recording(self) -> Recording:
        parted = self._parted.recording
        pieces_uv: list[Floats] = []
        count = round(_LEVEL_S * parted.rate_hz)
        for number in range(len(parted.segments)):
            piece_uv = parted.samples.read_uv(number, 0, parted.sample_count(number))[
                : len(parted.electrodes)
            ]
            if pieces_uv:
                piece_uv = piece_uv + (pieces_uv[-1][:, -count:] - piece_uv[:, :count]).mean(axis=1)[:, None]
            pieces_uv.append(piece_uv)
        return recording_from_array(np.hstack(pieces_uv), parted.rate_hz, parted.electrodes)

    @property
    def seizures_s(self) -> tuple[tuple[float, float], ...]:
        def closed_s(time_s: float) -> float:
            return sum(min(max(time_s - s.start_s, 0), s.duration_s) for s in self._parted.recording.segments)

        return tuple((closed_s(start_s), closed_s(end_s)) for start_s, end_s in self._parted.seizures_s)


@dataclass(frozen=True, eq=False)
class Simulated(Case):
    """A seizure laid on a study that has none, at times with slowing or periodic discharges after it."""

    seed: int

    @property
    def seizures_s(self) -> tuple[tuple[float, float], ...]:
        return ((_ONSET_S, _ONSET_S + 14 + self.seed % 27),)

    @cached_property
    def recording(self) -> Recording:
        rng, calm = np.random.default_rng(self.seed), Joined(self.study, self.fold).recording
        rate_hz, names = calm.rate_hz, [name for name in calm.electrodes if name in TEN_TWENTY]
        eeg_uv = calm.samples.read_uv(0, 0, round(SIMULATED_S * rate_hz))[np.isin(calm.electrodes, names)]
        onset, end = (round(time_s * rate_hz) for time_s in self.seizures_s[0])
        simulator = tonic_seizure if rng.random() < 0.15 else seizure
        add_simulated(rng, eeg_uv[:, onset:end], names, simulator, log_uniform(rng, 2, 8), rate_hz)
        if afterwards := _AFTERWARDS[rng.integers(len(_AFTERWARDS))]:
            add_simulated(rng, eeg_uv[:, end:], names, afterwards, log_uniform(rng, 1, 4), rate_hz)
        return recording_from_array(eeg_uv, rate_hz, names)
