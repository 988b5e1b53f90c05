import numpy as np
import pytest

from engine.events import Verdict
from tests.support.bursts import add, background, burst, field, flagged, study


def scene(rows_uv, duration_s=70):
    return study(add(background(np.random.default_rng(0), duration_s), 256, 30, rows_uv))


def phase(first_hz, last_hz, duration_s):
    return np.pi * np.cumsum(np.linspace(first_hz, last_hz, duration_s * 256)) / 256


def pointed_uv(first_hz, last_hz, duration_s=20):
    return 150 * (np.abs(np.sin(phase(first_hz, last_hz, duration_s))) - 2 / np.pi)


@pytest.mark.parametrize(("first_hz", "last_hz"), [(7, 3), (5, 5), (13, 8)])
def test_a_sharp_or_evolving_focal_rhythm_is_one_uncertain_burst(first_hz, last_hz):
    (found,) = flagged(scene(field("T4", 50) * pointed_uv(first_hz, last_hz)))
    assert (found.verdict, found.distribution, found.channel) == (Verdict.UNCERTAIN, "right temporal", "T4")
    assert (found.time_s, found.end_s) == pytest.approx((30, 50), abs=2)
    assert found.frequency_hz == pytest.approx((first_hz + last_hz) / 2, abs=0.7)
    assert any("frequency evolves" in reason for reason in found.reasons) == (first_hz != last_hz)


@pytest.mark.parametrize(
    "rows_uv",
    [
        pytest.param(field("T4", 50) * pointed_uv(7, 3, 6), id="too brief"),
        pytest.param(field("Oz", 55) * pointed_uv(7.7, 7.7), id="alpha on closing the eyes"),
        pytest.param(field("C3", 45) * pointed_uv(10, 10), id="mu"),
        pytest.param(field("Fz", 70) * 100 * np.sin(2 * phase(3, 3, 20)), id="rhythmic delta"),
        pytest.param(field("Fpz", 35) * 3 * pointed_uv(4, 4), id="eye flutter"),
        pytest.param(np.eye(19, 1, -3) * pointed_uv(7, 3), id="one lead"),
    ],
)
def test_other_rhythms_are_not_flagged(rows_uv):
    assert not flagged(scene(rows_uv))


def test_a_long_absence_stays_one_spike_wave_burst():
    (found,) = flagged(scene(burst(np.random.default_rng(1), 20, 3)))
    assert found.verdict is Verdict.SPIKE_WAVE


@pytest.mark.parametrize("hz", [1, 1.5, 2])
def test_periodic_discharges_that_start_abruptly_stay_transients(hz):
    assert not flagged(scene(burst(np.random.default_rng(1), 20, hz, centre="T4", width_deg=50)))
