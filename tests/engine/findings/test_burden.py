from dataclasses import replace

import numpy as np
import pytest

from engine.events import Cut, Verdict
from engine.findings.burden import seizure_burden
from engine.findings.finding import Finding
from engine.recording.model import Segment
from engine.wording.seizures import burden_sentence, seizure_alert, seizure_sentence, status_sentence
from tests.support.findings import make_seizure
from tests.support.screenings import make_burst


def burden_of(events, recorded_s=7200):
    return seizure_burden([Finding(e.finding_kind, e.place, (e,)) for e in events], recorded_s)


def seizures(*spans_s):
    return [make_seizure(start_s, duration_s) for start_s, duration_s in spans_s]


@pytest.mark.parametrize(
    ("spans_s", "said"),
    [
        ([(100, 599)], ""),
        ([(100, 600)], "10 min on end"),
        ([(100, 300), (400, 300)], "10 min on end"),
        ([(100, 300), (200, 399), (250, 20)], ""),
        ([(3000, 360), (6240, 360)], "12 min within the 60 minutes from 50:00"),
        ([(3000, 360), (6241, 360)], ""),
    ],
)
def test_status_is_10_minutes_on_end_or_12_in_any_60(spans_s, said):
    due = said and f"Possible electrographic status epilepticus: {said}."
    assert status_sentence(burden_of(seizures(*spans_s))) == due


def test_nothing_is_extrapolated_from_a_short_study():
    burden = burden_of(seizures((0, 300)), recorded_s=600)
    assert not burden.status and burden.per_hour_s is None
    assert burden_sentence(burden) == "Seizure burden: 5 min of the 10 min recorded (50%)."


def test_a_long_study_gets_its_mean_and_its_worst_hour():
    burden = burden_of(seizures((3570, 60), (4000, 30), (9000, 30)), recorded_s=4 * 3600)
    assert burden.by_hour_s == (30, 60, 30)
    assert burden_sentence(burden) == (
        "Seizure burden: 2 min of the 4 h recorded (0.8%); 30 s an hour on average, "
        "and at most 1 min 30 s within the 60 minutes from 59:30."
    )


def test_the_worst_hour_is_that_of_a_count_second_by_second():
    rng = np.random.default_rng(0)
    for _ in range(20):
        spans_s = np.c_[rng.integers(0, 12000, 12), rng.integers(10, 500, 12)].tolist()
        ictal = np.zeros(20000)
        for start_s, duration_s in spans_s:
            ictal[start_s : start_s + duration_s] = 1
        burden, so_far = burden_of(seizures(*spans_s)), np.r_[0, ictal.cumsum()]
        assert (burden.total_s, burden.worst_hour_s) == (ictal.sum(), max(so_far[3600:] - so_far[:-3600]))


def test_only_an_absence_of_10_s_counts_and_it_can_be_status():
    doubtful = make_burst(90.0, 20.0, verdict=Verdict.UNCERTAIN)
    burden = burden_of([make_burst(10.0, 9.9), make_burst(50.0, 12.0), doubtful], recorded_s=600)
    assert burden_sentence(burden) == (
        "Seizure burden: 12 s of the 10 min recorded (2.0%), "
        "counting 1 burst of spike-and-wave of 10 s or more."
    )
    assert seizure_alert(burden) == ""
    assert seizure_alert(burden_of([make_burst(0.0, 900.0)])).startswith("Possible electrographic status")


def test_a_seizure_that_is_cut_lasts_at_least_so_long():
    segments = (Segment(0, 100), Segment(200, 100))
    cuts = [Cut.of(segments, *span_s) for span_s in ((2, 98), (0, 50), (50, 100), (200, 300))]
    assert cuts == [Cut.NEITHER, Cut.ONSET, Cut.END, Cut.ONSET | Cut.END]
    cut = [replace(make_seizure(50, 50), cut=Cut.END)]
    assert seizure_sentence(cut) == "Possible seizure: at 00:50 for at least 50 s, left temporal."
    assert burden_sentence(burden_of(cut, 200)).startswith("Seizure burden: at least 50 s of")
