import numpy as np
import pytest

from engine.rhythms.seizures.model import Levels
from engine.rhythms.seizures.runs import RunFinder

SCORES = {"#": 2.0, "+": -0.5, ".": -8.0, "?": np.nan}


@pytest.mark.parametrize(
    ("windows", "spans_s"),
    [
        ("..###.....", []),
        ("..####....", [(4, 14)]),
        ("..##?##...", []),
        ("." + "+" * 30, []),
        ("..++####+++...", [(4, 24)]),
        ("####" + "." * 10 + "####", [(0, 38)]),
        ("####" + "." * 20 + "####", [(0, 10), (48, 58)]),
        ("####......+...", [(0, 10)]),
        ("####......++++", [(0, 30)]),
        ("+" * 40 + "####" + "+" * 40, [(52, 126)]),
    ],
)
@pytest.mark.parametrize("at_once", [1, 1000])
def test_a_seizure_holds_for_10_s_and_reaches_as_far_as_its_edge(windows, spans_s, at_once):
    """A window lasts 4 s and starts every 2 s: `#` passes the threshold, and `+` only the edge."""
    finder, scores = RunFinder(Levels(threshold=0, edge=-1)), np.array([[SCORES[mark]] for mark in windows])
    for start in range(0, len(scores), at_once):
        part = scores[start : start + at_once]
        finder.add(np.zeros(len(part), dtype=int), 2.0 * (start + np.arange(len(part))), part)
    assert [(run.start_s, run.end_s) for run in finder.runs] == spans_s
