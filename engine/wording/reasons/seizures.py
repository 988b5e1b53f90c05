"""Say why a stretch is a possible seizure, and what course it takes."""

from itertools import pairwise

from engine.events import Cut
from engine.rhythms.burst import Burst
from engine.rhythms.grounds import Course, Ictal, Rates
from engine.text import clock
from engine.wording.terms import length


def seizure_reasons(burst: Burst, grounds: Ictal) -> list[str]:
    size = f"about {burst.amplitude_uv:.0f} µV at {burst.channel}"
    size += "" if grounds.before_uv is None else f", against {grounds.before_uv:.0f} µV before it"
    reasons = [_why(burst, grounds), _rhythm(grounds.rates), _where(burst, grounds.course), size]
    return reasons + [f"{grounds.spike_wave_s:.0f} s of it is spike-and-wave"] * bool(grounds.spike_wave_s)


def _at(time_s: float) -> str:
    return clock(time_s, tenths=False)


def _why(burst: Burst, grounds: Ictal) -> str:
    words = (
        f"for {length(round(burst.duration_s))} the EEG resembles the seizures that the model was trained on"
    )
    if grounds.rapid_hz:
        words = f"discharges at {grounds.rapid_hz:.1f} Hz last 10 s or more: a seizure by ACNS 2021"
    if cut := [verb for verb, edge in (("starts", Cut.ONSET), ("stops", Cut.END)) if edge in burst.cut]:
        words += f"; it may be longer, since the recording {' and '.join(cut)} there"
    return words + (f"; the first {length(grounds.described_s)} are described" if grounds.described_s else "")


def _rhythm(rates: Rates) -> str:
    quoted = [f"{round(2 * hz) / 2:g} Hz" for _, hz in rates.turns]
    if not quoted:
        return "no one frequency holds for long enough to follow"
    if rates.only_s:
        span = " to ".join(map(_at, rates.only_s))
        return f"its rhythm is near {quoted[0]} from {span}, and too unclear to follow elsewhere"
    if len(quoted) == 1:
        return f"its rhythm stays near {quoted[0]}, with no clear change of frequency"
    quoted = [f"{hz} at {_at(time_s)}" for hz, (time_s, _) in zip(quoted, rates.turns, strict=True)]
    verbs = ["quickens" if later[1] > earlier[1] else "slows" for earlier, later in pairwise(rates.turns)]
    then = "".join(f", then {verb} to {to}" for verb, to in zip(verbs[1:], quoted[2:], strict=True))
    return f"its rhythm {verbs[0]} from {quoted[0]} to {quoted[1]}{then}"


def _where(burst: Burst, course: Course) -> str:
    """It gives the time of the first field, since a seizure may have spread before its rhythm is clear."""
    leaning = f" but more {course.leaning}" if course.leaning else ""
    start = f"at {_at(course.first_s)} it is {burst.place}{leaning}, largest at {burst.channel}"
    if not course.spread:
        return start + f"; it stays larger on the {burst.place.side}" * course.stays
    time_s, place = course.spread
    if place.side is burst.place.side:
        change = f"it is largest at {place.electrode}"
    elif place.one_sided:
        change = f"it is larger on the {place.side}, most at {place.electrode}"
    else:
        change = "it has spread to both sides"
    return f"{start}; by {_at(time_s)} {change}"
