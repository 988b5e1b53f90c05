import pytest

from engine import open_recording, screen
from engine.findings.conclusion import conclusion_of
from tests.support.backgrounds import named


@pytest.mark.parametrize(
    ("file", "due"),
    [
        ("artifact/flat-with-ecg", ("suppression", None)),
        ("slow/person-85", ("diffuse slowing", None)),
        ("abnormal/lateralized-delta-with-sharps", ("rhythmic delta", "right")),
        ("periodic/gpd-04", ("diffuse slowing", None)),
        ("delta/lrda-10", ("focal slowing", "left")),
    ],
)
def test_a_plainly_abnormal_background_is_named(data, file, due):
    found = screen(open_recording(data / f"eeg/{file}.edf"), jobs=1)
    assert due in named(found) and conclusion_of(found.findings)


@pytest.mark.parametrize("file", ["ward/pn16-1", "ward/pn16-2"])
def test_frequent_blinks_are_neither_slowing_nor_bursts(data, file):
    assert named(screen(open_recording(data / f"eeg/{file}.edf"), jobs=1)) == []


@pytest.mark.parametrize("file", ["abnormal/lateralized-delta-with-sharps", "periodic/gpd-04"])
def test_an_ill_brain_is_not_called_awake_or_drowsy(data, file):
    assert {state for *_, state in screen(open_recording(data / f"eeg/{file}.edf"), jobs=1).states} == {
        "unknown"
    }
