"""Turn a run of seizure-like windows into a burst, from a second look at its signal."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.events import POSSIBLE_SEIZURE, FindingKind, Verdict
from engine.recording.electrodes import EARS
from engine.recording.model import Recording
from engine.rhythms.burst import Burst
from engine.rhythms.seizures.field import Field, field_of, field_sentence
from engine.rhythms.seizures.frequency import Track, follow, frequency_sentence
from engine.rhythms.seizures.runs import Run
from engine.rhythms.seizures.spectra import LONGEST_S, Spectra, read_spectra
from engine.rhythms.seizures.windows import HZ
from engine.traces.chains import Chains
from engine.traces.filtering import RATE_HZ
from engine.traces.spectra import STEP_S, WINDOW_S

_STRETCH_WINDOWS, _LATER_STRETCHES = 8, 4
"""The field is measured in the first seconds of clear rhythm, then in later stretches at least as long."""
_BACKGROUND_WINDOWS = 6
_SCORE_AT_THRESHOLD, _LOG_ODDS_PER_SCORE_LOGIT = 0.7, 3.0


def _fields(spectra: Spectra, during: Bools, before: Bools, track: Track, chains: Chains) -> list[Field]:
    """Of the power that the rhythm adds to the background, in the windows where it is clear."""
    names = spectra.chunk.electrodes
    power = spectra.power_uv2(np.vstack([np.eye(len(names), dtype=np.float32), chains.weights]))
    background = np.median(power[before], axis=0) if before.any() else 0 * power[0]
    own = np.abs(HZ - track.hz[:, None]) <= 0.25 + 0.08 * track.hz[:, None]
    in_rhythm = np.vecdot(power[during], own[:, None])
    # The floor keeps a field where the seizure is no larger than what went before.
    added = np.maximum(in_rhythm - own @ background.T, in_rhythm / 10)
    windows = np.flatnonzero(track.clear | (track.clear.sum() < WINDOW_S))
    fields = []
    first, rest = np.split(windows, [_STRETCH_WINDOWS])
    count = min(len(rest) // _STRETCH_WINDOWS, _LATER_STRETCHES)
    for stretch in (first, *(np.array_split(rest, count) if count else ())):
        sizes_uv = np.sqrt(np.median(added[stretch], axis=0))
        by_name = dict(zip(names, sizes_uv.tolist(), strict=False))
        scalp_uv = {name: size_uv for name, size_uv in by_name.items() if name not in EARS} or by_name
        fields.append(
            field_of(float(np.median(track.time_s[stretch])), scalp_uv, sizes_uv[len(names) :], chains)
        )
    return fields


def _swings_uv(spectra: Spectra, electrode: int, windows: Bools) -> Floats:
    """Peak to peak, in the second at the middle of each window that can be read."""
    seconds = (spectra.time_s[windows & spectra.readable[:, electrode]] - spectra.chunk.start_s).round()
    samples = seconds.astype(int)[:, None] * RATE_HZ + np.arange(-RATE_HZ // 2, RATE_HZ // 2)
    return np.asarray(np.ptp(spectra.chunk.eeg_uv[electrode, samples], axis=1))


def _map_uv(spectra: Spectra, electrode: int, track: Track, during: Bools, first: Field) -> dict[str, float]:
    """The rhythm's voltage at every electrode when it is most negative at this one, early in the seizure."""
    early = np.argsort(np.abs(track.time_s - first.time_s))[:_STRETCH_WINDOWS]
    waves_uv = spectra.waves_uv[during][early, :, track.bins[early]]
    in_phase_uv = np.median((waves_uv * np.exp(-1j * np.angle(waves_uv[:, electrode, None]))).real, axis=0)
    readable = spectra.readable[during][early].mean(axis=0) > 0.5
    voltages_uv = zip(spectra.chunk.electrodes, (-np.sqrt(2) * in_phase_uv).tolist(), readable, strict=True)
    return {name: round(voltage_uv, 1) for name, voltage_uv, known in voltages_uv if known}


def _length_sentence(recording: Recording, run: Run, start_s: float, end_s: float) -> str:
    segment, duration_s = recording.segments[run.segment], end_s - start_s
    length = f"{duration_s:.0f} s" if duration_s < LONGEST_S else f"{duration_s / 60:.0f} min"
    cut = [
        words
        for words, apart_s in (("starts", start_s - segment.start_s), ("stops", segment.end_s - end_s))
        if apart_s < STEP_S
    ]
    sentence = f"for {length} the EEG resembles the seizures that the model was trained on"
    if cut:
        sentence += f"; it may be longer, since the recording {' and '.join(cut)} there"
    return sentence + (f"; the first {LONGEST_S // 60} min are described" if duration_s > LONGEST_S else "")


def describe(recording: Recording, chains: Chains, run: Run, threshold: float) -> Burst:
    start_s, end_s = run.start_s, run.end_s
    spectra = read_spectra(recording, start_s, end_s)
    during, before = spectra.time_s >= start_s + WINDOW_S / 2 - 0.5, spectra.time_s <= start_s - WINDOW_S / 2
    before &= before.sum() >= _BACKGROUND_WINDOWS
    track = follow(spectra.time_s[during], run.votes @ spectra.power_uv2(chains.weights)[during])
    fields = _fields(spectra, during, before, track, chains)
    channel = fields[0].electrodes[0]
    row = recording.electrodes.index(channel)
    during_uv, before_uv = _swings_uv(spectra, row, during), _swings_uv(spectra, row, before)
    amplitude_uv = float(np.median(during_uv)) if len(during_uv) else 0.0
    size = f"about {amplitude_uv:.0f} µV at {channel}"
    size += f", against {np.median(before_uv):.0f} µV before it" if len(before_uv) else ""
    beyond = (run.log_odds - threshold) / _LOG_ODDS_PER_SCORE_LOGIT
    return Burst(
        time_s=round(start_s, 3),
        duration_s=round(end_s - start_s, 3),
        frequency_hz=track.typical_hz,
        amplitude_uv=round(amplitude_uv, 1),
        place=fields[0].place,
        electrodes=fields[0].electrodes,
        field_uv=tuple(_map_uv(spectra, row, track, during, fields[0]).items()),
        verdict=Verdict.UNCERTAIN,
        pattern=POSSIBLE_SEIZURE,
        score=round(float(1 / (1 + (1 / _SCORE_AT_THRESHOLD - 1) * np.exp(-beyond))), 3),
        detectors=(),
        kind=FindingKind.SEIZURE,
        grounds=(
            _length_sentence(recording, run, start_s, end_s),
            frequency_sentence(track),
            field_sentence(fields),
            size,
        ),
    )
