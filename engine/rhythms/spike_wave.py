"""Link runs of complexes into bursts, and decide which are spike-and-wave."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from engine.events import Detector, Verdict
from engine.rhythms.burst import Burst, Opinion, Place, burst_of, episodes, typical
from engine.rhythms.complexes import Complexes
from engine.rhythms.levels import WINDOW_S, Levels
from engine.rhythms.mimics import artifact, phantom
from engine.rhythms.regions import GENERALIZED, locate
from engine.text import counted

PATTERN = "spike-and-wave burst"
FREQUENCY_HZ = (2.3, 6.3)
"""2.5-6 Hz, with room for an absence's slowing. Slower discharges are periodic, and stay transients."""
_MAX_PAUSE_S = 1.0
_SAME_END_S = 0.2
_SAME_RATE = 0.15
_MAX_CARRIED_S = 30
_CARRIED_SIZE = 0.65
_CARRIED_SHARE = 0.5
_MIN_SPIKE_SHARE = 0.06
_MIN_SPIKE_PROMINENCE = 1.5
_SAWTOOTH_TAU = 0.62
"""The steep side of a skewed theta or delta wave matches a template up to about this."""
_BEYOND_SAWTOOTH_PROMINENCE = 3.0
_MIN_SPIKE_REPEAT = 0.6
_MAX_MUSCLE = 0.8
_MIN_SPIKE_SPREAD = 0.4
_SIGNS_NEEDED = 4
_MIMIC_SCORE = 0.05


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


@dataclass(frozen=True)
class _Sign:
    present: bool
    if_present: str
    """Empty where another reason already says it."""
    if_absent: str
    value: str

    @property
    def reason(self) -> str:
        words = self.if_present if self.present else self.if_absent
        return words and f"{words} ({self.value})"


def _signs(run: Sequence[Complexes], duration_s: float) -> list[_Sign]:
    """Seven signs of spike-and-wave, with their measured values."""
    tau, votes = typical(run, lambda p: p.tau), max(p.ggd_votes for p in run)
    repeat, spike_repeat = typical(run, lambda p: p.repeat), typical(run, lambda p: p.spikes.repeat)
    prominence = typical(run, lambda p: p.spikes.prominence)
    matched = round(typical(run, lambda p: p.matched_electrodes))
    sharper = f"{prominence:.1f} times as sharp as the wave"
    return [
        _Sign(prominence >= 2.5, "a clear spike in each cycle", "the spikes stand out little", sharper),
        _Sign(tau >= 0.72, "a typical shape", "a less typical shape", f"Kendall template match {tau:.2f}"),
        _Sign(
            repeat >= 0.7, "each complex repeats the last", "the complexes vary", f"correlation {repeat:.2f}"
        ),
        _Sign(
            votes > 0.5, "large 1-3 Hz slow waves", "modest 1-3 Hz slow waves", f"Morlet-GGD vote {votes:.0%}"
        ),
        _Sign(spike_repeat >= 0.65, "", "the spikes vary in shape", f"correlation {spike_repeat:.2f}"),
        _Sign(matched >= 3, "", "the full shape shows narrowly", counted(matched, "electrode")),
        _Sign(duration_s >= 2, "", "brief", f"{duration_s:.1f} s"),
    ]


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


def _judge(run: Sequence[Complexes], place: Place, rate: _Rate, electrode_count: int) -> Opinion | None:
    duration_s = max(p.end_s for p in run) - min(p.start_s for p in run)
    signs = _signs(run, duration_s)
    # With few electrodes the shape cannot show widely, so that sign is not asked for.
    surplus = sum(sign.present for sign in signs) - _SIGNS_NEEDED + (electrode_count < 4)
    if surplus < -1 or not _has_spikes(run):
        return None
    summary = f"{round(duration_s * rate.mean_hz)} complexes at {rate.mean_hz:.1f} Hz"
    if duration_s >= 3 and rate.first_hz - rate.last_hz >= 0.25:
        summary += f", slowing from {rate.first_hz:.1f} to {rate.last_hz:.1f} Hz"
    detectors = (Detector.KENDALL, Detector.GGD)[: 1 + any(p.ggd_votes > 0.5 for p in run)]
    mimic = artifact(run) or phantom(rate.mean_hz, place.amplitude_uv, duration_s)
    reasons = (*([mimic.reason] if mimic else []), summary, place.sentence)
    # A faultless shape with a doubtful field is left to the reader.
    if mimic and not (mimic.doubtful and surplus >= 2):
        return Opinion(mimic.verdict, mimic.pattern, _MIMIC_SCORE, reasons, detectors)

    clear = surplus >= 0 and not mimic
    reasons += tuple(sign.reason for sign in sorted(signs, key=lambda s: s.present != clear) if sign.reason)
    quality = typical(run, lambda p: p.tau * p.repeat)
    if not clear:
        return Opinion(Verdict.UNCERTAIN, PATTERN, 0.55 + 0.2 * quality, reasons, detectors)
    score = 0.84 + 0.025 * min(surplus, 3) + 0.04 * quality + 0.04 * (place.distribution == GENERALIZED)
    return Opinion(Verdict.SPIKE_WAVE, PATTERN, score, reasons, detectors)


def _carried_on(run: list[Complexes], levels: Levels) -> list[Complexes]:
    """Late in a long absence the spikes may go while the waves run on, further than a chunk can follow."""
    piece = max(run, key=lambda p: p.end_s)
    if not all(p.goes_on for p in run if p.end_s > piece.end_s - _SAME_END_S):
        return run
    last = int((piece.end_s - levels.start_s) // WINDOW_S) - 1
    windows = levels.table[last : last + _MAX_CARRIED_S // WINDOW_S, int(np.argmax(piece.amplitudes_uv))]
    size_uv = windows["slow_uv"].astype(np.float32)
    running = (size_uv >= _CARRIED_SIZE * size_uv[:1]) & (windows["peak_share"] >= _CARRIED_SHARE)
    end_s = levels.start_s + (last + int(np.argmin(np.r_[running, False]))) * WINDOW_S
    return [replace(p, end_s=max(p.end_s, end_s)) if p is piece else p for p in run]


def _runs(pieces: Sequence[Complexes], levels: Mapping[int, Levels]) -> Iterator[list[Complexes]]:
    carried = (p for run in episodes(pieces, 0) for p in _carried_on(run, levels[run[0].segment]))
    for run in episodes(carried, _MAX_PAUSE_S):
        sound, faulty = ([p for p in run if bool(artifact([p])) == wanted] for wanted in (False, True))
        ratio = typical(sound, lambda p: p.frequency_hz) / typical(faulty, lambda p: p.frequency_hz)
        # An artifact at its own rate must neither lengthen a real burst beside it nor outvote it.
        if abs(ratio - 1) > _SAME_RATE:
            yield from episodes(sound, _MAX_PAUSE_S) + episodes(faulty, _MAX_PAUSE_S)
        else:
            yield run


def link_spike_wave(
    pieces: Sequence[Complexes], levels: Mapping[int, Levels], electrodes: Sequence[str], slowest_hz: float
) -> list[Burst]:
    """One burst for each stretch of complexes that is spike-and-wave, may be, or mimics it."""
    bursts = []
    for run in _runs(pieces, levels):
        negative = np.mean([p.spikes.negative for p in run], axis=0) > 0.5
        rate, place = _rate(run), locate(run, electrodes, list(compress(electrodes, negative)))
        if slowest_hz <= rate.mean_hz <= FREQUENCY_HZ[1] and (
            opinion := _judge(run, place, rate, len(electrodes))
        ):
            bursts.append(burst_of(run, rate.mean_hz, place, opinion))
    return bursts
