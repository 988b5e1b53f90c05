"""Spike-and-wave by Morlet wavelets, a generalized Gaussian fit and ten nearest neighbours.

Quintero-Rincón, Muro, D'Giano, Prendes and Batatia (2020): "Statistical model-based classification to detect
patient-specific spike-and-wave in EEG signals". GGD is the generalized Gaussian distribution. Equation
numbers are the paper's; docs/methods.md lists the departures.
"""

import math
from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Bools, Floats
from engine.models.files import load_model
from engine.settings import GgdSettings
from engine.traces.series import evenly_chosen

PAPER_RATE_HZ = 256
WINDOW_S = 2
STEP_S = 1
BAND_HZ = (1.0, 3.0)
CENTRE_FREQUENCY = 0.8125
OWN_PATTERNS = 10
FEATURES = ("scale", "variance", "median")
SCALE_COUNT = 9
SHIFTS_PER_S = 16
"""The coefficients hold nothing above 5 Hz, so closer shifts and scales would only repeat them."""
_SHAPES = (0.2, 10)
_FIT_ROUNDS = 8
_TINY_UV = 1e-6
_BATCH = 512
_NO_PATTERNS = np.empty((0, 3))


def windows(rows_uv: Floats, rate_hz: float) -> Floats:
    """The first stage: 2 s windows, 1 s apart, along a new last axis."""
    size = round(WINDOW_S * rate_hz)
    if rows_uv.shape[-1] < size:
        return np.empty((*rows_uv.shape[:-1], 0, size), dtype=rows_uv.dtype)
    return sliding_window_view(rows_uv, size, axis=-1)[..., :: round(STEP_S * rate_hz), :]


def morlet(t: Floats) -> Floats:
    """Eq. 3."""
    return np.exp(-(t**2) / 2) * np.cos(5 * t)


def scales(rate_hz: float) -> Floats:
    """Eq. 4: evenly from the scale of 3 Hz to that of 1 Hz."""
    low, high = (CENTRE_FREQUENCY * rate_hz / hz for hz in reversed(BAND_HZ))
    return np.linspace(low, high, SCALE_COUNT)


@lru_cache(maxsize=4)
def _wavelets(rate_hz: float) -> Floats:
    """Eq. 2 for every scale and shift, weighted so that any rate gives the coefficients of 256 Hz."""
    sample = np.arange(round(WINDOW_S * rate_hz))[:, None, None]
    shift = (np.arange(WINDOW_S * SHIFTS_PER_S) + 0.5) * rate_hz / SHIFTS_PER_S
    scale = scales(rate_hz)[:, None]
    wavelets = morlet((sample - shift) / scale) / np.sqrt(scale * rate_hz / PAPER_RATE_HZ)
    return np.asarray(wavelets.reshape(len(sample), -1), dtype=np.float32)


def coefficients(windows_uv: Floats, rate_hz: float) -> Floats:
    """Eq. 1: a row of coefficients for each row of samples."""
    return np.ascontiguousarray(windows_uv) @ _wavelets(rate_hz)


def fit_ggd(values: Floats) -> tuple[Floats, Floats]:
    """Eq. 5 and 6: the maximum-likelihood scale and shape of a zero-mean GGD, for each row.

    The best scale follows from the shape, which leaves one equation. Bisection solves it even where the
    likelihood is flat, as it is for the coefficients of a steady rhythm.
    """
    from scipy.special import digamma

    size = np.maximum(np.abs(values), _TINY_UV)
    largest = size.max(axis=1, keepdims=True)
    log_size = np.log(size / largest)
    low, high = (np.full(len(values), math.log(shape), dtype=np.float32) for shape in _SHAPES)
    for _ in range(_FIT_ROUNDS + 1):
        shape = np.exp((low + high) / 2)
        powers = np.exp(shape[:, None] * log_size)
        total = powers.sum(axis=1)
        slope = digamma(1 / shape) + shape + np.log(shape * total / values.shape[1])
        too_low = slope > shape * np.vecdot(powers, log_size) / total
        low, high = np.where(too_low, np.log(shape), low), np.where(too_low, high, np.log(shape))
    return largest[:, 0] * (shape * total / values.shape[1]) ** (1 / shape), shape


def features(windows_uv: Floats, rate_hz: float) -> Floats:
    """Eq. 7: a row of `FEATURES` for each window."""
    result = np.empty((len(windows_uv), 3))
    for start in range(0, len(windows_uv), _BATCH):
        c = coefficients(windows_uv[start : start + _BATCH], rate_hz)
        result[start : start + _BATCH] = np.column_stack([fit_ggd(c)[0], c.var(axis=1), np.median(c, axis=1)])
    return result


def compressed(rows: Floats) -> Floats:
    """The features span orders of magnitude, so distances are taken between their logarithms."""
    return np.column_stack([np.log1p(rows[:, :2]), np.arcsinh(rows[:, 2])])


@cache
def shipped_patterns() -> tuple[Floats, Bools]:
    """Rows of features, and whether each is spike-and-wave. `tools/train_ggd.py` makes them."""
    card, stored = load_model("morlet-ggd")
    card.check(FEATURES)
    return stored["features"], stored["is_spike_wave"] > 0


class Classifier:
    """Section 2.2.4. `own_patterns` are features of the patient's discharges; ten join the training set."""

    def __init__(self, settings: GgdSettings, own_patterns: Floats = _NO_PATTERNS) -> None:
        self.neighbours = settings.neighbours
        self.own_patterns = own_patterns[evenly_chosen(len(own_patterns), OWN_PATTERNS)]
        patterns, is_spike_wave = shipped_patterns()
        self._mean, self._sd = compressed(patterns).mean(axis=0), compressed(patterns).std(axis=0)
        self.patterns = self.standardised(np.vstack([patterns, self.own_patterns]))
        self.is_spike_wave = np.r_[is_spike_wave, np.ones(len(self.own_patterns), dtype=bool)]

    def standardised(self, rows: Floats) -> Floats:
        return np.asarray((compressed(rows) - self._mean) / self._sd)

    def votes(self, rows: Floats) -> Floats:
        """Eq. 8 to 12, in their nearest-neighbour limit: the share of neighbours that are spike-and-wave."""
        shares = np.empty(len(rows))
        lengths = np.vecdot(self.patterns, self.patterns)
        for start in range(0, len(rows), _BATCH):
            distance = lengths - 2 * self.standardised(rows[start : start + _BATCH]) @ self.patterns.T
            nearest = np.argpartition(distance, self.neighbours - 1, axis=1)[:, : self.neighbours]
            shares[start : start + _BATCH] = self.is_spike_wave[nearest].mean(axis=1)
        return shares

    def detect(self, eeg_uv: Floats, rate_hz: float) -> Floats:
        """The votes of each channel and window. Above one half, eq. 11 calls the window spike-and-wave."""
        return np.array([self.votes(features(row, rate_hz)) for row in windows(eeg_uv, rate_hz)])
