import pytest

from engine.rhythms.seizures.trend import height_of, read_trend
from tests.support.bursts import study
from tests.support.findings import make_seizure
from tests.support.seizures import with_seizure


def test_the_trend_shows_the_rhythm_at_its_frequency_time_and_side():
    trend = read_trend(study(with_seizure()), make_seizure(40, 30))
    assert (trend.start_s, trend.stop_s, trend.sides) == (10, 86, ("left", "right"))
    left, right = trend.picture(60, 76)
    for time_s, hz in ((43, 6.6), (55, 5), (67, 3.4)):
        column = int(76 * trend.share_of(time_s))
        row = right[:, column].argmax()
        assert 1 - (row + 0.5) / 60 == pytest.approx(height_of(hz), abs=0.03)
        assert right[row, column] > 0.8 and left[row, column] < 0.3
    assert right[:, :25].max() < 0.6


@pytest.mark.filterwarnings("error")
def test_it_keeps_within_the_recording_and_to_five_minutes():
    clip = read_trend(study(0 * with_seizure(onset_s=0, seconds=30)), make_seizure(0, 30))
    assert (clip.start_s, clip.stop_s) == (0, 30) and not clip.picture(8, 200).any()
    status = read_trend(study(with_seizure(seconds=500)), make_seizure(40, 450))
    assert (status.stop_s, status.end_s) == (340, 490)


@pytest.mark.parametrize(("names", "sides"), [("T4 T6", ("right",)), ("Fz Cz", ("midline",))])
def test_it_has_the_sides_that_were_recorded(names, sides):
    recording = study(with_seizure()[:2], electrodes=names.split())
    assert read_trend(recording, make_seizure(40, 30)).sides == sides
