import numpy as np
import pytest

from engine.traces.heartbeats import find_qrs, locked_share
from tests.support.bursts import background, ecg


@pytest.mark.parametrize("rate_hz", [128, 256, 500])
@pytest.mark.parametrize(("per_minute", "gain"), [(42, 1), (75, -1), (75, 0.02), (170, 1)])
def test_every_beat_is_found_and_no_t_wave(rate_hz, per_minute, gain):
    beats_s = np.arange(0.6, 19.6, 60 / per_minute)
    noisy_uv = ecg(beats_s, 20, rate_hz) + np.random.default_rng(0).normal(0, 30, 20 * rate_hz)
    np.testing.assert_allclose(find_qrs(gain * noisy_uv, rate_hz) / rate_hz, beats_s, atol=0.02)


def test_a_lead_without_a_heart_gives_no_beats():
    rng = np.random.default_rng(0)
    for lead_uv in (np.zeros(5120), rng.normal(0, 50, 5120), background(rng, 20)[4], np.ones(10)):
        assert len(find_qrs(lead_uv, 256)) == 0


def test_a_wave_is_the_heartbeat_only_if_the_other_beats_leave_it_too():
    qrs, row_uv = np.arange(100, 5000, 200), np.zeros(5120)
    row_uv[qrs + 5] = 20
    waves = np.array([qrs[5] + 5, qrs[15] + 5, qrs[20] + 90])
    row_uv[waves[1:]] = 200
    shares = locked_share(qrs, waves, 256, lambda shifts: row_uv[waves[:, None] + shifts])
    np.testing.assert_allclose(shares, [1, 0.1, 0], atol=1e-3)
