import numpy as np
import pytest

from engine.events import Verdict
from tests.support.bursts import add, background, field, find, study

TEMPORAL = field("T3", 55)


def scene(gains=TEMPORAL, duration_s=50, overtone=0.4):
    phase = 2 * np.pi * 1.5 * np.arange(duration_s * 256) / 256
    row_uv = 70 * (np.cos(phase) + overtone * np.cos(2 * phase))
    return study(add(background(np.random.default_rng(0), 62), 256, 0, gains * row_uv))


def test_lasting_one_sided_pointed_delta_is_shown_once_and_briefly():
    (found,) = find(scene())
    assert (found.verdict, found.distribution, found.duration_s) == (Verdict.UNCERTAIN, "left temporal", 8)
    assert found.frequency_hz == 1.5
    assert "about 48 s of it" in found.reasons[-1]
    assert find(scene(), chunk_s=12) == [found]


@pytest.mark.parametrize(
    "change",
    [{"overtone": 0}, {"duration_s": 20}, {"gains": field("Fz", 70)}, {"gains": 0.4 * np.eye(19, 1, -2)}],
    ids=["smooth", "brief", "generalized", "pulse at one lead"],
)
def test_other_rhythmic_delta_is_not_flagged(change):
    assert find(scene(**change)) == []
