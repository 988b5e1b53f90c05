"""What is kept of the background: a few numbers for each window of the shared spectra."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Bools, Floats, Table
from engine.background.values import Spans
from engine.traces.spectra import STEP_S, WINDOW_S

WINDOW = np.dtype(
    [
        ("start_s", "f8"),
        # A measure is NaN where too little can be read. Pairs are left and right, unless they say otherwise.
        ("voltage_uv", "f2", STEP_S),  # of each second
        ("theta_times", "f2"),  # the power over that of alpha and slow beta, against the EEG's usual slope
        ("delta_times", "f2"),
        ("muscle_uv", "f2"),  # the RMS over 20 Hz, where it is largest
        ("rightward_db", "f2"),  # of all that is faster than delta
        ("focal_db", "f2", 2),  # the delta that two neighbours share, over that at the opposite two
        ("broadly_slow", "?", 2),
        ("slowest_at", "u1", 2),  # the electrode
        ("rhythm_hz", "f2"),  # of rhythmic delta; 0 where there is none
        ("rhythm_share", "f2"),
        ("rhythm_rightward", "f2"),
        ("rhythm_at", "u1"),
    ]
)
_BLOCK_S, _FEWEST_IN_A_BLOCK = 900, 30
"""A long study is also judged in blocks. Our choice: two in a row must agree, and each have a minute."""
_EXAMPLES, _EXAMPLE_WINDOWS, _CALM_TIMES = 3, 3, 1.5

Rule = Callable[[Table], bool]


@dataclass(frozen=True)
class Held:
    """The part of a study in which a rule holds."""

    windows: Table
    spans_s: Spans
    """Empty if that is all of it."""


def held(windows: Table, rule: Rule, *, of_whole_study: bool = True) -> Held | None:
    """Of the windows that can be judged. What lasts half an hour must not drown in the rest of a day."""
    if not len(windows):
        return None
    whole = Held(windows, ()) if rule(windows) else None
    if windows["start_s"][-1] - windows["start_s"][0] < 2 * _BLOCK_S:
        return whole
    blocks = np.split(windows, np.flatnonzero(np.diff(windows["start_s"] // _BLOCK_S)) + 1)
    blocks = [block for block in blocks if len(block) >= _FEWEST_IN_A_BLOCK]
    holds = np.array([rule(block) for block in blocks], dtype=bool)
    edges = np.flatnonzero(np.diff(holds, prepend=False, append=False)).reshape(-1, 2).tolist()
    runs = [(first, stop) for first, stop in edges if stop - first > (0 if whole else 1)]
    if not runs or (holds.all() and of_whole_study):
        return whole
    spans_s = tuple(
        (float(blocks[first]["start_s"][0]), float(blocks[stop - 1]["start_s"][-1]) + STEP_S)
        for first, stop in runs
    )
    return Held(np.concatenate([block for first, stop in runs for block in blocks[first:stop]]), spans_s)


def best_examples(windows: Table, merit: Floats | Bools, *, clean: bool = True) -> Spans:
    """The stretches of up to 8 s with the most `merit` in their windows; apart, and the best first.

    With `clean`, they are free of muscle if any good one is.
    """
    start_s, merit = windows["start_s"], np.asarray(merit, dtype=float)
    muscle_uv, reach = windows["muscle_uv"].astype(float), _EXAMPLE_WINDOWS - 1
    unbroken = np.flatnonzero(start_s[reach:] - start_s[:-reach] < reach * STEP_S + 0.1)
    if len(unbroken):
        start_s, merit = start_s[unbroken], np.convolve(merit, np.ones(_EXAMPLE_WINDOWS), "valid")[unbroken]
        muscle_uv = sliding_window_view(muscle_uv, _EXAMPLE_WINDOWS).max(axis=1)[unbroken]
    length_s = WINDOW_S + reach * STEP_S * bool(len(unbroken))
    examples: list[tuple[float, float]] = []
    # Where a pattern comes and goes, a stretch without it is no example.
    least = merit.max() / 2 if merit.max() > 0 else -np.inf
    if clean:
        calm = muscle_uv <= _CALM_TIMES * np.quantile(muscle_uv[merit > least], 0.1)
        merit = np.where(calm, merit, -np.inf)
    while len(examples) < _EXAMPLES and merit.max() > least:
        best_s = float(start_s[merit.argmax()])
        examples.append((round(best_s, 3), round(best_s + length_s, 3)))
        merit = np.where(np.abs(start_s - best_s) < 2 * length_s, -np.inf, merit)
    return tuple(examples)


def quantile_of_readable(values: Floats, readable: Bools, share: float, fewest: int) -> Floats:
    """Along the last axis; NaN where fewer than `fewest` can be read. numpy's own is far slower."""
    count = readable.sum(axis=-1, keepdims=True)
    ordered = np.sort(np.where(readable, values, np.inf), axis=-1)
    low, high = (np.maximum(edge((count - 1) * share), 0).astype(int) for edge in (np.floor, np.ceil))
    found = (np.take_along_axis(ordered, low, -1) + np.take_along_axis(ordered, high, -1)) / 2
    return np.asarray(np.where(count >= fewest, found, np.nan)[..., 0])


def decibels(power: Floats, other: Floats, floor_uv2: float) -> Floats:
    """The floor keeps what is too small to see from counting."""
    return np.asarray(10 * np.log10((np.maximum(power, 0) + floor_uv2) / (other + floor_uv2)))
