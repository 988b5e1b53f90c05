"""Link regular runs of complexes into bursts, and decide which are spike-and-wave."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from engine.events import Detector, Verdict
from engine.places import Extent
from engine.rhythms.burst import Burst, Opinion, Spread, burst_of, episodes, typical
from engine.rhythms.grounds import MeasuredSign, Regular, Sign
from engine.rhythms.regions import field_of, locate
from engine.rhythms.spike_wave.complexes import Complexes
from engine.rhythms.spike_wave.levels import MOST_FOLLOWED_S, WINDOW_S, Levels
from engine.rhythms.spike_wave.mimics import artifact, phantom
from engine.rhythms.spike_wave.terms import FREQUENCY_HZ, LONGEST_PAUSE_S, PATTERN

# The numbers are our choices, from simulated bursts and one real absence, unless they say otherwise.
_SAME_END_S = 0.2
"""Under one cycle."""
_SAME_RATE = 0.15
"""As a share of the rate."""
_CARRIED_SIZE, _CARRIED_SHARE = 0.65, 0.5
"""Spikeless waves lengthen a burst while they keep these shares of its size, and of power at one rate."""
_MIN_SPIKE_SHARE = 0.06
"""Of the complex's height."""
_MIN_SPIKE_PROMINENCE, _CLEAR_SPIKE_PROMINENCE, _BEYOND_SAWTOOTH_PROMINENCE = 1.5, 2.5, 3.0
"""Times as sharp as the slow wave."""
_SAWTOOTH_TAU, _TYPICAL_TAU = 0.62, 0.72
"""The steep side of a skewed theta or delta wave matches a template up to about the first."""
_MIN_SPIKE_REPEAT, _LIKE_SPIKES, _LIKE_COMPLEXES = 0.6, 0.65, 0.7
"""Correlations from one cycle to the next."""
_MAX_MUSCLE, _MIN_SPIKE_SPREAD = 0.8, 0.4
"""See `SpikeMeasures`."""
_WIDELY_MATCHED, _FEW_ELECTRODES = 3, 4
"""Electrodes."""
_LASTING_S = 2
"""About six cycles."""
_LARGE_UV = 100
"""Peak to peak: more than nearly any adult's posterior rhythm."""
_SIGNS_NEEDED, _FAULTLESS_SURPLUS = 4, 2
"""Of the seven. One fewer is uncertain."""
_SLOWING_FROM_S, _SLOWING_BY_HZ = 3, 0.25
"""A rate's change is told only if it is more than the error of measuring it."""
_MIMIC_SCORE = 0.05
"""Below every flag."""


@dataclass(frozen=True)
class _Rate:
    mean_hz: float
    first_hz: float
    last_hz: float


def _rate(run: Sequence[Complexes]) -> _Rate:
    """From the intervals between spikes, each half second counting once however many pieces reach it."""
    periods_s: dict[int, list[float]] = {}
    for piece in run:
        for spike_s, period_s in zip(piece.beats_s, np.diff(piece.beats_s).tolist(), strict=False):
            periods_s.setdefault(int(2 * spike_s), []).append(period_s)
    hz = np.array([1 / np.median(periods_s[moment]) for moment in sorted(periods_s)])
    return _Rate(float(hz.mean()), float(np.median(hz[:3])), float(np.median(hz[-3:])))


def _signs(run: Sequence[Complexes], duration_s: float) -> tuple[MeasuredSign, ...]:
    votes = max(p.ggd_votes for p in run)

    def reaches(sign: Sign, value: float, least: float) -> MeasuredSign:
        return MeasuredSign(sign, value >= least, value)

    return (
        reaches(Sign.CLEAR_SPIKE, typical(run, lambda p: p.spikes.prominence), _CLEAR_SPIKE_PROMINENCE),
        reaches(Sign.TYPICAL_SHAPE, typical(run, lambda p: p.tau), _TYPICAL_TAU),
        reaches(Sign.LIKE_COMPLEXES, typical(run, lambda p: p.repeat), _LIKE_COMPLEXES),
        MeasuredSign(Sign.LARGE_SLOW_WAVES, votes > 0.5, votes),
        reaches(Sign.LIKE_SPIKES, typical(run, lambda p: p.spikes.repeat), _LIKE_SPIKES),
        reaches(Sign.WIDELY_MATCHED, round(typical(run, lambda p: p.matched_electrodes)), _WIDELY_MATCHED),
        reaches(Sign.LASTING, duration_s, _LASTING_S),
    )


def _has_spikes(run: Sequence[Complexes]) -> bool:
    """Rhythmic delta has none. Spikes that vary must have a field and be slower than muscle."""
    prominence = typical(run, lambda p: p.spikes.prominence)
    spike_like = typical(run, lambda p: p.tau) > _SAWTOOTH_TAU
    return (
        typical(run, lambda p: p.spikes.share) >= _MIN_SPIKE_SHARE
        and prominence >= (_MIN_SPIKE_PROMINENCE if spike_like else _BEYOND_SAWTOOTH_PROMINENCE)
        and (
            typical(run, lambda p: p.spikes.repeat) >= _MIN_SPIKE_REPEAT
            or not (
                typical(run, lambda p: p.spikes.spread) < _MIN_SPIKE_SPREAD
                or typical(run, lambda p: p.spikes.muscle) > _MAX_MUSCLE
            )
        )
    )


def _is_notched_rhythm(run: Sequence[Complexes]) -> bool:
    """With no clear spike: a small rhythm, such as the slow alpha variant, or one whose notches vary."""
    if typical(run, lambda p: p.spikes.prominence) >= _CLEAR_SPIKE_PROMINENCE:
        return False
    large = typical(run, lambda p: max(p.amplitudes_uv)) >= _LARGE_UV or any(p.ggd_votes > 0.5 for p in run)
    alike = typical(run, lambda p: p.spikes.repeat) >= _LIKE_SPIKES
    return not large or not (alike or typical(run, lambda p: p.tau) >= _TYPICAL_TAU)


def _judge(run: Sequence[Complexes], spread: Spread, rate: _Rate, electrode_count: int) -> Opinion | None:
    duration_s = max(p.end_s for p in run) - min(p.start_s for p in run)
    signs = _signs(run, duration_s)
    # With few electrodes the shape cannot show widely, so that sign is not asked for.
    surplus = sum(sign.present for sign in signs) - _SIGNS_NEEDED + (electrode_count < _FEW_ELECTRODES)
    if surplus < -1 or not _has_spikes(run) or _is_notched_rhythm(run):
        return None
    slowing = duration_s >= _SLOWING_FROM_S and rate.first_hz - rate.last_hz >= _SLOWING_BY_HZ
    detectors = (Detector.KENDALL, Detector.GGD)[: 1 + any(p.ggd_votes > 0.5 for p in run)]
    mimic = artifact(run) or phantom(rate.mean_hz, spread.amplitude_uv, duration_s)
    slowing_hz = (rate.first_hz, rate.last_hz) if slowing else None
    grounds = Regular(round(duration_s * rate.mean_hz), rate.mean_hz, slowing_hz, signs, mimic)
    # A faultless shape with a doubtful field is left to the reader.
    if mimic and not (mimic.doubtful and surplus >= _FAULTLESS_SURPLUS):
        return Opinion(mimic.verdict, mimic.pattern, _MIMIC_SCORE, grounds, detectors)
    quality = typical(run, lambda p: p.tau * p.repeat)
    # Scores only order the list: uncertain bursts come below every sure one.
    if surplus < 0 or mimic:
        return Opinion(Verdict.UNCERTAIN, PATTERN, 0.55 + 0.2 * quality, grounds, detectors)
    score = (
        0.84 + 0.025 * min(surplus, 3) + 0.04 * quality + 0.04 * (spread.place.extent is Extent.GENERALIZED)
    )
    return Opinion(Verdict.SPIKE_WAVE, PATTERN, score, grounds, detectors)


def _carried_on(run: list[Complexes], levels: Levels) -> list[Complexes]:
    """Late in a long absence the spikes may go while the waves run on, further than a chunk can follow."""
    piece = max(run, key=lambda p: p.end_s)
    if not all(p.goes_on for p in run if p.end_s > piece.end_s - _SAME_END_S):
        return run
    last = int((piece.end_s - levels.start_s) // WINDOW_S) - 1
    windows = levels.table[last : last + MOST_FOLLOWED_S // WINDOW_S, int(np.argmax(piece.amplitudes_uv))]
    size_uv = windows["slow_uv"].astype(np.float32)
    running = (size_uv >= _CARRIED_SIZE * size_uv[:1]) & (windows["peak_share"] >= _CARRIED_SHARE)
    end_s = levels.start_s + (last + int(np.argmin(np.r_[running, False]))) * WINDOW_S
    return [replace(p, end_s=max(p.end_s, end_s)) if p is piece else p for p in run]


def _runs(pieces: Sequence[Complexes], levels: Mapping[int, Levels]) -> Iterator[list[Complexes]]:
    carried = (p for run in episodes(pieces, 0) for p in _carried_on(run, levels[run[0].segment]))
    for run in episodes(carried, LONGEST_PAUSE_S):
        sound, faulty = ([p for p in run if bool(artifact([p])) == wanted] for wanted in (False, True))
        ratio = typical(sound, lambda p: p.frequency_hz) / typical(faulty, lambda p: p.frequency_hz)
        # An artifact at its own rate must neither lengthen a real burst beside it nor outvote it.
        if abs(ratio - 1) > _SAME_RATE:
            yield from episodes(sound, LONGEST_PAUSE_S) + episodes(faulty, LONGEST_PAUSE_S)
        else:
            yield run


def link_complexes(
    pieces: Sequence[Complexes], levels: Mapping[int, Levels], electrodes: Sequence[str], slowest_hz: float
) -> list[Burst]:
    """One burst for each stretch of complexes that is spike-and-wave, may be, or mimics it."""
    bursts = []
    for run in _runs(pieces, levels):
        negative = np.mean([p.spikes.negative for p in run], axis=0) > 0.5
        field = field_of(run, electrodes, np.sum([p.side_powers for p in run], axis=0))
        rate, spread = _rate(run), locate(run, field, list(compress(electrodes, negative)))
        if slowest_hz <= rate.mean_hz <= FREQUENCY_HZ[1] and (
            opinion := _judge(run, spread, rate, len(electrodes))
        ):
            bursts.append(burst_of(run, rate.mean_hz, spread, opinion))
    return bursts
