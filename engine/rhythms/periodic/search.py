"""On each page of EEG, find the wave that repeats best and its most regular chain of repeats.

Every page yields a chain, even one of noise; `trains.py` tells which are discharges.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import as_strided, sliding_window_view

from engine.arrays import Bools, Floats, Ints
from engine.traces.filtering import RATE_HZ

STEP = 4
PAGE_RATE_HZ = RATE_HZ // STEP
PAGE_S = 12
"""The longest page that keeps within the 8 s that a chunk's margin allows."""
PAGE = PAGE_S * PAGE_RATE_HZ
REACH = 12
"""Samples either side of a wave's middle: 0.38 s in all. ACNS ends a discharge at 0.5 s."""
_LOW_PASS_HZ, _LOW_PASS_TAPS, _BLOCK = 25, 33, 64
_WHITENING_FLOOR = 0.3
"""Of the median electrode's power. Our choice, lest directions that hold only noise be blown up."""
_USUAL_RANK = 2 * PAGE // 3
"""Discharges seldom fill a third of a page."""
_SEEDS, _SEED_SLACK, _SEED_LOOK_ALIKES = 8, 3, 3
"""The tallest waves of a page, each shifted by up to 3 samples, are ranked by their 3 best look-alikes."""
_CLOSEST = 11
"""Samples. Peaks within 0.17 s are one discharge."""
_MOST_CYCLES = 36
_INTERVALS = np.geomspace(0.3, 3.6, 12, dtype=np.float32) * PAGE_RATE_HZ
"""From above the 2.5 Hz at which ACNS speaks of a seizure, to the slowest that puts four cycles on a page."""
_CYCLE_COST, _IRREGULARITY_COST, _MISSED_CYCLE_COST = 0.4, 1.5, 0.35
"""In heights of a typical repeat. Our choice: a wave under 40% of that, or 50% out of step, gains little."""
_PLAIN = 0.8
"""In heights of a typical repeat. In simulation, a wave this tall is a discharge though it is out of step."""
_TYPICAL_RANK = 2
"""The third tallest repeat is typical, so two artifacts on a page do not set the scale."""
_ROUNDS = 2
_ENERGY_SPAN = 5
"""Samples: 80 ms, about one spike."""
_SWELL_WEIGHT = 0.25
"""Polyspikes differ each time, so a swell of energy counts too, whatever its shape. Our choice."""


@dataclass(frozen=True)
class Chain:
    """One page. Arrays are (sample, electrode)."""

    page_uv: Floats
    slope_uv: Floats
    """The change over about 45 ms, which flattens the EEG's falling spectrum."""
    whitened: Floats
    """The slope, mixed so that no pattern over the head outweighs another."""
    match: Floats
    """At each sample, the size of the repeating wave."""
    cycles: Ints
    """The sample at the middle of each repeat in the most regular chain."""
    discharges: Ints
    """The repeats that a reader would count, whether they keep time or not."""


def downsampled(eeg_uv: Floats) -> Floats:
    """(electrode, sample) at the working rate, to (sample, electrode) at `PAGE_RATE_HZ`."""
    half, count = _LOW_PASS_TAPS // 2, eeg_uv.shape[1]
    kernel = np.sinc(2 * _LOW_PASS_HZ / RATE_HZ * np.arange(-half, half + 1)) * np.hamming(_LOW_PASS_TAPS)
    # A product with a banded matrix works out only the samples that are kept.
    band, kept = np.zeros((_BLOCK + 2 * half, _BLOCK // STEP), dtype=np.float32), np.arange(_BLOCK // STEP)
    band[np.arange(_LOW_PASS_TAPS)[:, None] + STEP * kept, kept] = (kernel / kernel.sum())[:, None]
    padded = np.pad(eeg_uv, ((0, 0), (half, half + -count % _BLOCK)), mode="edge")
    blocks = np.ascontiguousarray(sliding_window_view(padded, len(band), axis=1)[:, ::_BLOCK])
    return np.ascontiguousarray((blocks @ band).reshape(len(eeg_uv), -1)[:, : count // STEP].T)


def find_chains(pages_uv: Floats) -> list[Chain]:
    """`pages_uv` is (page, sample, electrode). All pages are searched at once, for speed."""
    from scipy.ndimage import maximum_filter1d, uniform_filter1d

    slope_uv = np.zeros_like(pages_uv)
    across_two = pages_uv[:, 2:] - pages_uv[:, :-2]
    np.add(across_two[:, 1:], across_two[:, :-1], out=slope_uv[:, 1:-2])
    whitened = _whitened(slope_uv)
    waves = _waves(whitened)
    energy = uniform_filter1d(np.einsum("pse,pse->ps", whitened, whitened), _ENERGY_SPAN)
    (members, weights), page = _seed(energy, waves), np.arange(len(pages_uv))[:, None]
    swell = np.sqrt(np.maximum(maximum_filter1d(energy, _ENERGY_SPAN), 0))
    swell -= np.median(swell[:, ::STEP], axis=1, keepdims=True)
    for _ in range(_ROUNDS):
        parts = waves[page, members - REACH]
        weights = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9)
        match = _matched(whitened, (weights[:, None] @ parts)[:, 0])
        peaks, heights = _tallest(match, _MOST_CYCLES)
        # A wave matches the noise that it put into the template itself, so that part is taken out.
        itself = (np.abs(peaks[:, :, None] - members[:, None]) <= 1) * weights[:, None]
        heights = heights - np.vecdot(itself, np.vecdot(parts, parts)[:, None])
        heights = _in_typical_heights(heights / np.maximum(1 - itself.sum(axis=2), 0.1))
        swells = _in_typical_heights(swell[page, peaks])
        heights = (1 - _SWELL_WEIGHT) * heights + _SWELL_WEIGHT * swells
        chained = _most_regular(peaks, heights)
        members, weights = peaks, chained.astype(np.float32)
    cycles = (at[kept] for at, kept in zip(peaks, chained, strict=True))
    counted = map(_discharges, peaks, heights, chained)
    return [Chain(*parts) for parts in zip(pages_uv, slope_uv, whitened, match, cycles, counted, strict=True)]


def _discharges(peaks: Ints, heights: Floats, chained: Bools) -> Ints:
    """Seeking regularity, a chain fills a pause with a wave of the background and skips an early discharge.

    The shorter the interval, the fewer background waves there are to choose from, so the less is asked.
    The first and the last must be clear at any rate.
    """
    cycles = peaks[chained]
    interval_s = (cycles[-1] - cycles[0]) / max(1, len(cycles) - 1) / PAGE_RATE_HZ
    clear = peaks[chained & (heights >= _CYCLE_COST)]
    within = (peaks >= clear.min(initial=PAGE)) & (peaks <= clear.max(initial=0))
    in_step = within & (heights >= _CYCLE_COST * min(1, interval_s))
    apart = np.abs(peaks[:, None] - cycles).min(axis=1) > 2 * REACH
    return np.asarray(peaks[np.where(chained, in_step, apart & (heights >= _PLAIN))])


def _whitened(slope_uv: Floats) -> Floats:
    """Alpha and a noisy lead each have a field of their own, and so are turned down.

    The largest moments count for less, or large and frequent discharges would turn themselves down.
    """
    size = np.vecdot(slope_uv, slope_uv) + 1e-6
    usual = np.partition(size, _USUAL_RANK, axis=1)[:, _USUAL_RANK, None]
    covariance = (slope_uv * np.minimum(1, usual / size)[..., None]).mT @ slope_uv / slope_uv.shape[1]
    power = np.einsum("pee->pe", covariance)
    power += (
        _WHITENING_FLOOR * np.median(power, axis=1, keepdims=True) + 1e-4 * power.max(axis=1)[:, None] + 0.1
    )
    return np.asarray(slope_uv @ np.linalg.inv(np.linalg.cholesky(covariance)).transpose(0, 2, 1))


def _waves(whitened: Floats) -> Floats:
    """(page, first sample, values): a view of every stretch as long as a wave."""
    count = whitened.shape[2]
    return sliding_window_view(whitened.reshape(len(whitened), -1), 2 * REACH * count, axis=1)[:, ::count]


def _tallest(rows: Floats, count: int) -> tuple[Ints, Floats]:
    """The samples of each row's tallest peaks, in time order, and their heights; 0 where there are fewer."""
    from scipy.ndimage import maximum_filter1d

    edge = REACH + _SEED_SLACK
    heights = np.where(rows >= maximum_filter1d(rows, 2 * _CLOSEST + 1), rows, 0)[:, edge:-edge]
    peaks = np.sort(np.argpartition(-heights, count - 1, axis=1)[:, :count], axis=1)
    return peaks + edge, np.take_along_axis(heights, peaks, axis=1)


def _in_typical_heights(heights: Floats) -> Floats:
    typical = np.sort(heights, axis=1)[:, -1 - _TYPICAL_RANK, None]
    return np.asarray(np.clip(heights / np.maximum(typical, 1e-6), 0, 1))


def _seed(energy: Floats, waves: Floats) -> tuple[Ints, Floats]:
    """The tallest waves, aligned on the one most like the others, and their weights in the first template."""
    peaks, _ = _tallest(energy, _SEEDS)
    page = np.arange(len(peaks))
    firsts = peaks[..., None] - REACH + np.arange(-_SEED_SLACK, _SEED_SLACK + 1)
    shifted = waves[page[:, None, None], firsts]
    own = shifted[:, :, _SEED_SLACK]
    size = np.sqrt(np.vecdot(own, own)) + 1e-6
    products = own @ shifted.reshape(len(page), -1, own.shape[2]).transpose(0, 2, 1)
    products = products.reshape(len(page), _SEEDS, _SEEDS, -1)
    likeness = np.maximum(products.max(axis=3) / size[:, :, None] / size[:, None], 0)
    best = np.sort(likeness, axis=2)[..., -1 - _SEED_LOOK_ALIKES :].sum(axis=2).argmax(axis=1)
    weights = np.minimum(likeness[page, best], np.sort(likeness[page, best], axis=1)[:, -2:-1]) ** 2 / size
    return peaks + products[page, best].argmax(axis=2) - _SEED_SLACK, weights


def _matched(whitened: Floats, template: Floats) -> Floats:
    """Each page's product with its template, centred on each sample."""
    pages, count, electrodes = whitened.shape
    by_lag = template.reshape(pages, 2 * REACH, electrodes) @ whitened.transpose(0, 2, 1)
    page_step, lag_step, step = by_lag.strides
    diagonals = as_strided(by_lag, (pages, 2 * REACH, count - 2 * REACH), (page_step, lag_step + step, step))
    return np.pad(diagonals.sum(axis=1), ((0, 0), (REACH, REACH)))


def _most_regular(peaks: Ints, heights: Floats) -> Bools:
    """Which peaks make the chain of most height and least irregularity, by dynamic programming."""
    pages, count = peaks.shape
    gain = np.where(heights > 0, heights - _CYCLE_COST, -np.inf).astype(np.float32).T
    off_step = np.log(np.maximum(np.arange(PAGE, dtype=np.float32), 1)[:, None] / _INTERVALS)
    cost = np.minimum(
        _IRREGULARITY_COST * off_step**2,
        _IRREGULARITY_COST * (off_step - np.float32(np.log(2))) ** 2 + _MISSED_CYCLE_COST,
    )
    total = np.empty((count, pages, len(_INTERVALS)), dtype=np.float32)
    for n in range(count):
        total[n] = gain[n, :, None] + (total[:n] - cost[peaks[:, n] - peaks.T[:n]]).max(axis=0, initial=0)
    page, chained = np.arange(pages), np.zeros((pages, count), dtype=bool)
    last, interval = np.divmod(total.transpose(1, 0, 2).reshape(pages, -1).argmax(axis=1), len(_INTERVALS))
    best_total = total[:, page, interval].T
    while len(page):
        chained[page, last] = True
        apart = peaks[page, last, None] - peaks[page]
        before = np.where(apart > 0, best_total[page] - cost[np.abs(apart), interval[page, None]], 0)
        goes_on = before.max(axis=1) > 0
        page, last = page[goes_on], before.argmax(axis=1)[goes_on]
    return chained
