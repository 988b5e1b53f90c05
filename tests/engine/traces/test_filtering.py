import numpy as np
import pytest
from scipy.signal import find_peaks

from engine.recording.memory import recording_from_array
from engine.traces.filtering import RATE_HZ, Filters, read_filtered, read_traces, working_count
from tests.support.edf_files import background_uv

NAMES = ("F8", "T4")


def filtered(eeg_uv, rate_hz, **filters):
    recording = recording_from_array(eeg_uv, rate_hz, NAMES)
    return read_filtered(recording, 0, 0, working_count(recording, 0), Filters(**filters))


def sine_uv(frequency_hz, rate_hz, seconds=40, size_uv=100):
    return size_uv * np.sin(
        2 * np.pi * frequency_hz * np.arange(round(seconds * rate_hz)) / rate_hz + [[0], [1]]
    )


@pytest.mark.parametrize("rate_hz", [100, 128, 200, 250, 312.5, 500, 2048, 5000])
def test_any_rate_gives_the_same_trace(rate_hz):
    found_uv, wanted_uv = (filtered(background_uv(2, hz, 100), hz) for hz in (rate_hz, RATE_HZ))
    np.testing.assert_allclose(found_uv[:, 256:-256], wanted_uv[:, 256:-256], atol=0.5)


@pytest.mark.parametrize(
    ("frequency_hz", "gain"), [(0.1, 0), (1, 0.707), (10, 1), (70, 0.707), (50, 0), (60, 0)]
)
def test_the_band_is_1_to_70_hz_without_the_mains(frequency_hz, gain):
    middle_uv = filtered(sine_uv(frequency_hz, 512), 512)[:, 10 * RATE_HZ : 30 * RATE_HZ]
    assert middle_uv.std() * np.sqrt(2) / 100 == pytest.approx(gain, abs=0.01)


def test_a_rate_that_fits_no_block_keeps_time_to_a_sample():
    times_s = np.arange(5, 3600, 97)
    time_s = np.arange(round(3600 * 256.41)) / 256.41
    spikes_uv = 100 * np.exp(-((((time_s - 5 + 48.5) % 97 - 48.5) / 0.02) ** 2))
    peaks, _ = find_peaks(filtered(np.tile(spikes_uv, (2, 1)), 256.41)[0], height=50)
    np.testing.assert_allclose(peaks, times_s * RATE_HZ, atol=1)


def test_the_notch_can_be_turned_off():
    assert filtered(sine_uv(50, 512), 512, notch=False).std() > 60


@pytest.mark.parametrize("rate_hz", [128, 200, 500])
@pytest.mark.parametrize("mains_hz", [49.95, 50, 60])
@pytest.mark.parametrize("seconds", [1.37, 28.2, 40])
def test_strong_mains_does_not_ring_at_the_ends(rate_hz, mains_hz, seconds):
    eeg_uv = background_uv(2, rate_hz, seconds)
    humming_uv = eeg_uv + sine_uv(mains_hz, rate_hz, seconds, size_uv=300)
    assert np.abs(filtered(humming_uv, rate_hz) - filtered(eeg_uv, rate_hz)).max() < 10


def test_a_sample_is_the_same_whichever_span_it_is_read_in():
    recording = recording_from_array(background_uv(2, 250, 70), 250, NAMES)
    whole = read_filtered(recording, 0, 0, 70 * RATE_HZ)
    for start, stop in ((0, 1), (7000, 7400), (17_000, 70 * RATE_HZ)):
        assert np.array_equal(read_filtered(recording, 0, start, stop), whole[:, start:stop])


@pytest.mark.parametrize("samples", [1, 5, 80])
def test_a_very_short_recording_can_be_drawn(samples):
    traces = read_traces(recording_from_array(background_uv(2, 256)[:, :samples], 256, NAMES), -1, 1)
    assert np.isfinite(traces.eeg_uv).sum(axis=1).tolist() == [samples, samples]
