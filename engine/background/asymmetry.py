"""Asymmetry of voltage, or of the posterior rhythm."""

import numpy as np

from engine.arrays import Bools, Floats, Table
from engine.background.derivations import Derivations
from engine.background.values import Abnormality, BackgroundMeasures, Basis, Grade
from engine.background.windows import best_examples, decibels, held, quantile_of_readable
from engine.events import FindingKind, PosteriorRhythm
from engine.places import Extent, Place
from engine.recording.electrodes import Side
from engine.traces.spectra import HZ

_FASTER_THAN_DELTA = slice(*np.searchsorted(HZ, (6, 20)))
"""Focal slowing would make the healthy side the lower one."""
_FLOOR_UV2 = 0.2
_LEAST_DB = 4.0
"""A loss of 37%. Our choice: the sides of healthy people differ by up to a third."""
_MARKED_SHARE, _MARKED_HZ = 0.5, 1.0
"""ACNS 2021. Its mild difference, from 0.5 Hz, is within our error of measuring, and is not reported."""
_FEWEST_FOR_A_RHYTHM = 30
"""Windows: a minute."""


def measure_rightward_db(power_uv2: Floats, readable: Bools, derivations: Derivations) -> Floats:
    """For each window. The median keeps out one side's muscle, and an electrode that is out of place."""
    left, right = np.moveaxis(power_uv2[..., _FASTER_THAN_DELTA].sum(axis=-1)[:, derivations.twins], 1, 0)
    both = np.asarray(readable[:, derivations.twins].all(axis=1))
    return quantile_of_readable(decibels(right, left, _FLOOR_UV2), both, 0.5, 3)


def _hemisphere(side: Side) -> Place:
    return Place(Extent.REGIONAL, side)


def find_lower_voltage(judged: Table, side: Side) -> Abnormality | None:
    def lower_db(windows: Table) -> Floats:
        return np.asarray(windows["rightward_db"].astype(np.float32) * (1 if side is Side.LEFT else -1))

    found = held(judged, lambda windows: bool(np.median(lower_db(windows)) >= _LEAST_DB))
    if found is None:
        return None
    own_db = lower_db(found.windows)
    usual_db = float(np.median(own_db))
    left_share, limit = 10 ** (-usual_db / 20), 10 ** (-_LEAST_DB / 20)
    grade = Grade.MARKED if round(left_share, 2) <= _MARKED_SHARE else Grade.MILD
    share = float((own_db >= _LEAST_DB).sum() / len(judged))
    measures = BackgroundMeasures(Basis.VOLTAGE, share, left_share, limit, grade, spans_s=found.spans_s)
    examples_s = best_examples(found.windows, -np.abs(own_db - usual_db))
    return Abnormality(FindingKind.ASYMMETRY, _hemisphere(side), measures, examples_s)


def find_slower_rhythm(waking: Table, rhythm: PosteriorRhythm | None, side: Side) -> Abnormality | None:
    own_hz, other_hz = (rhythm or (None, None))[:: 1 if side is Side.LEFT else -1]
    if not own_hz or not other_hz or len(waking) < _FEWEST_FOR_A_RHYTHM:
        return None
    if (slower_hz := round(other_hz - own_hz, 1)) <= _MARKED_HZ:
        return None
    measures = BackgroundMeasures(Basis.POSTERIOR_RHYTHM, 1.0, slower_hz, _MARKED_HZ, Grade.MARKED, own_hz)
    examples_s = best_examples(waking, -waking["theta_times"].astype(np.float32))
    place = Place(Extent.REGIONAL, side, "occipital")
    return Abnormality(FindingKind.ASYMMETRY, place, measures, examples_s)
