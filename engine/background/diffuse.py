"""Diffuse slowing: too much theta or delta at the most alert, or a posterior rhythm that is too slow."""

from dataclasses import replace

import numpy as np

from engine.arrays import Bools, Floats, Table
from engine.background.derivations import FEWEST
from engine.background.norms import SMALL_CHILD_YEARS, slower_times, slowest_rhythm_hz
from engine.background.values import Abnormality, BackgroundMeasures, Basis, Grade
from engine.background.windows import best_examples, held, quantile_of_readable
from engine.events import FindingKind
from engine.places import Place
from engine.traces.spectra import HZ, in_bands

_BANDS = in_bands((3, 8), (1, 4), (8.5, 15))
_AGAINST_THE_SLOPE = _BANDS * HZ[:, None] / _BANDS.sum(axis=0)
"""Power falls with frequency. Against that slope an EEG with no rhythm at all has 1 in every ratio."""
_LIMITS = {Basis.THETA: ("theta_times", 1.3), Basis.DELTA: ("delta_times", 2.0)}
"""An adult's. Our choice: just over what healthy adults without a posterior rhythm reach."""
_MOST_ALERT = 0.25
"""The quantile that is judged. Drowsiness and artifact only ever add slow waves."""
_BRIEF_WINDOWS, _BRIEF_TIMES = 10, 1.15
"""A few seconds measure less surely."""
_GRADES = ((4, Grade.MARKED), (2, Grade.MODERATE), (0, Grade.MILD))
"""From so many times the limit. Our choice; experts agree poorly on grades."""


def measure_slowness(power_uv2: Floats, readable: Bools) -> tuple[Floats, Floats]:
    """Theta and delta for each window, from (window, derivation, `HZ`). The median keeps a focus out."""
    bands = np.moveaxis(power_uv2 @ _AGAINST_THE_SLOPE, -1, 0)
    ratios = np.minimum(bands[:2] / (bands[2] + 1e-6), 1e4)
    theta, delta = quantile_of_readable(ratios, np.broadcast_to(readable, ratios.shape), 0.5, FEWEST)
    return theta, delta


def times_the_limit(windows: Table) -> Floats:
    """Of each window, for an adult."""
    theta, delta = (windows[name].astype(np.float32) / limit for name, limit in _LIMITS.values())
    return np.asarray(np.maximum(theta, delta))


def _excess(windows: Table, age_years: int | None) -> tuple[Basis, float, float]:
    """The band that is furthest over its limit, its ratio at the most alert, and that limit."""
    allowed = slower_times(age_years) * (_BRIEF_TIMES if len(windows) < _BRIEF_WINDOWS else 1)
    bands = (
        (basis, float(np.quantile(windows[name].astype(np.float32), _MOST_ALERT)), limit * allowed)
        for basis, (name, limit) in _LIMITS.items()
    )
    return max(bands, key=lambda band: band[1] / band[2])


def _too_slow(windows: Table, age_years: int | None) -> bool:
    _, times, limit = _excess(windows, age_years)
    return times > limit


def find_diffuse_slowing(judged: Table, rhythm_hz: float | None, age_years: int | None) -> Abnormality | None:
    """`judged` are the windows that are not asleep or drowsy. `rhythm_hz` is the faster side's."""
    slow_hz = rhythm_hz if rhythm_hz and rhythm_hz < slowest_rhythm_hz(age_years) else None
    in_a_child = bool(rhythm_hz and rhythm_hz < slowest_rhythm_hz(SMALL_CHILD_YEARS))
    if found := held(judged, lambda windows: _too_slow(windows, age_years)):
        windows, (basis, times, limit) = found.windows, _excess(found.windows, age_years)
        share = float((times_the_limit(windows) > slower_times(age_years)).sum() / len(judged))
        grade = next(grade for least, grade in _GRADES if times >= least * limit)
        measures = BackgroundMeasures(basis, share, times, limit, grade, slow_hz, found.spans_s)
        in_a_child |= _too_slow(windows, SMALL_CHILD_YEARS)
    elif slow_hz and len(judged):
        windows, limit_hz = judged, slowest_rhythm_hz(age_years)
        measures = BackgroundMeasures(Basis.POSTERIOR_RHYTHM, 1.0, slow_hz, limit_hz, Grade.MILD, slow_hz)
    else:
        return None
    # The examples are of the most alert time, on which the finding rests, and not of the slowest.
    slowness = np.log(times_the_limit(windows) + 1e-3)
    examples_s = best_examples(windows, -np.abs(slowness - np.quantile(slowness, _MOST_ALERT)))
    measures = replace(measures, hangs_on_age=age_years is None and not in_a_child)
    return Abnormality(FindingKind.DIFFUSE_SLOWING, Place.generalized(), measures, examples_s)
