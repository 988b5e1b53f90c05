"""Say what in a wave gave it a mimic's name, in at most 55 characters."""

from engine.findings.mimics.kinds import Mimic
from engine.findings.waves import Row
from engine.waves.measures import RUN_WAVES


def mimic_reason(wave: Row, channel: str) -> str:
    total_ms = f"{wave['rise_ms'] + wave['fall_ms']:.0f} ms"
    size_uv = f"{max(wave['rise_uv'], wave['fall_uv']):.0f} µV"
    match wave["mimic"]:
        case Mimic.HEARTBEAT:
            return "locked to the QRS: the beats around it show it too"
        case Mimic.PULSE_TRAIN:
            return f"narrow and regular like a pulse, {60 * wave['pulse_hz']:.0f} a minute"
        case Mimic.STIMULATOR:
            return f"repeats at a machine's pace, {wave['pulse_hz']:.2f} Hz"
        case Mimic.FLASH:
            return f"follows each flash at {wave['pulse_hz']:.3g} Hz, as driving does"
        case Mimic.BLINK:
            return f"positive at the frontal pole and slow, {total_ms}"
        case Mimic.LATERAL_RECTUS:
            return f"a spike at {channel} leads into a sideways eye movement"
        case Mimic.MUSCLE:
            return f"brief, {total_ms}, and as fast or patchy as muscle is"
        case Mimic.POP:
            return f"at {channel} alone: the next electrode shows {max(wave['neighbour_share'], 0):.0%}"
        case Mimic.MOVEMENT:
            return f"{size_uv} in a patchy field, unlike the brain's"
        case Mimic.REFERENCE:
            return "one size over a whole side, as when an ear lead moves"
        case Mimic.LAMBDA | Mimic.POSTS:
            return f"a positive wave of {total_ms}, occipital on both sides"
        case Mimic.VERTEX if wave["rhythm_waves"] < RUN_WAVES:
            return f"a wave of {total_ms} at {channel}, shaped like those of sleep"
        case Mimic.K_COMPLEX:
            return f"part of a complex shaped like those of sleep, at {channel}"
        case Mimic.SMALL_SHARP_SPIKE:
            return f"{size_uv} and {total_ms} with no slow wave, while {wave['state']}"
        case _ if wave["rhythm_waves"] >= RUN_WAVES:
            count, hz = wave["rhythm_waves"] + 1, wave["rhythm_hz"]
            return f"one of {count} like waves in a run at {hz:.0f} Hz, at {channel}"
        case _:
            return f"shaped like a lone wicket, {total_ms} at {channel}"
