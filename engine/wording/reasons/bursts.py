"""Say why a burst got its verdict."""

import numpy as np

from engine.detectors import kendall
from engine.detectors.cycles import POINTS
from engine.events import Detector, Verdict
from engine.rhythms.burst import Burst
from engine.rhythms.grounds import (
    BuildUp,
    FlashLocked,
    Ictal,
    Irregular,
    MeasuredSign,
    OtherCause,
    Published,
    Regular,
    Sign,
    Telltale,
    Tuning,
)
from engine.text import counted
from engine.wording.reasons.seizures import seizure_reasons

# If present, if absent, and the value. The first is empty where another reason already says it.
_SIGNS = {
    Sign.CLEAR_SPIKE: (
        "a clear spike in each cycle", "the spikes stand out little", "{:.1f} times as sharp as the wave"
    ),
    Sign.TYPICAL_SHAPE: ("a typical shape", "a less typical shape", "Kendall template match {:.2f}"),
    Sign.LIKE_COMPLEXES: ("each complex repeats the last", "the complexes vary", "correlation {:.2f}"),
    Sign.LARGE_SLOW_WAVES: ("large 1-3 Hz slow waves", "modest 1-3 Hz slow waves", "Morlet-GGD vote {:.0%}"),
    Sign.LIKE_SPIKES: ("", "the spikes vary in shape", "correlation {:.2f}"),
    Sign.WIDELY_MATCHED: ("", "the full shape shows narrowly", ""),
    Sign.LASTING: ("", "brief", "{:.1f} s"),
}  # fmt: skip
_TELLTALES = {
    Telltale.HEARTBEATS: "each spike falls on a heartbeat ({:.0f} a minute)",
    Telltale.NO_FIELD: "no field: the best neighbour carries {:.0%} of it",
    Telltale.PATCHY_FIELD: "a patchy field, as from moving leads (agreement with neighbours {:.2f})",
    Telltale.FIELD_OF_THE_EYES: "the field of the eyes: {:.1f} times as large at the forehead as behind it",
    Telltale.SMALL_FAST_AND_BRIEF: "as small, fast and brief as the benign 6 Hz variant ({:.0f} µV)",
}


def burst_reasons(burst: Burst) -> tuple[str, ...]:
    where = (
        f"{burst.place}, on {counted(len(burst.electrodes), 'electrode')}; "
        f"{burst.amplitude_uv:.0f} µV at {burst.channel}"
    )
    match burst.grounds:
        case BuildUp():
            first, *rest = "symmetric slowing with no spike, in hyperventilation or just after", where
        case FlashLocked(flash_hz):
            first, *rest = (
                f"keeps to a train of flashes, at its {flash_hz:g} Hz, as driving does",
                where,
            )
        case Regular() as grounds:
            first, *rest = _regular(grounds, burst.verdict, where)
        case Irregular() as grounds:
            first, *rest = _irregular(grounds, where)
        case Published() as grounds:
            first, *rest = _published(grounds), where, "one detector alone: artifacts are not ruled out"
        case Ictal() as grounds:
            first, *rest = seizure_reasons(burst, grounds)
    if burst.clearest_s:
        first += f"; those are its clearest {burst.clearest_s:.1f} s"
    return (first, *rest, *_tuning(burst.tuning))


def _regular(grounds: Regular, verdict: Verdict, where: str) -> list[str]:
    summary = f"{grounds.complexes} complexes at {grounds.rate_hz:.1f} Hz"
    if grounds.slowing_hz:
        summary += ", slowing from {:.1f} to {:.1f} Hz".format(*grounds.slowing_hz)
    reasons = [*_other_cause(grounds.other_cause), summary, where]
    if verdict.flagged:
        signs = sorted(grounds.signs, key=lambda each: each.present != (verdict is Verdict.SPIKE_WAVE))
        reasons += filter(None, map(_sign, signs))
    return reasons


def _other_cause(cause: OtherCause | None) -> list[str]:
    return [_TELLTALES[cause.telltale].format(cause.value)] if cause else []


def _sign(measured: MeasuredSign) -> str:
    if_present, if_absent, value = _SIGNS[measured.sign]
    words = if_present if measured.present else if_absent
    return words and f"{words} ({value.format(measured.value) or counted(int(measured.value), 'electrode')})"


def _irregular(grounds: Irregular, where: str) -> list[str]:
    spikes = "polyspikes" if grounds.polyspikes else "a spike"
    return [
        f"{grounds.complexes} {'irregular ' * grounds.uneven}complexes at about {grounds.rate_hz:.1f} Hz",
        where,
        f"a network finds {spikes} and a slow wave over both hemispheres",
        f"slow waves {grounds.times_background:.1f} times the background",
        f"Kendall template match {grounds.tau:.2f}; Morlet-GGD vote {grounds.ggd_votes:.0%}",
    ]


def _published(grounds: Published) -> str:
    strength = grounds.strength
    if grounds.detector is Detector.GGD:
        return f"{strength:.0%} of its nearest Morlet-GGD neighbours are spike-and-wave"
    p = float(kendall.p_value(np.array([strength]), POINTS)[0])
    return f"three or more cycles match a spike-and-wave template (Kendall tau {strength:.2f}, p {p:.1g})"


def _tuning(tuning: Tuning) -> list[str]:
    notes = []
    if tuning.own_templates:
        notes.append(f"Kendall also used {counted(tuning.own_templates, 'template')} from this patient")
    if tuning.classifier:
        name, sensitivity, specificity = tuning.classifier
        notes.append(
            f"{name.upper()} judged tau and p (leave-one-out on mostly simulated cycles: "
            f"sensitivity {sensitivity:.0%}, specificity {specificity:.0%})"
        )
    if tuning.own_patterns:
        notes.append(f"Morlet-GGD also used {counted(tuning.own_patterns, 'pattern')} from this patient")
    return notes
