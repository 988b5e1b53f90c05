"""A study's judged waves, and the events that they become."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.events import Cause, Event, Evidence, Kind, Verdict
from engine.findings.deciding import VERDICTS, Context
from engine.findings.mimics import Mimic
from engine.findings.reasons import reasons
from engine.waves.candidates import WAVE_DETECTORS
from engine.waves.criteria import LONGEST_SPIKE_MS
from engine.waves.evidence import as_dict, measures_of
from engine.waves.measures import amplitude_uv, duration_ms

_DETECTOR_SETS = [
    tuple(detector for n, detector in enumerate(WAVE_DETECTORS) if bits >> n & 1)
    for bits in range(2 ** len(WAVE_DETECTORS))
]


@dataclass(frozen=True)
class Waves:
    """In time order."""

    electrodes: tuple[str, ...]
    context: Context
    measured: Table
    judged: Table
    shown: Bools
    """False for the lesser phases of a complex, and for waves inside a flagged burst."""

    @cached_property
    def times_s(self) -> Floats:
        return np.ascontiguousarray(self.measured["time_s"])

    def near(self, time_s: float, reach_s: float) -> Ints:
        return np.arange(*self.times_s.searchsorted([time_s - reach_s, time_s + reach_s]))

    def having(self, verdict: Verdict) -> Bools:
        chosen: Bools = self.shown & (self.judged["verdict"] == VERDICTS.index(verdict))
        return chosen

    def background(self, min_score: float) -> tuple[Event, ...]:
        return self.events(
            np.flatnonzero(self.having(Verdict.BACKGROUND) & (self.judged["score"] >= min_score))
        )

    def events(self, rows: Ints, cluster: int | None = None) -> tuple[Event, ...]:
        chosen = self.measured[rows]
        columns = [chosen[name] for name in ("time_s", "channel", "detectors")]
        columns += [duration_ms(chosen), amplitude_uv(chosen)]
        columns += [self.judged[name][rows] for name in ("score", "verdict", "mimic")]
        columns += [self.judged["ifcn"][rows].sum(axis=1)]
        return tuple(
            Event(
                kind=Kind.TRANSIENT,
                time_s=round(time_s, 3),
                duration_s=round(total_ms / 1000, 3),
                channel=self.electrodes[channel],
                amplitude_uv=round(size_uv, 1),
                frequency_hz=None,
                score=score,
                verdict=VERDICTS[verdict],
                pattern=_pattern(VERDICTS[verdict], mimic, total_ms),
                detectors=_DETECTOR_SETS[bits],
                cluster=cluster,
                _describe=partial(self._evidence, row),
                ifcn=criteria,
            )
            for row, time_s, channel, bits, total_ms, size_uv, score, verdict, mimic, criteria in zip(
                rows.tolist(), *(column.tolist() for column in columns), strict=True
            )
        )

    def _evidence(self, row: int) -> Evidence:
        wave = as_dict(self.measured, row) | as_dict(self.judged, row)
        wave |= {"wicket_runs": self.context.wicket_runs, "ifcn": wave["ifcn"].tolist()}
        measures = measures_of(
            self.measured, row, look_alikes=wave["look_alikes"], wicket_runs=self.context.wicket_runs
        )
        field_uv = zip(self.electrodes, wave["field_uv"].tolist(), strict=True)
        causes = (Cause("its own shape and field", wave["own_odds"]), Cause("look-alikes", wave["support"]))
        return Evidence(
            reasons(wave, self.electrodes[wave["channel"]]),
            tuple((name, uv) for name, uv in field_uv if not math.isnan(uv)),
            wave=measures,
            causes=tuple(sorted((c for c in causes if c.weight), key=lambda c: -abs(c.weight))),
        )


def _pattern(verdict: Verdict, mimic: int, total_ms: float) -> str:
    if verdict.flagged:
        return "spike" if total_ms <= LONGEST_SPIKE_MS else "sharp wave"
    return "wave" if verdict is Verdict.BACKGROUND else Mimic(mimic).pattern
