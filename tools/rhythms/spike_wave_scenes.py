"""Scenes to train on: spike-and-wave and its mimics, added to real background alike."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy.signal import resample

from engine.arrays import Floats
from engine.recording.electrodes import TEN_TWENTY
from engine.simulation import artifacts, sleep_waves
from engine.simulation.background import add_pattern
from engine.simulation.discharges import discharge
from engine.simulation.head import scalp_of
from engine.simulation.shapes import Pattern, hump, log_uniform, times_s
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ, low_pass_gain
from tools.rhythms import patterns
from tools.rhythms.patterns import Maker
from tools.simulation import movements, paroxysms, periodic, variants
from tools.simulation.foci import random_focus

SCENE_S, ONSET_S = 8, 2
SCENE = SCENE_S * RATE_HZ


@dataclass(frozen=True)
class Scene:
    chunk: Chunk
    peaks_s: tuple[float, ...]


def spike_wave(rng: Generator, scalp: Floats) -> Pattern:
    hz, spikes = log_uniform(rng, 1.4, 7), int(rng.choice([1, 2, 3, 5], p=[0.5, 0.2, 0.2, 0.1]))
    count = int(rng.choice([2, 2, 3, 4, 6, 10, round(SCENE_S * hz)]))
    return paroxysms.spike_wave_burst(rng, scalp, RATE_HZ, hz, count, spikes, rng.uniform(0, 0.3))


def discharges_in_a_row(rng: Generator, scalp: Floats) -> Pattern:
    """The same from the generator of single discharges, lest the network learn one generator's habits."""
    focus, hz = random_focus(rng, scalp), log_uniform(rng, 1.6, 5)
    field, spread, slow = (sleep_waves.midline_field(rng, scalp, at) for at in rng.normal(1, 0.4, 3))
    brief = min(1, 0.07 / (focus.rise_s + focus.fall_s), 0.25 / hz / (focus.rise_s + focus.fall_s))
    focus = replace(
        focus, field=field, spread_field=spread, slow_field=slow, rise_s=brief * focus.rise_s,
        fall_s=brief * focus.fall_s, dip_s=min(focus.dip_s, 0.15 / hz), slow_wave=rng.uniform(0.6, 1.5),
        slow_wave_s=rng.uniform(0.5, 0.7) / hz, riding=0, spikes=min(focus.spikes, round(7 / hz)),
    )  # fmt: skip
    at_s = 0.5 + periodic.regular_times_s(rng, hz, rng.uniform(2.5, 6) / hz, rng.uniform(0.03, 0.25))
    return periodic.repeated(rng, lambda: discharge(rng, focus, RATE_HZ), at_s, RATE_HZ, SCENE_S - ONSET_S)


def chained(rng: Generator, scalp: Floats, complexes_uv: Sequence[Floats]) -> Pattern:
    """Real single complexes, each a second long with its spike at 0.3 s, set in a row at another speed."""
    speed, count = log_uniform(rng, 0.8, 1.6), int(rng.integers(2, 6))
    at_s = 0.5 + np.cumsum(rng.uniform(0.4, 1.0, count)) / speed
    signal = np.zeros((len(scalp), (SCENE_S - ONSET_S) * RATE_HZ))
    for peak_s in at_s:
        wave_uv = complexes_uv[int(rng.integers(len(complexes_uv)))]
        wave = resample(
            wave_uv * hump(times_s(1, RATE_HZ) - 0.5, 0.5, 0.5, 8), round(RATE_HZ / speed), axis=1
        )
        add_pattern(
            signal, RATE_HZ, Pattern(wave, ()), peak_s - 0.3 / speed, 1.5 / np.ptp(wave, axis=1).max()
        )
    return Pattern(signal, tuple(at_s))


def one_complex(rng: Generator, scalp: Floats) -> Pattern:
    return paroxysms.spike_wave_burst(
        rng, scalp, RATE_HZ, log_uniform(rng, 1.3, 3), 1, int(rng.integers(1, 7)), 0.3
    )


def hypnagogic_burst(rng: Generator, scalp: Floats) -> Pattern:
    return paroxysms.hypnagogic_burst(rng, scalp, RATE_HZ)


def _together(rng: Generator, parts: Sequence[tuple[Pattern, float]], within_s: float) -> Pattern:
    signal = np.zeros((len(TEN_TWENTY), (SCENE_S - ONSET_S) * RATE_HZ))
    for pattern, size in parts:
        add_pattern(signal, RATE_HZ, pattern, rng.uniform(0, within_s), size)
    return Pattern(signal, ())


def sleep_waves_together(rng: Generator, scalp: Floats) -> Pattern:
    """K-complexes, vertex waves and spindles that fall on each other."""
    makers = ((sleep_waves.k_complex, 1), (sleep_waves.vertex_wave, 0.8), (sleep_waves.spindle, 0.35))
    drawn = (makers[n] for n in rng.integers(len(makers), size=rng.integers(2, 7)))
    return _together(
        rng, [(make(rng, scalp, RATE_HZ), size * rng.uniform(0.5, 1)) for make, size in drawn], 1.8
    )


def vertex_waves(rng: Generator, scalp: Floats) -> Pattern:
    """The young have sharp ones, in runs."""
    waves = [sleep_waves.vertex_wave(rng, scalp, RATE_HZ / rng.uniform(1, 1.5)) for _ in range(3)]
    return _together(rng, [(wave, rng.uniform(0.6, 1)) for wave in waves], 1.2)


def rhythm_on_slow_waves(rng: Generator, scalp: Floats) -> Pattern:
    slow, fast = variants.slowing(rng, scalp, RATE_HZ, 5), variants.sharp_rhythm(rng, scalp, RATE_HZ, 5)
    return _together(rng, [(slow, 0.3), (fast, rng.uniform(0.05, 0.25))], 0.5)


def restlessness(rng: Generator, scalp: Floats) -> Pattern:
    parts = [(movements.movement(rng, scalp, RATE_HZ), rng.uniform(0.3, 1)) for _ in range(2)]
    parts += [
        (artifacts.muscle(rng, scalp, RATE_HZ, rng.uniform(0.2, 0.6)), rng.uniform(0.3, 1.5))
        for _ in range(4)
    ]
    return _together(rng, [*parts, (patterns.blinks(rng, scalp), rng.uniform(0, 1))], 1.5)


def fast_heart(rng: Generator, scalp: Floats) -> Pattern:
    """The heart's field, with slow waves that happen to lie between the beats."""
    return _together(rng, [(patterns.heart(rng, scalp), 1), (patterns.rhythmic_delta(rng, scalp), 1)], 0.5)


SPIKE_WAVE: Sequence[Maker] = (spike_wave, spike_wave, spike_wave, discharges_in_a_row)
MIMICS: Sequence[Maker] = (
    hypnagogic_burst, hypnagogic_burst, hypnagogic_burst, sleep_waves_together, sleep_waves_together,
    sleep_waves_together, vertex_waves, vertex_waves, one_complex, rhythm_on_slow_waves, restlessness,
    fast_heart, patterns.rhythmic_delta,
    patterns.blinks, patterns.nystagmus, patterns.chewing, patterns.shaking, patterns.stimulator,
)  # fmt: skip


def as_recorded(rng: Generator, eeg_uv: Floats) -> Chunk:
    """Some studies were low-passed or lack electrodes."""
    electrodes: tuple[str, ...] = TEN_TWENTY
    if rng.random() < 0.2:
        sites = [
            ("O1", "O2"),
            ("Fz", "Cz", "Pz"),
            ("F7", "F8", "T5", "T6", "F3", "F4", "P3", "P4", "Fz", "Pz"),
        ]
        missing = sites[rng.integers(len(sites))]
        electrodes = tuple(name for name in TEN_TWENTY if name not in missing)
    eeg_uv = eeg_uv[np.isin(TEN_TWENTY, electrodes)]
    if rng.random() < 0.3:
        gain = low_pass_gain(np.fft.rfftfreq(SCENE, 1 / RATE_HZ), rng.uniform(30, 50))
        eeg_uv = np.fft.irfft(np.fft.rfft(eeg_uv) * gain)
    eeg_uv = (eeg_uv - eeg_uv.mean(axis=0)).astype(np.float32)
    return Chunk(
        0, 0.0, slice(0, SCENE), electrodes, eeg_uv, None, np.ones((len(electrodes), SCENE_S), dtype=bool)
    )


def cut(rng: Generator, eeg_uv: Floats) -> Floats:
    return eeg_uv[:, rng.integers(eeg_uv.shape[1] - SCENE + 1) :][:, :SCENE]


def scene(rng: Generator, make: Maker, background_uv: Floats) -> Scene:
    """A third are asleep. The backgrounds are made as large as a child's, and as small as an adult's."""
    scalp, eeg_uv = scalp_of(rng, TEN_TWENTY), cut(rng, background_uv)
    eeg_uv = eeg_uv * log_uniform(rng, 7, 40) / np.median(eeg_uv.std(axis=1))
    added_uv = np.zeros_like(eeg_uv)
    if rng.random() < 1 / 3:
        added_uv += eeg_uv.std() * variants.sleeping_activity(rng, scalp, RATE_HZ, SCENE_S).signal
        eeg_uv *= 0.6
    size_uv = np.clip(log_uniform(rng, 6, 28) * np.median(eeg_uv.std(axis=1)), 70, 600)
    pattern = make(rng, scalp)
    onset_s = ONSET_S * (pattern.signal.shape[1] < SCENE or rng.random() < 0.5)
    peaks_s = add_pattern(added_uv, RATE_HZ, pattern, onset_s, size_uv * rng.choice([1, 1, 1, -1]))
    return Scene(as_recorded(rng, eeg_uv + patterns.high_passed(added_uv)), tuple(peaks_s))
