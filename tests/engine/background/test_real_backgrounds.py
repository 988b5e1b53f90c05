import pytest

from engine import open_recording, screen
from engine.findings.conclusion import conclusion_of
from tests.support.backgrounds import named
from tools.background import score_backgrounds
from tools.corpus import read_corpus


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


def test_the_figures_reached(data):
    counts = {row: count for row, (count, _) in score_backgrounds(read_corpus(data / "eeg")).items()}
    at_least = {
        "Diffuse slowing, named as that or as suppression": 43,
        "Focal slowing, on its side": 21,
        "Rhythmic delta": 27,
        "Suppression or low voltage": 4,
        "Posterior rhythm": 30,
    }
    at_most = {"Abnormal, with no conclusion": 1, "Focal slowing, on the other side only": 0}
    healthy = {"normal": 1, "restless": 4, "sleep": 0, "others": 0}
    at_most |= {f"Any finding in the healthy: {group}": most for group, most in healthy.items()}
    assert {row: counts[row] for row, least in at_least.items() if counts[row] < least} == {}
    assert {row: counts[row] for row, most in at_most.items() if counts[row] > most} == {}
