"""Simulated activity that lasts as a seizure does and is none: sleep, steady rhythms, rhythmic artifact."""

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.simulation.artifacts import blink_field, heart_field, heartbeats, muscle
from engine.simulation.head import patch_field, place_of, spot_field, unit
from engine.simulation.shapes import Pattern, arches, band_noise, hump, log_uniform, wandering_phase
from tools.simulation.seizures import spike_wave_cycles

_STEADY_RHYTHMS = (
    ("O2", 7, 12, 2), ("O2", 7, 12, 2), ("PO8", 6, 11, 2), ("C4", 8, 12, 1), ("C4", 8, 12, 2),
    ("F4", 13, 25, 2), ("FC2", 11, 15, 2), ("Fz", 4, 7.5, 2),
)  # fmt: skip
"""Alpha, mu, beta, spindles and drowsy theta: a place, a range in Hz, and on how many sides."""


def _pattern(signal: Floats) -> Pattern:
    return Pattern(signal / (np.abs(signal).max() + 1e-9), ())


def _waxing(rng: Generator, count: int, rate_hz: float, depth: float, up_to_hz: float = 0.6) -> Floats:
    return np.asarray(np.exp(depth * band_noise(rng, (count,), rate_hz, 0.08, up_to_hz).clip(-3, 2)))


def _narrow_noise(rng: Generator, count: int, rate_hz: float, hz: float, width_hz: float) -> Floats:
    gain = 1 / (1 + ((np.fft.rfftfreq(count, 1 / rate_hz) - hz) / width_hz) ** 2)
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(count)) * gain, count)
    return np.asarray(noise / noise.std())


def slow_wave_sleep(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Large, irregular delta from many sources, largest in front, with theta and spindles on it."""
    count = round(duration_s * rate_hz)
    hz = np.fft.rfftfreq(count, 1 / rate_hz)
    gain = (hz > 0.3) / (1 + (hz / log_uniform(rng, 0.8, 3)) ** rng.uniform(1.2, 2.4))
    sources = np.fft.irfft(np.fft.rfft(rng.standard_normal((14, count))) * gain, count)
    sources *= _waxing(rng, count, rate_hz, rng.uniform(0.1, 0.6)) / sources.std()
    places = unit(rng.normal([0, rng.uniform(-0.2, 0.5), 0.5], [0.7, 0.7, 0.4], (len(sources) - 1, 3)))
    front = rng.uniform(0.5, 4) * spot_field(scalp, place_of("Fz") + rng.normal(0, [0.05, 0.3, 0.1]), 50)
    signal = np.array([front, *(patch_field(rng, scalp, place) for place in places)]).T @ sources
    for name, rhythm_hz in (
        ("Fz", rng.uniform(9, 13)),
        ("CPz", rng.uniform(12, 15)),
        ("Cz", rng.uniform(4, 8)),
    ):
        rhythm = _narrow_noise(rng, count, rate_hz, rhythm_hz, 0.7) * _waxing(rng, count, rate_hz, 0.7)
        signal += np.outer(spot_field(scalp, place_of(name), 45), rng.uniform(0, 1) * rhythm / rhythm.std())
    return _pattern(signal)


def steady_rhythm(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """It waxes and wanes, and keeps its frequency and place."""
    count, signal = round(duration_s * rate_hz), np.zeros(1)
    site, low_hz, high_hz, sides = _STEADY_RHYTHMS[rng.integers(len(_STEADY_RHYTHMS))]
    hz, pointedness = rng.uniform(low_hz, high_hz), rng.uniform(0.1, 1.8 if site == "C4" else 0.6)

    def waves() -> Floats:
        if high_hz > 12 or rng.random() < 0.4:
            return _narrow_noise(rng, count, rate_hz, hz, hz * rng.uniform(0.03, 0.1))
        comb = arches(wandering_phase(rng, count, rate_hz, hz, rng.uniform(0.02, 0.07)), pointedness)
        return np.asarray(comb / comb.std() * _waxing(rng, count, rate_hz, rng.uniform(0.3, 0.7)))

    shared = rng.uniform(0, 1.5) * waves()
    for side in rng.permutation([-1, 1])[:sides]:
        place = unit(place_of(site) * [side, 1, 1] + rng.normal(0, 0.12, 3))
        signal = signal + np.outer(patch_field(rng, scalp, place) * rng.uniform(0.6, 1), shared + waves())
    return _pattern(signal)


def widespread_theta(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """A young child's waking or drowsy rhythm, or a slowed adult's: many sources that wax and wane."""
    count, hz = round(duration_s * rate_hz), rng.uniform(3, 8)
    centre = place_of(str(rng.choice(["Fz", "Cz", "Pz", "Oz"])))
    signal, width_hz = np.zeros((len(scalp), count)), hz * rng.uniform(0.07, 0.25)
    for _ in range(8):
        wave = _narrow_noise(rng, count, rate_hz, hz, width_hz) * _waxing(rng, count, rate_hz, 0.25)
        signal += np.outer(patch_field(rng, scalp, unit(centre + rng.normal(0, 0.5, 3))), wave)
    return _pattern(signal * _waxing(rng, count, rate_hz, rng.uniform(0.1, 0.5)))


def rhythmic_delta(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Lateralized or frontal, at up to 3 Hz, without spikes or evolution."""
    count = round(duration_s * rate_hz)
    phase = 2 * np.pi * wandering_phase(rng, count, rate_hz, rng.uniform(0.8, 3), rng.uniform(0.04, 0.2))
    centre = place_of("AFz") if rng.random() < 0.5 else rng.normal([0, 0.3, 0.2], [1, 0.6, 0.3])
    signal = np.zeros((len(scalp), count))
    for lag in rng.normal(0, 0.4, 3):
        wave = np.sin(phase + lag + rng.uniform(0, 0.6) * np.sin(phase + rng.uniform(0, 2 * np.pi)))
        wave *= _waxing(rng, count, rate_hz, rng.uniform(0.15, 0.6))
        wave += rng.uniform(0.1, 0.6) * band_noise(rng, (count,), rate_hz, 0.7, rng.uniform(2, 6))
        signal += np.outer(
            spot_field(scalp, unit(centre) + rng.normal(0, 0.25, 3), rng.uniform(30, 60)), wave
        )
    return _pattern(signal)


def periodic_discharges(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """At up to 2 Hz, without evolution. ACNS 2021 counts them as a seizure only above 2.5 Hz."""
    count, hz = round(duration_s * rate_hz), log_uniform(rng, 0.4, 2)
    phase = wandering_phase(rng, count, rate_hz, hz, log_uniform(rng, 0.03, 0.4))
    centre = place_of("Fz") if rng.random() < 0.4 else unit(rng.normal([0, 0, 0.3], [1, 0.7, 0.3]))
    signal, size = np.zeros((len(scalp), count)), _waxing(rng, count, rate_hz, rng.uniform(0.05, 0.4))
    for lag_s in rng.normal(0, 0.015, 2):
        field = patch_field(rng, scalp, unit(centre + rng.normal(0, 0.25, 3)))
        signal += np.outer(field, size * spike_wave_cycles(rng, phase + lag_s * hz, hz))
    return _pattern(signal)


def tense_muscle(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """At the rim of the head: steady, or in the rhythmic bursts of shivering and jerks."""
    count, hz = round(duration_s * rate_hz), log_uniform(rng, 0.8, 5)
    phase = 2 * np.pi * wandering_phase(rng, count, rate_hz, hz, rng.uniform(0.04, 0.2))
    bursts = np.exp(rng.choice([0, rng.uniform(0.5, 3)]) * (np.cos(phase) - 1))
    rim = np.exp(-rng.uniform(0, 3) * np.abs(scalp[:, 2]) + rng.normal(0, 0.5, len(scalp)))
    signal = rim[:, None] * band_noise(rng, (len(scalp), count), rate_hz, rng.uniform(10, 25), 70)
    signal += rng.uniform(0, 10) * muscle(rng, scalp, rate_hz, duration_s).signal[:, :count]
    return _pattern(signal * bursts * _waxing(rng, count, rate_hz, rng.uniform(0, 0.6)))


def moving_eyes(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Repeated blinks, eyelid flutter, or the sideways beat of reading and nystagmus."""
    count, hz = round(duration_s * rate_hz), log_uniform(rng, 0.7, 7)
    phase = wandering_phase(rng, count, rate_hz, hz, rng.uniform(0.04, 0.3))
    field, rise_s = blink_field(rng, scalp), rng.uniform(0.06, 0.16)
    wave = hump((phase % 1 - 0.35) / hz, rise_s, rise_s * rng.uniform(1.2, 2.6))
    if hz < 4 and rng.random() < 0.25:
        right, left = (spot_field(scalp, place_of("F10") * [side, 2, 1], 30) for side in (1, -1))
        field, wave = right - left, np.interp(phase % 1, [0, 0.1, 1], [0, 1, 0])
    return _pattern(np.outer(field, (wave - wave.mean()) * _waxing(rng, count, rate_hz, 0.35, hz / 2)))


def moving_leads(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Tremor, brushing or a head on its pillow: one lead or many, in a rhythm that may drift, or in none."""
    count, hz = round(duration_s * rate_hz), log_uniform(rng, 0.8, 8)
    phase = wandering_phase(rng, count, rate_hz, hz, rng.uniform(0.01, 0.15))
    phase *= 1 + rng.normal(0, 0.06) * np.linspace(0, 1, count)
    near = spot_field(scalp, rng.normal([0, -0.3, 0], [1, 1, 0.4]), log_uniform(rng, 8, 120))
    near = np.abs(near * rng.lognormal(0, rng.uniform(0.3, 1), len(scalp)))
    overtones = np.arange(1, 7)[:, None]
    cycles = np.exp(2j * np.pi * overtones * phase) * (overtones * hz < rate_hz / 3)
    own = rng.normal(size=(len(scalp), 6)) + 1j * rng.normal(size=(len(scalp), 6))
    shapes = (own + rng.uniform(0, 1.2) * own[0]) / overtones.T ** rng.uniform(0.5, 2.5)
    jolts = band_noise(rng, (len(scalp), count), rate_hz, 0.5, log_uniform(rng, 1.5, 12))
    signal = (shapes @ cycles).real * (rng.random() < 0.7) + rng.uniform(0.05, 0.6) * jolts
    return _pattern(near[:, None] * signal * _waxing(rng, count, rate_hz, rng.uniform(0.1, 0.9)))


def tapping(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Chest percussion, patting or a machine: one sharp jolt after another, in bouts, on some leads."""
    count, hz = round(duration_s * rate_hz), log_uniform(rng, 1.5, 8)
    since_s = (wandering_phase(rng, count, rate_hz, hz, log_uniform(rng, 0.005, 0.1)) % 1 - 0.2) / hz
    widths_s = log_uniform(rng, 0.015, 0.06) * np.array([1, 2, 4])
    jolts = np.array([hump(since_s - width_s / 2, width_s, 1.5 * width_s) for width_s in widths_s])
    near = np.abs(spot_field(scalp, rng.normal([0, -0.5, 0], [1, 1, 0.4]), log_uniform(rng, 30, 120)))
    gains = near[:, None] * (rng.normal(size=(len(scalp), 3)) + rng.uniform(0, 1) * rng.normal(size=3))
    bouts = np.clip(2 * band_noise(rng, (count,), rate_hz, 0.03, 0.3) + rng.uniform(1, 4), 0, 1)
    return _pattern(gains @ (jolts - jolts.mean(axis=1, keepdims=True)) * bouts)


def unshared_noise(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """Leads that have come off, or a lost ground: noise of any colour, with no field, on many or all."""
    count = round(duration_s * rate_hz)
    gain = (1 + np.fft.rfftfreq(count, 1 / rate_hz)) ** rng.uniform(-1.2, 0.4)
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal((len(scalp), count))) * gain, count)
    sizes = rng.lognormal(0, rng.uniform(0, 0.8), (len(scalp), 1))
    return _pattern(sizes * noise * _waxing(rng, count, rate_hz, rng.uniform(0, 0.4)))


def interference(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """A machine's hum, or the mains folded down by sampling: one exact tone, of any size on each lead."""
    tone = np.exp(2j * np.pi * rng.uniform(7, 28) * np.arange(round(duration_s * rate_hz)) / rate_hz)
    gains = rng.normal(size=len(scalp)) + rng.uniform(0, 4) * scalp @ rng.normal(size=3)
    return _pattern(np.outer(gains * np.exp(1j * rng.normal(0, 0.3, len(scalp))), tone).real)


def photic_driving(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """At the back of the head, exactly at the rate of the flashes and its overtones."""
    count, hz = round(duration_s * rate_hz), log_uniform(rng, 3, 25)
    overtones = np.arange(1, 4)[:, None]
    waves = np.sin(2 * np.pi * (overtones * hz * np.arange(count) / rate_hz + rng.random((3, 1))))
    wave = (waves * rng.uniform(0.2, 1, (3, 1)) / overtones * (overtones * hz < rate_hz / 3)).sum(axis=0)
    field = spot_field(scalp, place_of("Oz") + rng.normal(0, 0.08, 3), rng.uniform(30, 50))
    return _pattern(np.outer(field, wave * _waxing(rng, count, rate_hz, rng.uniform(0.1, 0.4))))


def heart_artifact(rng: Generator, scalp: Floats, rate_hz: float, duration_s: float) -> Pattern:
    """At up to the rate of an infant's heart."""
    faster = rng.uniform(1, 1.4)
    beats = heartbeats(rng, rate_hz / faster, duration_s * faster).signal[0]
    return _pattern(np.outer(heart_field(rng, scalp), beats))
