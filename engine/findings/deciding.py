"""Sum what speaks for and against each wave, first alone and then by its focus, and give the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.events import Verdict
from engine.findings.foci import NO_FOCUS, Foci, chance_odds, find_foci, support_from
from engine.findings.mimics.kinds import BY_TIMING, Mimic
from engine.findings.mimics.naming import name_mimics
from engine.findings.mimics.rules import lesser_phases
from engine.findings.own_odds import count_wicket_runs, weigh_each
from engine.findings.weights import WEIGHTS, Weights
from engine.rhythms.burst import Burst
from engine.rhythms.periodic.runs import PeriodicRun
from engine.rhythms.periodic.trains import SAME_CYCLE_S
from engine.rhythms.states.timeline import States
from engine.waves.criteria import POINTED, SLOW_WAVE, ifcn_criteria
from engine.waves.measures import amplitude_uv

VERDICTS = tuple(Verdict)
"""A judgement's `verdict` is an index into this."""
NO_RUN = -1
TERMS = ("shape", "size", "wickets", "state", "timing", "look_alikes", "doubt", "periodic")
"""A wave's odds are the sum of these."""
JUDGEMENT = np.dtype(
    [
        ("verdict", "u1"),
        ("mimic", "u1"),
        ("state", "u1"),
        ("lesser_phase", "?"),
        ("ifcn", "u1"),
        ("terms", [(name, "f4") for name in TERMS]),
        ("odds", "f4"),
        ("focus", "i2"),
        ("focus_odds", "f4"),
        ("run", "i4"),  # its periodic run
        ("pulse_hz", "f2"),
    ]
)
_ODDS_PER_SCORE_LOGIT = 2.0
_BURST_REACH_S = 0.15
_JUST_OVER_ODDS = 0.1


@dataclass(frozen=True)
class Context:
    """What the study shows apart from its single waves."""

    electrodes: tuple[str, ...]
    screened_s: float
    states: States
    bursts: Sequence[Burst] = ()
    periodic: Sequence[PeriodicRun] = ()
    weights: Weights = WEIGHTS


@dataclass(frozen=True)
class Recurrence:
    """What the study's waves show together."""

    wicket_runs: int
    foci: Foci


def score_of(odds: Floats | float, even_odds: float = WEIGHTS.flag_odds) -> Floats:
    """From 0 to 1, and 0.5 at the flag."""
    logit = (np.asarray(odds, dtype=float) - even_odds) / _ODDS_PER_SCORE_LOGIT
    score: Floats = (1 + np.tanh(logit / 2)) / 2
    return score


def in_flagged_burst(times_s: Floats, bursts: Sequence[Burst]) -> Bools:
    """Such waves are not interictal: they are not listed, and lend no support."""
    inside = np.zeros(len(times_s), dtype=bool)
    for burst in bursts:
        if burst.verdict.flagged:
            span_s = [burst.time_s - _BURST_REACH_S, burst.end_s + _BURST_REACH_S]
            inside[slice(*times_s.searchsorted(span_s))] = True
    return inside


def judge(waves: Table, context: Context, recurrence: Recurrence | None = None) -> tuple[Table, Recurrence]:
    """A `JUDGEMENT` for each wave, in time order. Without `recurrence`, the waves are the whole study."""
    electrodes, weights, times_s = context.electrodes, context.weights, np.ascontiguousarray(waves["time_s"])
    judged, criteria = np.zeros(len(waves), dtype=JUDGEMENT), ifcn_criteria(waves)
    judged["state"], judged["ifcn"] = context.states.codes_at(times_s), criteria.sum(axis=1)
    runs = recurrence.wicket_runs if recurrence else count_wicket_runs(waves, electrodes, weights)
    own = weigh_each(waves, electrodes, criteria, judged["state"], runs, weights)
    names = name_mimics(waves, electrodes, judged["state"], context.states.in_spindle(times_s), own, weights)
    terms, by_timing = judged["terms"], np.isin(names.sure, BY_TIMING)
    for name in ("shape", "size", "wickets", "state"):
        terms[name] = getattr(own, name)
    terms["timing"] = -(np.maximum(own.total, 0) + weights.timing_odds) * by_timing
    own_odds = own.total + terms["timing"]

    # Mimics recur as faithfully as discharges do, so they neither give support nor get it.
    judged["lesser_phase"] = lesser_phases(waves, names.sure, own.total < weights.flag_odds)
    interictal = ~in_flagged_burst(times_s, context.bursts)
    may_recur = (names.sure == Mimic.NONE) & ~judged["lesser_phase"] & interictal
    # But a focus's faint waves lose their slow wave in the background, and then look like lone wickets.
    supportable = may_recur | (names.sure == Mimic.WICKET) & own.without_runs & interictal
    if recurrence is None:
        seed_odds = np.where(may_recur, own_odds, -np.inf)
        # Many a large wave meets the other four criteria.
        telling = judged["ifcn"] * (criteria[:, POINTED] | criteria[:, SLOW_WAVE])
        foci = find_foci(waves, electrodes, seed_odds, telling, context.screened_s, weights)
        recurrence = Recurrence(runs, foci)
    support = support_from(recurrence.foci, waves, electrodes, judged["ifcn"], weights)
    judged["focus"] = np.where(supportable, support["focus"], NO_FOCUS)
    terms["look_alikes"] = support["odds"] * supportable
    of_focus = np.where(supportable, support["focus_odds"], -np.inf)
    judged["focus_odds"] = np.maximum(of_focus, own_odds - chance_odds(context.screened_s, weights))
    odds = own_odds + terms["look_alikes"]
    # The background hides a criterion now here and now there, so they are asked of the focus.
    ied = (judged["ifcn"] >= weights.ied_criteria[0]) | (supportable & support["meets_criteria"])
    # Neither size nor look-alikes make an IED of a wave that is likelier something else.
    ied &= own_odds - terms["size"] > weights.seed_odds
    ied &= np.minimum(odds, judged["focus_odds"]) >= weights.ied_odds

    # Surely a wicket or a discharge, and too close to call: the reader must see it.
    close = (own.wicket_odds > weights.wicket_odds) & (waves["discharge_odds"] > weights.ied_odds)
    terms["doubt"] = np.maximum(weights.flag_odds + _JUST_OVER_ODDS - odds, 0) * (close & may_recur)
    odds += terms["doubt"]
    judged["run"] = np.where(by_timing, NO_RUN, _cycles(waves, odds, context.periodic))
    least = [*(weights.flag_odds + weights.periodic_odds * run.strength for run in context.periodic), -np.inf]
    terms["periodic"] = np.logaddexp(odds, np.array(least)[judged["run"]]) - odds
    judged["odds"], judged["pulse_hz"] = odds + terms["periodic"], names.pulse_hz

    flagged = judged["odds"] >= weights.flag_odds
    judged["mimic"] = np.where(flagged, Mimic.NONE, names.unless_flagged)
    judged["verdict"] = np.array([VERDICTS.index(each.verdict) for each in Mimic])[judged["mimic"]]
    judged["verdict"][flagged] = VERDICTS.index(Verdict.UNCERTAIN)
    judged["verdict"][flagged & ied] = VERDICTS.index(Verdict.IED)
    return judged, recurrence


def _cycles(waves: Table, odds: Floats, periodic: Sequence[PeriodicRun]) -> Ints:
    """The run that each wave is a cycle of. The likeliest discharge in a cycle stands for it."""
    run, times_s = np.full(len(waves), NO_RUN), np.ascontiguousarray(waves["time_s"])
    rank = np.maximum(odds, 0) + np.log(amplitude_uv(waves))
    for number, each in enumerate(periodic):
        reach_s = min(SAME_CYCLE_S, 0.4 / each.rate_hz)
        for first, last in times_s.searchsorted(np.add.outer(each.peaks_s, [-reach_s, reach_s])).tolist():
            if last > first:
                run[first + rank[first:last].argmax()] = number
    return run


def flag_all(judged: Table) -> Table:
    """For a published detector run alone: whatever it finds is flagged."""
    flagged = judged.copy()
    flagged["verdict"][judged["verdict"] != VERDICTS.index(Verdict.IED)] = VERDICTS.index(Verdict.UNCERTAIN)
    return flagged


def is_flagged(judged: Table) -> Bools:
    flagged: Bools = np.array([verdict.flagged for verdict in VERDICTS])[judged["verdict"]]
    return flagged
