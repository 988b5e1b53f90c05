"""Awake, drowsy or asleep: the AASM's rules, on a window that slides.

Sleep is told by its hallmarks, spindles and K-complexes. Slow waves alone are as likely to be illness, so
they count only in someone who has shown those. docs/methods.md says on whom "our choice" was checked.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Bools, Floats, Ints, Table
from engine.events import SHORTEST_SEIZURE_S, State
from engine.rhythms.states.posterior import posterior_rhythm, shows_rhythm
from engine.rhythms.states.signs import EPOCH_S, Signs
from engine.rhythms.states.timeline import STATES, States
from engine.traces.series import overlapping

_REACH_S = 15.0
"""Half of the AASM's 30 s epoch."""
_SHORTEST_S = 12.0
"""Less readable signal than this in a window shows waking at most."""
_AWAKE_RHYTHM_SHARE = 0.5
"""AASM: stage W has the posterior rhythm for more than half of the epoch."""
_AWAKE_BLINK_SHARE = 0.25
"""AASM: or it has blinks. Our choice: two in the window, since a sleeper may stir once."""
_SLEEP_TIMES_ALPHA, _SLEEP_TIMES_BETA = 2.0, 5.0
"""Our choice: in sleep, 1-7 Hz outweighs alpha and beta together, and beta and muscle by far."""
_SLEEP_TIMES_WAKING = 1.5
"""Our choice: and it outweighs beta by this much more than it does while the same person is awake."""
_PAIR_S = 60.0
"""Our choice: N2 has several hallmarks a minute, and a lone one may be chance."""
_FEWEST_HALLMARKS = 5
"""Our choice: after about a minute of N2, this person is known to sleep, and lesser signs count too."""
_LASTS_AFTER_HALLMARK_S = 180.0
"""Rechtschaffen and Kales: stage 2 outlasts its last spindle or K-complex by up to three minutes."""
_LIGHT_SHARE = 0.25
"""Our choice: of the sleep that shows hallmarks, the share with the least delta that stands for light N2."""
_OUT_OF_WAKING_S = 360.0
"""Sleep deepens by way of N2, while hyperventilation slows a waking EEG for its 3-5 minutes and one more."""
_DROWSY_TIMES_WAKING = 1.5
"""Our choice, for the AASM's N1: theta has gained this much on alpha and beta since the person was awake."""
_ILL_TIMES_WAKING = 5.0
"""Our choice: drowsiness is of low voltage, so 1-7 Hz with this much more power is something else."""
_POSTICTAL_S = 1800.0
"""Our choice of how long slowing after a seizure is not taken for deep sleep."""
_FEWEST_WAKING_SIGNS = 3
"""Our choice: epochs with the rhythm or a blink, for a study to show any sign of waking."""
_ALPHA_HZ, _STRAY_SHARE = 8.5, 0.1
_SIGMA_EXCESS, _SIGMA_REACH_S, _SIGMA_LEAST_S = 0.35, 90.0, 80.0
"""Our choice: deep sleep has 0.4 or more over some minutes, and the slow EEGs of dementia under 0.1."""
_DEEP_TIMES_THETA = 2.0
_ILL_SHARE, _NEAR_ALPHA_S = 0.6, 600.0
"""Our choice: slowness is taken for drowsiness only within so long of a waking alpha rhythm."""


def stage(
    signs: Sequence[Signs], bursts_s: Sequence[tuple[float, float]] = (), ill_s: ArrayLike = ()
) -> States:
    """`signs` are the study's, in time order. Flagged bursts, as start and end, say nothing of the state.

    `ill_s` are the starts of the spectra's windows that are abnormally slow or low, were the patient awake.
    """
    epochs = np.concatenate([part.epochs for part in signs])
    spindles_s = np.concatenate([part.spindles_s for part in signs])
    clear = ~_overlapping(epochs, bursts_s)
    spindle_epochs = np.searchsorted(epochs["start_s"], spindles_s[:, 0], side="right") - 1
    spindles = np.bincount(spindle_epochs, minlength=len(epochs)) * clear
    k_complexes, window = epochs["k_complex"] & clear, _Window(epochs, clear)
    rhythm = shows_rhythm(epochs, plainly_waking=clear & ~window.slow) & clear & (spindles == 0)
    # Sleep has posterior rhythms of its own, so its hallmarks outweigh one.
    in_n2 = window.slow & (window.total(spindles + k_complexes, 2 * _REACH_S) >= 2)
    alpha = rhythm & (np.fmax.reduce(epochs["peak_hz"], axis=1) >= _ALPHA_HZ)
    # A stretch of N3 may have no spindle that stands out, and a theta rhythm that passes for waking.
    in_n3 = _shows_sigma(epochs, window, clear) & (
        alpha.sum() < _FEWEST_WAKING_SIGNS + _STRAY_SHARE * len(alpha)
    )
    by_rhythm = (window.share(rhythm) > _AWAKE_RHYTHM_SHARE) & ~in_n2 & ~in_n3
    awake = by_rhythm.copy()
    awake |= window.share(epochs["blink"]) > _AWAKE_BLINK_SHARE
    seizures_s = [(start_s, end_s) for start_s, end_s in bursts_s if end_s - start_s >= SHORTEST_SEIZURE_S]
    after_seizure = [(start_s, end_s + _POSTICTAL_S) for start_s, end_s in seizures_s]
    asleep = _asleep(
        window, spindles, epochs["k_complex"] & clear, awake, _overlapping(epochs, after_seizure)
    )
    asleep |= in_n3 & ~awake & ~_overlapping(epochs, after_seizure)
    ever_awake = (rhythm | (epochs["blink"] & clear)).sum() >= _FEWEST_WAKING_SIGNS
    drowsy, like_waking = _between(window, awake, asleep, ever_awake)
    plainly_awake, awake = awake.any(), awake | like_waking
    if not asleep.any():
        # In an ill brain, frontal discharges pass for blinks and its slow waves for drowsiness.
        ill = np.bincount(epochs["start_s"].searchsorted(ill_s, "right") - 1, minlength=len(epochs)) > 0
        ill = (window.share(ill) > _ILL_SHARE) & (window.total(alpha & by_rhythm, _NEAR_ALPHA_S) == 0)
        steady = posterior_rhythm(epochs[clear & by_rhythm]) is not None
        awake, drowsy = awake & ((by_rhythm & steady) | ~ill), drowsy & ~ill & plainly_awake
    codes = np.select(
        [asleep, awake, drowsy],
        [STATES.index(state) for state in (State.ASLEEP, State.AWAKE, State.DROWSY)],
        STATES.index(State.UNKNOWN),
    )
    codes = _steadied(codes, window)
    # The epoch of a seizure's onset keeps the state that it arose from.
    ictal = _overlapping(epochs, [(start_s + EPOCH_S, end_s) for start_s, end_s in seizures_s])
    codes[ictal] = STATES.index(State.UNKNOWN)
    in_sleep = ((codes == STATES.index(State.ASLEEP)) & clear)[spindle_epochs]
    return States(
        _spans(epochs, codes),
        tuple((start_s, end_s) for start_s, end_s in spindles_s[in_sleep].tolist()),
        posterior_rhythm(epochs[clear & (codes == STATES.index(State.AWAKE))]),
    )


class _Window:
    """The readable epochs within `_REACH_S` of each epoch, and their typical power in each band."""

    def __init__(self, epochs: Table, clear: Bools) -> None:
        self.time_s: Floats = epochs["start_s"]
        self._epochs, self._clear = epochs, clear
        self._readable = clear & (
            np.isfinite(epochs["delta_uv2"]) | np.isfinite(epochs["peak_hz"]).any(axis=1)
        )
        self.long_enough = self.total(self._readable * (epochs["end_s"] - self.time_s)) >= _SHORTEST_S
        self.delta, self.theta, self.alpha, self.beta = map(
            self._typical, ("delta", "theta", "alpha", "beta")
        )
        self.slow: Bools = self.delta + self.theta > np.maximum(
            _SLEEP_TIMES_ALPHA * (self.alpha + self.beta), _SLEEP_TIMES_BETA * self.beta
        )
        """As sleep is, but also illness and childhood."""

    def total(self, values: Floats | Ints | Bools, reach_s: float = _REACH_S) -> Floats:
        first, last = np.searchsorted(self.time_s, [self.time_s - reach_s, self.time_s + reach_s])
        running = np.append(0.0, np.cumsum(values, dtype=np.float64))
        totals: Floats = running[last] - running[first]
        return totals

    def share(self, shown: Bools) -> Floats:
        return self.total(shown & self._readable) / np.maximum(self.total(self._readable), 1)

    def _typical(self, band: str) -> Floats:
        """The geometric mean, which one artifact hardly moves. NaN where nothing can be read."""
        power_uv2 = self._epochs[f"{band}_uv2"]
        known = self._clear & (power_uv2 > 0)
        count = self.total(known)
        logs = self.total(np.log(np.where(known, power_uv2, 1)))
        return np.exp(logs / np.where(count > 0, count, np.nan))


def _shows_sigma(epochs: Table, window: _Window, clear: Bools) -> Bools:
    """Where delta leads, and spindles too faint to find still raise their band over some minutes."""
    known = clear & np.isfinite(epochs["sigma_excess"])
    count = window.total(known, _SIGMA_REACH_S)
    excess = window.total(np.where(known, epochs["sigma_excess"], 0), _SIGMA_REACH_S) / np.maximum(count, 1)
    deep = window.slow & (window.delta > _DEEP_TIMES_THETA * window.theta)
    return np.asarray(deep & (excess > _SIGMA_EXCESS) & (count * EPOCH_S >= _SIGMA_LEAST_S))


def _asleep(window: _Window, spindles: Ints, k_complexes: Bools, awake: Bools, postictal: Bools) -> Bools:
    hallmarks = spindles + k_complexes
    sleepy = (
        ~awake
        & window.long_enough
        & window.slow
        # Theta leads in N1, and delta from N2 on.
        & ((window.delta > window.theta) | (window.total(hallmarks) > 0))
    )
    over_beta = (window.delta + window.theta) / window.beta
    if (waking := awake & np.isfinite(over_beta)).any():
        sleepy &= over_beta > _SLEEP_TIMES_WAKING * np.median(over_beta[waking])
    marked = sleepy & (hallmarks > 0)
    paired = marked & (window.total(hallmarks * sleepy, _PAIR_S) >= 2)
    known_to_sleep = hallmarks[paired].sum() >= _FEWEST_HALLMARKS
    # A child's or an ill person's waking may be as slow as sleep, and a movement may pass for a K-complex.
    if not waking.any() and not (known_to_sleep and spindles[paired].sum() >= 2):
        return np.zeros_like(sleepy)
    sources = marked if known_to_sleep else paired
    asleep = _reached(window.time_s, sources, sleepy, _LASTS_AFTER_HALLMARK_S)
    asleep |= _reached(-window.time_s[::-1], sources[::-1], sleepy[::-1], 2 * _REACH_S)[::-1]
    if known_to_sleep:
        # Hallmarks drown in the slow waves of N3, which has more delta than the same person's light sleep.
        deep = sleepy & (window.delta > np.quantile(window.delta[paired], _LIGHT_SHARE))
        asleep |= deep & ~postictal & ~_reached(window.time_s, awake, ~asleep, _OUT_OF_WAKING_S)
    return asleep


def _reached(time_s: Floats, sources: Bools, through: Bools, reach_s: float) -> Bools:
    """The epochs that follow a source within `reach_s`, with no gap and no break in `through` between."""
    last_source_s = np.maximum.accumulate(np.where(sources, time_s, -np.inf))
    broken = ~through | (np.diff(time_s, prepend=-np.inf) > _REACH_S)
    last_break_s = np.maximum.accumulate(np.where(broken, time_s, -np.inf))
    reached: Bools = through & (last_source_s >= last_break_s) & (time_s - last_source_s <= reach_s)
    return reached


def _between(window: _Window, awake: Bools, asleep: Bools, ever_awake: bool) -> tuple[Bools, Bools]:
    """Where there is no plain sign of waking or sleep: what is drowsy, and what is awake all the same."""
    undecided = ~awake & ~asleep & window.long_enough
    slowness, slow = window.theta / (window.alpha + window.beta), window.delta + window.theta
    # Low-voltage fast activity is the waking EEG of open eyes, and of the one person in ten without alpha.
    # So is sedation, or muscle in a coma: the person must have shown some sign of waking.
    fast = undecided & (window.beta > window.theta) & ever_awake
    waking = (awake | fast) & np.isfinite(slowness)
    if not waking.any():
        # With no waking to compare with, only the sleep nearby tells drowsiness from illness.
        return undecided & np.isfinite(slowness) & (window.total(asleep, _LASTS_AFTER_HALLMARK_S) > 0), fast
    slowed = slowness > _DROWSY_TIMES_WAKING * np.median(slowness[waking])
    ceiling = _ILL_TIMES_WAKING * np.median(slow[waking])
    low = undecided & (slow < max(ceiling, np.median(slow[asleep]) if asleep.any() else 0))
    return low & slowed & ~fast, fast | (low & ~slowed)


def _steadied(codes: Ints, window: _Window) -> Ints:
    """The commonest state of each window, so that a value at a limit does not make the state flicker."""
    votes = np.array([window.total(codes == code) + (codes == code) / 2 for code in range(len(STATES))])
    steady: Ints = votes.argmax(axis=0)
    return steady


def _overlapping(epochs: Table, spans_s: Sequence[tuple[float, float]]) -> Bools:
    return overlapping(epochs["start_s"], epochs["end_s"], spans_s)


def _spans(epochs: Table, codes: Ints) -> tuple[tuple[float, float, State], ...]:
    gap = epochs["start_s"][1:] - epochs["end_s"][:-1] > 0.02
    first = np.flatnonzero(np.append(True, gap | (np.diff(codes) != 0)))
    last = np.append(first[1:], len(epochs)) - 1
    starts_s, ends_s = epochs["start_s"][first].tolist(), epochs["end_s"][last].tolist()
    return tuple(zip(starts_s, ends_s, (STATES[code] for code in codes[first]), strict=True))
