"""A seizure is one event from its onset to its end, however long it lasts and whatever it turns into."""

import numpy as np
import pytest

from engine import Verdict, screen
from engine.events import Cut, FindingKind
from engine.findings.burden import seizure_burden
from engine.review.decisions import Review
from engine.simulation.discharges import Focus
from engine.wording.study import summary
from reports.json_report import screening_json
from tests.support.bursts import add, background, burst, field, study
from tests.support.seizures import rhythm, seizures_of, with_seizure
from tools.simulation.periodic import periodic_discharges


def discharges(times_s, duration_s, centre="Fz", width_deg=65, peak_uv=170):
    """Sharp waves with a dip after each, and rest between them."""
    since_s = np.arange(round(duration_s * 256))[:, None] / 256 - times_s
    waves = 0.5 * np.exp(-(((since_s - 0.06) / 0.04) ** 2)) - np.exp(-((since_s / 0.025) ** 2))
    return peak_uv * field(centre, width_deg) * waves.sum(axis=1)


def screened(eeg_uv):
    return screen(study(eeg_uv), jobs=1)


def span_s(event):
    return event.time_s, event.time_s + event.duration_s


@pytest.mark.parametrize("onset_s", [0, 30, 400])
def test_status_epilepticus_is_one_seizure_with_or_without_a_background_before_it(onset_s):
    rows_uv = 200 * field("T4", 50) * rhythm((5, 3.5) * 20, 720)
    screening = screened(with_seizure(rows_uv, onset_s=onset_s, seconds=onset_s + 720))
    (seizure,) = screening.flagged
    assert span_s(seizure) == pytest.approx((onset_s, onset_s + 720), abs=3) and Cut.END in seizure.cut
    assert summary(screening, Review()).in_order[0].startswith("Possible electrographic status epilepticus")
    burden = screening_json(screening, Review(), "study.edf")["seizure_burden"]
    assert (burden["possible_status"], burden["at_least"], burden["per_hour_s"]) == (True, True, None)


def test_a_faint_start_belongs_to_it_and_the_background_does_not():
    growing = np.interp(np.arange(50 * 256) / 256, [0, 15, 25], [60, 70, 220])
    (seizure,) = seizures_of(study(with_seizure(growing * field("T4", 50) * rhythm((7, 3), 50), seconds=140)))
    assert (seizure.time_s, seizure.end_s) == pytest.approx((40, 90), abs=3)


def test_two_seizures_with_background_between_them_stay_two():
    eeg_uv = add(with_seizure(seconds=170), 256, 100, 200 * field("T4", 50) * rhythm((7, 3), 30))
    edges_s = [edge_s for seizure in seizures_of(study(eeg_uv)) for edge_s in (seizure.time_s, seizure.end_s)]
    assert edges_s == pytest.approx([40, 70, 100, 130], abs=3)


def test_the_discharges_in_which_it_ends_belong_to_it():
    slowing_s = np.cumsum(np.linspace(0.4, 1.2, 20))
    (seizure,) = screened(
        add(with_seizure(seconds=130), 256, 70, discharges(slowing_s, 17, "T4", 45))
    ).flagged
    assert seizure.possible_seizure and span_s(seizure) == pytest.approx((40, 70 + slowing_s[-1]), abs=3)


def test_periodic_discharges_that_go_on_after_it_stay_periodic_discharges():
    rng, gains = np.random.default_rng(0), field("T4", 45)[:, 0]
    lasting_uv = 150 * periodic_discharges(rng, Focus(gains, gains, gains, 0.045, 0.08), 256, 200, 1.0).signal
    findings = screened(add(with_seizure(seconds=270), 256, 70, lasting_uv)).findings
    assert [finding.kind for finding in findings[:2]] == [FindingKind.SEIZURE, FindingKind.PERIODIC]
    assert len(findings[1].events) > 150


@pytest.mark.parametrize(
    ("hz", "duration_s", "seizures"), [(2.8, 12, 1), (2.8, 30, 1), (3.2, 15, 1), (2.8, 7, 0), (1.8, 30, 0)]
)
@pytest.mark.parametrize("seed", [0, 1])
def test_discharges_over_2_5_hz_for_10_s_are_a_seizure(hz, duration_s, seizures, seed):
    rng = np.random.default_rng(seed)
    times_s = np.arange(0.2, duration_s, 1 / hz)
    rows_uv = discharges(times_s + rng.normal(0, 0.01, len(times_s)), duration_s + 1)
    flagged = screened(add(background(rng, 70), 256, 20, rows_uv)).flagged
    assert flagged and sum(event.possible_seizure for event in flagged) == seizures
    if seizures:
        (seizure,) = flagged
        assert span_s(seizure) == pytest.approx((20, 20 + duration_s), abs=3)
        assert seizure.reasons[0].startswith(f"discharges at {hz} Hz")


@pytest.mark.parametrize("seed", range(4))
def test_a_long_absence_stays_spike_and_wave_and_counts_in_the_burden(seed):
    rng = np.random.default_rng(seed)
    screening = screened(add(background(rng, 60), 256, 20, burst(rng, 15, 2.8, 350)))
    assert [event.verdict for event in screening.flagged] == [Verdict.SPIKE_WAVE]
    assert seizure_burden(screening.findings, 60).total_s == pytest.approx(15, abs=0.5)
