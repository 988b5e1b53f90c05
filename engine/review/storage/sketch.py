"""A coarse sketch of a study's EEG where it varies, and how two sketches compare.

Places count recorded samples and values have no scale, so a sketch outlasts pauses that are closed, signals
that are reordered or renamed, and another physical range.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.recording.channels.labels import COMMON_REFERENCE
from engine.recording.model import Recording

STEPS = 19
"""Values per signal and place: the steps of the smoothed signal over 2 s."""
_MEAN_S = 0.1
_PLACES, _FEW_PLACES, _MOST_SEARCHED = 24, 3, 400
_AGREE = 0.99
"""The correlation of one signal with itself, exported again."""
_BEGIN_ALIKE = 0.97
_REPEATS = 0.95
"""The correlation with its own past that marks a calibration signal. It lies below _AGREE, so one that is
too noisy to be known as such is also too noisy to make two studies agree."""
_REPEATS_RAW = 0.85
"""The same before smoothing, which can leave little of EEG but one rhythm."""
_SHARED = 0.998
"""The correlation among signals that are all fed one waveform. A poor reference takes EEG up to 0.995."""
_PULSES = 0.05
"""A signal whose median step is below this share of its largest is flat but for pulses."""
_CLIPPED = 0.02
_STRAY = 0.005
"""The share of comparisons that may fail, as where a narrower range takes the tip off a wave."""
_UNRELATED = 0.5


class Sketcher:
    """Reads a recording's EEG at any place. A signal that is flat or clipped there gives zeros."""

    def __init__(self, recording: Recording) -> None:
        self._recording, stored = recording, recording.stored
        own = tuple((name, COMMON_REFERENCE) for name in recording.electrodes)
        self.derivations = stored.derivations if stored else own
        self._mean = max(round(recording.rate_hz * _MEAN_S), 1)
        self.width = (STEPS + 2) * self._mean + 1
        self._ends = np.cumsum([0, *map(recording.sample_count, range(len(recording.segments)))])
        self.count = int(self._ends[-1]) if self.derivations else 0
        self._seen: dict[int, Floats] = {}

    def holds(self, place: int) -> bool:
        return 0 <= place <= self.count - self.width

    def at(self, place: int) -> Floats:
        """Signals by STEPS."""
        if place not in self._seen:
            self._seen[place] = _normalised(self._slopes(self._read(place))[:, :: self._mean])
        return self._seen[place]

    def varying(self, place: int) -> Bools:
        """The signals that show something here which no other study would."""
        slopes = self._slopes(rows := self._read(place))
        shapes = _normalised(slopes)
        live = shapes.any(axis=1)
        sizes = np.abs(slopes)
        own: Bools = live & (np.median(sizes, axis=1) > _PULSES * sizes.max(axis=1))
        own &= ~(
            _repeats(shapes, self._mean, _REPEATS) & _repeats(_normalised(rows), self._mean, _REPEATS_RAW)
        )
        among = np.abs(shapes[live] @ shapes[live].T)[np.triu_indices(int(live.sum()), 1)]
        calibrating = 2 * own.sum() < live.sum() or (len(among) > 0 and np.median(among) > _SHARED)
        return np.zeros_like(own) if calibrating else own

    def sketch(self, count: int) -> tuple[tuple[int, ...], Ints]:
        """Where the first `count` samples vary, and places by signals by STEPS. No place, if nowhere."""
        windows = min(count, self.count) // self.width
        # Early places are the same in all studies, so that few need be read to search a whole store.
        early = [(1 << power) - 1 for power in range(windows.bit_length())]
        spread = np.linspace(0, windows - 1, min(windows, _PLACES), dtype=int).tolist()
        found = self._varying_among([*early, *spread])
        if len(found) < _FEW_PLACES:
            finer = np.linspace(0, windows - 1, min(windows, _MOST_SEARCHED), dtype=int).tolist()
            found |= self._varying_among(finer)
        places = tuple(sorted(found))
        shapes = np.array([self.at(place) * found[place][:, None] for place in places])
        return places, np.round(127 * shapes).astype(np.int8)

    def _varying_among(self, windows: Sequence[int]) -> dict[int, Bools]:
        found = {window * self.width: self.varying(window * self.width) for window in set(windows)}
        return {place: signals for place, signals in found.items() if signals.any()}

    def _slopes(self, rows: Floats) -> Floats:
        """At each sample, how much the smoothed signal rises in the next 0.1 s."""
        n = self._mean
        # A mean over 0.1 s all but cancels 50 and 60 Hz; hum of millivolts takes two.
        for _ in range(2):
            sums = rows.cumsum(axis=1)
            rows = sums[:, n:] - sums[:, :-n]
        slopes: Floats = rows[:, n:] - rows[:, :-n]
        return slopes

    def _read(self, start: int) -> Floats:
        stop = start + self.width
        stored, ends, parts = self._recording.stored, self._ends, []
        read = stored.read if stored else self._recording.samples.read_uv
        for segment in range(int(ends.searchsorted(start, "right")) - 1, int(ends.searchsorted(stop))):
            first, end = int(ends[segment]), int(ends[segment + 1])
            parts.append(read(segment, max(start, first) - first, min(stop, end) - first))
        rows = np.hstack(parts)[: len(self.derivations)].astype(np.float64)
        extreme = (rows == rows.min(axis=1, keepdims=True)) | (rows == rows.max(axis=1, keepdims=True))
        rows[extreme.sum(axis=1) > 2 + _CLIPPED * self.width] = 0
        return rows


@dataclass(frozen=True)
class Likeness:
    partners: dict[int, int]
    """For each sketched signal that was found, the recording's signal that it is."""
    close: bool
    """The EEG differs no more than a new export makes it."""
    inverted: bool


def begin_alike(firsts: Ints, present: Floats) -> Bools:
    """Which of many stored signals, each sketched at one place, resemble one of the present ones there."""
    alike: Bools = np.abs(_normalised(firsts) @ present.T).max(axis=1) >= _BEGIN_ALIKE
    return alike


def compare(
    places: Sequence[int], shapes: Ints, derivations: Sequence[tuple[str, str]], present: Sketcher
) -> Likeness | None:
    """None for another EEG. Only the places that both hold are compared, of which there must be one."""
    held = [at for at, place in enumerate(places) if present.holds(place)]
    then, now = _normalised(shapes[held]), np.array([present.at(places[at]) for at in held])
    correlations = then @ now.transpose(0, 2, 1)
    inverted = bool(correlations[0].min() < -correlations[0].max())
    correlations *= -1 if inverted else 1
    tested = correlations != 0
    agreeing = correlations >= _AGREE
    named = np.array([[old == new for new in present.derivations] for old in derivations])
    partners = _pair(correlations, tested, agreeing, named)
    if not partners:
        return None
    old, new = list(partners), list(partners.values())
    for at, where in zip(correlations[:, old, new], tested[:, old, new], strict=True):
        if where.any() and np.median(at[where]) < _UNRELATED:
            return None
    # A signal that kept its name and found no partner speaks against the match.
    compared = named & ~np.isin(range(len(named)), old)[:, None] & ~np.isin(range(named.shape[1]), new)
    compared[old, new] = True
    enough = 2 * len(partners) >= min(then.any(axis=(0, 2)).sum(), now.any(axis=(0, 2)).sum())
    failed = (tested & ~agreeing)[:, compared].sum()
    return Likeness(partners, bool(enough and failed <= _STRAY * tested[:, compared].sum()), inverted)


def _pair(correlations: Floats, tested: Bools, agreeing: Bools, named: Bools) -> dict[int, int]:
    """The closest pairs first. Bridged electrodes show one signal, and then the name decides."""
    times = np.maximum(tested.sum(axis=0), 1)
    closeness = correlations.sum(axis=0) / times + 1e-5 * named
    candidates = np.argwhere(2 * agreeing.sum(axis=0) >= times)
    partners: dict[int, int] = {}
    for old, new in candidates[np.argsort(-closeness[*candidates.T], kind="stable")].tolist():
        if old not in partners and new not in partners.values():
            partners[old] = new
    return partners


def _normalised(rows: Floats | Ints) -> Floats:
    """So that a product of two rows is their correlation. A constant row becomes zeros."""
    centred = rows - rows.mean(axis=-1, keepdims=True)
    size = np.linalg.norm(centred, axis=-1, keepdims=True)
    scaled: Floats = np.divide(centred, size, out=np.zeros_like(centred), where=size > 0)
    return scaled


def _repeats(shapes: Floats, shortest_lag: int, correlation: float) -> Bools:
    """Whether each row, shifted by up to two thirds of its length, is itself or its negative."""
    count = shapes.shape[1]
    lags = np.arange(shortest_lag, count * 2 // 3)
    products = np.fft.irfft(np.abs(np.fft.rfft(shapes, 2 * count)) ** 2)[:, lags]
    energy = np.cumsum(shapes**2, axis=1)
    overlap = energy[:, count - 1 - lags] * (energy[:, -1:] - energy[:, lags - 1])
    repeating: Bools = (products**2 - correlation**2 * overlap).max(axis=1, initial=0) > 0
    return repeating
