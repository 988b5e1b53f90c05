"""How flagged waves are gathered and named, on simulated studies."""

import numpy as np
import pytest

from engine import Verdict, screen
from engine.simulation import artifacts
from engine.simulation.discharges import Focus, discharge
from tests.support.studies import RATE_HZ, Simulated


def test_two_foci_make_two_named_clusters():
    found = screen(Simulated().spikes("F8", (5, 15, 25)).spikes("T5", (10, 30)).recording())
    flagged = {c.name: len(c.events) for c in found.clusters if c.verdict.flagged}
    assert flagged == {"right anterior temporal, F8": 3, "left posterior temporal, T5": 2}
    assert all(cluster.periodic_hz is None for cluster in found.clusters)


def test_a_discharge_over_both_hemispheres_is_generalized():
    study = Simulated()
    field = study.field("F3", 45) + study.field("F4", 45)
    for time_s in (10, 20, 30):
        study.add(discharge(study.rng, Focus(field, field, field, 0.03, 0.05), RATE_HZ), time_s, 120)
    assert screen(study.recording()).clusters[0].place == "generalized"


@pytest.mark.parametrize("jitter_s", [0, 0.08])
def test_periodic_discharges_stay_transients_in_a_cluster_with_its_rate(jitter_s):
    study = Simulated()
    found = screen(study.spikes("T4", np.arange(3, 37, 1.25) + study.rng.normal(0, jitter_s, 28)).recording())
    assert len(found.clusters[0].events) == 28 and found.clusters[0].verdict is Verdict.IED
    assert found.clusters[0].periodic_hz == pytest.approx(0.8, abs=0.05)


@pytest.mark.parametrize("pair", [("T3", "T4"), ("O1", "O2"), ("Fp1", "Fp2"), ("F3", "F4"), ("F8", "T6")])
def test_independent_foci_stay_apart_however_densely_they_alternate(pair):
    study = Simulated().spikes(pair[0], range(3, 35, 2), 200).spikes(pair[1], range(4, 36, 2), 200)
    sizes = {c.channel: len(c.events) for c in screen(study.recording()).clusters if c.verdict.flagged}
    assert sizes == dict.fromkeys(pair, 16)


@pytest.mark.parametrize("before_qrs_s", [0.13, -0.1])
def test_discharges_beside_a_large_heartbeat_do_not_repeat_with_it(before_qrs_s):
    study = Simulated(60)
    beats = artifacts.heartbeats(study.rng, RATE_HZ, 60)
    study.eeg_uv += np.outer(study.field("P4"), 150 * beats.signal[0])
    study.ecg_uv = 800 * beats.signal[0]
    times_s = np.array(beats.peaks_s)[[10, 13, 30, 33]] - before_qrs_s
    found = screen(study.spikes("F7", times_s, 90).recording())
    assert [event.time_s for event in found.flagged] == pytest.approx(times_s, abs=0.05)
    assert [c.periodic_hz for c in found.clusters if c.verdict.flagged] == [None]


@pytest.mark.parametrize("seed", range(4))
def test_a_focus_in_a_strong_posterior_rhythm_is_never_called_generalized(seed):
    found = screen(Simulated(120, seed).spikes("F8", np.arange(4, 118, 5.3), 90).recording())
    assert [cluster.place for cluster in found.clusters if cluster.verdict.flagged] == [
        "right anterior temporal"
    ]


def test_generalized_discharges_and_a_focus_under_them_are_two_clusters():
    study = Simulated(80).spikes("F3", (5, 25, 45, 65), 200)
    field = study.field("F3", 45) + study.field("F4", 45)
    for time_s in (15, 35, 55, 75):
        study.add(discharge(study.rng, Focus(field, field, field, 0.03, 0.05), RATE_HZ), time_s, 200)
    flagged = {c.place: len(c.events) for c in screen(study.recording()).clusters if c.verdict.flagged}
    assert flagged == {"generalized": 4, "left frontal": 4}
