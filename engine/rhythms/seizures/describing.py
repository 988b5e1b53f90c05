"""Turn a run of seizure-like windows into a burst, from a second look at its signal."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.events import POSSIBLE_SEIZURE, Cut, FindingKind, Verdict
from engine.places import Extent, Place
from engine.recording.electrodes import EARS, ELECTRODES
from engine.recording.model import Recording
from engine.rhythms.burst import Burst
from engine.rhythms.grounds import Ictal
from engine.rhythms.seizures.excerpt import LONGEST_S, Excerpt, read_excerpt
from engine.rhythms.seizures.field import Phase, course_of
from engine.rhythms.seizures.frequency import Track, follow, rates_of
from engine.rhythms.seizures.runs import Run, Scores
from engine.rhythms.seizures.windows import HZ
from engine.traces.chains import Chains
from engine.traces.filtering import RATE_HZ
from engine.traces.spectra import STEP_S, WINDOW_S

_PHASE_WINDOWS, _LATER_PHASES = 4, 4
"""The field is measured in the first seconds of clear rhythm, then in later stretches at least as long."""
_BACKGROUND_WINDOWS = 3
_NEW_TIMES = 2
"""Our choice: a rhythm with less than this power over the background's may be the background's own."""


def _rhythm_windows(track: Track, in_rhythm: Floats, in_background: Floats) -> Ints:
    """Those where it is clear and new; failing that, those where it is either, or all."""
    new = in_rhythm >= _NEW_TIMES * in_background
    choices = (track.clear & new, track.clear, new)
    return np.flatnonzero(next((some for some in choices if some.sum() >= 2), np.ones_like(new)))


def _phases(excerpt: Excerpt, during: Bools, before: Bools, track: Track, chains: Chains) -> list[Phase]:
    """Of the power that the rhythm adds to the background."""
    names = excerpt.chunk.electrodes
    power = excerpt.power_uv2(np.vstack([np.eye(len(names), dtype=np.float32), chains.weights]))
    own = np.abs(HZ - track.hz[:, None]) <= 0.25 + 0.08 * track.hz[:, None]
    in_rhythm = np.vecdot(power[during], own[:, None])
    in_background = own @ np.median(power[before], axis=0).T if before.any() else 0 * in_rhythm
    # The floor keeps a field where the seizure is no larger than what went before.
    added = np.maximum(in_rhythm - in_background, in_rhythm / 10)
    windows = _rhythm_windows(track, in_rhythm.max(axis=1), in_background.max(axis=1))
    first, rest = np.split(windows, [_PHASE_WINDOWS])
    count = min(len(rest) // _PHASE_WINDOWS, _LATER_PHASES)
    phases = []
    for some in (first, *(np.array_split(rest, count) if count else ())):
        sizes_uv = np.sqrt(np.median(added[some], axis=0))
        by_name = dict(zip(names, sizes_uv.tolist(), strict=False))
        scalp_uv = {name: size_uv for name, size_uv in by_name.items() if name not in EARS} or by_name
        phases.append(
            Phase.of(float(np.median(track.time_s[some])), scalp_uv, sizes_uv[len(names) :], chains)
        )
    return phases


def _swing_uv(excerpt: Excerpt, row: int, windows: Bools) -> float | None:
    """The median peak to peak, in the second at the middle of each window that can be read."""
    chunk = excerpt.chunk
    readable = excerpt.readable(np.eye(len(chunk.electrodes)))[:, row]
    seconds = (excerpt.time_s[windows & readable] - chunk.start_s).round().astype(int)
    swings_uv = np.ptp(
        chunk.eeg_uv[row, seconds[:, None] * RATE_HZ + np.arange(RATE_HZ) - RATE_HZ // 2], axis=1
    )
    return round(float(np.median(swings_uv)), 1) if len(seconds) else None


def _map_uv(excerpt: Excerpt, row: int, track: Track, during: Bools, first: Phase) -> dict[str, float]:
    """The rhythm's voltage at every electrode when it is most negative at this one, early in the seizure."""
    names = excerpt.chunk.electrodes
    early, each = (
        np.argsort(np.abs(track.time_s - first.time_s))[:_PHASE_WINDOWS],
        np.eye(len(names), dtype="f"),
    )
    waves_uv = excerpt.waves_uv(each)[during][early, :, track.bins[early]]
    in_phase_uv = np.median((waves_uv * np.exp(-1j * np.angle(waves_uv[:, row, None]))).real, axis=0)
    readable = excerpt.readable(each)[during][early].mean(axis=0) > 0.5
    voltages_uv = zip(names, (-np.sqrt(2) * in_phase_uv).tolist(), readable, strict=True)
    return {name: round(voltage_uv, 1) for name, voltage_uv, known in voltages_uv if known}


def describe(
    recording: Recording,
    chains: Chains,
    run: Run,
    scores: Scores,
    spike_wave: Sequence[Burst],
) -> Burst:
    start_s, end_s = run.start_s, run.end_s
    windows = scores.within(start_s, min(end_s, start_s + LONGEST_S))
    votes = scores.leading[windows].sum(axis=0)
    excerpt = read_excerpt(recording, start_s, end_s)
    during = excerpt.time_s >= start_s + (WINDOW_S - STEP_S) / 2
    before = excerpt.time_s <= start_s - WINDOW_S / 2
    before &= before.sum() >= _BACKGROUND_WINDOWS
    track = follow(excerpt.time_s[during], votes @ excerpt.power_uv2(chains.weights)[during])
    phases = _phases(excerpt, during, before, track, chains)
    place, course = phases[0].place, course_of(phases)
    if place.extent is Extent.GENERALIZED and course.spread:
        # The word changes the drug, and a seizure that goes on to one side may have begun there unseen.
        place = Place(Extent.BILATERAL, None, ELECTRODES[place.electrode].lobe, place.electrode)
    row = recording.electrodes.index(place.electrode)
    described_s = LONGEST_S if end_s - start_s > LONGEST_S else None
    spike_wave_s = sum(b.duration_s for b in spike_wave if b.time_s < end_s and start_s < b.end_s)
    return Burst(
        time_s=round(start_s, 3),
        duration_s=round(end_s - start_s, 3),
        frequency_hz=track.typical_hz,
        amplitude_uv=_swing_uv(excerpt, row, during) or 0.0,
        place=place,
        electrodes=phases[0].electrodes,
        field_uv=tuple(_map_uv(excerpt, row, track, during, phases[0]).items()),
        verdict=Verdict.UNCERTAIN,
        pattern=POSSIBLE_SEIZURE,
        score=run.score,
        detectors=(),
        kind=FindingKind.SEIZURE,
        grounds=Ictal(
            rates_of(track), course, _swing_uv(excerpt, row, before), described_s, spike_wave_s, run.rapid_hz
        ),
        cut=Cut.of(recording.segments, start_s, end_s),
        spreads_to=course.spread[1] if course.spread and course.spread[1] != place else None,
    )
