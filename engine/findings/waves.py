"""A study's judged waves, and the events that they become."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Bools, Floats, Ints, Table
from engine.events import Cause, Event, Evidence, Kind, Verdict
from engine.findings.deciding import NO_RUN, TERMS, VERDICTS, Context, Recurrence, is_flagged, score_of
from engine.findings.foci import MOST_MEMBERS
from engine.findings.mimics.kinds import Mimic
from engine.rhythms.states.timeline import STATES
from engine.waves.candidates import WAVE_DETECTORS
from engine.waves.criteria import LONGEST_SPIKE_MS, ifcn_criteria
from engine.waves.evidence import as_dict, measures_of
from engine.waves.measures import amplitude_uv, duration_ms

Row = Mapping[str, Any]
"""One wave's measures and judgement, by column name."""
WaveReasons = Callable[[Row, str], tuple[tuple[str, ...], tuple[Cause, ...]]]
"""The reasons and the causes of a wave at an electrode. The wording supplies it."""

_DETECTOR_SETS = [
    tuple(detector for n, detector in enumerate(WAVE_DETECTORS) if bits >> n & 1)
    for bits in range(2 ** len(WAVE_DETECTORS))
]
_NOTABLE_SUPPORT_ODDS = 0.05


def _rounded(values: Floats, digits: int) -> list[float]:
    """Exactly as `round` gives each, which is slow, and differs from numpy only at what looks like a tie."""
    scaled = values.astype(np.float64) * 10**digits
    rounded = np.rint(scaled) / 10**digits
    ties = np.abs(np.modf(scaled)[0]) == 0.5
    rounded[ties] = [round(value, digits) for value in values[ties].tolist()]
    listed: list[float] = rounded.tolist()
    return listed


@dataclass(frozen=True)
class Waves:
    """In time order."""

    context: Context
    recurrence: Recurrence
    measured: Table
    judged: Table
    shown: Bools
    """False for the lesser phases of a complex, and for waves inside a flagged burst."""
    reasons: WaveReasons

    @cached_property
    def times_s(self) -> Floats:
        return np.ascontiguousarray(self.measured["time_s"])

    @cached_property
    def _criteria(self) -> Bools:
        return ifcn_criteria(self.measured)

    @cached_property
    def _duration_ms(self) -> Floats:
        return duration_ms(self.measured)

    @cached_property
    def _amplitude_uv(self) -> Floats:
        return amplitude_uv(self.measured)

    def near(self, time_s: float, reach_s: float) -> Ints:
        return np.arange(*self.times_s.searchsorted([time_s - reach_s, time_s + reach_s]))

    def typical(self, rows: Ints) -> Table:
        """The strongest few, which stand for a large group."""
        return self.measured[rows[np.argsort(-self.judged["odds"][rows], kind="stable")[:MOST_MEMBERS]]]

    def background(self, min_score: float) -> tuple[Event, ...]:
        chosen = self.shown & (self.judged["verdict"] == VERDICTS.index(Verdict.BACKGROUND))
        return self.events(np.flatnonzero(chosen & (score_of(self.judged["odds"]) >= min_score)))

    def events(self, rows: Ints, cluster: int | None = None) -> tuple[Event, ...]:
        measured, judged, total_ms = self.measured, self.judged[rows], self._duration_ms[rows]
        columns = {
            "time_s": _rounded(self.times_s[rows], 3),
            "duration_s": _rounded(total_ms.astype(np.float64) / 1000, 3),
            "channel": [self.context.electrodes[channel] for channel in measured["channel"][rows].tolist()],
            "amplitude_uv": _rounded(self._amplitude_uv[rows], 1),
            "score": score_of(judged["odds"]).tolist(),
            "verdict": [VERDICTS[verdict] for verdict in judged["verdict"].tolist()],
            "pattern": self._patterns(rows, total_ms).tolist(),
            "detectors": [_DETECTOR_SETS[bits] for bits in measured["detectors"][rows].tolist()],
            "_describe": [partial(self._evidence, row) for row in rows.tolist()],
            "state": [STATES[state] for state in judged["state"].tolist()],
            "ifcn": judged["ifcn"].tolist(),
        }
        transient = partial(Event, Kind.TRANSIENT, frequency_hz=None, cluster=cluster)
        return tuple(
            transient(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)
        )

    def _patterns(self, rows: Ints, total_ms: Floats) -> NDArray[np.object_]:
        patterns = np.array([each.pattern for each in Mimic], dtype=object)
        named: NDArray[np.object_] = patterns[self.judged["mimic"][rows]]
        flagged = is_flagged(self.judged[rows])
        named[flagged] = "sharp wave"
        named[flagged & (total_ms <= LONGEST_SPIKE_MS)] = "spike"
        named[flagged & (self.measured["spikes"][rows] > 1)] = "polyspike"
        return named

    def _evidence(self, row: int) -> Evidence:
        wave, electrodes = as_dict(self.measured, row) | as_dict(self.judged, row), self.context.electrodes
        terms = dict(zip(TERMS, wave["terms"], strict=True))
        alike_s = self.recurrence.foci.look_alikes_s(wave["focus"], wave["time_s"]).round(3).tolist()
        alike_s *= terms["look_alikes"] >= _NOTABLE_SUPPORT_ODDS
        run = None if wave["run"] == NO_RUN else self.context.periodic[wave["run"]]
        counts = {"look_alikes": len(alike_s), "wicket_runs": self.recurrence.wicket_runs}
        wave |= counts | {"terms": terms, "state": STATES[wave["state"]], "mimic": Mimic(wave["mimic"])}
        wave |= {"ifcn": self._criteria[row].tolist(), "run": run}
        reasons, causes = self.reasons(wave, electrodes[wave["channel"]])
        field_uv = zip(electrodes, wave["field_uv"].tolist(), strict=True)
        return Evidence(
            reasons,
            tuple((name, uv) for name, uv in field_uv if not math.isnan(uv)),
            wave=measures_of(self.measured, row, wave["ifcn"], **counts),
            causes=causes,
            look_alikes_s=tuple(alike_s),
        )
