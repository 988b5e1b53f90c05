"""A study's judged waves, and the events that they become."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Bools, Floats, Ints, Table
from engine.events import Event, Evidence, Kind, Verdict
from engine.findings.causes import causes_of
from engine.findings.deciding import NO_RUN, TERMS, VERDICTS, Context, Recurrence, is_flagged, score_of
from engine.findings.foci import MOST_MEMBERS
from engine.findings.mimics.kinds import Mimic
from engine.findings.reasons import reasons
from engine.rhythms.states.timeline import STATES
from engine.waves.candidates import WAVE_DETECTORS
from engine.waves.criteria import LONGEST_SPIKE_MS, ifcn_criteria
from engine.waves.evidence import as_dict, measures_of
from engine.waves.measures import amplitude_uv, duration_ms

_DETECTOR_SETS = [
    tuple(detector for n, detector in enumerate(WAVE_DETECTORS) if bits >> n & 1)
    for bits in range(2 ** len(WAVE_DETECTORS))
]
_NOTABLE_SUPPORT_ODDS = 0.05


@dataclass(frozen=True)
class Waves:
    """In time order."""

    context: Context
    recurrence: Recurrence
    measured: Table
    judged: Table
    shown: Bools
    """False for the lesser phases of a complex, and for waves inside a flagged burst."""

    @cached_property
    def times_s(self) -> Floats:
        return np.ascontiguousarray(self.measured["time_s"])

    def near(self, time_s: float, reach_s: float) -> Ints:
        return np.arange(*self.times_s.searchsorted([time_s - reach_s, time_s + reach_s]))

    def typical(self, rows: Ints) -> Table:
        """The strongest few, which stand for a large group."""
        return self.measured[rows[np.argsort(-self.judged["odds"][rows], kind="stable")[:MOST_MEMBERS]]]

    def background(self, min_score: float) -> tuple[Event, ...]:
        chosen = self.shown & (self.judged["verdict"] == VERDICTS.index(Verdict.BACKGROUND))
        return self.events(np.flatnonzero(chosen & (score_of(self.judged["odds"]) >= min_score)))

    def events(self, rows: Ints, cluster: int | None = None) -> tuple[Event, ...]:
        columns = [self.measured[name][rows] for name in ("time_s", "channel", "detectors")]
        columns += [measure(self.measured)[rows] for measure in (duration_ms, amplitude_uv)]
        columns += [score_of(self.judged["odds"][rows])]
        columns += [self.judged[name][rows] for name in ("verdict", "state", "ifcn")]
        columns += [self._patterns(rows)]
        describe = self._evidence
        return tuple(
            Event(
                kind=Kind.TRANSIENT,
                time_s=round(time_s, 3),
                duration_s=round(total_ms / 1000, 3),
                channel=self.context.electrodes[channel],
                amplitude_uv=round(size_uv, 1),
                frequency_hz=None,
                score=score,
                verdict=VERDICTS[verdict],
                pattern=pattern,
                detectors=_DETECTOR_SETS[bits],
                cluster=cluster,
                _describe=partial(describe, row),
                state=STATES[state],
                ifcn=ifcn,
            )
            for row, time_s, channel, bits, total_ms, size_uv, score, verdict, state, ifcn, pattern in zip(
                rows.tolist(), *(column.tolist() for column in columns), strict=True
            )
        )

    def _patterns(self, rows: Ints) -> NDArray[np.object_]:
        patterns = np.array([each.pattern for each in Mimic], dtype=object)
        named: NDArray[np.object_] = patterns[self.judged["mimic"][rows]]
        flagged = is_flagged(self.judged[rows])
        named[flagged] = "sharp wave"
        named[flagged & (duration_ms(self.measured)[rows] <= LONGEST_SPIKE_MS)] = "spike"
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
        wave |= {"ifcn": ifcn_criteria(self.measured[row : row + 1])[0].tolist(), "run": run}
        wave["causes"] = causes_of(wave)
        field_uv = zip(electrodes, wave["field_uv"].tolist(), strict=True)
        return Evidence(
            reasons(wave, electrodes[wave["channel"]]),
            tuple((name, uv) for name, uv in field_uv if not math.isnan(uv)),
            wave=measures_of(self.measured, row, **counts),
            causes=tuple(wave["causes"].values()),
            look_alikes_s=tuple(alike_s),
        )
