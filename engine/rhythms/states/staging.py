"""Awake, drowsy or asleep: the AASM's rules, on a window that slides.

Sleep is told by its spindles. Slow waves alone are as likely to be illness, so they count only in someone
who has shown spindles. Numbers that are "our choice" were checked on waking adults and children, on people
with dementia and on intensive care; none is fitted to sleep that someone has staged.
"""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Bools, Floats, Ints, Table
from engine.events import PosteriorRhythm, State
from engine.rhythms.states.signs import Signs
from engine.rhythms.states.timeline import STATES, States

_REACH_S = 15.0
"""Half of the AASM's 30 s epoch."""
_SHORTEST_S = 12.0
"""Less readable signal than this in a window shows waking at most."""
_RHYTHM_SHARE, _RHYTHM_BEHIND = 0.35, 0.65
"""Our choice: the highest peak of noise holds about 0.25; a posterior rhythm has twice the power behind."""
_AWAKE_RHYTHM_SHARE = 0.5
"""AASM: stage W has the posterior rhythm for more than half of the epoch."""
_AWAKE_BLINK_SHARE = 0.25
"""AASM: or it has blinks. Our choice: two in the window, since a sleeper may stir once."""
_SLEEP_TIMES_ALPHA, _SLEEP_TIMES_BETA = 2.0, 5.0
"""Our choice: in sleep, 1-7 Hz outweighs alpha and beta together, and beta and muscle by far."""
_SLEEP_TIMES_WAKING = 1.5
"""Our choice: and it outweighs beta by this much more than it does while the same person is awake."""
_SPINDLE_PAIR_S = 60.0
"""Our choice: N2 has two to eight spindles a minute, and a lone one may be chance."""
_FEWEST_SPINDLES = 5
"""Our choice: about a minute of N2 must have been seen before slow waves without spindles count as sleep."""
_LASTS_AFTER_SPINDLE_S = 180.0
"""Rechtschaffen and Kales: stage 2 outlasts its last spindle by up to three minutes."""
_DROWSY_TIMES_WAKING = 1.5
"""Our choice, for the AASM's N1: theta has gained this much on alpha and beta since the person was awake."""
_ILL_TIMES_WAKING = 5.0
"""Our choice: drowsiness is of low voltage, so 1-7 Hz with this much more power is something else."""
_SEIZURE_S, _POSTICTAL_S = 10.0, 1800.0
"""ACNS 2021's shortest seizure; and our choice of how long slowing after one is not taken for deep sleep."""
_FEWEST_RHYTHM_EPOCHS, _LEAST_RHYTHM_SHARE = 3, 0.1
"""Our choice: a side's rhythm is measured if this many waking epochs show it, and this share of them."""


def stage(signs: Sequence[Signs], bursts_s: Sequence[tuple[float, float]] = ()) -> States:
    """`signs` are the study's, in time order. Flagged bursts, as start and end, say nothing of the state."""
    epochs = np.concatenate([part.epochs for part in signs])
    spindles_s = np.concatenate([part.spindles_s for part in signs])
    clear = ~_overlapping(epochs, bursts_s)
    spindle_epochs = np.searchsorted(epochs["start_s"], spindles_s[:, 0], side="right") - 1
    spindles = np.bincount(spindle_epochs, minlength=len(epochs)) * clear
    rhythm = (epochs["peak_share"] > _RHYTHM_SHARE) & (epochs["peak_behind"] > _RHYTHM_BEHIND)
    rhythm &= (clear & (spindles == 0))[:, None]
    window = _Window(epochs, clear)

    awake = (window.share(rhythm.any(axis=1)) > _AWAKE_RHYTHM_SHARE) | (
        window.share(epochs["blink"]) > _AWAKE_BLINK_SHARE
    )
    after_seizure = [
        (start_s, end_s + _POSTICTAL_S) for start_s, end_s in bursts_s if end_s - start_s >= _SEIZURE_S
    ]
    asleep = _asleep(window, spindles, awake, _overlapping(epochs, after_seizure))
    drowsy, like_waking = _between(window, awake, asleep)
    awake |= like_waking
    codes = np.select(
        [asleep, awake, drowsy],
        [STATES.index(state) for state in (State.ASLEEP, State.AWAKE, State.DROWSY)],
        STATES.index(State.UNKNOWN),
    )
    codes = _steadied(codes, window)
    in_sleep = ((codes == STATES.index(State.ASLEEP)) & clear)[spindle_epochs]
    return States(
        _spans(epochs, codes),
        tuple((start_s, end_s) for start_s, end_s in spindles_s[in_sleep].tolist()),
        _posterior_rhythm(epochs["peak_hz"], rhythm, codes == STATES.index(State.AWAKE)),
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

    def total(self, values: Floats | Ints | Bools, reach_s: float = _REACH_S) -> Floats:
        first, last = np.searchsorted(self.time_s, [self.time_s - reach_s, self.time_s + reach_s])
        running = np.append(0.0, np.cumsum(values, dtype=np.float64))
        return running[last] - running[first]

    def share(self, shown: Bools) -> Floats:
        return self.total(shown & self._readable) / np.maximum(self.total(self._readable), 1)

    def _typical(self, band: str) -> Floats:
        """The geometric mean, which one artifact hardly moves. NaN where nothing can be read."""
        power_uv2 = self._epochs[f"{band}_uv2"]
        known = self._clear & (power_uv2 > 0)
        count = self.total(known)
        return np.exp(self.total(np.log(np.where(known, power_uv2, 1))) / np.where(count > 0, count, np.nan))


def _asleep(window: _Window, spindles: Ints, awake: Bools, postictal: Bools) -> Bools:
    slow = window.delta + window.theta
    sleepy = (
        ~awake
        & window.long_enough
        & (slow > _SLEEP_TIMES_ALPHA * (window.alpha + window.beta))
        & (slow > _SLEEP_TIMES_BETA * window.beta)
    )
    over_beta = slow / window.beta
    if (waking := awake & np.isfinite(over_beta)).any():
        sleepy &= over_beta > _SLEEP_TIMES_WAKING * np.median(over_beta[waking])
    spindling = sleepy & (spindles > 0) & (window.total(spindles * sleepy, _SPINDLE_PAIR_S) >= 2)
    asleep = _reached(window.time_s, spindling, sleepy, _LASTS_AFTER_SPINDLE_S)
    asleep |= _reached(-window.time_s[::-1], spindling[::-1], sleepy[::-1], 2 * _REACH_S)[::-1]
    if spindles[spindling].sum() < _FEWEST_SPINDLES:
        return asleep
    # Spindles thin out in N3, which is known by having more delta than the same person's lighter sleep.
    deep: Bools = sleepy & ~postictal & (window.delta > np.median(window.delta[spindling]))
    return asleep | deep


def _reached(time_s: Floats, sources: Bools, through: Bools, reach_s: float) -> Bools:
    """The epochs that follow a source within `reach_s`, with no gap and no break in `through` between."""
    last_source_s = np.maximum.accumulate(np.where(sources, time_s, -np.inf))
    broken = ~through | (np.diff(time_s, prepend=-np.inf) > _REACH_S)
    last_break_s = np.maximum.accumulate(np.where(broken, time_s, -np.inf))
    reached: Bools = through & (last_source_s >= last_break_s) & (time_s - last_source_s <= reach_s)
    return reached


def _between(window: _Window, awake: Bools, asleep: Bools) -> tuple[Bools, Bools]:
    """Where there is no plain sign of waking or sleep: what is drowsy, and what is awake all the same."""
    undecided = ~awake & ~asleep & window.long_enough
    slowness, slow = window.theta / (window.alpha + window.beta), window.delta + window.theta
    # Low-voltage fast activity is the waking EEG of open eyes, and of the one person in ten without alpha.
    fast = undecided & (window.beta > window.theta)
    waking = (awake | fast) & np.isfinite(slowness)
    if not waking.any():
        # With no waking to compare with, only the sleep nearby tells drowsiness from illness.
        return undecided & np.isfinite(slowness) & (window.total(asleep, _LASTS_AFTER_SPINDLE_S) > 0), fast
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
    touched = np.zeros(len(epochs), dtype=bool)
    starts_s, ends_s = (np.ascontiguousarray(epochs[name]) for name in ("start_s", "end_s"))
    for start_s, end_s in spans_s:
        touched[np.searchsorted(ends_s, start_s, side="right") : np.searchsorted(starts_s, end_s)] = True
    return touched


def _spans(epochs: Table, codes: Ints) -> tuple[tuple[float, float, State], ...]:
    gap = epochs["start_s"][1:] - epochs["end_s"][:-1] > 0.02
    first = np.flatnonzero(np.append(True, gap | (np.diff(codes) != 0)))
    last = np.append(first[1:], len(epochs)) - 1
    starts_s, ends_s = epochs["start_s"][first].tolist(), epochs["end_s"][last].tolist()
    return tuple(zip(starts_s, ends_s, (STATES[code] for code in codes[first]), strict=True))


def _posterior_rhythm(peak_hz: Floats, rhythm: Bools, awake: Bools) -> PosteriorRhythm | None:
    fewest = max(_FEWEST_RHYTHM_EPOCHS, _LEAST_RHYTHM_SHARE * awake.sum())
    sides = (peak_hz[awake & rhythm[:, side], side] for side in range(2))
    found = PosteriorRhythm(*(round(float(np.median(hz)), 1) if len(hz) >= fewest else None for hz in sides))
    return found if any(found) else None
