import numpy as np
import pytest

from engine.evaluation.figures import curve, figures
from engine.evaluation.intervals import rate, share
from engine.evaluation.labels import Labels, Mark, MarkKind, Source
from engine.evaluation.scoring import score_study
from engine.events import Verdict
from tests.support.findings import make_seizure
from tests.support.screenings import make_burst, make_recording, make_screening, make_wave

IED, WICKET, SEIZURE, OTHER, UNSURE, NO_SEIZURE = MarkKind
EVENTS = (
    make_wave(10.0, score=0.9),
    make_wave(20.0, verdict=Verdict.UNCERTAIN, score=0.6),
    make_wave(30.0, "T3", Verdict.WICKET, score=0.1, cluster=3),
    make_wave(40.0, verdict=Verdict.BACKGROUND, score=0.3, cluster=None),
    make_burst(50.0, 4.0, score=0.8),
    make_seizure(70.0, 30.0),
)
SCREENING = make_screening(EVENTS, recording=make_recording(duration_s=120))


def scored(*marks, person="a", source=Source.TABLE, **fields):
    return score_study(SCREENING, Labels(source, tuple(Mark(*mark) for mark in marks), **fields), person)


def false_s(study, kind=IED):
    return [call.time_s for call in study.false_calls[kind]]


@pytest.mark.parametrize(
    ("mark", "found"),
    [
        ((IED, 10.15), True), ((IED, 9.84), False), ((IED, 9.0, 0.9), True), ((IED, 20.0), True),
        ((IED, 30.0), False), ((IED, 40.0), False), ((IED, 53.0), True), ((IED, 54.2), False),
        ((WICKET, 30.4), True), ((WICKET, 30.5), False), ((WICKET, 10.0), False),
        ((SEIZURE, 95, 20), True), ((SEIZURE, 101, 10), False), ((SEIZURE, 5, 20), False),
        ((SEIZURE, 48, 9), True),
    ],
)  # fmt: skip
def test_what_finds_a_mark(mark, found):
    assert [outcome.found for outcome in scored(mark).outcomes] == [found]


def test_false_flags_are_the_unmarked_ones_and_seizures_count_apart():
    assert (false_s(scored()), false_s(scored(), SEIZURE)) == ([10, 50, 20], [70])
    study = scored((WICKET, 10), (UNSURE, 20), (SEIZURE, 45, 40))
    assert (false_s(study), false_s(study, SEIZURE)) == ([10], [])
    assert (study.right_flags, study.unjudged_flags) == (2, 1)


def test_wickets_are_set_against_ieds():
    found = figures([scored((WICKET, 10), (WICKET, 20), (IED, 30), (IED, 50.5), (IED, 40))])
    counts = {key: (figure.count, figure.out_of) for key, figure in found.items()}
    assert counts["wickets_called_ied"] == (1, 2) and counts["wickets_called_wicket"] == (0, 2)
    assert counts["ieds_called_wicket"] == counts["ieds_called_ied"] == (1, 3)
    assert counts["false_flags_per_min"] == (2, 2) and counts["flags_right"] == (1, 4)


def test_a_study_is_right_only_where_the_labels_can_tell():
    assert [scored((IED, 40)).right, scored().right, scored((SEIZURE, 70, 5)).right] == [True, False, None]
    assert scored(complete=frozenset()).right is None


def test_decisions_give_no_sensitivity_and_leave_undecided_flags_unjudged():
    study = scored((IED, 10), (OTHER, 20), source=Source.DECISIONS, complete=frozenset())
    assert (false_s(study), study.unjudged_flags, study.right) == ([20], 2, None)
    assert {key: figure.value for key, figure in figures([study]).items()} == {"flags_right": 0.5}
    assert curve([study]) == []


def test_the_curve_lowers_the_limit_past_one_false_candidate_after_another():
    points = curve([scored((IED, 10), (IED, 40), (IED, 110))], (0.1, 0.5, 1, 5))
    assert [(p.false_per_min, p.above_score, p.found.count) for p in points] == [
        (0.5, 0.6, 1), (1, 0.1, 2), (5, None, 2),
    ]  # fmt: skip


def test_many_marks_of_few_people_give_a_wide_interval():
    few = share([("a", 45, 50), ("b", 35, 50)])
    many = share((str(person), person % 5 > 0, 1) for person in range(100))
    assert few.value == many.value == 0.8
    assert many.interval == pytest.approx((0.708, 0.873), abs=0.002)  # Clopper and Pearson's for 80 of 100.
    assert few.interval[0] < 0.1
    assert share([("a", 40, 50), ("a", 40, 50)]).interval is None
    assert share([("a", 50, 50), ("b", 50, 50)]).interval == pytest.approx((0.158, 1), abs=0.001)


@pytest.mark.parametrize("people", [3, 10, 30])
def test_intervals_hold_the_truth_though_people_differ(people):
    rng, held = np.random.default_rng(0), []
    for _ in range(400):
        sizes, names = rng.integers(5, 60, people), list(map(str, range(people)))
        found = share(zip(names, rng.binomial(sizes, rng.beta(2.1, 0.9, people)), sizes, strict=True))
        false = rate(zip(names, rng.poisson(sizes * rng.gamma(1, 0.5, people)), sizes, strict=True))
        held.append([f.interval[0] <= truth <= f.interval[1] for f, truth in ((found, 0.7), (false, 0.5))])
    assert np.mean(held, axis=0).min() >= 0.92
