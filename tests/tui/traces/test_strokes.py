import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui.traces.strokes import draw_curve, envelope
from tui.widgets.grid import BLANK, Grid

BOTH = pytest.mark.parametrize("ascii_only", [False, True])


def drawn(curve, width, height, ascii_only):
    grid = Grid(width, height)
    draw_curve(grid, np.asarray(curve, dtype=float), 0, ascii_only=ascii_only)
    return grid


@given(st.lists(st.floats(-50, 50), min_size=2, max_size=80), st.integers(1, 100))
def test_the_envelope_agrees_with_a_plain_walk_along_the_curve(curve, columns):
    shape = envelope(np.array(curve), columns)
    for column in range(columns):
        left, right = column * len(curve) / columns, (column + 1) * len(curve) / columns
        heights = np.interp([left, right], range(len(curve)), curve).tolist()
        heights += [height for at, height in enumerate(curve) if left <= at <= right]
        assert (shape.top[column], shape.bottom[column]) == pytest.approx(
            (min(heights), max(heights)), abs=1e-6
        )


@BOTH
@given(st.integers(1, 2558), st.integers(10, 200), st.sampled_from([0, 8]))
def test_no_spike_falls_between_columns(ascii_only, at, width, row):
    curve = np.full(2560, 4.6)
    curve[at] = row + 0.5
    [columns] = np.nonzero(drawn(curve, width, 9, ascii_only).codes[row] != BLANK)
    assert len(columns) and np.abs(columns - at * width / 2560).max() <= 1.5


@BOTH
@given(st.lists(st.floats(0, 7.99), min_size=2, max_size=60))
def test_a_curve_leaves_no_column_empty(ascii_only, curve):
    assert (drawn(curve, 30, 8, ascii_only).codes != BLANK).any(axis=0).all()


@BOTH
def test_nothing_is_drawn_in_a_gap_or_outside_the_grid(ascii_only):
    [line] = drawn([0.5] * 100 + [np.nan] * 100 + [-40] * 50 + [1e9] * 50, 30, 1, ascii_only).lines()
    assert " " not in line[:10] and not line[11:24].strip()


def test_an_ascii_spike_has_two_slopes_and_a_tip():
    curve = np.interp(np.arange(90), [0, 20, 45, 70, 90], [2.9, 2.9, 0.3, 2.9, 2.9])
    assert drawn(curve, 9, 3, ascii_only=True).lines() == ["    ^", "   / \\", "__/   \\__"]
