from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import screen
from engine.background.trends import EDGES_HZ, EPOCH, TrendMeasurer, _means
from engine.pipeline.cache import cached_screening, screen_cached
from engine.recording.memory import recording_from_array
from engine.recording.model import Segment
from engine.settings import Settings
from tests.support.trends import changing_study

EDGES_S = np.array([10.0, 50, 70, 110, 130, 170])
"""The first, third and fifth columns lie well within the study's three minutes."""


@pytest.fixture(scope="module")
def trends():
    return screen(changing_study()).trends


def test_the_spectrogram_finds_each_sides_rhythm_at_its_size(trends):
    amplitude_uv = trends.amplitude_uv(EDGES_S)
    assert EDGES_HZ[amplitude_uv[0].argmax(axis=1)].tolist() == [10.0, 10.0]
    # Two of a side's eight derivations carry 40 µV, whose mean square is 800.
    assert (amplitude_uv[0] ** 2)[:, 17:22].sum(axis=1) == pytest.approx([200, 200], rel=0.1)
    assert amplitude_uv[2, 1].max() / amplitude_uv[2, 0].max() == pytest.approx(4, rel=0.1)


def test_the_aeeg_reads_a_10_hz_sine_from_peak_to_peak(trends):
    assert trends.aeeg_uv(EDGES_S)[0].mean(axis=1) == pytest.approx([80, 80], rel=0.15)
    assert trends.aeeg_uv(EDGES_S)[2].mean(axis=1) == pytest.approx([20, 80], rel=0.15)


def test_asymmetry_and_suppression_show_in_their_own_minutes(trends):
    assert trends.rightward_db(EDGES_S)[[0, 2]] == pytest.approx([0, 12], abs=1.5)
    assert trends.suppressed_share(EDGES_S)[::2] == pytest.approx([0, 0, 1])


def test_longer_epochs_give_the_same_means(trends, monkeypatch):
    monkeypatch.setattr("engine.background.trends._MOST_EPOCHS", 25)
    coarse = screen(changing_study()).trends
    assert (trends.epoch_s, coarse.epoch_s) == (2, 8)
    fine_uv, coarse_uv = (each.amplitude_uv(EDGES_S)[::2].max(axis=2) for each in (trends, coarse))
    assert coarse_uv == pytest.approx(fine_uv, rel=0.1)


def test_three_days_take_under_2_mb():
    long = replace(changing_study(), segments=(Segment(0, 72 * 3600),))
    assert 72 * 3600 / TrendMeasurer(long)._epoch_s * EPOCH.itemsize < 2e6


def test_a_missing_side_is_blank_and_the_cache_keeps_the_trends():
    samples_uv = np.random.default_rng(0).normal(0, 20, (3, 256 * 21 + 77))
    recording = recording_from_array(samples_uv, 256, ["F3", "C3", "P3"])
    first, edges_s = screen_cached(recording).trends, np.array([0.0, 20, 30, 40])
    for values in (first.amplitude_uv(edges_s), first.aeeg_uv(edges_s)):
        assert np.isfinite(values).all(axis=2)[::2].tolist() == [[True, False], [False, False]]
    assert cached_screening(recording, Settings()).trends.epochs.tobytes() == first.epochs.tobytes()


@given(st.lists(st.sampled_from([0.0, 1.0, 5.0, np.nan, None]), min_size=1, max_size=12), st.integers(1, 7))
def test_means_agree_with_a_count_second_by_second(values, step_s):
    """Each value lasts 4 s; None is a gap."""
    kept = [(4.0 * at, value) for at, value in enumerate([2.0, *values]) if value is not None]
    starts_s, rows = np.array(kept).T
    edges_s = np.arange(0, 60, step_s, dtype=float)
    by_second = np.repeat(np.array([2.0, *values, *[None] * 15], float), 4)
    parts = [by_second[int(at) : int(at) + step_s] for at in edges_s[:-1]]
    plain = [np.nanmean(part) if np.isfinite(part).any() else np.nan for part in parts]
    assert _means(starts_s, 4.0, rows[:, None], edges_s)[:, 0] == pytest.approx(plain, nan_ok=True)
