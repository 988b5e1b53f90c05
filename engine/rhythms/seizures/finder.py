"""Find a study's possible seizures as its chunks go by, and give each stretch of EEG one name."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.events import Verdict
from engine.recording.electrodes import Side
from engine.recording.model import Recording
from engine.rhythms.burst import Burst
from engine.rhythms.seizures.chains import chains_of
from engine.rhythms.seizures.describing import describe
from engine.rhythms.seizures.model import load_seizure_model
from engine.rhythms.seizures.queue import Block, WindowQueue
from engine.rhythms.seizures.runs import SHORTEST_S, RunFinder
from engine.rhythms.seizures.windows import Windows, measure_windows
from engine.traces.chunks import Chunk

_ABSENCE_SHARE = 0.5
"""Of a run, whose edges lie some seconds beyond those of an abrupt burst."""
_EDGES_S = 8


class SeizureFinder:
    def __init__(self, recording: Recording) -> None:
        self._recording, self._chains, self._model = recording, chains_of(recording), load_seizure_model()
        self._queue, self._runs = WindowQueue(self._chains), RunFinder(self._model.threshold)

    def measure(self, chunk: Chunk) -> Windows:
        """Keeps nothing, so any worker may call it."""
        return measure_windows(chunk, self._chains)

    def add(self, windows: Windows) -> None:
        """In time order."""
        self._judge(self._queue.add(windows))

    def finish(self) -> list[Burst]:
        self._judge(self._queue.finish())
        return [
            describe(self._recording, self._chains, run, self._model.threshold) for run in self._runs.runs
        ]

    def _judge(self, blocks: Iterable[Block]) -> None:
        for block in blocks:
            self._runs.add(block.segments, block.start_s, self._model.log_odds(block.inputs))


def _is_spike_wave(seizure: Burst, within: Sequence[Burst]) -> bool:
    """Whether these bursts are all there is to it. One-sided ones of 10 s are a focal seizure (ACNS 2021)."""
    named_s = sum(seizure.overlap_s(burst) for burst in within)
    one_sided = all(burst.distribution.startswith((Side.LEFT, Side.RIGHT)) for burst in within)
    if not within or (one_sided and named_s >= SHORTEST_S):
        return False
    return named_s >= min(_ABSENCE_SHARE * seizure.duration_s, seizure.duration_s - _EDGES_S)


def with_seizures(bursts: Sequence[Burst], seizures: Sequence[Burst]) -> list[Burst]:
    """In time order. An absence stays spike-and-wave; any other seizure takes in the bursts within it."""
    certain = [burst for burst in bursts if burst.verdict is Verdict.SPIKE_WAVE]
    kept = []
    for seizure in seizures:
        within = [burst for burst in certain if seizure.overlap_s(burst)]
        if not _is_spike_wave(seizure, within):
            start_s = min(burst.time_s for burst in (seizure, *within))
            duration_s = round(max(burst.end_s for burst in (seizure, *within)) - start_s, 3)
            note = [f"{sum(b.duration_s for b in within):.0f} s of it is spike-and-wave"] if within else []
            kept.append(
                replace(seizure, time_s=start_s, duration_s=duration_s, reasons=(*seizure.reasons, *note))
            )
    others = [burst for burst in bursts if not any(burst.overlap_s(seizure) for seizure in kept)]
    return sorted([*kept, *others], key=lambda burst: burst.time_s)
