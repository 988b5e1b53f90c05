"""Judge a study's background for its states and the patient's age. It needs no signal, and is quick."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Bools, Table
from engine.background.asymmetry import find_lower_voltage, find_slower_rhythm
from engine.background.derivations import Derivations
from engine.background.diffuse import find_diffuse_slowing, times_the_limit
from engine.background.focal import find_focal_slowing, is_focal
from engine.background.norms import ADOLESCENT_YEARS, slowest_rhythm_hz
from engine.background.rhythmic import find_rhythmic_delta
from engine.background.values import Abnormality, Assessment, Obstacle, Spans
from engine.background.voltage import (
    LOW_UV,
    find_low_voltage,
    find_suppression,
    is_suppressed,
    usual_voltage_uv,
)
from engine.events import BACKGROUND_KINDS, FindingKind, State
from engine.recording.age import is_infant
from engine.recording.electrodes import Side
from engine.recording.model import Recording
from engine.rhythms.states.leads import Lead, Leads
from engine.rhythms.states.timeline import States
from engine.traces.series import overlapping
from engine.traces.spectra import STEP_S, WINDOW_S

_FEWEST_WINDOWS = 2
_NEAR_SLEEP_S = 2700
"""N1 and REM show no hallmark, and pass for no state at all. A period of REM lasts up to about so long."""
_PLAINLY_AWAKE_SHARE = 0.1
_MOSTLY = 0.5
_ILL_TIMES = 1.5
"""Of an adult's limit for slowing. Our choice: a healthy adult's drowsiness stays under it."""
_SIDES = (Side.LEFT, Side.RIGHT)
_OF_SIDES = (FindingKind.FOCAL_SLOWING, FindingKind.ASYMMETRY)
_OF_VOLTAGE = (FindingKind.SUPPRESSION, FindingKind.LOW_VOLTAGE)


def looks_ill(windows: Table) -> Bools:
    """Which are too slow or too low to tell a state by."""
    slow = (times_the_limit(windows) > _ILL_TIMES) | is_focal(windows).any(axis=1)
    return np.asarray(slow | is_suppressed(windows))


@dataclass(frozen=True, eq=False)
class Background:
    """All that the judgement needs but the age."""

    recording: Recording
    windows: Table
    states: States
    seizures_s: Spans = ()
    """Of seizures and of spike-and-wave, which are no background."""
    artifacts_s: Spans = ()
    """Of rhythmic artifacts."""
    hyperventilation_s: Spans = ()
    """With the minute after. Slowing then is normal, unless it is one side's."""

    def assess(self, age_years: int | None) -> Assessment:
        if is_infant(age_years):
            return Assessment((), dict.fromkeys(BACKGROUND_KINDS, Obstacle.INFANT), age_years=age_years)
        obstacles = {kind: self._obstacle(kind) for kind in BACKGROUND_KINDS}
        measured = self.recording.gain_known and self._has_voltage.any()
        voltage_uv = usual_voltage_uv(self.windows[self._has_voltage]) if measured else None
        found = [each for each in self._abnormalities(age_years) if not obstacles[each.kind]]
        judged_s = float(self._has_voltage.sum() * STEP_S)
        return Assessment(
            abnormalities=tuple(sorted(found, key=lambda each: BACKGROUND_KINDS.index(each.kind))),
            not_judged={kind: obstacle for kind, obstacle in obstacles.items() if obstacle},
            only_s=judged_s if judged_s < _MOSTLY * self.recording.duration_s else None,
            age_years=age_years,
            voltage_uv=voltage_uv,
            low_voltage_variant=bool(voltage_uv and voltage_uv < LOW_UV and self._plainly_awake),
            slow_rhythm=bool(self._rhythm_hz and self._rhythm_hz < slowest_rhythm_hz(age_years)),
            no_rhythm=None if self._rhythm_hz else self._why_no_rhythm(),
        )

    def _abnormalities(self, age_years: int | None) -> Iterator[Abnormality]:
        windows, electrodes = self.windows, self.recording.electrodes
        # Low voltage is a variant in someone who wakes and sleeps, and half of the healthy old have it.
        healthy = self._in(State.ASLEEP) | self._in(State.DROWSY)
        healthy |= (self._in(State.AWAKE) & self._plainly_awake) | (self._near_sleep & self._plainly_awake)
        readable, doubtful = windows[self._has_voltage], windows[self._has_voltage & ~healthy]
        if len(doubtful) < min(_MOSTLY * len(readable), _NEAR_SLEEP_S / STEP_S):
            doubtful = doubtful[:0]
        yield from filter(
            None, [find_suppression(readable, doubtful) or find_low_voltage(doubtful, len(readable))]
        )
        diffuse = find_diffuse_slowing(windows[self._at_rest], self._rhythm_hz, age_years)
        yield from filter(None, [diffuse])
        for rhythmic in self._rhythmic_delta():
            if rhythmic.place.one_sided or (age_years or 0) >= ADOLESCENT_YEARS:
                yield rhythmic
            # Children have runs of generalized rhythmic delta as they fall asleep and as they wake.
            elif age_years is None:
                on_age = not diffuse or diffuse.measures.hangs_on_age
                yield replace(rhythmic, measures=replace(rhythmic.measures, hangs_on_age=on_age))
            elif diffuse:
                yield rhythmic
        by_side = windows[self._of_sides]
        waking = windows[self._at_rest & self._in(State.AWAKE)]
        slow = [find_focal_slowing(by_side, number, electrodes) for number in range(len(_SIDES))]
        yield from filter(None, slow)
        for side, other_is_slow in zip(_SIDES, slow[::-1], strict=True):
            # Opposite a slow side, the lower voltage is most likely the healthy one.
            lower = None if other_is_slow else find_lower_voltage(by_side, side)
            yield from filter(None, [lower or find_slower_rhythm(waking, self.states.posterior_rhythm, side)])

    def _rhythmic_delta(self) -> list[Abnormality]:
        electrodes = self.recording.electrodes
        found = list(find_rhythmic_delta(self.windows[self._alert], electrodes))
        if not self.hyperventilation_s:
            return found
        at_rest = find_rhythmic_delta(self.windows[self._at_rest], electrodes)
        return [*(r for r in found if r.place.one_sided), *(r for r in at_rest if not r.place.one_sided)]

    def _obstacle(self, kind: FindingKind) -> Obstacle | None:
        derivations = self._derivations
        if not derivations.cover_the_head or (kind in _OF_SIDES and not derivations.compare_sides):
            return Obstacle.FEW_ELECTRODES
        if kind in _OF_VOLTAGE and not self.recording.gain_known:
            return Obstacle.GAIN
        if max(segment.duration_s for segment in self.recording.segments) < WINDOW_S + STEP_S:
            return Obstacle.TOO_SHORT
        readable = ~np.isnan(self.windows["rightward_db" if kind in _OF_SIDES else "theta_times"])
        steps = [
            (Obstacle.ARTIFACT, readable & ~self._within(self.artifacts_s)),
            (Obstacle.SEIZURE, readable & self._interictal),
        ]
        if kind not in _OF_VOLTAGE:
            steps.append((Obstacle.SUPPRESSED, readable & self._active))
        if kind not in (*_OF_VOLTAGE, *_OF_SIDES):
            steps.append((Obstacle.ONLY_SLEEP, self._alert))
        if kind is FindingKind.DIFFUSE_SLOWING:
            steps.append((Obstacle.HYPERVENTILATION, self._at_rest))
        return next((obstacle for obstacle, left in steps if left.sum() < _FEWEST_WINDOWS), None)

    def _why_no_rhythm(self) -> Obstacle:
        if not Leads(self.recording.electrodes, self.recording.linked_groups).has(Lead.POSTERIOR):
            return Obstacle.FEW_ELECTRODES
        if obstacle := self._obstacle(FindingKind.DIFFUSE_SLOWING):
            return obstacle
        return Obstacle.NO_STEADY_RHYTHM if self._in(State.AWAKE).any() else Obstacle.NO_WAKING

    @cached_property
    def _derivations(self) -> Derivations:
        return Derivations.of(self.recording)

    @cached_property
    def _rhythm_hz(self) -> float | None:
        """The faster side's: the slower may be so by a lesion of its own."""
        return max(filter(None, self.states.posterior_rhythm or ()), default=None)

    def _in(self, state: State) -> Bools:
        return self.states.within(state, self.windows["start_s"] + STEP_S / 2)

    def _within(self, spans_s: Sequence[tuple[float, float]]) -> Bools:
        start_s = np.ascontiguousarray(self.windows["start_s"])
        return overlapping(start_s, start_s + WINDOW_S, spans_s)

    @cached_property
    def _interictal(self) -> Bools:
        return ~self._within((*self.seizures_s, *self.artifacts_s))

    @cached_property
    def _has_voltage(self) -> Bools:
        return np.asarray(self._interictal & ~np.isnan(self.windows["voltage_uv"]).all(axis=1))

    @cached_property
    def _plainly_awake(self) -> bool:
        return bool(self._in(State.AWAKE).mean() >= _PLAINLY_AWAKE_SHARE)

    @cached_property
    def _near_sleep(self) -> Bools:
        asleep = [(start_s, end_s) for start_s, end_s, state in self.states.spans if state is State.ASLEEP]
        return self._within([(start_s - _NEAR_SLEEP_S, end_s + _NEAR_SLEEP_S) for start_s, end_s in asleep])

    @cached_property
    def _active(self) -> Bools:
        """What is suppressed has the spectrum of the amplifier and the heart."""
        suppressed = is_suppressed(self.windows) & ~self._in(State.AWAKE)
        if suppressed[self._has_voltage].sum() > _MOSTLY * self._has_voltage.sum():
            suppressed |= ~self._in(State.AWAKE) & (
                np.fmin.reduce(self.windows["voltage_uv"], axis=1) < LOW_UV
            )
        return np.asarray(self._interictal & ~suppressed)

    @cached_property
    def _of_sides(self) -> Bools:
        return np.asarray(self._active & ~np.isnan(self.windows["rightward_db"]))

    @cached_property
    def _alert(self) -> Bools:
        """Not shown to be asleep or drowsy. A slow brain has no waking rhythm, so none is asked for."""
        unknown = self._in(State.UNKNOWN) & ~self._near_sleep
        return np.asarray(
            self._active & ~np.isnan(self.windows["theta_times"]) & (self._in(State.AWAKE) | unknown)
        )

    @cached_property
    def _at_rest(self) -> Bools:
        return np.asarray(self._alert & ~self._within(self.hyperventilation_s))
