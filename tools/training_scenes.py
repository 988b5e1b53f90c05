"""Training scenes: a background with simulated discharges and mimics added.

A learner finds any tell of a simulation. So mimics are added the same way as discharges, nothing added has
content above the background's own low-pass, and the whole scene then passes through one random amplifier.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.recording.electrodes import in_standard_order
from engine.recording.memory import recording_from_array
from engine.recording.model import Recording
from engine.simulation import artifacts, variants
from engine.simulation.background import add_pattern
from engine.simulation.discharges import discharge, random_focus
from engine.simulation.shapes import Pattern, log_uniform
from engine.traces.filtering import low_pass_gain
from tools.training_backgrounds import Background, filtered, level_uv, make_background

_FEW = (("T3",), ("C4",), ("F8", "T4"), ("F7", "T3", "T5", "C3"), ("Fp1", "Fp2", "T3", "T4"))
_EIGHT = ("Fp1", "Fp2", "T3", "T4", "C3", "C4", "O1", "O2")


@dataclass(frozen=True)
class Scene:
    recording: Recording
    discharges_s: list[float]
    wickets_s: list[float]
    discharges: Recording
    """The discharges alone, to tell which candidate is theirs."""
    wickets: Recording


def make_scene(rng: Generator, source: Recording | None) -> Scene:
    """Without a source, the background is simulated too."""
    background = make_background(rng, source)
    rate_hz, stage = background.rate_hz, _Stage(rng, background)
    stage.fill()
    amplifier = _amplifier(rng, np.fft.rfftfreq(background.eeg_uv.shape[1], 1 / rate_hz))
    layers = (stage.discharges, stage.wickets, stage.mimics)
    added = [filtered(layer, background.low_pass * amplifier) for layer in layers]
    eeg_uv = filtered(background.eeg_uv, amplifier) + added[0] + added[1] + added[2]
    kept = _kept_electrodes(rng, background.electrodes)
    rows = np.isin(background.electrodes, kept)
    whole, discharges, wickets = (
        recording_from_array(uv[rows], rate_hz, kept) for uv in (eeg_uv, *added[:2])
    )
    return Scene(whole, stage.discharges_s, stage.wickets_s, discharges, wickets)


def _amplifier(rng: Generator, hz: Floats) -> Floats:
    """Gain, a low-pass, and a causal high-pass, which adds an undershoot to every slow wave."""
    high_pass = 1j * hz / (1j * hz + log_uniform(rng, 0.05, 1.6))
    corner_hz = log_uniform(rng, 22, 50) if rng.random() < 0.3 else 100.0
    gain: Floats = log_uniform(rng, 0.45, 2.0) * high_pass * low_pass_gain(hz, corner_hz)
    return gain


def _kept_electrodes(rng: Generator, electrodes: tuple[str, ...]) -> tuple[str, ...]:
    chance = rng.random()
    if chance < 0.02:
        return in_standard_order(_FEW[rng.integers(len(_FEW))])
    if chance < 0.05:
        return tuple(name for name in electrodes if name in _EIGHT)
    if chance < 0.09:
        return tuple(name for name in electrodes if not name.endswith("z"))
    missing = rng.choice(electrodes, rng.integers(1, 4)) if chance < 0.25 else ()
    return tuple(name for name in electrodes if name not in missing)


class _Stage:
    """Adds one thing after another, each to its own layer. Each act returns the seconds that it took."""

    def __init__(self, rng: Generator, background: Background) -> None:
        self.rng, self.scalp, self.rate_hz = rng, background.scalp, background.rate_hz
        self.level_uv = level_uv(background.eeg_uv, background.rate_hz)
        self.discharges, self.wickets, self.mimics = np.zeros((3, *background.eeg_uv.shape))
        self.discharges_s: list[float] = []
        self.wickets_s: list[float] = []

    def fill(self) -> None:
        acts = {
            self._discharge: 0.47,
            self._multifocal: 0.025,
            self._periodic: 0.045,
            self._wicket: 0.09,
            self._artifact: 0.35,
            self._shaking: 0.02,
        }
        time_s, end_s = 0.3, self.mimics.shape[1] / self.rate_hz - 2
        while time_s < end_s:
            act = list(acts)[self.rng.choice(len(acts), p=list(acts.values()))]
            time_s += act(time_s) + self.rng.exponential(0.5)

    def _add(self, layer: Floats, pattern: Pattern, start_s: float, times_level: float) -> list[float]:
        return add_pattern(layer, self.rate_hz, pattern, start_s, times_level * self._level_under(pattern))

    def _level_under(self, pattern: Pattern) -> float:
        row = np.abs(pattern.signal - pattern.signal.mean(axis=0)).max(axis=1).argmax()
        return float(np.sqrt(self.level_uv[row] * np.median(self.level_uv)))

    def _discharge(self, start_s: float) -> float:
        pattern = discharge(self.rng, random_focus(self.rng, self.scalp), self.rate_hz)
        size = log_uniform(self.rng, 3.1, 10) if self.rng.random() < 0.8 else log_uniform(self.rng, 10, 30)
        self.discharges_s += self._add(self.discharges, pattern, start_s, size)
        return 1.0

    def _multifocal(self, start_s: float) -> float:
        """Several foci at once in a burst of slow waves, as in hypsarrhythmia."""
        duration_s, size = self.rng.uniform(1.2, 3), log_uniform(self.rng, 5, 18)
        slow = variants.slowing(self.rng, self.scalp, self.rate_hz, duration_s + 1).signal
        self._add(
            self.mimics, Pattern(slow * np.hanning(slow.shape[1]), ()), start_s, size * self.rng.random()
        )
        for at_s in np.arange(0, duration_s - 0.6, self.rng.uniform(0.25, 0.6)):
            pattern = discharge(self.rng, random_focus(self.rng, self.scalp), self.rate_hz)
            self.discharges_s += self._add(self.discharges, pattern, start_s + at_s, size)
        return duration_s

    def _periodic(self, start_s: float) -> float:
        focus, size = random_focus(self.rng, self.scalp), log_uniform(self.rng, 3.5, 22)
        intervals_s = log_uniform(self.rng, 0.42, 1.4) * self.rng.lognormal(0, 0.12, self.rng.integers(5, 14))
        for at_s in start_s + np.cumsum(intervals_s) - intervals_s[0]:
            pattern = discharge(self.rng, focus, self.rate_hz)
            self.discharges_s += self._add(self.discharges, pattern, at_s, size * self.rng.lognormal(0, 0.2))
        return float(intervals_s.sum()) + 0.5

    def _wicket(self, start_s: float) -> float:
        field = variants.wicket_field(self.rng, self.scalp, self.rng.choice([-1, 1]))
        waves = round(log_uniform(self.rng, 0.9, 18))
        pattern = variants.wicket_run(self.rng, field, self.rate_hz, self.rng.uniform(6, 11), waves)
        self.wickets_s += self._add(self.wickets, pattern, start_s, log_uniform(self.rng, 3.3, 24))
        return len(pattern.signal[0]) / self.rate_hz

    def _artifact(self, start_s: float) -> float:
        rng, scalp, rate_hz = self.rng, self.scalp, self.rate_hz
        kinds: list[tuple[Callable[[], Pattern], float]] = [
            (lambda: artifacts.blink(rng, artifacts.blink_field(rng, scalp), rate_hz), 40),
            (lambda: artifacts.saccade(rng, scalp, rate_hz), 16),
            (lambda: artifacts.muscle(rng, scalp, rate_hz, log_uniform(rng, 0.03, 2)), 50),
            (lambda: artifacts.pop(rng, len(scalp), int(rng.integers(len(scalp))), rate_hz), 50),
            (lambda: artifacts.movement(rng, scalp, rate_hz), 60),
            (lambda: variants.occipital_transient(rng, scalp, rate_hz), 14),
            (lambda: variants.vertex_wave(rng, scalp, rate_hz), 16),
            (lambda: variants.rhythmic_burst(rng, scalp, rate_hz), 7),
        ]
        make, largest = kinds[rng.choice(len(kinds), p=[0.1, 0.19, 0.14, 0.13, 0.15, 0.05, 0.04, 0.2])]
        self._add(self.mimics, make(), start_s, log_uniform(rng, 3, largest))
        return 0.7

    def _shaking(self, start_s: float) -> float:
        duration_s = self.rng.uniform(3, 12)
        pattern = artifacts.shaking(self.rng, self.scalp, self.rate_hz, duration_s)
        self._add(self.mimics, pattern, start_s, log_uniform(self.rng, 4, 40))
        return duration_s
