"""Rhythmic delta, lateralized or generalized: six cycles or more at one frequency (ACNS 2021)."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Bools, Floats, Table
from engine.background.derivations import Derivations
from engine.background.focal import place_by_votes
from engine.background.values import Abnormality, BackgroundMeasures, Basis
from engine.background.windows import best_examples
from engine.events import FindingKind
from engine.places import Place
from engine.rhythms.spike_wave.fields import eye_ratio, field_smoothness, field_spread
from engine.traces.fields import LATERALIZED, Field
from engine.traces.spectra import HZ, Spectra, squared

_SLOW = slice(*np.searchsorted(HZ, (0.75, 8)))
_FAST = slice(*np.searchsorted(HZ, (8, 20)))
_SLOW_HZ = HZ[_SLOW]
_RHYTHM_HZ = _SLOW_HZ[(_SLOW_HZ >= 1) & (_SLOW_HZ <= 4)]
"""Slower than 1 Hz, 8 s hold too few cycles to tell a rhythm from sweat or breathing."""
_AT_A_FREQUENCY = (np.abs(_SLOW_HZ[:, None] - _RHYTHM_HZ) <= 0.25).astype(np.float32)
_AGAINST_THE_SLOPE = np.minimum(_SLOW_HZ, 3)
# The limits are our choices, between the healthy people and the patients of the corpus.
_DERIVATIONS, _OF_THE_LARGEST = 3, 5
LEAST_SHARE = 0.53
"""Of the slow power, within a quarter of a hertz. Polymorphic delta has about 0.4."""
_LEAST_UV2, _TIMES_FAST = 50.0, 4.0
"""Waves of 20 µV, which outweigh the faster ones."""
_STEADY_SHARE = 0.5
"""The second of three windows over the largest: one or two large waves are no rhythm."""
_MOST_EYE_RATIO, _LEAST_SPREAD, _LEAST_SMOOTHNESS = 2.2, 0.25, 0.1
_LEAST_TIME_SHARE, _BRIEF_WINDOWS = 0.01, 30
"""ACNS's "occasional". In a study of over a minute, one run may be chance."""
_AMID_DELTA_TIMES, _LEAST_SHARE_AMID_DELTA = 4.0, 0.1
"""Polymorphic delta that never stops falls into step now and then."""
_TIMES_OTHER_PLACE = 0.5


def measure_rhythms(
    spectra: Spectra, power_uv2: Floats, readable: Bools, derivations: Derivations
) -> Iterator[tuple[int, float, float, Field]]:
    """Each window amid 6 to 8 s of rhythmic delta, with its frequency, its share and its field.

    `power_uv2` and `readable` are by window and derivation, for all of the chunk's windows.
    """
    clear = derivations.clear_of_eyes
    slow = power_uv2[:, clear, _SLOW] * readable[:, clear, None]
    if len(slow) < 3:
        return
    mean = (slow[:-2] + slow[1:-1] + slow[2:]) / 3 * _AGAINST_THE_SLOPE
    largest = np.argsort(-mean.sum(axis=-1), axis=1)[:, :_OF_THE_LARGEST]
    mean = np.take_along_axis(mean, largest[..., None], axis=1)
    shares = mean @ _AT_A_FREQUENCY / (mean.sum(axis=-1, keepdims=True) + 1e-6)
    shares = np.sort(shares, axis=1)[:, -_DERIVATIONS:].mean(axis=1)
    for first in np.flatnonzero(shares.max(axis=1) >= LEAST_SHARE).tolist():
        windows, peak, rows = slice(first, first + 3), int(shares[first].argmax()), largest[first]
        own_uv2 = slow[windows, rows] @ _AT_A_FREQUENCY[:, peak]
        fast_uv2 = power_uv2[windows, clear][:, rows, _FAST].sum(axis=-1)
        if (
            np.sort(own_uv2.mean(axis=0))[-_DERIVATIONS] < _LEAST_UV2
            or own_uv2.sum() < _TIMES_FAST * fast_uv2.sum()
            or np.median(own_uv2.sum(axis=1)) < _STEADY_SHARE * own_uv2.sum(axis=1).max()
        ):
            continue
        near = _SLOW.start + np.flatnonzero(_AT_A_FREQUENCY[:, peak])
        waves_uv = np.ascontiguousarray(spectra.waves_uv[windows][..., near].transpose(1, 0, 2))
        rows_uv = waves_uv.view(np.float32).reshape(len(waves_uv), -1)
        if _from_the_brain(rows_uv, spectra.usable_s[windows].min(axis=0) > 0, derivations.electrodes):
            power = squared(waves_uv).sum(axis=(0, 1))
            field = Field.of(rows_uv @ rows_uv.T, derivations.electrodes)
            yield first + 1, float(HZ[near] @ power / power.sum()), float(shares[first, peak]), field


def _from_the_brain(rows_uv: Floats, usable: Bools, electrodes: tuple[str, ...]) -> bool:
    """And not from the eyes or moving leads. A measure that the montage cannot give accuses nothing."""
    return not (
        eye_ratio(np.linalg.norm(rows_uv, axis=1), electrodes) > _MOST_EYE_RATIO
        or field_spread(rows_uv, electrodes, usable) < _LEAST_SPREAD
        or field_smoothness(rows_uv, electrodes, usable) < _LEAST_SMOOTHNESS
    )


def find_rhythmic_delta(judged: Table, electrodes: tuple[str, ...]) -> Iterator[Abnormality]:
    """On the left, on the right and generalized; of these, those that are not mere strays of another."""
    rhythmic, rightward = judged["rhythm_hz"] > 0, judged["rhythm_rightward"].astype(np.float32)
    side = np.sign(rightward) * (np.abs(rightward) >= LATERALIZED)
    groups = [rhythmic & (np.nan_to_num(side) == own) for own in (-1, 1, 0)]
    amid_delta = len(judged) and np.median(judged["delta_times"]) > _AMID_DELTA_TIMES
    least_share = _LEAST_SHARE_AMID_DELTA if amid_delta else _LEAST_TIME_SHARE
    fewest = max(least_share * len(judged), _TIMES_OTHER_PLACE * max(group.sum() for group in groups))
    for own, group in zip((-1, 1, 0), groups, strict=True):
        if group.sum() < max(fewest, 1 if len(judged) <= _BRIEF_WINDOWS else 3):
            continue
        place = place_by_votes(judged["rhythm_at"][group], own, electrodes, wide=not own).by_lobe()
        # Each such window stands amid 8 s of the rhythm.
        covered = np.convolve(group, np.ones(3), "full")[1:-1] > 0
        measures = BackgroundMeasures(
            Basis.DELTA,
            share=float(covered.mean()),
            value=float(np.median(judged["rhythm_share"][group])),
            limit=LEAST_SHARE,
            frequency_hz=round(4 * float(np.median(judged["rhythm_hz"][group]))) / 4,
        )
        examples_s = best_examples(judged, np.convolve(group * judged["rhythm_share"], [1, 2, 1])[1:-1])
        place = place if place.one_sided else Place.generalized(place.electrode)
        yield Abnormality(FindingKind.RHYTHMIC_DELTA, place, measures, examples_s)
