"""Measure two complexes in a row: their spikes, slow waves and fields, and what the two papers make of them.

Arrays begin with the axes (pair, complex). Nothing depends on polarity, which exports get wrong.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.detectors import ggd, kendall
from engine.detectors.cycles import LEAD_IN, PERIOD_S, POINTS, Cycles
from engine.recording.electrodes import EARS, ELECTRODES
from engine.rhythms.spike_wave.spikes import STEP, Spikes, find_spikes
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.neighbours import layout_of
from engine.traces.sides import side_powers

_AT_SPIKE = np.arange(-8, 9)
"""Samples: the 130 ms around a spike."""
_AT_POLYSPIKE = np.arange(-20, 21)
_PHASES = np.arange(POINTS) / POINTS - LEAD_IN
_WAVE = slice(POINTS * 3 // 8, POINTS * 7 // 8)
"""The half of a cycle that lies furthest from its spikes."""
_SLOW_PARTS = 8
"""A cycle's means over so many parts keep its slow wave and lose its spike."""
_LEAST_WAVE_UV = 35.0
"""Our choice: a smaller slow wave is lost in any background."""
_CLEAREST_ELECTRODES = 4
_SHARE_OF_TALLEST_SPIKE = 0.5
"""The filter leaves ripples of up to about 0.4 beside a single simulated spike."""
_BESIDE_S = np.r_[-5:-0.5:0.19, 2:5:0.19]
"""From the first spike: where the slow background is sampled."""
_TINY = 1e-3


@dataclass(frozen=True)
class Pairs:
    samples: Ints
    """(pair, complex): each spike, at the working rate."""
    periods: Ints
    """(pair,): the length of a complex, in those samples."""
    cycles_uv: Floats
    """(pair, complex, electrode, point)."""
    lead: Ints
    """(pair,): the electrode with the largest spikes."""
    negative: Bools
    """(pair, electrode)."""
    side_powers: Floats
    """(pair, side), of the spikes."""
    breadth: Floats
    """(pair,): the share of the scalp within the spikes' half height, which no reference changes."""
    measures: dict[str, Floats]
    """(pair,) each: what the network reads."""


def _taken(rows: Floats, at: Floats | Ints) -> Floats:
    """(pair, complex, electrode, point) for `at` as (pair, complex, point)."""
    return np.moveaxis(rows.take(np.rint(at).astype(np.intp), axis=1, mode="clip"), 0, 2)


def _centred(rows: Floats) -> Floats:
    return np.asarray(rows - rows.mean(axis=-1, keepdims=True))


def _rms(values: Floats) -> Floats:
    return np.asarray(np.sqrt(np.mean(values**2, axis=(-2, -1))))


def _log_ratio(above: Floats, below: Floats | float) -> Floats:
    return np.asarray(np.log((above + _TINY) / (below + _TINY)))


def _cosine(first: Floats, second: Floats) -> Floats:
    a, b = (values.reshape(len(values), -1) for values in (first, second))
    return np.asarray(np.vecdot(a, b) / np.sqrt(np.vecdot(a, a) * np.vecdot(b, b) + _TINY))


def _slow_uv(cycles_uv: Floats) -> Floats:
    return _centred(
        cycles_uv.reshape(*cycles_uv.shape[:-1], _SLOW_PARTS, POINTS // _SLOW_PARTS).mean(axis=-1)
    )


def _each(**values: Floats) -> dict[str, Floats]:
    """Both complexes must be sound, so the network sees the lower and the higher of each measure."""
    return {
        f"{name}_{pick.__name__}": pick(v, axis=1) for name, v in values.items() for pick in (np.min, np.max)
    }


def _field(name: str, covariance: Floats, electrodes: tuple[str, ...]) -> dict[str, Floats]:
    """What tells the brain's field from that of the eyes, muscle or a lead."""
    near, power = layout_of(electrodes).neighbours, np.einsum("pee->pe", covariance)
    total, size = power.sum(axis=1) + _TINY, np.sqrt(power / (power.max(axis=1, keepdims=True) + _TINY))
    poles = np.array([ELECTRODES[e].region == "frontopolar" for e in electrodes])
    inner = layout_of(electrodes).position[:, 2] > 0.5
    around = near / np.maximum(near.sum(axis=1, keepdims=True), 1)
    return {
        f"{name}_smoothness": (covariance * around).sum(axis=(1, 2)) / total,
        f"{name}_one_source": (covariance**2).sum(axis=(1, 2)) / total**2,
        f"{name}_extent": size.mean(axis=1),
        f"{name}_at_poles": (size * poles).max(axis=1),
        f"{name}_above_the_muscles": (size * inner).max(axis=1),
    }


def _kendall(
    smooth_uv: Floats,
    spike_uv: Floats,
    samples: Ints,
    periods: Ints,
    clearest: Ints,
    matcher: kendall.Matcher,
) -> dict[str, Floats]:
    """At the clearest electrodes, each cycle aligned on its spike of either sign."""
    signs = np.array([-1, 1])[:, None, None, None]
    own_uv = np.take_along_axis(spike_uv, clearest[:, None, :, None], axis=2)
    aligned = samples[..., None] + STEP * _AT_SPIKE[(signs[..., None] * own_uv).argmax(axis=-1)]
    columns = np.broadcast_arrays(clearest[:, None], signs, aligned, periods[:, None, None])
    segments = kendall.segments_of(smooth_uv, Cycles(*(column.ravel() for column in columns)))
    tau = kendall.best_tau(segments, matcher.templates).reshape(aligned.shape).max(axis=0)
    accepted = matcher.accepts(tau.ravel()).reshape(tau.shape)
    return {**_each(kendall_tau=tau.max(axis=2)), "kendall_accepted": accepted.mean(axis=(1, 2))}


def _ggd(eeg_uv: Floats, middle: Ints, clearest: Ints, classifier: ggd.Classifier) -> dict[str, Floats]:
    size = ggd.WINDOW_S * RATE_HZ
    at = (middle[:, None, None] + np.arange(size) - size // 2).clip(0, eeg_uv.shape[1] - 1)
    features = ggd.features(eeg_uv[clearest[..., None], at].reshape(-1, size), RATE_HZ)
    votes, scale = (values.reshape(clearest.shape) for values in (classifier.votes(features), features[:, 0]))
    return {"ggd_votes": votes.mean(axis=1), "ggd_scale": np.log1p(scale).mean(axis=1)}


def _spike_counts(rows_uv: Floats, periods: Ints) -> Ints:
    """In the sharp band a spike lies between two ripples of the other sign, so the rarer sign counts."""
    own = np.abs(_AT_POLYSPIKE[1:-1]) * STEP < periods[:, None, None] / 2
    signed_uv = np.array([rows_uv, -rows_uv])
    inner_uv = signed_uv[..., 1:-1] * own
    tall = inner_uv >= _SHARE_OF_TALLEST_SPIKE * inner_uv.max(axis=-1, keepdims=True)
    peaks = tall & (inner_uv > signed_uv[..., :-2]) & (inner_uv >= signed_uv[..., 2:])
    return np.asarray(peaks.sum(axis=-1).min(axis=0))


def _with_slow_waves(smooth_uv: Floats, spikes: Spikes, core: slice) -> tuple[Ints, Ints, Floats]:
    samples = spikes.pairs * STEP
    samples = samples[(samples[:, 0] >= core.start) & (samples[:, 0] < core.stop)]
    periods = np.minimum(samples[:, 1] - samples[:, 0], round(PERIOD_S[1] * RATE_HZ))
    cycles_uv = _centred(_taken(smooth_uv, samples[..., None] + periods[:, None, None] * _PHASES))
    large = np.ptp(_slow_uv(cycles_uv), axis=-1).min(axis=1).max(axis=1) >= _LEAST_WAVE_UV
    return samples[large], periods[large], cycles_uv[large]


def measure_pairs(
    chunk: Chunk, smooth_uv: Floats, matcher: kendall.Matcher, classifier: ggd.Classifier
) -> Pairs | None:
    """Those that begin in the chunk's core, if there are any."""
    spikes, electrodes = find_spikes(smooth_uv, chunk.electrodes), chunk.electrodes
    samples, periods, cycles_uv = _with_slow_waves(smooth_uv, spikes, chunk.core)
    if not len(samples):
        return None
    scalp, pair = ~np.isin(electrodes, EARS)[:, None], np.arange(len(samples))
    at, phases = samples[..., None] // STEP, periods[:, None, None] * _PHASES
    spike_uv, slow_uv = _taken(spikes.sharp_uv, at + _AT_SPIKE) * scalp, _slow_uv(cycles_uv) * scalp
    of_spikes, of_waves = (np.einsum("pces,pcfs->pef", v, v, optimize=True) for v in (spike_uv, slow_uv))
    spike_power, wave_power = (np.einsum("pee->pe", v) for v in (of_spikes, of_waves))
    clearest = np.argsort(-spike_power * wave_power, axis=1, kind="stable")[:, :_CLEAREST_ELECTRODES]
    lead, swell_uv = spike_power.argmax(axis=1), spikes.swell_uv[at[..., 0]]
    raw_uv, smoothed_uv = (_taken(v, STEP * (at + _AT_SPIKE)) * scalp for v in (chunk.eeg_uv, smooth_uv))
    in_wave_uv = _taken(spikes.sharp_uv, at + phases[..., _WAVE] / STEP) * scalp
    beside = samples[:, :1, None] + RATE_HZ * _BESIDE_S
    beside_uv = np.sqrt(np.quantile(np.mean((_taken(smooth_uv, beside) * scalp) ** 2, axis=2), 0.25, axis=2))
    around_uv = spikes.swell_uv.take(at + _AT_POLYSPIKE, mode="clip")
    lead_uv = smoothed_uv[pair, :, lead]
    counts = _spike_counts(_taken(spikes.sharp_uv, at + _AT_POLYSPIKE)[pair, :, lead], periods)
    measures = {
        "interval": np.log((samples[:, 1] - samples[:, 0]) / RATE_HZ),
        **_each(
            spike=_log_ratio(swell_uv, 1),
            spike_over_background=_log_ratio(swell_uv, spikes.background_uv[samples // RATE_HZ]),
            spike_over_ripples=_log_ratio(_rms(spike_uv), _rms(in_wave_uv)),
            spike_over_wave=_log_ratio(_rms(spike_uv), _rms(slow_uv)),
            spike_length=around_uv.mean(axis=2) / swell_uv,
            spike_count=np.minimum(counts, 4).astype(np.float32),
            muscle=_log_ratio(_rms(raw_uv - smoothed_uv), _rms(spike_uv)),
            pointedness=_log_ratio(np.abs(np.diff(lead_uv, 2)).max(axis=2), np.ptp(lead_uv, axis=2)),
            wave=_log_ratio(_rms(slow_uv), 1),
            wave_over_background=_log_ratio(_rms(slow_uv), beside_uv),
            wave_at_end=_log_ratio(_rms(np.diff(slow_uv[..., -3:])), _rms(slow_uv)),
        ),
        "cycles_alike": _cosine(cycles_uv[:, 0] * scalp, cycles_uv[:, 1] * scalp),
        "waves_alike": _cosine(slow_uv[:, 0], slow_uv[:, 1]),
        "spike_fields_alike": _cosine(*(v @ v.mT for v in np.moveaxis(spike_uv, 1, 0))),
        "spike_and_wave_fields_alike": _cosine(of_spikes, of_waves),
        **_field("spike", of_spikes, electrodes),
        **_field("wave", of_waves, electrodes),
        **_kendall(smooth_uv, spike_uv, samples, periods, clearest, matcher),
        **_ggd(chunk.eeg_uv, samples[:, 1], clearest, classifier),
    }
    negative = (spike_uv**3).sum(axis=(1, 3)) < 0
    sides = side_powers(of_spikes, electrodes)
    field = of_spikes[pair, lead][:, scalp[:, 0]]
    breadth = (2 * field > (field.max(axis=1) + field.min(axis=1))[:, None]).mean(axis=1)
    return Pairs(samples, periods, cycles_uv, lead, negative, sides, breadth, measures)
