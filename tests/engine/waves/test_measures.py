"""Measures of waves whose true values are known."""

import numpy as np
import pytest

from engine.recording.electrodes import TEN_TWENTY
from tests.support.studies import RATE_HZ
from tests.support.waves import (
    DISCHARGE_UV,
    PEAK_S,
    SLOW_WAVE_UV,
    TIME_S,
    largest,
    measured,
    on_head,
    rhythm_uv,
    rows_of,
    triangle_uv,
)


@pytest.mark.parametrize(("rise_ms", "fall_ms"), [(20, 30), (30, 70), (60, 60), (50, 120)])
def test_a_triangles_onset_peak_end_and_height(rise_ms, fall_ms):
    wave = measured(triangle_uv(rise_ms, fall_ms))
    due_s = PEAK_S + np.array([-rise_ms, 0, fall_ms]) / 1000
    assert (wave.onset_s, wave.peak_s, wave.end_s) == pytest.approx(due_s, abs=0.01)
    assert max(wave.rise_uv, wave.fall_uv) == pytest.approx(100, rel=0.12)
    assert wave.negative and wave.slow_wave_s is None


@pytest.mark.parametrize("sign", [1, -1])
def test_every_phase_of_a_complex_leads_to_its_spike(sign):
    rows = rows_of(on_head(sign * DISCHARGE_UV))
    assert len(rows) >= 2
    assert rows["time_s"] == pytest.approx(PEAK_S, abs=0.008)
    assert set(rows["channel"]) == {TEN_TWENTY.index("T4")} and set(rows["negative"]) == {sign > 0}
    assert largest(rows).slow_wave_s.crest_s == pytest.approx(PEAK_S + 0.24, abs=0.04)


def test_a_dipole_is_placed_at_its_negative_pole():
    spike_uv = triangle_uv(25, 45)
    rows = rows_of(on_head(spike_uv, "C3") + on_head(-1.2 * spike_uv, "Fp2"))
    assert set(rows["channel"]) == {TEN_TWENTY.index("C3")} and rows["negative"].all()


def test_the_field_is_the_spikes_and_not_that_of_a_slow_wave_elsewhere():
    slow_uv = 200 * np.cos(2 * np.pi * 1.2 * TIME_S)
    rows = rows_of(on_head(triangle_uv(15, 25)) + on_head(slow_uv, "C3"))
    assert rows["field_uv"][0].argmin() == rows["channel"][0] == TEN_TWENTY.index("T4")


def test_the_mirror_image_beyond_a_recordings_end_makes_no_run():
    pair_uv = triangle_uv(50, 50) + triangle_uv(50, 50, 80, at_s=0.125)
    assert largest(rows_of(on_head(pair_uv)[:, TIME_S < 0.19])).rhythm_waves == 1


def test_the_slow_waves_area():
    wave = measured(triangle_uv(25, 45) + SLOW_WAVE_UV)
    assert wave.slow_wave_area_uv_s == pytest.approx(SLOW_WAVE_UV.sum() / RATE_HZ, rel=0.3)


def test_a_second_arch_is_no_slow_wave():
    assert measured(triangle_uv(45, 45) + triangle_uv(70, 70, 90, at_s=0.14)).slow_wave_s is None


def test_frequent_discharges_are_not_their_own_background():
    train_uv = sum(triangle_uv(25, 45, at_s=at_s) for at_s in np.arange(-9, 9, 0.5))
    assert measured(train_uv).times_background > 4


@pytest.mark.parametrize("hz", [4, 6, 8, 11, 14])
def test_a_run_is_counted_and_timed_at_any_rhythm(hz):
    wave = measured(rhythm_uv(hz, 7))
    assert (wave.rhythm_waves, wave.spikes) == (6, 1)
    assert wave.rhythm_hz == pytest.approx(hz, rel=0.06)


def test_a_polyspike_is_no_run():
    spikes_uv = sum(
        triangle_uv(20, 25, size_uv, at_s) for size_uv, at_s in ((80, -0.1), (90, -0.05), (120, 0))
    )
    wave = measured(spikes_uv + SLOW_WAVE_UV)
    assert (wave.spikes, wave.rhythm_waves) == (3, 0) and wave.slow_wave_s


@pytest.mark.parametrize(
    ("channel", "reverses"),
    [("F8", True), ("C3", True), ("Cz", True), ("O2", False), ("Fp1", False), ("Fz", False)],
)
def test_no_phase_reversal_is_claimed_at_the_end_of_a_chain(channel, reverses):
    wave = measured(triangle_uv(25, 45), channel)
    assert (wave.phase_reversal, wave.ends_chain) == (reverses, not reverses)


def test_the_background_share_is_high_at_the_backgrounds_own_frequency():
    alpha_uv = 15 * np.cos(2 * np.pi * 10 * TIME_S) * (TIME_S < -0.12)
    like, unlike = (measured(alpha_uv + triangle_uv(ms, ms)) for ms in (48, 15))
    assert like.background_share_percent > 50 and unlike.background_share_percent < 2.6
