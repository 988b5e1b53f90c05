"""The artifacts and normal waves that can pass for a discharge."""

from enum import IntEnum

from engine.events import Verdict


class Mimic(IntEnum):
    NONE = 0
    HEARTBEAT = 1
    PULSE_TRAIN = 2
    STIMULATOR = 3
    BLINK = 4
    LATERAL_RECTUS = 5
    MUSCLE = 6
    POP = 7
    MOVEMENT = 8
    REFERENCE = 9
    WICKET = 10
    MU = 11
    ALPHA = 12
    TEMPORAL_THETA = 13
    LAMBDA = 14
    POSTS = 15
    VERTEX = 16
    K_COMPLEX = 17
    SPINDLE = 18
    SMALL_SHARP_SPIKE = 19
    POSITIVE_BURST = 20
    FLASH = 21

    @property
    def verdict(self) -> Verdict:
        if self in (Mimic.NONE, Mimic.WICKET):
            return Verdict.WICKET if self else Verdict.BACKGROUND
        return Verdict.ARTIFACT if self < Mimic.WICKET else Verdict.BENIGN

    @property
    def pattern(self) -> str:
        return _PATTERNS[self]


BY_TIMING = (Mimic.HEARTBEAT, Mimic.PULSE_TRAIN, Mimic.STIMULATOR, Mimic.FLASH)
"""Their timing proves them, whatever the verifier makes of their shape."""
RHYTHMS = (Mimic.MU, Mimic.ALPHA, Mimic.TEMPORAL_THETA, Mimic.SPINDLE)
"""These go on beside other waves, so they explain none of them."""
_PATTERNS = {
    Mimic.NONE: "wave",
    Mimic.HEARTBEAT: "ECG artifact",
    Mimic.PULSE_TRAIN: "ECG artifact",
    Mimic.STIMULATOR: "stimulator pulse",
    Mimic.BLINK: "blink",
    Mimic.LATERAL_RECTUS: "lateral rectus spike",
    Mimic.MUSCLE: "muscle spike",
    Mimic.POP: "electrode pop",
    Mimic.MOVEMENT: "movement artifact",
    Mimic.REFERENCE: "reference artifact",
    Mimic.WICKET: "wicket",
    Mimic.MU: "mu wave",
    Mimic.ALPHA: "sharp alpha wave",
    Mimic.TEMPORAL_THETA: "rhythmic mid-temporal theta",
    Mimic.LAMBDA: "lambda wave",
    Mimic.POSTS: "POSTS",
    Mimic.VERTEX: "vertex wave",
    Mimic.K_COMPLEX: "K-complex",
    Mimic.SPINDLE: "sleep spindle",
    Mimic.SMALL_SHARP_SPIKE: "small sharp spike",
    Mimic.POSITIVE_BURST: "14 and 6 Hz burst",
    Mimic.FLASH: "flash-locked wave",
}
