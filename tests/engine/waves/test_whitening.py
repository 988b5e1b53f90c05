import numpy as np
import pytest

from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.simulation.head import place_of, spot_field
from engine.simulation.shapes import band_noise
from engine.traces.bands import split_bands
from engine.traces.chunks import plan_spans
from engine.traces.reading import read_chunk
from engine.waves.verifier.whitening import background_precision, step_of
from tests.support.studies import RATE_HZ
from tests.support.waves import DISCHARGE_UV, PEAK_S, SCALP, TIME_S


def field(name):
    spot = spot_field(SCALP, place_of(name), 35)
    return spot - spot.mean()


def alpha_uv():
    rng = np.random.default_rng(0)
    rhythm_uv = 30 * band_noise(rng, TIME_S.shape, RATE_HZ, 8, 12)
    return np.outer(field("O2"), rhythm_uv) + rng.normal(0, 4, (len(SCALP), len(TIME_S)))


def standing_out(eeg_uv, name):
    """Of 50 µV in the field around this electrode, in the background's deviations."""
    recording = recording_from_array(eeg_uv, RATE_HZ, TEN_TWENTY)
    chunk = read_chunk(recording, plan_spans(recording)[0])
    precision = background_precision(chunk, split_bands(chunk))[step_of(np.array(PEAK_S * RATE_HZ))]
    field_uv = 50 * field(name)[[TEN_TWENTY.index(each) for each in chunk.electrodes]]
    return np.sqrt(field_uv @ precision @ field_uv)


def test_a_field_that_the_background_lacks_stands_out_further_than_one_that_it_has():
    assert standing_out(alpha_uv(), "F7") > 5 * standing_out(alpha_uv(), "O2")


def test_a_discharge_ten_times_as_large_adds_little_more_to_its_own_background():
    large, huge = (standing_out(alpha_uv() - np.outer(field("F7"), n * DISCHARGE_UV), "F7") for n in (1, 10))
    # Counted in full, it would leave a tenth.
    assert huge > 0.4 * large


def test_it_scales_with_the_amplifier():
    assert standing_out(3 * alpha_uv(), "F7") == pytest.approx(standing_out(alpha_uv(), "F7") / 3, rel=0.02)
