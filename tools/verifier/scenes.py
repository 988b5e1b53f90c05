"""Training scenes: a background with discharges and mimics added, simulated and real.

A learner finds any tell of a simulation. So mimics are added the same way as discharges, nothing added has
content above the background's own low-pass, and the whole scene then passes through one random amplifier.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.recording.electrodes import in_standard_order
from engine.recording.memory import recording_from_array
from engine.recording.model import Recording
from engine.simulation import artifacts, sleep_waves, wickets
from engine.simulation.background import add_pattern
from engine.simulation.discharges import Focus, discharge
from engine.simulation.head import place_of, spot_field
from engine.simulation.shapes import Pattern, log_uniform, wandering_phase
from engine.traces.filtering import RATE_HZ, low_pass_gain
from engine.waves.verifier.network import DISCHARGE, OTHER, SLEEP_WAVE, WICKET
from tools.corpus import Study
from tools.simulation import movements, variants
from tools.simulation.foci import random_focus
from tools.verifier import real_waves
from tools.verifier.backgrounds import Background, emphasis, filtered, level_uv, own_low_pass

_FEW = (("T3",), ("C4",), ("F8", "T4"), ("F7", "T3", "T5", "C3"), ("Fp1", "Fp2", "T3", "T4"))
_EIGHT = ("Fp1", "Fp2", "T3", "T4", "C3", "C4", "O1", "O2")
_SMALLEST_DISCHARGE_UV = 16
"""From the baseline. The faintest that experts mark measure about 30 µV from peak to trough."""


@dataclass(frozen=True)
class Scene:
    recording: Recording
    layers_uv: dict[int, Floats]
    """Each class's added waves alone, as the recording holds them, to tell which candidate is theirs."""
    peaks_s: dict[int, list[float]]


def make_scene(rng: Generator, background: Background, donors: Sequence[Study], *, fill: bool) -> Scene:
    """`donors` give the real waves. Without `fill`, nothing is added."""
    stage = Stage(rng, background, donors)
    if fill:
        stage.fill()
    amplifier = _amplifier(rng, background.hz)
    gain = own_low_pass(background) * amplifier
    layers = {kind: filtered(uv, gain) if uv.any() else uv for kind, uv in stage.layers.items()}
    eeg_uv = filtered(background.eeg_uv, amplifier) + sum(layers.values())
    kept = _kept_electrodes(rng, background.electrodes)
    rows = [background.electrodes.index(name) for name in kept]
    midline = np.array([name.endswith("z") for name in kept])
    export = rng.random()
    bipolar = export < 0.15 and midline.any()
    mixing = _to_ears(rng, background.scalp[rows]) if export > 0.9 and len(kept) >= 8 else np.eye(len(kept))

    def as_exported(rows_uv: Floats) -> Floats:
        """A bipolar export loses the voltage between its midline chain and the rest."""
        rows_uv = mixing.astype(np.float32) @ rows_uv
        for chain in (midline, ~midline) if bipolar else (np.ones_like(midline),) * (len(kept) >= 3):
            rows_uv[chain] -= rows_uv[chain].mean(axis=0)
        return rows_uv

    recording = recording_from_array(as_exported(eeg_uv[rows]), RATE_HZ, kept)
    return Scene(recording, {kind: as_exported(uv[rows]) for kind, uv in layers.items()}, stage.peaks_s)


def harmlessly_changed(rng: Generator, recording: Recording) -> Recording:
    """As another clinic might export it: with a lower low-pass, without an electrode or two, or both."""
    eeg_uv, names = recording.samples.read_uv(0, 0, recording.sample_count(0)), np.array(recording.electrodes)
    chance, kept = rng.random(), np.ones(len(names), dtype=bool)
    if chance > 0.4 and len(names) > len(_EIGHT):
        kept[rng.integers(len(names), size=rng.integers(1, 3))] = False
    if chance < 0.6 or kept.all():
        hz = np.fft.rfftfreq(eeg_uv.shape[1], 1 / RATE_HZ)
        eeg_uv = filtered(eeg_uv, 1 / (1 + (hz / log_uniform(rng, 30, 50)) ** rng.choice([4, 8])))
    return recording_from_array(eeg_uv[kept], RATE_HZ, names[kept].tolist())


def _to_ears(rng: Generator, scalp: Floats) -> Floats:
    """Refers each side to one ear, its own or the other. An ear picks up part of its temporal lobe."""
    ears = np.array([spot_field(scalp, place_of(name), 30) for name in rng.permutation(["T3", "T4"])])
    ears *= rng.uniform(0.4, 0.9) / ears.sum(axis=1, keepdims=True)
    right = np.where(np.abs(scalp[:, 0]) < 0.15, rng.choice([0, 0.5, 1]), scalp[:, 0] > 0)
    mixing: Floats = np.eye(len(scalp)) - np.column_stack([1 - right, right]) @ ears
    return mixing


def _amplifier(rng: Generator, hz: Floats) -> Floats:
    """Gain, a low-pass, and a causal high-pass, which adds an undershoot to every slow wave.

    The largest gains stand for young children.
    """
    high_pass = 1j * hz / (1j * hz + log_uniform(rng, 0.05, 1.6))
    corner_hz = log_uniform(rng, 22, 50) if rng.random() < 0.25 else 100.0
    size = log_uniform(rng, 0.65, 1.6) if rng.random() < 0.85 else log_uniform(rng, 1.6, 3.5)
    gain: Floats = size * high_pass * low_pass_gain(hz, corner_hz)
    return gain


def _kept_electrodes(rng: Generator, electrodes: tuple[str, ...]) -> tuple[str, ...]:
    chance = rng.random()
    if chance < 0.02:
        few = _FEW[rng.integers(len(_FEW))]
        return in_standard_order(few if set(few) <= set(electrodes) else electrodes)
    if chance < 0.05:
        missing = [name for name in electrodes if name not in _EIGHT]
    elif chance < 0.08:
        missing = [name for name in electrodes if name.endswith("z")]
    elif chance < 0.11:
        missing = ["O1", "O2"]
    else:
        missing = list(rng.choice(electrodes, rng.integers(1, 4) * (chance < 0.22)))
    return in_standard_order(name for name in electrodes if name not in missing)


def _narrowed(rng: Generator, focus: Focus, scalp: Floats) -> Focus:
    """A source just under one electrode, as children's often are: its neighbours show a fifth to a half."""
    place = scalp[np.abs(focus.field).argmax()] + rng.normal(0, 0.08, 3)
    near = spot_field(scalp, place, rng.uniform(22, 32))
    fields = {name: getattr(focus, name) * near for name in ("field", "spread_field", "slow_field")}
    return replace(focus, **fields)


class Stage:
    """Adds one thing after another, each to its class's layer. Each act returns the seconds that it took."""

    def __init__(self, rng: Generator, background: Background, donors: Sequence[Study]) -> None:
        self.rng, self.scalp, self.background = rng, background.scalp, background
        self.level_uv, self.sharp_level_uv = level_uv(background), level_uv(background, sharp=True)
        self.layers = {
            kind: np.zeros_like(background.eeg_uv) for kind in (OTHER, DISCHARGE, WICKET, SLEEP_WAVE)
        }
        self.peaks_s: dict[int, list[float]] = {kind: [] for kind in self.layers}
        self.real_discharges = [waves for study in donors if (waves := real_waves.real_discharges(study))]
        self.real_wickets = [waves for study in donors if (waves := real_waves.real_wickets(study))]

    def fill(self) -> None:
        asleep = self.background.asleep
        acts = {
            self._discharge: 0.45,
            self._multifocal: 0.015,
            self._periodic: 0.025,
            self._delta_burst: 0.05,
            self._wicket: 0.09,
            self._sleep_wave: 0.5 if asleep else 0.04,
            self._variant: 0.1,
            self._artifact: 0.13 if asleep else 0.28,
            self._own_wave: 0.06,
            self._lasting_artifact: 0.02,
            self._ear_transient: 0.025,
        }
        chances = np.array(list(acts.values()))
        time_s, end_s = 0.0, self.background.eeg_uv.shape[1] / RATE_HZ - 1.2
        while time_s < end_s:
            act = list(acts)[self.rng.choice(len(acts), p=chances / chances.sum())]
            time_s += act(time_s) + self.rng.exponential(0.45)

    def add(self, kind: int, pattern: Pattern, start_s: float, times_level: float) -> None:
        row = np.abs(pattern.signal - pattern.signal.mean(axis=0)).max(axis=1).argmax()
        level, sharp_level = (
            float(np.sqrt(uv[row] * np.median(uv))) for uv in (self.level_uv, self.sharp_level_uv)
        )
        if self.rng.random() < 0.5:
            # A small spike is plain amid large slow waves, and a large one is lost amid beta.
            course = pattern.signal[row]
            sharp = filtered(course, emphasis(np.fft.rfftfreq(len(course), 1 / RATE_HZ)))
            sharp_share = np.abs(sharp).max() / (np.abs(course).max() + 1e-9)
            level = float(np.clip(sharp_level / (sharp_share + 1e-9), 0.5 * level, 1.5 * level))
        size_uv = times_level * level
        if kind == DISCHARGE:
            size_uv = float(np.hypot(size_uv, _SMALLEST_DISCHARGE_UV))
        self.peaks_s[kind] += add_pattern(self.layers[kind], RATE_HZ, pattern, start_s, size_uv)

    def focus(self) -> Callable[[], Pattern]:
        """A source of like discharges: simulated, or a real person's."""
        rng = self.rng
        if self.real_discharges and rng.random() < 0.42:
            # People with many marks count for more, but not in proportion.
            chances = np.sqrt([len(waves) for waves in self.real_discharges])
            waves = self.real_discharges[rng.choice(len(chances), p=chances / chances.sum())]
            seed = rng.integers(2**32)
            if rng.random() < 0.4:
                focus = random_focus(rng, self.scalp)
                return lambda: real_waves.in_field_of(
                    focus,
                    real_waves.transplant(
                        np.random.default_rng(seed), real_waves.blend(rng, waves), self.scalp, far=False
                    ),
                )
            return lambda: real_waves.transplant(
                np.random.default_rng(seed), real_waves.blend(rng, waves), self.scalp, far=True
            )
        simulated = random_focus(rng, self.scalp)
        if rng.random() < 0.25 and simulated.spikes == 1:
            # The real spikes of children are often briefer than the simulation's, with a deep after-phase.
            rise_s, fall_s, dip = rng.uniform(0.013, 0.03), rng.uniform(0.015, 0.04), rng.uniform(0.3, 1.1)
            simulated = replace(simulated, rise_s=rise_s, fall_s=fall_s, dip_s=0.03, dip_after=dip)
            simulated = replace(simulated, slow_wave=simulated.slow_wave * rng.uniform(0.2, 1))
        if rng.random() < 0.15:
            simulated = _narrowed(rng, simulated, self.scalp)
        if rng.random() < 0.4:
            # Real fields are rougher than a dipole's, the more so in a bipolar export.
            rough = rng.lognormal(0, 0.25, len(self.scalp))
            # The slow wave need not lie where the spike does.
            elsewhere = rng.normal(0, 0.25) * spot_field(self.scalp, rng.normal([0, 0, 0.3]), 35)
            simulated = replace(
                simulated,
                field=simulated.field * rough,
                spread_field=simulated.spread_field * rough,
                slow_field=simulated.slow_field + elsewhere,
            )
        return lambda: discharge(rng, simulated, RATE_HZ)

    def _discharge(self, start_s: float) -> float:
        size = log_uniform(self.rng, 3.6, 11) if self.rng.random() < 0.75 else log_uniform(self.rng, 10, 30)
        focus = self.focus()
        self.add(DISCHARGE, focus(), start_s, size)
        if self.rng.random() < 0.14:
            self.add(
                DISCHARGE, focus(), start_s + self.rng.uniform(0.22, 0.5), size * self.rng.lognormal(0, 0.2)
            )
            return 1.4
        return 1.0

    def _multifocal(self, start_s: float) -> float:
        """Several foci at once in a burst of slow waves, as in hypsarrhythmia."""
        duration_s, size = self.rng.uniform(1.2, 3), log_uniform(self.rng, 5, 18)
        slow = variants.slowing(self.rng, self.scalp, RATE_HZ, duration_s + 1).signal
        self.add(OTHER, Pattern(slow * np.hanning(slow.shape[1]), ()), start_s, size * self.rng.random())
        for at_s in np.arange(0, duration_s - 0.6, self.rng.uniform(0.25, 0.6)):
            self.add(DISCHARGE, self.focus()(), start_s + at_s, size)
        return duration_s

    def _delta_burst(self, start_s: float) -> float:
        """A damaged region makes large slow waves, with a discharge among them or without."""
        rng, pattern = self.rng, self.focus()()
        duration_s, size = rng.uniform(1.2, 2.6), log_uniform(rng, 4, 14)
        field = pattern.signal[:, round(pattern.peaks_s[0] * RATE_HZ)]
        count = round(duration_s * RATE_HZ)
        phase = 2 * np.pi * wandering_phase(rng, count, RATE_HZ, rng.uniform(1.5, 4), 0.2)
        delta = np.outer(field / np.abs(field).max(), np.sin(phase) * np.hanning(count))
        self.add(OTHER, Pattern(delta, ()), start_s, size * rng.uniform(0.5, 2))
        if rng.random() < 0.55:
            self.add(DISCHARGE, pattern, start_s + max(rng.uniform(0.2, 0.7) * duration_s - 0.65, 0), size)
        return duration_s

    def _periodic(self, start_s: float) -> float:
        focus, size = self.focus(), log_uniform(self.rng, 3.5, 22)
        intervals_s = log_uniform(self.rng, 0.42, 1.4) * self.rng.lognormal(0, 0.12, self.rng.integers(4, 10))
        for at_s in start_s + np.cumsum(intervals_s) - intervals_s[0]:
            self.add(DISCHARGE, focus(), at_s, size * self.rng.lognormal(0, 0.2))
        return float(intervals_s.sum()) + 0.5

    def _wicket(self, start_s: float) -> float:
        rng = self.rng
        if self.real_wickets and rng.random() < 0.3:
            waves = self.real_wickets[rng.integers(len(self.real_wickets))]
            pattern = real_waves.transplant(
                rng, waves[rng.integers(len(waves))], self.scalp, far=False, run=True
            )
        else:
            field = variants.wicket_field(rng, self.scalp, rng.choice([-1, 1]))
            pattern = wickets.wicket_run(
                rng, field, RATE_HZ, rng.uniform(6, 11), round(log_uniform(rng, 0.9, 16))
            )
        # Real wickets are of the smaller sizes.
        self.add(WICKET, pattern, start_s, log_uniform(rng, 3.8, 9 if rng.random() < 0.65 else 24))
        return len(pattern.signal[0]) / RATE_HZ

    def _sleep_wave(self, start_s: float) -> float:
        if self.rng.random() < 0.55:
            make, sizes, took_s = sleep_waves.vertex_wave, (3, 16), 1.2
        else:
            make, sizes, took_s = sleep_waves.k_complex, (5, 25), 1.7
        self.add(SLEEP_WAVE, make(self.rng, self.scalp, RATE_HZ), start_s, log_uniform(self.rng, *sizes))
        return took_s

    def _one_of(self, start_s: float, kinds: Sequence[tuple[Callable[[], Pattern], float, float]]) -> None:
        """Each kind has its chance and its largest size."""
        make, _, largest = kinds[self.rng.choice(len(kinds), p=[kind[1] for kind in kinds])]
        self.add(OTHER, make(), start_s, log_uniform(self.rng, 3, largest))

    def _variant(self, start_s: float) -> float:
        rng, scalp = self.rng, self.scalp
        kinds = [
            (lambda: variants.occipital_transient(rng, scalp, RATE_HZ), 0.3, 14),
            (lambda: variants.rhythmic_burst(rng, scalp, RATE_HZ), 0.5, 8),
            (lambda: variants.temporal_theta(rng, scalp, RATE_HZ, rng.uniform(2.5, 4)), 0.08, 9),
            (lambda: variants.positive_burst(rng, scalp, RATE_HZ, rng.choice([6.5, 14])), 0.12, 9),
        ]
        self._one_of(start_s, kinds)
        return 1.0

    def _artifact(self, start_s: float) -> float:
        rng, scalp = self.rng, self.scalp
        kinds = [
            (lambda: artifacts.blink(rng, artifacts.blink_field(rng, scalp), RATE_HZ), 0.15, 40),
            (lambda: movements.saccade(rng, scalp, RATE_HZ), 0.2, 16),
            (lambda: artifacts.muscle(rng, scalp, RATE_HZ, log_uniform(rng, 0.03, 2)), 0.18, 50),
            (lambda: movements.pop(rng, len(scalp), int(rng.integers(len(scalp))), RATE_HZ), 0.13, 50),
            (lambda: movements.movement(rng, scalp, RATE_HZ), 0.15, 60),
            (lambda: movements.jerk(rng, scalp, RATE_HZ), 0.12, 40),
            (lambda: movements.ear_artifact(rng, scalp, RATE_HZ), 0.07, 40),
        ]
        self._one_of(start_s, kinds)
        return 0.7

    def _own_wave(self, start_s: float) -> float:
        """A sharp wave of the background, cut out and laid back as real discharges are."""
        eeg_uv = self.background.eeg_uv
        first = int(self.rng.integers(eeg_uv.shape[1] - 3 * RATE_HZ))
        sample = first + int(
            real_waves.sharp_part(eeg_uv[:, first : first + 3 * RATE_HZ]).min(axis=0).argmin()
        )
        wave = real_waves.cut_out(self.background.electrodes, eeg_uv, sample)
        pattern = real_waves.transplant(self.rng, wave, self.scalp, far=False)
        self.add(OTHER, pattern, start_s, log_uniform(self.rng, 2.5, 5))
        return 1.0

    def _ear_transient(self, start_s: float) -> float:
        """A discharge's course over one whole hemisphere, since a reference's artifact can have any shape."""
        rng, signal = self.rng, self.focus()().signal
        course = signal[np.abs(signal).max(axis=1).argmax()] * rng.choice([-1, 1])
        signal = np.outer(movements.ear_field(rng, self.scalp), course / (np.abs(course).max() + 1e-9))
        self.add(OTHER, Pattern(signal, ()), start_s, log_uniform(rng, 5, 30))
        return 1.0

    def _lasting_artifact(self, start_s: float) -> float:
        duration_s, make = (
            self.rng.uniform(3, 8),
            movements.shaking if self.rng.random() < 0.6 else movements.chewing,
        )
        pattern = make(self.rng, self.scalp, RATE_HZ, duration_s)
        self.add(OTHER, pattern, start_s, log_uniform(self.rng, 4, 40))
        return duration_s
