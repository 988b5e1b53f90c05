"""One event for each complex, run or burst, however many candidates it gave."""

import numpy as np

from engine.arrays import Bools, Table
from engine.events import Verdict
from engine.findings.deciding import NO_RUN, VERDICTS, Context, in_flagged_burst, is_flagged, score_of
from engine.findings.foci import COMPLEX_S
from engine.findings.mimics.kinds import RHYTHMS, Mimic
from engine.traces.series import highest_within
from engine.waves.measures import amplitude_uv

_RUNS_S = {Mimic.WICKET: 0.5, Mimic.K_COMPLEX: 0.8, Mimic.SPINDLE: 1.0, Mimic.POSITIVE_BURST: 0.8}
"""The largest wave within this stands for the whole pattern."""
_MIMIC_RANK = 0.15
"""A named mimic stands for its complex unless another phase scores above this."""
_AFTER_WAVE_S = 0.5
_AFTER_WAVE_ODDS = 2.0
"""Our choice: a wave this much weaker than a discharge just before it is taken for a part of that one."""


def shown_waves(waves: Table, judged: Table, context: Context) -> Bools:
    times_s, size = np.ascontiguousarray(waves["time_s"]), np.tanh(amplitude_uv(waves) / 500)
    named = (judged["mimic"] != Mimic.NONE) & ~np.isin(judged["mimic"], RHYTHMS)
    flagged, ied = is_flagged(judged), judged["verdict"] == VERDICTS.index(Verdict.IED)
    cycle, score = judged["run"] != NO_RUN, score_of(judged["odds"])
    # Which phase is the spike shows in its own odds; what its focus adds says nothing of that.
    own_score = score_of(judged["odds"] - judged["terms"]["look_alikes"])
    rank = np.select(
        [flagged, judged["mimic"] == Mimic.WICKET, named, judged["lesser_phase"]],
        [
            3 + 2 * cycle + own_score + 0.1 * (waves["negative"] + 2.0 * ied),
            2 + size,
            _MIMIC_RANK + size / 10,
            0,
        ],
        score,
    )
    shown = np.zeros(len(waves), dtype=bool)
    shown[highest_within(times_s, rank, COMPLEX_S)] = True
    for mimic, reach_s in _RUNS_S.items():
        rows = np.flatnonzero(shown & (judged["mimic"] == mimic))
        shown[np.delete(rows, highest_within(times_s[rows], size[rows], reach_s))] = False
    rows = np.flatnonzero(shown & flagged)
    first, second = rows[:-1], rows[1:]
    part = (times_s[second] - times_s[first] < _AFTER_WAVE_S) & ~cycle[second] & ~ied[second]
    part &= judged["odds"][second] < judged["odds"][first] - _AFTER_WAVE_ODDS
    shown[second[part & (judged["focus"][second] != judged["focus"][first])]] = False
    shown &= ~in_flagged_burst(times_s, context.bursts)
    return shown
