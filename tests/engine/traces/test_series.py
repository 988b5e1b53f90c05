import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from engine.traces.series import correlate, highest_within


@given(st.integers(1, 300), st.integers(0, 70))
def test_correlate_agrees_with_a_direct_sum(count, reach):
    rng = np.random.default_rng(count)
    rows, kernel = rng.normal(size=(3, count)), rng.normal(size=2 * reach + 1)
    padded = np.pad(rows, ((0, 0), (reach, reach)), mode="symmetric")
    expected = ndimage.correlate1d(padded, kernel)[:, reach : reach + count]
    np.testing.assert_allclose(correlate(rows, kernel), expected, atol=1e-4)
    np.testing.assert_allclose(correlate(rows[0], kernel), expected[0], atol=1e-4)


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 5)), max_size=30), st.integers(0, 10))
def test_highest_within_agrees_with_comparing_every_pair(points, reach):
    position, height = np.array(sorted(points), dtype=int).reshape(-1, 2).T
    expected = [
        i
        for i in range(len(points))
        if all(
            (height[i], -i) >= (height[j], -j) for j in np.flatnonzero(abs(position - position[i]) <= reach)
        )
    ]
    assert highest_within(position, height, reach).tolist() == expected
