"""Word the evidence on one wave: what spoke for its verdict, then what spoke against."""

import math
from collections.abc import Mapping
from typing import Any

from engine.events import Verdict
from engine.findings.deciding import VERDICTS
from engine.findings.mimics import Mimic
from engine.findings.weights import WEIGHTS
from engine.text import counted
from engine.waves.criteria import ASYMMETRIC, DISTURBED, FIELD, POINTED, SLOW_WAVE

Row = Mapping[str, Any]
"""One wave's measures and judgement, by column name."""

_NOTABLE_SUPPORT = 0.5
_STANDS_OUT = 2.0
_CLEAR_ODDS = 2.5


def reasons(wave: Row, channel: str) -> tuple[str, ...]:
    verdict, mimic = VERDICTS[wave["verdict"]], Mimic(wave["mimic"])
    if verdict is Verdict.ARTIFACT:
        return (_mimic_reason(mimic, wave, channel), _likeness(wave))
    points = _clinical_points(wave)
    pro, contra = ([text for text, epileptiform in points if epileptiform is side] for side in (True, False))
    if verdict.flagged:
        doubt = (
            [f"but it fits a mimic too ({mimic.pattern}): {_mimic_reason(mimic, wave, channel)}"]
            if mimic
            else []
        )
        if not mimic and wave["wicket_odds"] > WEIGHTS.flag_odds and verdict is Verdict.UNCERTAIN:
            doubt = ["but its shape could also be a wicket's"]
        against = (*doubt, *(f"but {text}" for text in contra))
        # What an uncertain verdict hangs on must not scroll out of sight.
        lead = len(pro) if verdict is Verdict.IED else 2
        return (*pro[:2], *_recurrence(wave), *pro[2:lead], *against, *pro[max(lead, 2) :], _likeness(wave))
    named = [_mimic_reason(mimic, wave, channel)] if mimic else []
    if mimic is Mimic.WICKET and wave["wicket_runs"] > (wave["rhythm_waves"] >= 2):
        named.append(f"the study has {counted(wave['wicket_runs'], 'wicket run')}")
    if mimic and wave["rhythm_waves"] >= 2:
        contra.remove(_in_run(wave))
    return (*named, *contra, _likeness(wave), *(f"but {text}" for text in (*pro[:2], *_recurrence(wave))))


def _clinical_points(wave: Row) -> list[tuple[str, bool]]:
    """Each with whether it speaks for a discharge."""
    met, times, in_run = wave["ifcn"], wave["times_background"], wave["rhythm_waves"] >= 2
    slow_wave = f"a slow wave follows, {wave['slow_wave_share']:.0%} of its height"
    flanks = (
        f"rises {wave['rise_uv']:.0f} µV in {wave['rise_ms']:.0f} ms, "
        f"falls {wave['fall_uv']:.0f} µV in {wave['fall_ms']:.0f} ms"
    )
    shape = "blunt" if not met[POINTED] else "asymmetric" if met[ASYMMETRIC] else "symmetric"
    points = [
        (slow_wave if met[SLOW_WAVE] else "no slow wave stands out after it", met[SLOW_WAVE]),
        (
            f"stands {'only ' * (times < _STANDS_OUT)}{times:.1f} times above the background",
            times >= _STANDS_OUT,
        ),
        (_in_run(wave) if in_run else "not part of a run", not in_run),
        (f"{shape}: {flanks}", shape == "asymmetric"),
    ]
    if not math.isnan(wave["neighbour_share"]):
        field = "has a field" if met[FIELD] else "a doubtful field"
        points.append((f"{field}: {_neighbour_percent(wave)} at the next electrode", met[FIELD]))
    if met[DISTURBED]:
        points.append((f"the background after it is {wave['disturbance']:.1f} times that before", True))
    if not wave["negative"]:
        points.append(("surface-positive", False))
    return points


def _in_run(wave: Row) -> str:
    return f"one of {wave['rhythm_waves'] + 1} like waves in a run at {wave['rhythm_hz']:.0f} Hz"


def _neighbour_percent(wave: Row) -> str:
    return f"{min(max(wave['neighbour_share'], 0), 1):.0%}"


def _recurrence(wave: Row) -> list[str]:
    if wave["run"]:
        return [f"recurs periodically, at {wave['run'].rate_hz:.1f} Hz"]
    if wave["terms"]["look_alikes"] < _NOTABLE_SUPPORT:
        return []
    if wave["look_alikes"]:
        return ["recurs: close look-alikes in shape and field occur elsewhere in the study"]
    return ["suspicious waves of roughly this shape and field occur within minutes"]


def _likeness(wave: Row) -> str:
    """The verifier's own opinion, before recurrence, in words."""
    odds = wave["terms"]["shape"]
    degree = (
        "strongly"
        if odds >= WEIGHTS.ied_odds
        else "fairly"
        if odds >= WEIGHTS.flag_odds
        else "somewhat"
        if odds >= _CLEAR_ODDS
        else "little"
    )
    return f"taken alone, its shape and field are {degree} like a discharge's"


def _mimic_reason(mimic: Mimic, wave: Row, channel: str) -> str:
    total_ms = f"{wave['rise_ms'] + wave['fall_ms']:.0f} ms"
    match mimic:
        case Mimic.HEARTBEAT:
            return (
                f"locked to the QRS: the beats around it show {wave['heartbeat_share']:.0%} of the same wave"
            )
        case Mimic.PULSE_TRAIN:
            return f"repeats {60 * wave['pulse_hz']:.0f} times a minute, narrow and regular like a heartbeat"
        case Mimic.STIMULATOR:
            return f"repeats at a machine's pace, {wave['pulse_hz']:.2f} Hz"
        case Mimic.BLINK:
            return f"positive at the frontal pole and slow, {total_ms}"
        case Mimic.LATERAL_RECTUS:
            return f"a {total_ms} spike at {channel} leads into a sideways eye movement"
        case Mimic.MUSCLE:
            share = max(wave["muscle_share"], wave["muscle_around_share"])
            return f"brief, {total_ms}, amid activity over 30 Hz of {share:.0%} of its size"
        case Mimic.POP:
            return f"at {channel} alone: the next electrode shows {_neighbour_percent(wave)}"
        case Mimic.MOVEMENT:
            return (
                f"a patchy field unlike the brain's, at {wave['times_background']:.0f} times the background"
            )
        case Mimic.LAMBDA | Mimic.POSTS:
            return f"a positive triangle of {total_ms} over both occipital regions"
        case Mimic.VERTEX | Mimic.K_COMPLEX | Mimic.SMALL_SHARP_SPIKE:
            return f"a wave of {total_ms} at {channel}, as in normal sleep"
        case Mimic.WICKET if wave["rhythm_waves"] < 2:
            return f"a {total_ms} arch at {channel}, like a fragment of a wicket run"
        case _:
            return f"{_in_run(wave)}, at {channel}"
