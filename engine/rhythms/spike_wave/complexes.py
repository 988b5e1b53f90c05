"""Measure three spike-and-wave complexes in a row across the head, and follow them to the burst's edges."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Floats, Ints
from engine.detectors import ggd, kendall
from engine.detectors.cycles import LEAD_IN, PERIOD_S, find_cycles, sharpness_uv, stretched
from engine.rhythms.burst import Stretch, usable_at
from engine.rhythms.heart import on_heartbeats
from engine.rhythms.regions import swing_uv
from engine.rhythms.spike_wave.fields import eye_ratio, field_smoothness, field_spread
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.heartbeats import find_qrs
from engine.traces.montage import average_of
from engine.traces.sides import side_powers

# The numbers are our choices, from simulated bursts and one real absence, unless they say otherwise.
_LEAST_AMPLITUDE_UV = 50.0
"""Peak to peak. Alpha and theta of less often match a template."""
_LEAST_SHARPNESS_UV = 8.0
"""That of a spike of about 25 µV."""
_LEAST_REPEAT, _TAKES_PART = 0.4, 0.3
"""Correlations of one complex with the next: over the head, and at an electrode that shows the burst."""
_POSITIVE_WEIGHT = 0.7
"""A spike is surface-negative; the positive image that the reference gives it elsewhere comes second."""
FOLLOW_S = 4.0
"""With the three complexes themselves, this keeps within the 8 s that a chunk's margin allows."""
_FOLLOW_CORRELATION, _FOLLOW_SIZE = 0.5, 0.35
"""A further complex must correlate so well with the last, and have this share of the first ones' size."""
_SHARPNESS_MARGIN = RATE_HZ // 8
"""Samples: more than the filter's reach."""
_HEART_CONTEXT = 6 * RATE_HZ
"""Samples: enough beats for `locked_share`."""


@dataclass(frozen=True)
class SpikeMeasures:
    """The 10-27 Hz part of the complexes."""

    share: float
    """Of the whole complex's height, at the lead electrode."""
    muscle: float
    """The activity above about 30 Hz there, over that of the spike."""
    prominence: float
    """Its size around the spike over that during the slow wave."""
    repeat: float
    """Muscle on top of a slow rhythm does not repeat."""
    spread: float
    on_heartbeat: bool
    negative: tuple[bool, ...]
    """For each electrode."""


@dataclass(frozen=True)
class Complexes(Stretch):
    """Three complexes in a row. The start and end are as far as like complexes could be followed."""

    beats_s: tuple[float, ...]
    """The time of each complex that was followed."""
    goes_on: bool
    """They were still there at the limit of `FOLLOW_S`."""
    tau: float
    matched_electrodes: int
    ggd_votes: float
    repeat: float
    """The correlation of one complex with the next, over all electrodes."""
    spread: float
    smoothness: float
    eye_ratio: float
    side_powers: tuple[float, float]
    spikes: SpikeMeasures


def _repeat(cycles_uv: Floats) -> Floats:
    """For each electrode, the two sides of a correlation: neighbouring cycles' product, and their power."""
    power = np.vecdot(cycles_uv, cycles_uv)
    return np.array(
        [np.vecdot(cycles_uv[1:], cycles_uv[:-1]).sum(axis=0), (power[1:] + power[:-1]).sum(axis=0) / 2]
    )


def _correlation(sides: Floats) -> Floats:
    return np.asarray(sides[0] / np.maximum(sides[1], 1e-6))


def _overall(sides: Floats, lead: int) -> float:
    """The correlation over the head. No electrode outweighs the lead, lest a blink or a pop decide it."""
    return float(_correlation(sides @ np.minimum(1, sides[1, lead] / (sides[1] + 1e-6))))


def _cut(rows_uv: Floats, spikes: Ints, period: int, margin: int = 0) -> Floats:
    """An array by cycle, electrode and sample."""
    offsets = np.arange(-margin, period + margin) - round(LEAD_IN * period)
    return np.take(rows_uv, spikes[:, None] + offsets, axis=1, mode="clip").transpose(1, 0, 2)


def _centred(rows_uv: Floats) -> Floats:
    return np.asarray(rows_uv - rows_uv.mean(axis=-1, keepdims=True))


def _best_shift(smooth_uv: Floats, template: Floats, start: int, slack: int) -> tuple[int, Floats]:
    """The cycle that begins within `slack` of `start` and is most like the template, and its shift."""
    size = template.shape[1]
    stretch = np.take(smooth_uv, np.arange(start - slack, start + slack + size), axis=1, mode="clip")
    shifted = sliding_window_view(stretch, size, axis=1)
    best = int(np.einsum("cst,ct->s", shifted, template).argmax())
    return best - slack, _centred(shifted[:, best])


def _aligned(smooth_uv: Floats, spikes: Ints, period: int) -> tuple[Ints, Floats]:
    """Three cycles shifted to fit each other, since a polyspike has several peaks to align on."""
    template = _centred(_cut(smooth_uv, spikes, period)).mean(axis=0)
    lead_in = round(LEAD_IN * period)
    fits = [_best_shift(smooth_uv, template, spike - lead_in, period // 6) for spike in spikes.tolist()]
    shifts, cycles_uv = (np.array(column) for column in zip(*fits, strict=True))
    return spikes + shifts, cycles_uv


def _follow(smooth_uv: Floats, typical_uv: Floats, repeats: Floats, spike: int, direction: int) -> list[int]:
    """Step from complex to complex while each resembles the last and keeps a fair share of its size.

    The match is with the burst's own shape and field, so it holds where the spike fades, as it often does
    late in an absence, and where the rate slows. One spoilt complex is stepped over. `repeats` weights the
    electrodes.
    """
    found: list[int] = []
    spoilt = False
    period = size = typical_uv.shape[1]
    lead_in, origin, weight = round(LEAD_IN * size), spike, repeats[:, None]
    template = typical_uv * weight
    full_size = np.linalg.norm(template)
    while abs(spike - origin) < FOLLOW_S * RATE_HZ and period >= PERIOD_S[0] * RATE_HZ:
        start = spike + direction * period - lead_in
        if not -size // 3 <= start <= smooth_uv.shape[1] - 2 * size // 3:
            break
        shift, cycle_uv = _best_shift(smooth_uv, template * weight, start, period // 4)
        cycle_uv *= weight
        shared = np.vdot(cycle_uv, template) / np.linalg.norm(template)
        if shared < max(_FOLLOW_CORRELATION * np.linalg.norm(cycle_uv), _FOLLOW_SIZE * full_size):
            if spoilt:
                break
            spike, spoilt = spike + direction * period, True
            continue
        found += [spike] * spoilt
        spoilt = False
        spike, template = start + shift + lead_in, (template + cycle_uv) / 2
        period = min(period + direction * shift // 2, round(PERIOD_S[1] * RATE_HZ))
        found.append(spike)
    return found


def _track(smooth_uv: Floats, cycles_uv: Floats, repeats: Floats, beats: list[int]) -> list[int]:
    """The sample of each complex, as far as three in a row can be followed either way."""
    before, after = (
        _follow(smooth_uv, cycles_uv.mean(axis=0), repeats, spike, direction)
        for spike, direction in ((beats[0], -1), (beats[-1], 1))
    )
    # At a burst's edge, the outer of the three may be a wave of the background that matched by chance.
    first, middle, last = cycles_uv * repeats[:, None]
    least = _FOLLOW_SIZE * np.vdot(middle, middle)
    if after and not before and np.vdot(first, middle) < least:
        beats = beats[1:]
    elif before and not after and np.vdot(last, middle) < least:
        beats = beats[:-1]
    return [*reversed(before), *beats, *after]


def _best_threes(smooth_uv: Floats, matches: kendall.Matches, core: slice) -> list[tuple[Ints, int]]:
    """For each second, the indices of its best three cycles in a row, and how many electrodes match there."""
    cycles, second = matches.cycles, matches.cycles.successors()
    first = np.flatnonzero((second >= 0) & (second[second] >= 0))
    threes = np.array([first, second[first], second[second[first]]])
    amplitude_uv = np.ptp(stretched(smooth_uv, cycles), axis=1)[threes].min(axis=0)
    merit = amplitude_uv * matches.tau[threes].mean(axis=0) ** 2
    merit = merit * np.where(cycles.sign[first] < 0, 1, _POSITIVE_WEIGHT)
    spike = cycles.spike[first]
    wanted = (amplitude_uv >= _LEAST_AMPLITUDE_UV) & (spike >= core.start) & (spike < core.stop)
    best = []
    for moment in np.unique(spike[wanted] // RATE_HZ):
        here = np.flatnonzero(wanted & (spike // RATE_HZ == moment))
        best.append((threes[:, here[merit[here].argmax()]], len(set(cycles.channel[first[here]].tolist()))))
    return best


def _ggd_votes(row_uv: Floats, middle: int, classifier: ggd.Classifier) -> float:
    size = ggd.WINDOW_S * RATE_HZ
    start = max(0, min(middle - size // 2, len(row_uv) - size))
    window = ggd.windows(row_uv[start : start + size], RATE_HZ)
    return float(classifier.votes(ggd.features(window, RATE_HZ)).max(initial=0))


def _on_heartbeat(ecg_uv: Floats | None, row_uv: Floats, spikes: Ints) -> bool:
    """A fast heart's QRS and T waves can reach the scalp as a spike and a wave."""
    if ecg_uv is None:
        return False

    start = max(0, spikes[1] - _HEART_CONTEXT)
    qrs = start + find_qrs(ecg_uv[start : spikes[1] + _HEART_CONTEXT], RATE_HZ)
    return bool(on_heartbeats(qrs, row_uv, spikes).all())


def _spike_measures(chunk: Chunk, smooth_uv: Floats, spikes: Ints, period: int, lead: int) -> SpikeMeasures:
    sharp_uv = sharpness_uv(_cut(smooth_uv, spikes, period, _SHARPNESS_MARGIN), RATE_HZ)
    sharp_uv = sharp_uv[..., _SHARPNESS_MARGIN:-_SHARPNESS_MARGIN]
    spike_part, wave_part = sharp_uv[..., : period // 3], sharp_uv[..., 4 * period // 9 : 7 * period // 9]
    # Each electrode counts as much as it shows the spike, so that muscle elsewhere does not drown it.
    sides = _repeat(spike_part)
    weight = np.maximum(_correlation(sides), 0.05) ** 2
    spike_power, wave_power = (np.mean(part**2, axis=(0, 2)) @ weight for part in (spike_part, wave_part))
    lead_uv = _cut(smooth_uv[lead : lead + 1], spikes, period)
    return SpikeMeasures(
        share=float(
            np.abs(sharp_uv[:, lead, round(LEAD_IN * period)]).mean() / np.ptp(lead_uv, axis=2).mean()
        ),
        muscle=float(
            (_cut(chunk.eeg_uv[lead : lead + 1], spikes, period) - lead_uv).std() / sharp_uv[:, lead].std()
        ),
        prominence=float(np.sqrt(spike_power / (wave_power + 1e-6))),
        repeat=_overall(sides, lead),
        spread=field_spread(spike_part.mean(axis=0), chunk.electrodes, usable_at(chunk, spikes[1])),
        on_heartbeat=_on_heartbeat(chunk.ecg_uv, smooth_uv[lead], spikes),
        negative=tuple((sharp_uv[..., round(LEAD_IN * period)].mean(axis=0) < 0).tolist()),
    )


def find_complexes(
    chunk: Chunk, smooth_uv: Floats, matcher: kendall.Matcher, classifier: ggd.Classifier
) -> list[Complexes]:
    """Kendall's matches that are large enough and repeat across the head: at most one piece a second."""
    matches = matcher.match(smooth_uv, find_cycles(smooth_uv, RATE_HZ, _LEAST_SHARPNESS_UV))
    # Without an average, one electrode may be small only because it lies near the recording's reference.
    averaged = bool(average_of(chunk.electrodes))
    pieces = []
    for three, matched_electrodes in _best_threes(smooth_uv, matches, chunk.core):
        cycles = matches.cycles[three]
        lead, spikes, period = int(cycles.channel[0]), cycles.spike, int(np.diff(cycles.spike).mean())
        beats, cycles_uv = _aligned(smooth_uv, spikes, period)
        sides, usable = _repeat(cycles_uv), usable_at(chunk, spikes[1])
        repeats = np.maximum(_correlation(sides), 0) * usable
        if _overall(sides, lead) < _LEAST_REPEAT or repeats[lead] < _TAKES_PART:
            continue
        typical_uv, lead_in = cycles_uv.mean(axis=0), round(LEAD_IN * period)
        track = _track(smooth_uv, cycles_uv, repeats, beats.tolist())
        start, end = max(0, track[0] - lead_in), min(smooth_uv.shape[1], 2 * track[-1] - track[-2] - lead_in)
        amplitudes_uv = np.ptp(typical_uv, axis=1)
        measures = _spike_measures(chunk, smooth_uv, spikes, period, lead)
        field_uv = swing_uv(typical_uv, repeats >= _TAKES_PART, np.array(measures.negative), chunk.electrodes)
        pieces.append(
            Complexes(
                segment=chunk.segment,
                start_s=chunk.start_s + start / RATE_HZ,
                end_s=chunk.start_s + end / RATE_HZ,
                frequency_hz=RATE_HZ / period,
                amplitudes_uv=tuple((amplitudes_uv * (repeats >= _TAKES_PART)).tolist()),
                field_uv=tuple(np.where(usable, field_uv, np.nan).tolist()),
                beats_s=tuple(chunk.start_s + beat / RATE_HZ for beat in track),
                goes_on=bool(track[-1] - beats[-1] + period >= FOLLOW_S * RATE_HZ),
                tau=float(matches.tau[three].mean()),
                matched_electrodes=matched_electrodes,
                ggd_votes=_ggd_votes(chunk.eeg_uv[lead], int(spikes[1]) + period // 2, classifier),
                repeat=_overall(sides, lead),
                spread=field_spread(typical_uv * repeats[:, None], chunk.electrodes, usable),
                smoothness=field_smoothness(typical_uv * repeats[:, None], chunk.electrodes, usable),
                eye_ratio=eye_ratio(amplitudes_uv * repeats, chunk.electrodes) if averaged else math.nan,
                side_powers=tuple(side_powers(typical_uv @ typical_uv.T, chunk.electrodes).tolist()),
                spikes=measures,
            )
        )
    return pieces
