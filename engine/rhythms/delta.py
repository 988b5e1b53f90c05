"""Flag the one kind of slowing that is a sustained sharp rhythm: lasting, one-sided, pointed delta."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Floats
from engine.events import Verdict
from engine.recording.electrodes import ELECTRODES, Side
from engine.rhythms.burst import Burst, Opinion, Stretch, burst_of, field_at, typical, usable_at
from engine.rhythms.levels import fourier_pairs
from engine.rhythms.regions import (
    MAX_EYE_RATIO,
    away_from_jaw_and_eyes,
    eye_ratio,
    field_spread,
    locate,
    one_sided,
)
from engine.traces.chunks import GRID_S, Chunk
from engine.traces.filtering import RATE_HZ

_WINDOW_S = 8
_STEP = 8
_HZ = np.arange(0.75, 6, 0.125)
_BAND = slice(*np.searchsorted(_HZ, (1.0, 2.5)))
_MIN_SHARE = 0.55
_MIN_AMPLITUDE_UV = 30.0
_MIN_OVERTONE = 0.25
_MIN_SPREAD = 0.5
_MIN_WINDOWS = 8
_WITHIN_S = 120
"""So half a minute of it within two minutes: a chance run of polymorphic slowing is far shorter."""


@dataclass(frozen=True)
class PointedDelta(Stretch):
    side: Side
    share: float
    """Of the power up to 6 Hz, the part at the rhythm's own frequency."""
    overtone: float
    """The amplitude at twice that frequency over the rhythm's own: 0 for a smooth wave."""


@cache
def _transform() -> Floats:
    return fourier_pairs(_WINDOW_S * RATE_HZ // _STEP, RATE_HZ / _STEP, _HZ)


def find_pointed_delta(chunk: Chunk, smooth_uv: Floats) -> list[PointedDelta]:
    """The windows, one for each step of the chunks' grid, that such a rhythm rules."""
    step = GRID_S * RATE_HZ
    stop = min(-(-chunk.core.stop // step) * step + _WINDOW_S * RATE_HZ - step, smooth_uv.shape[1])
    slow_uv = smooth_uv[:, chunk.core.start : stop : _STEP]
    if slow_uv.shape[1] < len(_transform()):
        return []
    windows_uv = sliding_window_view(slow_uv, len(_transform()), axis=1)[:, :: step // _STEP]
    spectra = np.ascontiguousarray(windows_uv.transpose(1, 0, 2)) @ _transform()
    power = spectra[..., ::2] ** 2 + spectra[..., 1::2] ** 2
    scalp = away_from_jaw_and_eyes(chunk.electrodes)
    near = power @ (np.abs(_HZ[:, None] - _HZ[_BAND]) < 0.2).astype(np.float32) * scalp[:, None]
    leads, peaks = np.divmod(near.reshape(len(near), -1).argmax(axis=1), near.shape[2])
    every = np.arange(len(near))
    own = near[every, leads, peaks]
    shares = own / (power[every, leads].sum(axis=1) + 1e-6)
    found = []
    for window in np.flatnonzero((shares >= _MIN_SHARE) & (own >= _MIN_AMPLITUDE_UV**2)).tolist():
        lead, hz, start = leads[window], float(_HZ[_BAND][peaks[window]]), chunk.core.start + window * step
        overtone = float(np.sqrt(power[window, lead, np.abs(_HZ - 2 * hz) < 0.4].sum() / own[window]))
        amplitudes_uv = np.sqrt(near[window, :, peaks[window]])
        rhythm_uv = spectra[window][:, np.repeat(np.abs(_HZ - hz) < 0.2, 2)] * scalp[:, None]
        if (
            overtone >= _MIN_OVERTONE
            and one_sided(amplitudes_uv, chunk.electrodes)
            and eye_ratio(amplitudes_uv, chunk.electrodes) <= MAX_EYE_RATIO
            and field_spread(rhythm_uv, chunk.electrodes, usable_at(chunk, start + step)) >= _MIN_SPREAD
        ):
            found.append(
                PointedDelta(
                    segment=chunk.segment,
                    start_s=chunk.start_s + start / RATE_HZ,
                    end_s=chunk.start_s + start / RATE_HZ + _WINDOW_S,
                    frequency_hz=hz,
                    amplitudes_uv=tuple(amplitudes_uv.tolist()),
                    field_uv=field_at(chunk, start + _STEP * int(np.abs(windows_uv[lead, window]).argmax())),
                    side=ELECTRODES[chunk.electrodes[lead]].side,
                    share=float(shares[window]),
                    overtone=overtone,
                )
            )
    return found


def link_pointed_delta(
    pieces: Sequence[PointedDelta], electrodes: Sequence[str], others: Sequence[Burst]
) -> list[Burst]:
    """One burst a side, at its clearest. It can last for hours, and a burst hides the spikes within it."""
    bursts: list[Burst] = []
    for side in (Side.LEFT, Side.RIGHT):
        run = sorted((p for p in pieces if p.side is side), key=lambda p: p.start_s)
        spans_s = (b.start_s - a.start_s for a, b in zip(run, run[_MIN_WINDOWS - 1 :], strict=False))
        free = [
            p for p in run if not any(b.time_s < p.end_s and p.start_s < b.end_s for b in (*others, *bursts))
        ]
        if not free or min(spans_s, default=np.inf) > _WITHIN_S:
            continue
        clearest = max(free, key=lambda p: p.share)
        place = locate([clearest], electrodes)
        reasons = (
            f"one-sided rhythmic delta at {clearest.frequency_hz:.1f} Hz, not spike-and-wave",
            place.sentence,
            f"its waves are pointed (overtone {typical(run, lambda p: p.overtone):.0%} of the rhythm's size)",
            f"about {len(run) * GRID_S} s of it in all; this is the clearest stretch",
        )
        opinion = Opinion(Verdict.UNCERTAIN, "pointed delta rhythm", 0.55, reasons)
        bursts.append(burst_of([clearest], clearest.frequency_hz, place, opinion))
    return bursts
