"""Measure a chain: how regular and alike its waves are, how they stand out, their shape and their field."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.recording.electrodes import EARS, ELECTRODES
from engine.rhythms.periodic.search import PAGE, PAGE_RATE_HZ, REACH, Chain
from engine.traces.neighbours import layout_of

FEWEST_ON_A_PAGE = 4
"""Our choice: the fewest whose regularity can be judged. A run needs more."""
_AROUND = np.arange(-REACH, REACH)
_CORE = np.arange(-4, 5)
"""The 140 ms at a wave's middle."""
_PHASES = np.arange(24) / 24
_BANDS = ((1, 2), (2, 3), (3, 5), (5, 8), (8, 13))
"""Bins of 2.7 Hz in the spectrum of the averaged wave's slope."""
_TINY = 1e-6


@dataclass(frozen=True)
class Repeating:
    """The part of the waves' slope that repeats, as a covariance between electrodes."""

    covariance: Floats
    electrodes: tuple[str, ...]

    @property
    def size(self) -> Floats:
        return np.asarray(np.sqrt(np.maximum(self.covariance.diagonal(), _TINY)))


@lru_cache(maxsize=8)
def _rows(electrodes: tuple[str, ...]) -> tuple[Bools, Bools, Bools]:
    """The scalp, the frontal poles, and the row behind them."""
    poles = np.array([ELECTRODES[name].region == "frontopolar" for name in electrodes])
    return ~np.isin(electrodes, EARS), poles, np.isin(electrodes, ("F3", "Fz", "F4", "C3", "Cz", "C4"))


def _median(values: Floats | Ints) -> float:
    return float(np.sort(values)[len(values) // 2])


def _log_ratio(above: float, below: float) -> float:
    return max(-5, min(5, math.log((max(float(above), 0) + _TINY) / (max(float(below), 0) + _TINY))))


def _likeness(waves: Floats) -> float:
    """The mean correlation between two different waves."""
    rows = waves.reshape(len(waves), -1)
    total = (1 / np.sqrt(np.vecdot(rows, rows) + _TINY)) @ rows
    return float((total @ total - len(rows)) / (len(rows) * (len(rows) - 1)))


def likeness_of(chain: Chain) -> float:
    return _likeness(chain.whitened[chain.cycles[:, None] + _AROUND])


def field_of(chain: Chain, electrodes: tuple[str, ...]) -> Repeating:
    """Products of a wave with itself are left out, since they hold its background too."""
    waves = chain.slope_uv[chain.cycles[:, None] + _AROUND]
    total, each = waves.sum(axis=0), waves.reshape(-1, waves.shape[2])
    return Repeating((total.T @ total - each.T @ each) / (len(waves) * (len(waves) - 1)), electrodes)


def steady_share(times: Floats | Ints) -> float:
    """The share of intervals that differ from the one before by less than half, which is ACNS's measure."""
    intervals = np.diff(times)
    return float((2 * np.abs(np.diff(intervals)) < intervals[:-1]).mean())


def _timing(chain: Chain, recorded: int) -> dict[str, float]:
    cycles, intervals = chain.discharges, np.diff(chain.discharges)
    changes = np.abs(np.diff(np.log(intervals)))
    return {
        "count": np.log(len(cycles)),
        "interval": np.log(_median(intervals) / PAGE_RATE_HZ),
        "usual_change": np.log(_median(changes) + 0.03),
        "mean_change": float(changes.mean()),
        "steady_share": steady_share(cycles),
        "counted_share": len(cycles) / len(chain.cycles),
        "longest_interval": _log_ratio(intervals.max(), _median(intervals)),
        "share_of_page": min(1.0, len(cycles) * _median(intervals) / recorded),
    }


def _pauses(cycles: Ints) -> Bools:
    pause = np.zeros(PAGE, dtype=bool)
    pause[cycles[0] : cycles[-1]] = True
    pause[cycles[:, None] + np.arange(_CORE[0] - 1, _CORE[-1] + 2)] = False
    return pause


def _core_over_pauses(power: Floats, cycles: Ints, pause: Bools) -> float:
    return _log_ratio(_median(power[cycles[:, None] + _CORE].mean(axis=1)), _median(power[pause]))


def times_the_pauses(chain: Chain) -> float:
    """The power of the waves' slope over the whole head."""
    power = np.vecdot(chain.slope_uv, chain.slope_uv)
    return math.exp(_core_over_pauses(power, chain.cycles, _pauses(chain.cycles)))


def _standing_out(chain: Chain, lead: int) -> dict[str, float]:
    """The waves against the pauses between them."""
    cycles, at, pause = chain.cycles, chain.cycles[:, None] + _AROUND, _pauses(chain.cycles)
    far = pause.copy()
    far[at] = False
    far = far if far.sum() >= len(cycles) else pause
    heights = np.sort(chain.match[cycles])
    height, rivals = _median(heights), np.sort(np.abs(chain.match[far]))
    mean = chain.whitened[at].mean(axis=0)
    source = chain.whitened @ (mean.T @ mean[:, np.vecdot(mean.T, mean.T).argmax()])
    swell = np.sqrt(np.convolve(np.vecdot(chain.whitened, chain.whitened), np.ones(len(_CORE)), "same"))
    measures = {
        "over_usual_match": _log_ratio(height, _median(rivals)),
        "over_best_rival": _log_ratio(height, rivals[-1]),
        "lowest_height": _log_ratio(heights[len(heights) // 5], height),
        "tallest_height": _log_ratio(heights[-1], height),
        "source_likeness": _likeness(source[at]),
        "swell_likeness": _likeness(swell[at] - swell.mean()),
        "lowest_swell": _log_ratio(np.sort(swell[at].max(axis=1))[len(cycles) // 5], swell[far].mean()),
    }
    powers = {
        "source": source**2,
        "lead": chain.slope_uv[:, lead] ** 2,
        "head": np.vecdot(chain.slope_uv, chain.slope_uv),
    }
    for name, power in powers.items():
        measures[f"{name}_over_pause"] = _log_ratio(_median(power[at].max(axis=1)), power[far].mean())
        measures[f"{name}_core"] = _core_over_pauses(power, cycles, pause)
    return measures


def _shape(chain: Chain, lead: int) -> dict[str, float]:
    """Of the averaged wave at the lead electrode. Nothing depends on polarity, which exports get wrong."""
    cycles, at, row_uv = chain.cycles, chain.cycles[:, None] + _AROUND, chain.page_uv[:, lead]
    wave_uv, slope_uv = row_uv[at].mean(axis=0), chain.slope_uv[at, lead].mean(axis=0)
    height_uv, steps_uv = float(np.ptp(wave_uv)), np.diff(wave_uv)
    spectrum = np.abs(np.fft.rfft(slope_uv)) ** 2
    whole = np.rint(cycles[:-1, None] + np.diff(cycles)[:, None] * _PHASES).astype(np.intp)
    harmonics = np.abs(np.fft.rfft(row_uv[whole].mean(axis=0))[1:]) ** 2
    return {
        "height": np.log(np.clip(height_uv, 5, 150)),
        "over_background": _log_ratio(height_uv, row_uv[cycles[0] : cycles[-1]].std()),
        "steepness": _log_ratio(np.abs(steps_uv).max(), height_uv),
        "pointedness": _log_ratio(np.abs(np.diff(steps_uv)).max(), height_uv),
        "second_slope": _log_ratio(*sorted((steps_uv.max(), -steps_uv.min()))),
        "path": _log_ratio(np.abs(steps_uv).sum(), height_uv),
        "first_harmonic": harmonics[0] / (harmonics.sum() + _TINY),
        "high_harmonics": _log_ratio(harmonics[3:].sum(), harmonics.sum()),
        "lead_likeness": _likeness(row_uv[at]),
        "head_likeness": _likeness(chain.slope_uv[at]),
        **{
            f"band_{low}": np.sqrt(spectrum[low:high].sum() / (spectrum.sum() + _TINY))
            for low, high in _BANDS
        },
    }


def _spread(field: Repeating, lead: int) -> dict[str, float]:
    """What tells the brain's field from that of the eyes, the heart or one lead."""
    layout, (scalp, poles, behind), size = layout_of(field.electrodes), _rows(field.electrodes), field.size
    shares = field.covariance[lead] / size[lead] ** 2 * scalp
    near, across = layout.neighbours & scalp, layout.position[:, 0] * scalp
    around = near @ shares / np.maximum(near.sum(axis=1), 1)
    at_poles = size[poles].max(initial=0)
    return {
        "best_neighbour": float(np.clip(shares[near[lead]].max(initial=0), 0, 1)),
        "smoothness": float(shares @ around / (shares @ shares + _TINY)),
        "extent": float(np.minimum(size / size[lead], 1)[scalp].mean()),
        "at_poles": min(1.0, at_poles / size[lead]),
        "over_row_behind": float(np.clip(_log_ratio(at_poles, size[behind].max(initial=0)), 0, 1.5)),
        "ear_to_ear": float((shares @ across) ** 2 / ((shares @ shares) * (across @ across) + _TINY)),
    }


def measure(chain: Chain, field: Repeating) -> dict[str, float]:
    lead = int((field.size * _rows(field.electrodes)[0]).argmax())
    likeness, recorded = likeness_of(chain), int(np.count_nonzero(chain.page_uv[:, lead]))
    return {
        "likeness": likeness,
        "likeness_beyond_chance": np.log(max(likeness, 0.01) * np.sqrt(len(chain.cycles))),
        **_timing(chain, max(recorded, 1)),
        **_standing_out(chain, lead),
        **_shape(chain, lead),
        **_spread(field, lead),
    }
