"""Find a study's possible seizures as its chunks go by, and give each stretch of EEG one name."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from engine.events import Verdict
from engine.models.networks import Networks, load_networks
from engine.recording.model import Recording
from engine.rhythms.burst import Burst
from engine.rhythms.grounds import Ictal
from engine.rhythms.seizures.describing import describe
from engine.rhythms.seizures.model import Levels, log_odds_of
from engine.rhythms.seizures.queue import Block, WindowQueue
from engine.rhythms.seizures.runs import SHORTEST_S, Run, RunFinder
from engine.rhythms.seizures.windows import Windows, measure_windows
from engine.traces.chains import chains_of
from engine.traces.chunks import Chunk
from engine.traces.stage import Stage

_ABSENCE_SHARE = 2 / 3
_ABSENCE_REACH_S = 6
"""The model looks so far to each side of a window, and so scores that far beyond an abrupt burst."""


class SeizureFinder(Stage[Windows]):
    def __init__(self, recording: Recording, networks: Networks | None = None) -> None:
        self._recording, self._chains = recording, chains_of(recording)
        self._networks = networks or load_networks("seizures")
        self._levels = Levels(**self._networks.card.thresholds)
        self._queue, self._runs = WindowQueue(self._chains), RunFinder(self._levels)

    def measure(self, chunk: Chunk) -> Windows:
        return measure_windows(chunk, self._chains)

    def add(self, measure: Windows) -> None:
        self._judge(self._queue.add(measure))

    def finish(self, bursts: Sequence[Burst]) -> list[Burst]:
        """The study's other bursts and its seizures, in time order. A seizure takes in those within it."""
        self._judge(self._queue.finish())
        spike_wave, seizures = [burst for burst in bursts if burst.verdict is Verdict.SPIKE_WAVE], []
        for run in self._runs.runs:
            within = [b for b in spike_wave if b.time_s < run.end_s and run.start_s < b.end_s]
            if not _is_spike_wave(run, within):
                seizures.append(self._seizure(run, within))
        others = [burst for burst in bursts if not any(burst.overlap_s(seizure) for seizure in seizures)]
        return sorted([*seizures, *others], key=lambda burst: burst.time_s)

    def _seizure(self, run: Run, spike_wave: Sequence[Burst]) -> Burst:
        start_s = min([run.start_s, *(burst.time_s for burst in spike_wave)])
        end_s = max([run.end_s, *(burst.end_s for burst in spike_wave)])
        whole = replace(run, start_s=start_s, end_s=end_s)
        seizure = describe(self._recording, self._chains, whole, self._levels.threshold)
        assert isinstance(seizure.grounds, Ictal)
        spike_wave_s = sum(burst.duration_s for burst in spike_wave)
        return replace(seizure, grounds=replace(seizure.grounds, spike_wave_s=spike_wave_s))

    def _judge(self, blocks: Iterable[Block]) -> None:
        for block in blocks:
            self._runs.add(block.segments, block.start_s, log_odds_of(self._networks, block.inputs))


def _is_spike_wave(run: Run, within: Sequence[Burst]) -> bool:
    """Whether these bursts are all there is to it, as with an absence or several in a row."""
    one_sided = [burst for burst in within if burst.place.one_sided]
    # ACNS 2021 counts 10 s of one-sided discharges above 2.5 Hz as a focal seizure.
    if not within or any(burst.duration_s >= SHORTEST_S for burst in one_sided):
        return False
    plain_s = np.array(run.plain_s)
    explained = np.zeros(len(plain_s), dtype=bool)
    for burst in within:
        explained |= (plain_s >= burst.time_s - _ABSENCE_REACH_S) & (
            plain_s <= burst.end_s + _ABSENCE_REACH_S
        )
    return bool(explained.mean() >= _ABSENCE_SHARE)
