"""Wicket or discharge at a glance: the clinical points on a temporal wave, and the way each leans.

They are what a reader would check on the trace. They stand beside the verdict and are no part of it.
"""

from typing import NamedTuple

from engine.events import Event, State, Verdict, WaveMeasures
from engine.recording.electrodes import ELECTRODES
from engine.waves.criteria import ASYMMETRY_RATIO, DISTURBED, LONGEST_SPIKE_MS
from engine.waves.measures import RUN_WAVES

_WICKET_HZ = range(6, 12)
_CLAUSES = {
    "no run": "it stands alone",
    "diphasic": "it falls below its onset",
    "spike": "it is as brief as a spike",
    "arch": "it is shaped like an arch",
    "asymmetric": "its rise and fall are unlike",
    "symmetric": "it rises as it falls",
    "slow wave": "a slow wave follows it",
    "no slow wave": "no slow wave follows it",
    "disrupts": "it disturbs the background",
    "no disruption": "it leaves the background undisturbed",
    "drowsy": "it comes in drowsiness",
    "no wickets": "the study has no clear run of wickets",
    "wickets seen": "the study has runs of wickets",
}


class WicketPoint(NamedTuple):
    name: str
    finding: str
    """At most 32 characters."""
    brief: str
    """At most 13 characters, and plain without the name."""
    leans: Verdict | None
    """`Verdict.IED`, `Verdict.WICKET`, or None where it fits both or neither."""

    @property
    def clause(self) -> str:
        """For a patient's file, where the reader has no key to the shorthand."""
        return _CLAUSES.get(self.brief) or (f"it is {self.finding}" if self.name == "Run" else self.finding)


def wicket_points(event: Event) -> tuple[WicketPoint, ...]:
    """Empty for a burst, an artifact, and a wave that is not temporal."""
    wave = event.evidence.wave
    if wave is None or ELECTRODES[event.channel].lobe != "temporal" or event.verdict is Verdict.ARTIFACT:
        return ()
    return (
        WicketPoint("Run", *_run(wave)),
        WicketPoint("Arch", *_arch(wave)),
        WicketPoint("Symmetry", *_symmetry(wave)),
        WicketPoint("Slow wave", *_slow_wave(wave)),
        WicketPoint("Background", *_background(wave)),
        WicketPoint("State", *_state(event.state)),
        WicketPoint("Wickets elsewhere", *_elsewhere(wave.wicket_runs)),
    )


_Finding = tuple[str, str, Verdict | None]


def _run(wave: WaveMeasures) -> _Finding:
    if wave.rhythm_waves < RUN_WAVES:
        return "not in a run", "no run", Verdict.IED
    hz = round(wave.rhythm_hz)
    leans = Verdict.WICKET if hz in _WICKET_HZ else None
    return f"one of {wave.rhythm_waves + 1} waves at {hz} Hz", f"{hz} Hz run", leans


def _arch(wave: WaveMeasures) -> _Finding:
    total_ms = wave.rise_ms + wave.fall_ms
    if not wave.negative:
        return "no: surface-positive", "positive", None
    if wave.fall_uv >= ASYMMETRY_RATIO * wave.rise_uv:
        return "no: falls below its onset", "diphasic", Verdict.IED
    # The pointed half of an arch can be as brief as a spike; a run shows its true period.
    if total_ms <= LONGEST_SPIKE_MS and _run(wave)[2] is not Verdict.WICKET:
        return f"no: a spike of {total_ms:.0f} ms", "spike", Verdict.IED
    if round(1000 / total_ms) < _WICKET_HZ.start - 1:
        return f"too broad, {total_ms:.0f} ms", "broad", None
    return f"one phase of {total_ms:.0f} ms", "arch", Verdict.WICKET


def _symmetry(wave: WaveMeasures) -> _Finding:
    times = f"rises in {wave.rise_ms:.0f} ms, falls in {wave.fall_ms:.0f}"
    if wave.fall_ms >= ASYMMETRY_RATIO * wave.rise_ms:
        return times, "asymmetric", Verdict.IED
    if wave.fall_uv >= ASYMMETRY_RATIO * wave.rise_uv:
        return f"rises {wave.rise_uv:.0f} µV, falls {wave.fall_uv:.0f}", "asymmetric", Verdict.IED
    if wave.rise_ms >= ASYMMETRY_RATIO * wave.fall_ms:
        return times, "slow rise", None
    return times, "symmetric", Verdict.WICKET


def _slow_wave(wave: WaveMeasures) -> _Finding:
    if wave.slow_wave_s is None:
        return "none stands out", "no slow wave", Verdict.WICKET
    return f"follows, {wave.slow_wave_share:.0%} of its height", "slow wave", Verdict.IED


def _background(wave: WaveMeasures) -> _Finding:
    if wave.ifcn[DISTURBED].met:
        return "disturbed by it", "disrupts", Verdict.IED
    return "not plainly disturbed", "no disruption", Verdict.WICKET


def _state(state: State) -> _Finding:
    if state is State.UNKNOWN:
        return "not known", "state unknown", None
    # Discharges come in any state, so only drowsiness says anything.
    return state.value, state.value, Verdict.WICKET if state is State.DROWSY else None


def _elsewhere(runs: int) -> _Finding:
    if runs == 0:
        return "no clear run found", "no wickets", Verdict.IED
    if runs == 1:
        # It may be this wave's own.
        return "1 run in this study", "1 wicket run", None
    return f"{runs:,} runs in this study", "wickets seen", Verdict.WICKET
