import numpy as np
import pytest

from engine.rhythms.seizures.queue import BLOCK, WindowQueue
from engine.rhythms.seizures.runs import Levels, Scores, plain_runs
from engine.rhythms.seizures.windows import MEASURES, Windows
from engine.traces.chains import chains_of
from tests.support.bursts import study

SCORES = {"#": 2.0, "+": -0.5, ".": -8.0, "?": np.nan}


@pytest.mark.parametrize(
    ("windows", "spans_s"),
    [
        ("###", []),
        ("..###.....", []),
        ("..####....", [(4, 14)]),
        ("..##?##...", []),
        ("..##|##...", []),
        ("." + "+" * 30, []),
        (".##+##.", [(2, 14)]),
        ("####.....####", [(0, 10), (18, 28)]),
        ("####|####", [(0, 10), (108, 118)]),
    ],
)
def test_a_plain_run_holds_the_threshold_for_10_s(windows, spans_s):
    """A window lasts 4 s and starts every 2 s: `#` passes the threshold, `+` nearly, and `|` is a gap."""
    segments = np.array([n for n, part in enumerate(windows.split("|")) for _ in part])
    log_odds = np.array([SCORES[mark] for mark in windows.replace("|", "")])
    scores = Scores(segments, 2.0 * np.arange(len(segments)) + 100 * segments, log_odds, None, [])
    assert [(run.start_s, run.end_s) for run in plain_runs(scores, Levels(0, 0))] == spans_s


@pytest.mark.parametrize(("usual", "crest", "runs"), [(-6, 1, 1), (-3, 1, 0), (-3, 2, 1), (-1, 1, 1)])
def test_a_run_must_stand_out_unless_all_around_it_may_be_seizure(usual, crest, runs):
    log_odds = np.r_[[usual] * 50, [crest] * 6, [usual] * 50].astype(float)
    scores = Scores(np.zeros(106), 2.0 * np.arange(106), log_odds, None, [])
    assert len(plain_runs(scores, Levels(threshold=0, contrast=4.5))) == runs


@pytest.mark.parametrize(("ictal", "last_level"), [(True, 0), (False, 5)])
def test_the_background_follows_a_lasting_change_unless_that_is_a_seizure(ictal, last_level):
    chains, levels = chains_of(study(np.zeros((19, 256)))), []

    def judge(block):
        levels.append(block.background.mean())
        return ictal and len(levels) > 2

    queue = WindowQueue(chains, judge)
    measures = np.zeros((12 * BLOCK, len(chains.weights), MEASURES), dtype=np.float32)
    measures[2 * BLOCK :] = 5
    queue.add(Windows(0, 2.0 * np.arange(len(measures)), measures))
    queue.finish()
    assert (len(levels), levels[0], levels[-1]) == (12, 0, last_level)
