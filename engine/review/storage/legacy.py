"""Whether to trust a study that a store of version 1 knew by a digest alone.

That digest says nothing of labels or pauses, and may have covered no EEG.
"""

import math
from collections.abc import Sequence

import numpy as np

from engine.events import Kind
from engine.recording.channels.samples import DIGEST_PLACES, DIGEST_SAMPLES
from engine.recording.model import Recording
from engine.review.decisions import Wave
from engine.review.storage.sketch import Sketcher

_WAVES_CHECKED = 12
_AROUND_S, _LONGEST_S, _PEAK_S = 0.15, 10.0, 0.012
_LEAST_SHARE = 0.75
"""Of its stored amplitude, trough to peak, which a wave must still show. Filters move that by a fifth."""
_MAY_FAIL = 1 / 6


def covers_eeg(recording: Recording, sketcher: Sketcher, length_s: float) -> bool:
    """Whether the digest of the first `length_s` took in any EEG that varies."""
    digested = np.array(recording.stored.digested) if recording.stored else True
    count = min(round(length_s * recording.rate_hz), sketcher.count)
    ends = (min(count * step // DIGEST_PLACES + DIGEST_SAMPLES, count) for step in range(DIGEST_PLACES))
    places = (max(end - sketcher.width, 0) for end in ends)
    return count >= sketcher.width and any((sketcher.varying(at) & digested).any() for at in places)


def waves_in_place(recording: Recording, waves: Sequence[Wave]) -> bool:
    """Whether the signal shows these waves at their stored times and electrodes, going by a sample."""
    ordered = sorted((w for w in set(waves) if w.channel in recording.electrodes), key=lambda w: w.time_s)
    picks = np.linspace(0, len(ordered) - 1, min(len(ordered), _WAVES_CHECKED), dtype=int)
    shares = np.array([_share_shown(recording, ordered[at]) for at in picks])
    return not np.isnan(shares).any() and bool((shares < _LEAST_SHARE).sum() <= _MAY_FAIL * len(shares))


def _share_shown(recording: Recording, wave: Wave) -> float:
    """NaN where nothing was recorded at that time."""
    segments = enumerate(recording.segments)
    at = next((at for at, s in segments if s.start_s - _AROUND_S < wave.time_s < s.end_s), None)
    if at is None:
        return math.nan
    from_s = wave.time_s - recording.segments[at].start_s
    to_s = from_s + (min(wave.duration_s, _LONGEST_S) if wave.kind is Kind.BURST else 0)
    start = max(math.floor((from_s - _AROUND_S) * recording.rate_hz), 0)
    stop = min(math.ceil((to_s + _AROUND_S) * recording.rate_hz), recording.sample_count(at))
    eeg_uv = recording.samples.read_uv(at, start, stop)[: len(recording.electrodes)]
    eeg_uv = eeg_uv - eeg_uv.mean(axis=1, keepdims=True)
    own_uv = eeg_uv[recording.electrodes.index(wave.channel)]
    # Which electrodes the average left out is not stored, and the median heeds no bad one.
    references_uv = (eeg_uv.mean(axis=0), np.median(eeg_uv, axis=0)) if len(eeg_uv) > 2 else (0,)
    apart_s = np.abs(np.arange(start, stop) / recording.rate_hz - from_s)
    peak = (apart_s <= apart_s.min() + _PEAK_S) | (wave.kind is Kind.BURST)
    traces_uv = (own_uv - reference_uv for reference_uv in references_uv)
    swing_uv = max(max(uv[peak].max() - uv.min(), uv.max() - uv[peak].min()) for uv in traces_uv)
    share = float(swing_uv) / max(wave.amplitude_uv, 1e-9)
    # Another --unit changes every amplitude a thousandfold.
    return share / 1000.0 ** round(math.log(share, 1000)) if share > 0 else 0.0
