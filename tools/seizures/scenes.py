"""Training scenes for the seizure model: some background, joined to a seizure or to something that is none.

Both classes are made alike: from the same people, with the same joins, speeds, gains and lost electrodes.
So neither a gap, a rate nor a source tells them apart.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.random import Generator
from scipy.signal import resample_poly

from engine.arrays import Bools, Floats, Ints
from engine.events import SHORTEST_SEIZURE_S
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.memory import recording_from_array
from engine.recording.model import Recording
from engine.rhythms.seizures.context import background_of, model_inputs
from engine.rhythms.seizures.windows import LINE_LENGTH, SIZES, measure_windows
from engine.simulation.head import scalp_of
from engine.simulation.shapes import Pattern, log_uniform
from engine.traces.chains import Chains, chains_of
from engine.traces.chunks import Span
from engine.traces.filtering import working_count
from engine.traces.reading import read_chunk
from tools.seizures.labels import Case
from tools.simulation import lasting
from tools.simulation.movements import chewing, shaking
from tools.simulation.seizures import seizure, tonic_seizure
from tools.simulation.variants import slowing

_RATE_HZ = 128
_BEFORE_S, _DURING_S = 20, 32
_BRIEF = 8
"""Windows."""
_LOUDER_ONE_IN, _LOUDER_TIMES = 3, (1.5, 6)
REAL_SEIZURE, SIMULATED_SEIZURE, NOTHING = "real seizure", "simulated seizure", "nothing"
TONIC_SEIZURE = "tonic seizure"
SEIZURES = (REAL_SEIZURE, SIMULATED_SEIZURE, TONIC_SEIZURE)
Simulator = Callable[[Generator, Floats, float, float], Pattern]

_ADDED: dict[str, tuple[float, Simulator | None, float, float]] = {
    REAL_SEIZURE: (26, None, 0, 0),
    SIMULATED_SEIZURE: (12, seizure, 1.3, 7),
    TONIC_SEIZURE: (4, tonic_seizure, 2.5, 10),
    NOTHING: (24, None, 0, 0),
    "sleep": (9, lasting.slow_wave_sleep, 1, 9),
    "steady rhythm": (6, lasting.steady_rhythm, 0.8, 5),
    "widespread theta": (4, lasting.widespread_theta, 1, 5),
    "slowing": (2, slowing, 1, 6),
    "rhythmic delta": (7, lasting.rhythmic_delta, 1, 7),
    "periodic discharges": (4, lasting.periodic_discharges, 1, 6),
    "muscle": (2.5, lasting.tense_muscle, 1, 15),
    "chewing": (2, chewing, 1, 15),
    "eyes": (3, lasting.moving_eyes, 1.5, 12),
    "moving leads": (6, lasting.moving_leads, 1.5, 25),
    "tapping": (2, lasting.tapping, 1.5, 12),
    "unshared noise": (3, lasting.unshared_noise, 1, 15),
    "interference": (1.5, lasting.interference, 1, 12),
    "photic driving": (1.5, lasting.photic_driving, 0.8, 3.5),
    "shaking": (3, shaking, 1.5, 15),
    "heart": (1, lasting.heart_artifact, 0.7, 5),
}
"""What a scene holds: its share of the scenes, its simulator, and its least and greatest size, as the RMS of
its largest derivation over the background's typical one."""


@dataclass(frozen=True)
class Stretch:
    case: Case
    segment: int
    start_s: float
    """From the start of the segment."""
    duration_s: float
    ictal: bool


@dataclass(frozen=True)
class Scene:
    kind: str
    fold: int
    chains: Chains
    measures: Floats
    segments: Ints
    background: Floats
    inside: Bools
    """The windows that hold its kind. The others are the background that is joined to it."""
    may_be_unseen: bool = False
    """A real seizure that was not marked from this EEG alone, as a rated clip was."""

    def inputs(self) -> Floats:
        return model_inputs(self.measures, self.segments, self.background, self.chains)


def stretches_of(case: Case) -> Iterator[Stretch]:
    """The seizures and the time between them, as far as each is long enough to learn from."""
    for number, segment in enumerate(case.recording.segments):
        inside_s = [t for span in case.seizures_s for t in span if segment.start_s < t < segment.end_s]
        edges_s = sorted({segment.start_s, *inside_s, segment.end_s})
        for start_s, end_s in pairwise(edges_s):
            ictal = case.ictal((start_s + end_s) / 2)
            if end_s - start_s >= SHORTEST_SEIZURE_S and (ictal or case.complete):
                yield Stretch(case, number, start_s - segment.start_s, end_s - start_s, ictal)


class Pool:
    """Stretches to draw from: longer ones more often, with diminishing returns per person and source."""

    def __init__(self, cases: Sequence[Case]) -> None:
        self._stretches = [stretch for case in cases for stretch in stretches_of(case)]
        self.duration_s = np.array([stretch.duration_s for stretch in self._stretches], dtype=float)
        self.ictal = np.array([stretch.ictal for stretch in self._stretches], dtype=bool)
        self.fold = np.array([stretch.case.fold for stretch in self._stretches])
        self.person = np.array([stretch.case.person for stretch in self._stretches])
        self._weights = self.duration_s.copy()
        for keys in (self.person, [stretch.case.study.source for stretch in self._stretches]):
            group = 2 * np.unique(keys, return_inverse=True)[1] + self.ictal
            self._weights /= np.sqrt(np.bincount(group, self._weights))[group]

    def draw(self, rng: Generator, among: Bools) -> list[Stretch]:
        """One, or none if there is none."""
        weights = self._weights * among
        return [self._stretches[rng.choice(len(weights), p=weights / weights.sum())]] if among.any() else []


def _read_uv(
    rng: Generator, stretch: Stretch, names: Sequence[str], duration_s: float, speed: float
) -> Floats:
    """Up to `duration_s` of it, played at `speed`."""
    recording = stretch.case.recording
    taken_s = min(duration_s * speed, stretch.duration_s)
    start = int((stretch.start_s + rng.uniform(0, stretch.duration_s - taken_s)) * recording.rate_hz)
    rows_uv = recording.samples.read_uv(stretch.segment, start, start + int(taken_s * recording.rate_hz))
    ratio = Fraction(_RATE_HZ / recording.rate_hz / speed).limit_denominator(24)
    rows_uv = rows_uv[[recording.electrodes.index(name) for name in names]]
    return np.asarray(resample_poly(rows_uv, *ratio.as_integer_ratio(), axis=1, padtype="mean"))


def _electrodes(rng: Generator, stretches: Sequence[Stretch]) -> list[str]:
    names = [n for n in TEN_TWENTY if all(n in s.case.recording.electrodes for s in stretches)]
    chance = rng.random()
    if chance < 0.25:
        return [name for name in names if name not in ("O1", "O2")]
    if chance < 0.37 and len(names) > 3:
        kept = rng.choice(names, rng.integers(3, len(names)), replace=False)
        return [name for name in names if name in kept]
    return names


def _recording(eeg_uv: Floats, names: Sequence[str]) -> Recording:
    return recording_from_array(eeg_uv, _RATE_HZ, names)


def _measures(recording: Recording) -> Floats:
    chunk = read_chunk(recording, Span(0, 0, working_count(recording, 0)))
    return measure_windows(chunk, chains_of(recording)).measures


def add_simulated(
    rng: Generator,
    eeg_uv: Floats,
    names: Sequence[str],
    simulator: Simulator,
    times: float,
    rate_hz: float = _RATE_HZ,
) -> None:
    """In place. It is simulated on a whole head, so that its field does not depend on the montage."""
    count, lag = eeg_uv.shape[1], round(0.1 * rate_hz)
    signal = simulator(rng, scalp_of(rng, TEN_TWENTY), rate_hz, count / rate_hz + 0.1).signal
    signal = signal[[TEN_TWENTY.index(name) for name in names], :count]
    weights = chains_of(_recording(eeg_uv[:, :1], names)).weights
    # Differences over 0.1 s leave out the drift that the filter will take away.
    own, added = ((weights @ (x[:, lag:] - x[:, :-lag])).std(axis=1) for x in (eeg_uv, signal))
    eeg_uv += signal * times * np.median(own) / max(added.max(), (weights @ signal).std(axis=1).max(), 1e-6)


def make_scene(rng: Generator, pool: Pool) -> Scene:
    shares = np.array([share for share, *_ in _ADDED.values()])
    kind = list(_ADDED)[rng.choice(len(shares), p=shares / shares.sum())]
    _, simulator, least, greatest = _ADDED[kind]
    (during,) = pool.draw(rng, pool.ictal == (kind == REAL_SEIZURE))
    calm = ~pool.ictal & (pool.fold == during.case.fold)
    parts = [during, *pool.draw(rng, calm & (pool.person == during.case.person) & (rng.random() < 0.78))]
    # Another person's EEG laid over the whole scene gives every source's background to both classes.
    overlaid = pool.draw(rng, calm & (pool.duration_s >= _DURING_S + 1) & (rng.random() < 0.3))
    names, speed = _electrodes(rng, parts + overlaid), log_uniform(rng, 0.75, 1.3)
    gain, overlaid_gain = log_uniform(rng, 0.5, 1.8), rng.uniform(0.3, 0.9)

    measures: list[Floats] = []
    for part, duration_s in zip(parts, (_DURING_S, _BEFORE_S), strict=False):
        eeg_uv = _read_uv(rng, part, names, duration_s, speed)
        for other in overlaid:
            eeg_uv += overlaid_gain * _read_uv(rng, other, names, _DURING_S + 1, 1)[:, : eeg_uv.shape[1]]
        if simulator and not measures:
            add_simulated(rng, eeg_uv, names, simulator, log_uniform(rng, least, greatest))
            if kind in (SIMULATED_SEIZURE, TONIC_SEIZURE) and rng.random() < 0.3:
                add_simulated(rng, eeg_uv, names, lasting.tense_muscle, log_uniform(rng, 0.7, 3))
        recording = _recording(gain * eeg_uv, names)
        measures.append(_measures(recording))
    scene = _joined(rng, kind, during.case.fold, chains_of(recording), measures)
    return replace(scene, may_be_unseen=kind == REAL_SEIZURE and during.case.complete)


def _joined(rng: Generator, kind: str, fold: int, chains: Chains, measures: list[Floats]) -> Scene:
    """The parts follow each other with or without a gap. Some are cut short, as a clip is."""
    during, *beside = measures
    if rng.random() < 0.3:
        during = during[rng.integers(max(len(during) - 6, 1)) :][: rng.integers(4, _BRIEF)]
    background = background_of(beside[0] if beside else during)
    background = np.where(np.isnan(background), background_of(during), background)
    if beside or rng.random() < 0.3:
        # Ten minutes hold quieter moments than these seconds do, and quieter in some bands than in others.
        quieter = np.cumsum(rng.normal(0, 0.2, background.shape[1]))
        quieter[-2:] = quieter[:4].mean(), quieter[4:LINE_LENGTH].mean()
        background = background + quieter - quieter.mean() - rng.exponential(0.35)
    # The inputs look both ways alike, so only a brief seizure needs background after it too.
    after = [part[::-1] for part in beside if len(during) < _BRIEF and rng.random() < 0.5]
    parts = [*beside, during, *after]
    joined = np.concatenate(parts)
    inside = np.concatenate([np.full(len(part), part is during) for part in parts])
    segments = inside * int(rng.random() < 0.25)
    return Scene(kind, fold, chains, joined, segments, background, inside)


def louder_scenes(rng: Generator, scenes: Sequence[Scene]) -> list[Scene]:
    """Some empty scenes again, with a step in size: a change of gain or of state is no onset."""
    louder = []
    for scene in [scene for scene in scenes if scene.kind == NOTHING][::_LOUDER_ONE_IN]:
        measures = scene.measures.copy()
        measures[scene.inside, :, SIZES] += 2 * np.log(log_uniform(rng, *_LOUDER_TIMES))
        louder.append(replace(scene, measures=measures))
    return louder
