"""Measures of waves whose true values are known."""

import numpy as np
import pytest

from engine import explain, recording_from_array, screen
from engine.recording.electrodes import TEN_TWENTY
from engine.simulation.head import place_of, spot_field
from engine.simulation.shapes import hump
from tests.support.studies import RATE_HZ

TIME_S = np.arange(20 * RATE_HZ) / RATE_HZ - 10
SCALP = np.array([place_of(name) for name in TEN_TWENTY])


def measured(wave_uv, width_deg=35):
    quiet = np.random.default_rng(0).normal(0, 0.8, (len(SCALP), len(TIME_S)))
    eeg_uv = quiet - np.outer(spot_field(SCALP, place_of("T4"), width_deg), wave_uv)
    return explain(screen(recording_from_array(eeg_uv, RATE_HZ, TEN_TWENTY)), 10, "T4")


def triangle_uv(rise_ms, fall_ms, size_uv=100):
    return np.interp(TIME_S, [-rise_ms / 1000, 0, fall_ms / 1000], [0, size_uv, 0])


def met(event):
    return {criterion.name for criterion in event.evidence.wave.ifcn if criterion.met}


@pytest.mark.parametrize(("rise_ms", "fall_ms"), [(20, 30), (30, 70), (60, 60), (50, 120)])
def test_a_triangles_flanks_and_height(rise_ms, fall_ms):
    event = measured(triangle_uv(rise_ms, fall_ms))
    wave = event.evidence.wave
    assert event.time_s == pytest.approx(10, abs=0.008)
    assert (wave.rise_ms, wave.fall_ms) == pytest.approx((rise_ms, fall_ms), abs=8)
    assert event.amplitude_uv == pytest.approx(100, rel=0.12)
    assert wave.negative and wave.phase_reversal
    assert ("asymmetry" in met(event)) is (rise_ms != fall_ms)


def test_the_slow_wave_and_its_area():
    slow_uv = 60 * hump(TIME_S - 0.22, 0.15, 0.15)
    with_slow, without = measured(triangle_uv(25, 45) + slow_uv), measured(triangle_uv(25, 45))
    assert with_slow.evidence.wave.slow_wave_area_uv_s == pytest.approx(slow_uv.sum() / RATE_HZ, rel=0.3)
    assert "slow after-wave" in met(with_slow) - met(without)


def test_a_run_is_counted_and_timed():
    event = measured(50 * np.cos(2 * np.pi * 8 * TIME_S) * (np.abs(TIME_S) < 3.25 / 8))
    assert event.evidence.wave.rhythm_waves == 6
    assert any("7 like waves in a run at 8 Hz" in reason for reason in event.reasons)


def test_one_electrode_has_no_field():
    assert "plausible field" in met(measured(triangle_uv(25, 45))) - met(measured(triangle_uv(25, 45), 5))


def test_the_background_share_is_high_at_the_backgrounds_own_frequency():
    alpha_uv = 15 * np.cos(2 * np.pi * 10 * TIME_S) * (TIME_S < -0.12)
    like, unlike = (measured(alpha_uv + triangle_uv(ms, ms)).evidence.wave for ms in (48, 15))
    assert like.background_share_percent > 50 and unlike.background_share_percent < 2.6
