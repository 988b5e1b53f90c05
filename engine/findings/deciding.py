"""Weigh each wave's own evidence with what the rest of the study shows, and give the verdict.

Evidence is in log-odds, on the scale of the verifier's training.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.events import Verdict
from engine.findings.mimics import Mimic, lesser_phases, likely_mimic, peaks_in
from engine.findings.pulses import name_pulses
from engine.findings.recurrence import Witnesses, call_witnesses, nearby_support, study_support
from engine.findings.wickets import count_runs, weigh_wickets
from engine.waves.criteria import POINTED, SLOW_WAVE, ifcn_criteria
from engine.waves.measures import amplitude_uv
from engine.waves.periodic import confirmed_hz

VERDICTS = tuple(Verdict)
"""A judgement's `verdict` is an index into this."""
JUDGEMENT = np.dtype(
    [
        ("verdict", "u1"),
        ("mimic", "u1"),
        ("lesser_phase", "?"),
        ("score", "f8"),
        ("own_odds", "f4"),
        ("support", "f4"),
        ("look_alikes", "u2"),
        ("train_hz", "f2"),
        ("ifcn", "?", (6,)),
    ]
)
FLAG_ODDS = 4.5
IED_ODDS = 6.4
_ODDS_PER_SCORE_LOGIT = 2.5
_KEPT_ODDS = -5.0
_PERIODIC_ODDS = 3.0
_IED_CRITERIA = 4
_IED_OWN_ODDS = 2.0
"""Look-alikes alone can get a wave flagged, but never called an IED."""
PHASES_S = 0.08
"""The positive and the negative peak of one discharge lie this close."""
_CERTAIN_ARTIFACTS = (Mimic.HEARTBEAT, Mimic.PULSE_TRAIN, Mimic.STIMULATOR)
"""Their timing proves them, whatever the verifier makes of their shape."""


@dataclass(frozen=True)
class Context:
    """What the whole study shows."""

    wicket_runs: int
    witnesses: Witnesses


def score_of(odds: Floats | float) -> Floats:
    """0.5 at the flag."""
    score: Floats = 1 / (1 + np.exp((FLAG_ODDS - np.asarray(odds, dtype=float)) / _ODDS_PER_SCORE_LOGIT))
    return score


def odds_of(judged: Table) -> Floats:
    odds: Floats = judged["own_odds"] + judged["support"]
    return odds


def worth_keeping(waves: Table) -> Bools:
    """A long study has a million candidates. Most are beyond the help of any look-alike."""
    hopeful = (waves["discharge_odds"] > _KEPT_ODDS) | (waves["wicket_odds"] > 0)
    kept: Bools = hopeful | (waves["detectors"] > 0) | _tempting(waves)
    return kept


def _tempting(waves: Table) -> Bools:
    """A mimic is listed only if it could mislead somebody."""
    tempting: Bools = (waves["times_background"] >= 3) | (waves["discharge_odds"] > 0)
    return tempting


def judge(waves: Table, electrodes: tuple[str, ...], context: Context | None = None) -> tuple[Table, Context]:
    """A `JUDGEMENT` for each wave, in time order. Without a context, the waves are the whole study."""
    criteria, periodic_hz = ifcn_criteria(waves), confirmed_hz(waves)
    mimic, train_hz = name_pulses(waves, periodic_hz, likely_mimic(waves, electrodes))
    dismissed = np.isin(mimic, _CERTAIN_ARTIFACTS)
    temporal = peaks_in(waves, electrodes, "temporal") & waves["negative"] & ~dismissed
    runs = context.wicket_runs if context else count_runs(waves, temporal)
    wickets = weigh_wickets(waves, temporal, criteria[:, SLOW_WAVE], runs)
    mimic[~_tempting(waves) & ~(dismissed & (waves["discharge_odds"] > -2))] = Mimic.NONE
    mimic[wickets.likely] = Mimic.WICKET
    lesser = lesser_phases(waves, mimic)

    own_odds = waves["discharge_odds"] - np.logaddexp(0, wickets.odds)
    own_odds[wickets.conflicting] = FLAG_ODDS + np.maximum(own_odds[wickets.conflicting], 0.1) / 10
    own_odds[dismissed] = np.minimum(own_odds[dismissed], 0) + _KEPT_ODDS
    # Mimics recur as faithfully as discharges do, so they neither give support nor get it.
    may_recur = (mimic == Mimic.NONE) & ~lesser & ~dismissed & (waves["rhythm_waves"] < 2)
    context = context or Context(runs, call_witnesses(waves, own_odds * may_recur))
    from_study, look_alikes = study_support(waves, context.witnesses)
    support = np.maximum(from_study, nearby_support(waves, own_odds, may_recur))
    support = (support + _PERIODIC_ODDS * (periodic_hz > 0)) * may_recur

    clear = (criteria.sum(axis=1) >= _IED_CRITERIA) & (own_odds >= _IED_OWN_ODDS)
    # The other four criteria are met by many a large wave of the background.
    clear &= criteria[:, POINTED] | criteria[:, SLOW_WAVE]
    clear &= ~wickets.conflicting & ~np.isin(mimic, (Mimic.VERTEX, Mimic.OCCIPITAL_POSITIVE))
    judged = np.zeros(len(waves), dtype=JUDGEMENT)
    judged["verdict"] = _verdicts(own_odds + support, mimic, clear)
    judged["score"], judged["own_odds"], judged["support"] = score_of(own_odds + support), own_odds, support
    judged["mimic"], judged["lesser_phase"], judged["ifcn"] = mimic, lesser, criteria
    judged["look_alikes"], judged["train_hz"] = look_alikes, np.where(dismissed, train_hz, periodic_hz)
    _prefer_negative_phase(waves, judged)
    return judged, context


def _prefer_negative_phase(waves: Table, judged: Table) -> None:
    """Readers place a discharge by its negative peak, so that phase takes the verdict if it is as sharp."""
    positive = np.flatnonzero(is_flagged(judged) & ~waves["negative"])
    for step in (-2, 2, -1, 1):
        other = np.clip(positive + step, 0, len(waves) - 1)
        own, beside = waves[positive], waves[other]
        same = beside["negative"] & (np.abs(beside["time_s"] - own["time_s"]) <= PHASES_S)
        same &= (beside["channel"] == own["channel"]) & (amplitude_uv(beside) >= 0.6 * amplitude_uv(own))
        same &= judged["score"][other] < judged["score"][positive]
        met, own_met = judged["ifcn"][other], judged["ifcn"][positive]
        same &= met[:, POINTED] & (met.sum(axis=1) >= np.maximum(own_met.sum(axis=1) - 1, _IED_CRITERIA))
        shared = [name for name in JUDGEMENT.names or () if name != "ifcn"]
        judged[shared][other[same]] = judged[shared][positive[same]]


def _verdicts(odds: Floats, mimic: Ints, clear: Bools) -> Ints:
    verdict: Ints = np.array([VERDICTS.index(m.verdict if m else Verdict.BACKGROUND) for m in Mimic])[mimic]
    verdict[odds >= FLAG_ODDS] = VERDICTS.index(Verdict.UNCERTAIN)
    verdict[(odds >= IED_ODDS) & clear] = VERDICTS.index(Verdict.IED)
    return verdict


def flag_all(judged: Table) -> Table:
    """For a published detector run alone: whatever it finds is flagged."""
    flagged = judged.copy()
    flagged["verdict"][judged["verdict"] != VERDICTS.index(Verdict.IED)] = VERDICTS.index(Verdict.UNCERTAIN)
    return flagged


def is_flagged(judged: Table) -> Bools:
    flagged: Bools = np.array([verdict.flagged for verdict in VERDICTS])[judged["verdict"]]
    return flagged
