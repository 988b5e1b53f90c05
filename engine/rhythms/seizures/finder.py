"""Find a study's possible seizures as its chunks go by, and give each stretch of EEG one name."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from engine.events import SHORTEST_SEIZURE_S, Verdict
from engine.models.networks import Networks, load_networks
from engine.recording.model import Recording
from engine.rhythms.burst import Burst
from engine.rhythms.periodic.runs import PeriodicRun
from engine.rhythms.seizures.describing import describe
from engine.rhythms.seizures.edges import REACH_S, Follower
from engine.rhythms.seizures.rapid import rapid_runs
from engine.rhythms.seizures.runs import Levels, Run, Scorer, Scores, plain_runs
from engine.rhythms.seizures.windows import Windows, measure_windows
from engine.traces.chains import chains_of
from engine.traces.chunks import Chunk
from engine.traces.stage import Stage

_ABSENCE_SHARE = 2 / 3
_ABSENCE_REACH_S = 6
"""The model looks so far to each side of a window, and so scores that far beyond an abrupt burst."""
_LAST_PAUSE_S = 3
"""Our choice: the discharges in which a seizure ends may be this far apart."""


class SeizureFinder(Stage[Windows]):
    def __init__(self, recording: Recording, networks: Callable[[str], Networks] = load_networks) -> None:
        self._recording, self._chains = recording, chains_of(recording)
        self._edges, self._levels = networks("seizure-edges"), Levels(**networks("seizures").card.thresholds)
        self._scorer = Scorer(self._chains, networks("seizures"), gain_known=recording.gain_known)

    def measure(self, chunk: Chunk) -> Windows:
        return measure_windows(chunk, self._chains)

    def add(self, measure: Windows) -> None:
        self._scorer.add(measure)

    def finish(self, bursts: Sequence[Burst], periodic: Sequence[PeriodicRun] = ()) -> list[Burst]:
        """The study's other bursts and its seizures, in time order. A seizure takes in those within it."""
        recording, scores = self._recording, self._scorer.finish()
        spike_wave = [burst for burst in bursts if burst.verdict is Verdict.SPIKE_WAVE]
        plain = [run for run in plain_runs(scores, self._levels) if not _is_spike_wave(run, spike_wave)]
        runs = [
            *self._followed(scores, self._joined(plain), periodic),
            *rapid_runs(recording, bursts, periodic),
        ]
        spans_s = [(burst.time_s, burst.end_s) for burst in bursts if burst.verdict.flagged]
        spans_s += [(run.start_s, run.end_s) for run in periodic]
        seizures = [
            describe(recording, self._chains, run, scores, spike_wave)
            for run in self._joined(self._with_discharges(run, spans_s) for run in self._joined(runs))
        ]
        others = [burst for burst in bursts if not any(burst.overlap_s(seizure) for seizure in seizures)]
        return sorted([*seizures, *others], key=lambda burst: burst.time_s)

    def _followed(
        self, scores: Scores, runs: Sequence[Run], periodic: Sequence[PeriodicRun] = ()
    ) -> list[Run]:
        follower, followed = Follower(self._recording, self._chains, scores), []
        lasting = [each for each in periodic if each.end_s - each.start_s > REACH_S]
        for n, run in enumerate(runs):
            # It is followed a little way into the next, so that the evidence there can bridge a lull; but
            # not into periodic discharges that are there for longer than a seizure's end would be.
            before_s = [other.end_s - SHORTEST_SEIZURE_S for other in runs[max(n - 1, 0) : n]]
            before_s += [
                min(each.end_s, run.start_s) for each in lasting if each.start_s < run.start_s - REACH_S
            ]
            after_s = [other.start_s + SHORTEST_SEIZURE_S for other in runs[n + 1 : n + 2]]
            after_s += [max(each.start_s, run.end_s) for each in lasting if each.end_s > run.end_s + REACH_S]
            limits_s = max([run.start_s - REACH_S, *before_s]), min([run.end_s + REACH_S, *after_s])
            followed.append(follower.followed(run, *limits_s, self._edges))
        return followed

    def _unbroken(self, start_s: float, end_s: float) -> bool:
        return not any(start_s < stop_s and from_s < end_s for from_s, stop_s in self._recording.gaps_s)

    def _joined(self, runs: Iterable[Run]) -> list[Run]:
        """A pause shorter than the shortest seizure does not make two."""
        joined: list[Run] = []
        for run in sorted(runs, key=lambda run: run.start_s):
            last = joined[-1] if joined else None
            if (
                last
                and run.start_s - last.end_s < SHORTEST_SEIZURE_S
                and self._unbroken(last.start_s, run.end_s)
            ):
                end_s, score = max(last.end_s, run.end_s), max(last.score, run.score)
                joined[-1] = Run(last.start_s, end_s, score, last.rapid_hz or run.rapid_hz)
            else:
                joined.append(run)
        return joined

    def _with_discharges(self, run: Run, spans_s: Sequence[tuple[float, float]]) -> Run:
        """With the bursts and periodic discharges that open or close it, but not those that outlast it."""
        reach_s = min(run.end_s - run.start_s, REACH_S)
        touching_s = [
            (start_s, end_s)
            for start_s, end_s in spans_s
            if start_s < run.end_s + _LAST_PAUSE_S
            and run.start_s < end_s
            and self._unbroken(min(start_s, run.start_s), max(end_s, run.end_s))
        ]
        starts_s = [start_s for start_s, _ in touching_s if start_s >= run.start_s - reach_s]
        ends_s = [end_s for start_s, end_s in touching_s if end_s <= run.end_s + reach_s]
        return replace(run, start_s=min([run.start_s, *starts_s]), end_s=max([run.end_s, *ends_s]))


def _is_spike_wave(run: Run, spike_wave: Sequence[Burst]) -> bool:
    """Whether these bursts are all there is to it, as with an absence or several in a row."""
    seconds = np.arange(run.start_s, run.end_s)
    explained = np.zeros(len(seconds), dtype=bool)
    for burst in spike_wave:
        if burst.time_s < run.end_s and run.start_s < burst.end_s:
            explained |= (seconds >= burst.time_s - _ABSENCE_REACH_S) & (
                seconds <= burst.end_s + _ABSENCE_REACH_S
            )
    return bool(explained.mean() >= _ABSENCE_SHARE)
