"""Cut real waves out of their studies, to be laid on other people's EEG anywhere on the head."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.random import Generator
from scipy.spatial.transform import Rotation

from engine.arrays import Floats
from engine.simulation.discharges import Focus
from engine.simulation.head import place_of, unit
from engine.simulation.shapes import Pattern, log_uniform
from engine.traces.filtering import RATE_HZ
from engine.traces.series import correlate
from tools.corpus import Study
from tools.verifier.sources import pieces_of

_REACH = round(0.8 * RATE_HZ)
_TIME_S = np.arange(-_REACH, _REACH) / RATE_HZ
_ALIGN = round(0.06 * RATE_HZ)
_SPIKE = np.abs(_TIME_S) < 0.1
_SAME_SHAPE = 0.5
_SPLINE_WIDTH = 0.75
"""Of the Gaussian that interpolates between electrodes, in head radii."""


@dataclass(frozen=True)
class RealWave:
    electrodes: tuple[str, ...]
    eeg_uv: Floats
    """Centred on its sharpest peak."""


def sharp_part(eeg_uv: Floats) -> Floats:
    narrow, wide = np.pad(np.hanning(7), 17), np.hanning(41)
    return correlate(eeg_uv, narrow / narrow.sum() - wide / wide.sum())


def cut_out(electrodes: tuple[str, ...], eeg_uv: Floats, sample: int) -> RealWave:
    around = eeg_uv.take(np.arange(-2 * _REACH, 2 * _REACH) + sample, axis=1, mode="clip")
    near = sharp_part(around[:, _REACH : 3 * _REACH])[:, _REACH - _ALIGN : _REACH + _ALIGN + 1]
    shift = int(np.maximum(-near, 0.7 * near).max(axis=0).argmax()) - _ALIGN
    return RealWave(electrodes, around[:, _REACH + shift : 3 * _REACH + shift])


@cache
def real_discharges(study: Study) -> list[RealWave]:
    return [cut_out(p.electrodes, p.eeg_uv, sample) for p in pieces_of(study) for sample in p.marks]


@cache
def real_wickets(study: Study) -> list[RealWave]:
    return [cut_out(p.electrodes, p.eeg_uv, sample) for p in pieces_of(study) for sample in p.wickets]


def blend(rng: Generator, waves: Sequence[RealWave]) -> RealWave:
    """One of a person's waves, mixed with up to three like ones so that its background partly cancels."""
    chosen = [waves[n] for n in rng.permutation(len(waves))[: rng.integers(1, 5)]]
    shapes = np.array([sharp_part(wave.eeg_uv)[:, _SPIKE].ravel() for wave in chosen])
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True)
    weights = (shapes @ shapes[0] > _SAME_SHAPE) * rng.uniform(0.4, 1, len(chosen))
    return RealWave(chosen[0].electrodes, np.tensordot(weights, [wave.eeg_uv for wave in chosen], 1))


def interpolation(known: Floats, wanted: Floats) -> Floats:
    """(wanted, known): weights that carry a field from some places on the head to others."""

    def kernel(a: Floats, b: Floats) -> Floats:
        near: Floats = np.exp(-(2 - 2 * a @ b.T) / (2 * _SPLINE_WIDTH**2))
        return near

    weights: Floats = kernel(wanted, known) @ np.linalg.inv(kernel(known, known) + 0.003 * np.eye(len(known)))
    return weights


def transplant(rng: Generator, wave: RealWave, scalp: Floats, *, far: bool, run: bool = False) -> Pattern:
    """The wave at another pace, mirrored at random and turned over the head; `far` lets it change lobes.

    Only its three main fields are kept. A `run` keeps more of the time before the peak.
    """
    before_s, after_s = (
        (rng.uniform(0.45, 0.75),) * 2 if run else (rng.uniform(0.2, 0.4), rng.uniform(0.45, 0.7))
    )
    edge = np.clip(1 - np.abs(_TIME_S / np.where(_TIME_S < 0, before_s, after_s)), 0, 0.5)
    tapered = wave.eeg_uv * np.sin(np.pi * edge) ** 2
    emphasised = 3 * sharp_part(tapered) * _SPIKE + 0.4 * tapered
    fields = np.linalg.eigh(emphasised @ emphasised.T)[1][:, -(2 if run else 3) :]
    pace = log_uniform(rng, 0.85, 1.2 if run else 1.5)
    courses = np.array([np.interp(_TIME_S * pace, _TIME_S, row, 0, 0) for row in fields.T @ tapered])
    known = np.array([place_of(name) for name in wave.electrodes])
    peak = tapered[:, _REACH]
    # A discharge over both hemispheres would not stay one if it were turned far.
    one_sided = abs(peak**2 @ known[:, 0]) > 0.3 * (peak @ peak)
    turn_deg = rng.normal(0, [14, 10, 35] if far and one_sided else [7, 4, 7])
    wanted = Rotation.from_rotvec(turn_deg, degrees=True).apply(scalp * [rng.choice([-1, 1]), 1, 1])
    signal = interpolation(known, wanted) @ fields @ courses
    signal -= signal.mean(axis=0)
    return Pattern(signal / (np.abs(signal[:, _SPIKE]).max() + 1e-9), (_REACH / RATE_HZ,))


def in_field_of(focus: Focus, real: Pattern) -> Pattern:
    """A real wave's course in a simulated field, since the few real people cover little of the head.

    What its main field leaves unexplained becomes the field's spread.
    """
    fields, sizes, courses = np.linalg.svd(real.signal * (1 + 2 * _SPIKE), full_matrices=False)
    courses = sizes[:2, None] * courses[:2] / (1 + 2 * _SPIKE)
    own, spread = (field - field.mean() for field in (focus.field, focus.spread_field + focus.slow_field))
    spread -= own * (spread @ own) / (own @ own)
    # The sharp peak stays negative where the real one was, at the field's maximum.
    courses[0] *= np.sign(fields[np.abs(fields[:, 0]).argmax(), 0])
    signal = np.column_stack([unit(own), unit(spread + 1e-6)]) @ courses
    return Pattern(signal / (np.abs(signal[:, _SPIKE]).max() + 1e-9), real.peaks_s)
