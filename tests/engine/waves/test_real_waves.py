"""Waves of a routine study that are easy to describe wrongly. Their times are model-labelled."""

import pytest

from engine import open_recording
from engine.waves.criteria import ifcn_criteria
from tests.support.waves import examined, largest, met


@pytest.fixture(scope="module")
def routine(data):
    return open_recording(data / "eeg/routine/temporal-spikes.edf")


@pytest.mark.parametrize("time_s", [2.82, 508.42, 533.8])
def test_each_phase_of_each_spike_gives_one_brief_shape_with_a_slow_wave(routine, time_s):
    rows = examined(routine, time_s, reach_s=0.05)
    assert len(rows) == 2 and rows[0]["time_s"] == rows[1]["time_s"]
    wave = largest(rows)
    assert not wave.negative and 50 < wave.rise_ms + wave.fall_ms < 85
    assert wave.slow_wave_s and len(met(wave)) >= 5


def test_a_wave_amid_frontal_theta_is_one_of_a_run(routine):
    wave = largest(examined(routine, 368.5))
    assert wave.rhythm_waves >= 5 and 5 <= wave.rhythm_hz <= 7
    assert wave.slow_wave_s is None and len(met(wave)) <= 3


def test_a_sharp_wave_of_the_background_before_a_slow_one_meets_at_most_three(routine):
    assert ifcn_criteria(examined(routine, 505.7, reach_s=0.15)).sum(axis=1).max() <= 3
