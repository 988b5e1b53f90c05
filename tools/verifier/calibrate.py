"""Fit the numbers that decide a verdict, and write them into the verifier's file.

    python -m tools.verifier.calibrate CORPUS

Training does this itself; run it after a change to the rules. Only training people are used, each as judged
by the networks that never saw them.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize
from sklearn.linear_model import LogisticRegression

from engine.arrays import Floats, Table
from engine.findings.deciding import Context, judge
from engine.findings.foci import COMPLEX_S, likeness_and_belief, support_odds
from engine.findings.merging import shown_waves
from engine.findings.mimics.kinds import Mimic
from engine.findings.own_odds import sizes_of
from engine.findings.places import same_side, sides_of
from engine.findings.weights import WEIGHTS, Weights
from engine.models.files import FOLDER, load_model, save_model
from engine.models.networks import Networks, load_networks
from engine.pipeline.survey import survey
from engine.recording.memory import recording_from_array
from engine.recording.model import Recording
from engine.recording.opening import open_recording
from engine.settings import Settings
from engine.simulation.head import scalp_of
from engine.simulation.shapes import log_uniform
from engine.traces.filtering import RATE_HZ
from engine.traces.series import highest_within
from engine.waves.measures import amplitude_uv
from engine.waves.verifier.network import DISCHARGE
from tools.corpus import Study
from tools.models import training_parser
from tools.verifier.backgrounds import Background, filtered, own_low_pass
from tools.verifier.scenes import Stage
from tools.verifier.sources import pieces_of, training_studies

# The budgets are our choice.
FLAGS_PER_MIN, WICKETS_PER_MIN, ROUTINE_STUDIES_WITH_IED = 0.05, 0.03, 0.05
_SEED, _ROUNDS = 2, 3
_PASSES_ODDS, _TAIL_ODDS = -1.0, 1.0
_MARK_S = 0.15
_TAIL_PEOPLE = 10
_SHORTEST_S, _LONGEST_S = 50, 300
_SUPPORT = ("most_support_odds", "believed_focus_odds")
_SUPPORT_BOUNDS = ((0, 8), (0, 10))
"""Simulated foci are so uniform that a free fit would let look-alikes outweigh the wave itself."""


@dataclass(frozen=True)
class Case:
    study: Study
    waves: Table
    context: Context
    discharges_s: Floats
    """The peaks of those that are labelled in it, or were laid on it."""

    def judged(self, weights: Weights) -> Table:
        """The rows that stand for their complexes."""
        context = replace(self.context, weights=weights)
        judged, _ = judge(self.waves, context)
        shown: Table = judged[shown_waves(self.waves, judged, context)]
        return shown


def _case(folder: Path, study: Study, recording: Recording, discharges_s: Sequence[float] = ()) -> Case:
    def unseen(name: str) -> Networks:
        return load_networks(name, folder if name in ("prescreen", "verifier") else FOLDER).left_out(
            study.fold
        )

    found = survey(recording, Settings(), jobs=1, networks=unseen)
    # The other models are validated by their own tools.
    context = replace(found.context(recording), bursts=(), periodic=())
    return Case(study, found.waves, context, np.array(discharges_s))


def cases_with_a_focus(folder: Path, studies: Sequence[Study]) -> list[Case]:
    """One focus on each quiet study, simulated or another left-out person's, from very active to rare."""
    cases = []
    for number, study in enumerate(studies):
        piece = max(pieces_of(study), key=lambda piece: piece.eeg_uv.shape[1], default=None)
        if not study.without_discharges or piece is None or piece.eeg_uv.shape[1] < _SHORTEST_S * RATE_HZ:
            continue
        rng, duration_s = (
            np.random.default_rng([_SEED, number]),
            min(piece.eeg_uv.shape[1] // RATE_HZ, _LONGEST_S),
        )
        eeg_uv = piece.eeg_uv[:, : duration_s * RATE_HZ]
        background = Background(piece.electrodes, scalp_of(rng, piece.electrodes), eeg_uv)
        stage = Stage(rng, background, [donor for donor in studies if donor.fold == study.fold])
        focus, size, count = stage.focus(), log_uniform(rng, 3, 8), round(log_uniform(rng, 2, duration_s / 4))
        for start_s in rng.choice(np.arange(0, duration_s - 2, 2), count, replace=False):
            stage.add(DISCHARGE, focus(), start_s + rng.random() / 2, size * rng.lognormal(0, 0.3))
        eeg_uv = eeg_uv + filtered(stage.layers[DISCHARGE], own_low_pass(background))
        cases.append(
            _case(
                folder,
                study,
                recording_from_array(eeg_uv, RATE_HZ, piece.electrodes),
                stage.peaks_s[DISCHARGE],
            )
        )
    return cases


def _own_odds(judged: Table) -> Floats:
    odds: Floats = judged["odds"] - judged["terms"]["look_alikes"] - judged["terms"]["doubt"]
    return odds


def _size_rows(case: Case, weights: Weights) -> Floats:
    """The verifier's odds and the sizes: of the case's discharges, or else of all that might pass for one."""
    judged, _ = judge(case.waves, replace(case.context, weights=weights))
    odds = _own_odds(judged) - judged["terms"]["size"]
    rows = highest_within(case.waves["time_s"], odds, COMPLEX_S)
    rows = rows[odds[rows] > _PASSES_ODDS]
    if len(case.discharges_s):
        rows = rows[np.abs(case.waves["time_s"][rows, None] - case.discharges_s).min(axis=1) < _MARK_S]
    return np.column_stack([odds[rows], sizes_of(case.waves[rows])])


def fit_size(
    quiet: Sequence[Case], marked: Sequence[Case], active: Sequence[Case], weights: Weights
) -> Weights:
    """The real discharges are mostly children's or in intensive care, and large. So the added ones, which are
    of an adult's size, count for as much in all."""
    none, real, added = (
        np.concatenate([_size_rows(c, weights) for c in cases]) for cases in (quiet, marked, active)
    )
    counts = [len(none), len(real), len(added)]
    model = LogisticRegression(max_iter=1000).fit(
        np.r_[none, real, added],
        np.repeat([0, 1, 1], counts),
        np.repeat([1, 1, counts[1] / counts[2]], counts),
    )
    return replace(
        weights, size_odds=tuple((model.coef_[0, 1:] / model.coef_[0, 0]).astype(float).round(1).tolist())
    )


def _pairs(case: Case, weights: Weights) -> list[Any]:
    """For each complex: its own odds and whether it was added; and by focus, what its support rests on."""
    judged, recurrence = judge(case.waves, replace(case.context, weights=weights))
    odds, foci = _own_odds(judged), recurrence.foci
    rows = highest_within(case.waves["time_s"], odds, COMPLEX_S)
    apart_s = np.abs(case.waves["time_s"][rows, None] - case.discharges_s).min(axis=1, initial=np.inf)
    told = ((apart_s < _MARK_S) | (apart_s > 0.6)) & (judged["mimic"][rows] == Mimic.NONE)
    rows, waves = rows[told], case.waves[rows[told]]
    if len(foci.odds) == 0:
        return []
    likeness, belief, _ = likeness_and_belief(waves, foci)
    likeness *= same_side(sides_of(waves, case.context.electrodes)[:, None], foci.side)
    return [
        odds[rows],
        apart_s[told] < _MARK_S,
        likeness,
        belief,
        amplitude_uv(waves)[:, None] / foci.size_uv,
        judged["ifcn"][rows],
    ]


def fit_support(cases: Sequence[Case], weights: Weights) -> Weights:
    """So that a wave at the flag is as likely to be an added discharge as not."""
    parts = [pairs for case in cases if (pairs := _pairs(case, weights))]

    def loss(values: Floats) -> float:
        tried, total = replace(weights, **dict(zip(_SUPPORT, values, strict=True))), 0.0
        for own_odds, added, likeness, belief, size_share, criteria in parts:
            odds = (
                own_odds
                + support_odds(likeness, belief, size_share, criteria, tried).max(axis=1)
                - weights.flag_odds
            )
            # A study with a hundred discharges matters more than one with two, but not fifty times more.
            total += np.logaddexp(0, np.where(added, -odds, odds)).sum() / np.sqrt(1 + added.sum())
        return total

    start = [getattr(weights, name) for name in _SUPPORT]
    best = minimize(
        loss, start, method="Nelder-Mead", bounds=_SUPPORT_BOUNDS, options={"xatol": 0.01, "fatol": 0.1}
    ).x
    return replace(weights, **dict(zip(_SUPPORT, best.round(2).tolist(), strict=True)))


def _exceeded_by(values: Floats, count: float) -> float:
    return round(float(np.interp(count, np.arange(len(values)) + 0.5, np.sort(values)[::-1])), 1)


def _wicket_limit(cases: Sequence[Case], weights: Weights) -> float:
    allowed = WICKETS_PER_MIN * sum(case.context.screened_s for case in cases) / 60
    for limit in np.arange(0, 9, 0.25).tolist():
        tried = replace(weights, wicket_odds=limit)
        if sum((case.judged(tried)["mimic"] == Mimic.WICKET).sum() for case in cases) <= allowed:
            break
    return float(limit)


def calibrate(quiet: Sequence[Case], marked: Sequence[Case], active: Sequence[Case]) -> Weights:
    weights = fit_size(quiet, marked, active, WEIGHTS) if marked else WEIGHTS
    minutes = sum(case.context.screened_s for case in quiet) / 60
    if without := [case for case in quiet if case.study.no_wickets]:
        weights = replace(weights, wicket_odds=_wicket_limit(without, weights))
    own_odds = np.concatenate([_own_odds(case.judged(weights)) for case in quiet])
    slope = (own_odds[own_odds > _TAIL_ODDS] - _TAIL_ODDS).mean()
    weights = replace(weights, odds_per_log_rate=round(float(slope), 2))
    for _ in range(_ROUNDS):
        weights = fit_support([*quiet, *active], weights)
        judged = [case.judged(weights) for case in quiet]
        odds = np.concatenate([each["odds"] - each["terms"]["doubt"] for each in judged])
        weights = replace(weights, flag_odds=_exceeded_by(odds, FLAGS_PER_MIN * minutes))
    strongest: dict[tuple[str, str], float] = defaultdict(float)
    for case, each in zip(quiet, judged, strict=True):
        person = case.study.source, case.study.person
        odds = np.minimum(each["odds"], each["focus_odds"])[each["ifcn"] >= min(weights.ied_criteria)]
        strongest[person] = float(odds.max(initial=strongest[person]))
    # So few people exceed it that the limit is read off an exponential tail through the ten strongest.
    *tail, floor = sorted(strongest.values(), reverse=True)[: _TAIL_PEOPLE + 1]
    allowed = ROUTINE_STUDIES_WITH_IED * 60 * minutes / weights.routine_study_s
    ied_odds = round(floor + float(np.mean(tail) - floor) * float(np.log(len(tail) / allowed)), 1)
    return replace(weights, ied_odds=max(ied_odds, weights.flag_odds))


def calibrate_file(folder: Path, studies: Sequence[Study]) -> None:
    quiet = [
        _case(folder, study, open_recording(study.path)) for study in studies if study.without_discharges
    ]
    marked = [_case(folder, s, open_recording(s.path), s.marks_s) for s in studies if s.marks_s]
    if not (active := cases_with_a_focus(folder, studies)):
        raise SystemExit(f"No training study without discharges lasts {_SHORTEST_S} s; see docs/training.md.")
    fitted = calibrate(quiet, marked, active)
    print(f"On {len(quiet)} studies without discharges, and {len(active)} of them with a focus added:")
    thresholds = {
        field.name: getattr(fitted, field.name) for field in fields(Weights) if field.default is MISSING
    }
    for name, value in thresholds.items():
        print(f"{name} = {value} (was {getattr(WEIGHTS, name)})")
    card, arrays = load_model("verifier", folder)
    save_model(replace(card, thresholds=thresholds), arrays, folder)


def main() -> None:
    args = training_parser(__doc__).parse_args()
    calibrate_file(args.output, training_studies(args.corpus))


if __name__ == "__main__":
    main()
