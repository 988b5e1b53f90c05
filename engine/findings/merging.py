"""One event for each complex, wicket run or burst, however many candidates it gave."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Bools, Table
from engine.events import Verdict
from engine.findings.deciding import VERDICTS, is_flagged
from engine.findings.mimics import RHYTHMS, Mimic
from engine.rhythms.burst import Burst
from engine.traces.series import highest_within
from engine.waves.measures import amplitude_uv

_COMPLEX_S = 0.2
_WICKET_RUN_S = 0.5
_BURST_REACH_S = 0.15
_MIMIC_RANK = 0.15
"""A named mimic stands for its complex unless another phase scores above this."""


def shown_waves(waves: Table, judged: Table, electrodes: tuple[str, ...], bursts: Sequence[Burst]) -> Bools:
    times_s, size = np.ascontiguousarray(waves["time_s"]), np.tanh(amplitude_uv(waves) / 500)
    wicket = judged["verdict"] == VERDICTS.index(Verdict.WICKET)
    named = (judged["mimic"] != Mimic.NONE) & ~np.isin(judged["mimic"], RHYTHMS)
    ied = judged["verdict"] == VERDICTS.index(Verdict.IED)
    rank = np.select(
        [is_flagged(judged), wicket, named, judged["lesser_phase"]],
        [3 + ied + judged["score"] + 1e-9 * waves["negative"], 2 + size, _MIMIC_RANK + size / 10, 0],
        judged["score"],
    )
    shown = np.zeros(len(waves), dtype=bool)
    shown[highest_within(times_s, rank, _COMPLEX_S)] = True
    arches = np.flatnonzero(wicket & shown)
    shown[np.delete(arches, highest_within(times_s[arches], size[arches], _WICKET_RUN_S))] = False
    for burst in bursts:
        inside = slice(*times_s.searchsorted([burst.time_s - _BURST_REACH_S, burst.end_s + _BURST_REACH_S]))
        if burst.verdict.flagged:
            shown[inside] = False
        elif burst.verdict is Verdict.ARTIFACT:
            # A rhythmic artifact explains the waves at its own electrode, but never hides a likely IED.
            own = waves["channel"][inside] == electrodes.index(burst.channel)
            shown[inside] &= ~own | ied[inside]
    return shown
