"""Spike-and-wave by Kendall's tau-b against templates.

Quintero-Rincón, Carenzo, Ems, Hirschson, Muro and D'Giano (2019): "Spike-and-wave epileptiform discharge
pattern detection based on Kendall's Tau-b coefficient". Equation numbers are the paper's. Its eq. 1 cuts
windows without regard to the waves; `cycles.py` aligns them instead. docs/methods.md lists the departures.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from engine.arrays import Bools, Floats
from engine.detectors.cycles import LEAD_IN, POINTS, Cycles, find_cycles, stretched
from engine.settings import KendallSettings
from engine.simulation.spike_wave import CycleShape, cycle, spike_wave_train
from engine.traces.series import correlate, evenly_chosen

PAPER_RATE_HZ = 256
AVERAGED_POINTS = 5
OWN_TEMPLATES = 10
NOISE_FLOOR_UV = 6.0
"""The sharpness of a spike of about 20 µV. Tau is blind to size, and would match ripples in a flat trace."""
_EXAMPLES_PER_CLASS = 100
_BATCH = 1024
_NO_TEMPLATES = np.empty((0, POINTS), dtype=np.float32)


def moving_average(rows_uv: Floats, rate_hz: float) -> Floats:
    """Eq. 2, centred. At other rates than the paper's it spans the same 20 ms."""
    width = AVERAGED_POINTS * rate_hz / PAPER_RATE_HZ
    reach = math.ceil((width - 1) / 2)
    weights = np.clip(width / 2 + 0.5 - np.abs(np.arange(-reach, reach + 1)), 0, 1)
    return correlate(rows_uv, weights / weights.sum())


def scaled(segments: Floats) -> Floats:
    """Eq. 3: each row from -1 to 1."""
    span = np.ptp(segments, axis=-1, keepdims=True)
    return np.asarray(2 * (segments - segments.min(axis=-1, keepdims=True)) / np.where(span, span, 1) - 1)


def _pair_signs(rows: Floats) -> Floats:
    """sgn(x_i - x_j) for every pair i < j, with a column per row of the input."""
    first, second = np.triu_indices(rows.shape[1], 1)
    columns = np.ascontiguousarray(rows.T)
    a, b = columns[first], columns[second]
    return np.asarray((a > b).view(np.int8) - (a < b).view(np.int8), dtype=np.float32)


def tau_b(segments: Floats, templates: Floats) -> Floats:
    """Eq. 4 and 5 for every segment and template. Tied pairs leave the denominator, which makes it tau-b."""
    x, y = _pair_signs(segments), _pair_signs(templates)
    untied = np.outer(np.einsum("ps,ps->s", x, x), np.einsum("pt,pt->t", y, y))
    return np.asarray((x.T @ y) / np.sqrt(np.maximum(untied, 1)))


def z_statistic(tau: Floats, count: int) -> Floats:
    """Eq. 6, which the paper calls p."""
    return 3 * tau * math.sqrt(count * (count - 1)) / math.sqrt(2 * (2 * count + 5))


def p_value(tau: Floats, count: int) -> Floats:
    """The two-sided tail of eq. 6."""
    from scipy.special import ndtr

    return np.asarray(2 * ndtr(-np.abs(z_statistic(tau, count), dtype=float)))


@cache
def generated_bank() -> Floats:
    """Stands in for the paper's 300 discharges, which are not public: a grid of shapes at two rates."""
    templates = []
    for hz, height, depth, peak in product((2.5, 4.5), (0.5, 1.4), (0.2, 0.7), (0.35, 0.45, 0.55)):
        shape = CycleShape(
            spike_s=0.06, spike_height=height, trough_depth=depth, wave_peak=peak, wave_width=0.42
        )
        time_s = np.arange(-PAPER_RATE_HZ, PAPER_RATE_HZ) / PAPER_RATE_HZ
        train = np.sum([cycle(shape, time_s - n / hz, 1 / hz) for n in (-1, 0, 1)], axis=0)
        at_s = (np.arange(POINTS) / POINTS - LEAD_IN) / hz
        templates.append(np.interp(at_s, time_s, moving_average(train, PAPER_RATE_HZ)))
    return scaled(np.array(templates, dtype=np.float32))


def best_tau(segments: Floats, templates: Floats) -> Floats:
    """Each segment's tau-b with the template that suits it best."""
    parts = [tau_b(segments[i : i + _BATCH], templates).max(axis=1) for i in range(0, len(segments), _BATCH)]
    return np.concatenate(parts) if parts else np.empty(0, dtype=np.float32)


def segments_of(smooth_uv: Floats, cycles: Cycles) -> Floats:
    """The first three stages: cut, smoothed and scaled."""
    return scaled(stretched(smooth_uv, cycles))


def _simulated_segments(with_discharge: bool) -> Floats:
    """Cycles of spike-and-wave in noise, or of the noise alone, which falls with frequency as EEG does."""
    rng, rows, duration_s = np.random.default_rng(0), 40, 4
    hz = np.fft.rfftfreq(duration_s * PAPER_RATE_HZ, 1 / PAPER_RATE_HZ)
    eeg = np.fft.irfft(np.fft.rfft(rng.normal(size=(rows, duration_s * PAPER_RATE_HZ))) * hz / (4 + hz**2))
    eeg_uv = 20 * eeg / eeg.std()
    for row in eeg_uv if with_discharge else ():
        row += rng.uniform(100, 300) * spike_wave_train(rng, PAPER_RATE_HZ, duration_s, rng.uniform(2.5, 6))
    smooth_uv = moving_average(eeg_uv, PAPER_RATE_HZ)
    cycles = find_cycles(smooth_uv, PAPER_RATE_HZ, NOISE_FLOOR_UV)
    cycles = cycles[cycles.sign < 0]
    return segments_of(smooth_uv, cycles[evenly_chosen(len(cycles), _EXAMPLES_PER_CLASS)])


def _tau_and_p(tau: Floats) -> Floats:
    return np.column_stack([tau, p_value(tau, POINTS)])


def new_classifier(name: str) -> Any:
    """One of the paper's three, untrained."""
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
    from sklearn.svm import SVC

    # p is all but zero for every discharge, so their covariance needs regularising.
    classifiers = {
        "lda": LinearDiscriminantAnalysis(),
        "qda": QuadraticDiscriminantAnalysis(reg_param=0.01),
        "svm": SVC(kernel="linear"),
    }
    return make_pipeline(StandardScaler(), classifiers[name])


@dataclass(frozen=True)
class Matches:
    """Cycles that match a template, and belong to three or more in a row that do."""

    cycles: Cycles
    tau: Floats


class Matcher:
    """The fourth stage. `own_templates` are segments of the patient's own discharges; ten join the bank."""

    def __init__(self, settings: KendallSettings, own_templates: Floats = _NO_TEMPLATES) -> None:
        self.settings = settings
        self.own_templates = own_templates[evenly_chosen(len(own_templates), OWN_TEMPLATES)]
        self.templates = np.vstack([generated_bank(), self.own_templates])
        self._classifier = None
        if settings.classifier != "threshold":
            self._classifier = new_classifier(settings.classifier).fit(*self.examples())

    def examples(self) -> tuple[Floats, Bools]:
        """Rows of [tau, p] to train on, and whether each is a discharge. No template is matched to itself."""
        own = tau_b(self.own_templates, self.templates)
        np.fill_diagonal(own[:, len(generated_bank()) :], -1)
        discharges = np.r_[best_tau(_simulated_segments(True), self.templates), own.max(axis=1)]
        tau = np.r_[discharges, best_tau(_simulated_segments(False), self.templates)]
        return _tau_and_p(tau), np.arange(len(tau)) < len(discharges)

    def leave_one_out(self) -> tuple[float, float]:
        """Sensitivity and specificity on the examples, each judged by a classifier trained on the others."""
        from sklearn.model_selection import LeaveOneOut, cross_val_predict

        features, is_discharge = self.examples()
        if self._classifier is None:
            called = self.accepts(features[:, 0])
        else:
            called = cross_val_predict(self._classifier, features, is_discharge, cv=LeaveOneOut())
        return float(called[is_discharge].mean()), float(1 - called[~is_discharge].mean())

    def accepts(self, tau: Floats) -> Bools:
        """The paper's thresholds, tau > 0.5 and p < 0.05, or the chosen classifier on [tau, p]."""
        if self._classifier is not None and len(tau):
            return np.asarray(self._classifier.predict(_tau_and_p(tau)))
        accepted = tau > self.settings.min_tau
        accepted[accepted] = p_value(tau[accepted], POINTS) < self.settings.max_p
        return accepted

    def match(self, smooth_uv: Floats, cycles: Cycles) -> Matches:
        """Test the given cycles of EEG that has been through `moving_average`."""
        cycles = cycles[cycles.in_threes()]
        tau = best_tau(segments_of(smooth_uv, cycles), self.templates)
        accepted = np.flatnonzero(self.accepts(tau))
        kept = accepted[cycles[accepted].in_threes()]
        return Matches(cycles[kept], tau[kept])

    def detect(self, eeg_uv: Floats, rate_hz: float) -> Matches:
        """All four stages, on a row per channel."""
        smooth_uv = moving_average(eeg_uv, rate_hz)
        return self.match(smooth_uv, find_cycles(smooth_uv, rate_hz, NOISE_FLOOR_UV))
