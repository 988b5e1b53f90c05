"""The bursts of one published detector alone: whatever it finds, with no second opinion."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.detectors import ggd, kendall
from engine.detectors.cycles import LEAD_IN, stretched
from engine.events import Detector, Verdict
from engine.rhythms.burst import Burst, Opinion, Stretch, burst_of, episodes, field_at, typical
from engine.rhythms.grounds import Published
from engine.rhythms.regions import field_of, locate
from engine.rhythms.spike_wave.terms import PATTERN
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ

_MAX_PAUSE_S = 0.5
"""Our choice: about one cycle. The papers classify windows and do not link them."""
_SPECTRUM_S = 32
"""Zero-padding, which gives the rate to 0.03 Hz."""


@dataclass(frozen=True)
class Detection(Stretch):
    strength: float
    """Kendall's tau, or the share of the nearest neighbours that are spike-and-wave."""


def _amplitudes(chunk: Chunk, channels: Ints, amplitudes_uv: Floats) -> tuple[float, ...]:
    by_electrode = np.zeros(len(chunk.electrodes))
    np.maximum.at(by_electrode, channels, amplitudes_uv)
    return tuple(by_electrode.tolist())


def kendall_detections(chunk: Chunk, matcher: kendall.Matcher) -> list[Detection]:
    matches = matcher.detect(chunk.eeg_uv, RATE_HZ)
    all_cycles, found = matches.cycles, []
    in_core = (all_cycles.spike >= chunk.core.start) & (all_cycles.spike < chunk.core.stop)
    for second in np.unique(all_cycles.spike[in_core] // RATE_HZ):
        here = in_core & (all_cycles.spike // RATE_HZ == second)
        cycles = all_cycles[here]
        amplitudes_uv = np.ptp(stretched(chunk.eeg_uv, cycles), axis=1)
        starts = cycles.spike - LEAD_IN * cycles.period
        found.append(
            Detection(
                segment=chunk.segment,
                start_s=chunk.start_s + max(0.0, float(starts.min())) / RATE_HZ,
                end_s=chunk.start_s
                + min(chunk.eeg_uv.shape[1], float((starts + cycles.period).max())) / RATE_HZ,
                frequency_hz=RATE_HZ / float(np.median(cycles.period)),
                amplitudes_uv=_amplitudes(chunk, cycles.channel, amplitudes_uv),
                field_uv=field_at(chunk, int(cycles.spike[amplitudes_uv.argmax()])),
                strength=float(matches.tau[here].max()),
            )
        )
    return found


def _dominant_hz(windows_uv: Floats) -> float:
    spectra = np.fft.rfft(windows_uv * np.hanning(windows_uv.shape[1]), _SPECTRUM_S * RATE_HZ)
    power = (np.abs(spectra[:, _SPECTRUM_S : 6 * _SPECTRUM_S]) ** 2).sum(axis=0)
    return 1 + int(power.argmax()) / _SPECTRUM_S


def ggd_detections(chunk: Chunk, classifier: ggd.Classifier) -> list[Detection]:
    size, step = ggd.WINDOW_S * RATE_HZ, ggd.STEP_S * RATE_HZ
    rows_uv = chunk.eeg_uv[:, chunk.core.start : chunk.core.stop + size - step]
    votes, windows_uv, found = classifier.detect(rows_uv, RATE_HZ), ggd.windows(rows_uv, RATE_HZ), []
    for window in np.flatnonzero((votes > 0.5).any(axis=0)).tolist():
        channels, start = np.flatnonzero(votes[:, window] > 0.5), chunk.core.start + window * step
        called_uv = windows_uv[channels, window]
        amplitudes_uv = np.ptp(windows_uv[:, window], axis=1)
        # An electrode that did not vote still shows the spread, but cannot be the maximum.
        amplitudes_uv[amplitudes_uv > amplitudes_uv[channels].max()] = 0
        found.append(
            Detection(
                segment=chunk.segment,
                start_s=chunk.start_s + start / RATE_HZ,
                end_s=chunk.start_s + (start + size) / RATE_HZ,
                frequency_hz=_dominant_hz(called_uv),
                amplitudes_uv=tuple(amplitudes_uv.tolist()),
                field_uv=field_at(chunk, start + int(np.abs(called_uv).max(axis=0).argmax())),
                strength=float(votes[:, window].max()),
            )
        )
    return found


def link_detections(
    detections: Sequence[Detection], electrodes: Sequence[str], detector: Detector
) -> list[Burst]:
    bursts = []
    for run in episodes(detections, _MAX_PAUSE_S):
        strength = typical(run, lambda p: p.strength)
        opinion = Opinion(
            Verdict.SPIKE_WAVE, PATTERN, 0.5 + strength / 2, Published(detector, strength), (detector,)
        )
        bursts.append(
            burst_of(
                run, typical(run, lambda p: p.frequency_hz), locate(run, field_of(run, electrodes)), opinion
            )
        )
    return bursts
