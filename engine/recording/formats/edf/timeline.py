"""Turn the records' onsets into segments: a pause is a gap, and rounding is not."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.recording.formats.limits import check_pause_count
from engine.recording.model import Segment

CLOCK_SET_BACK = (
    "The file's clock runs backwards in places. Its records were kept in their stored order, "
    "so later times may differ from another viewer's."
)
_ROUNDING_S = 0.02
_MAX_CLOCK_ERROR = 0.01
_MAX_ONSET_S = 1e9


@dataclass(frozen=True)
class Timeline:
    segments: tuple[Segment, ...]
    first_records: tuple[int, ...]
    """Of each segment."""
    record_s: float
    first_onset_s: float = 0.0
    """Times count from the first sample, which lies this long after the header's start time."""
    warnings: tuple[str, ...] = ()


def continuous(records: int, record_s: float) -> Timeline:
    return Timeline((Segment(0.0, round(records * record_s, 9)),), (0,), record_s)


def _delays_s(onsets_s: Floats, record_s: float) -> Floats:
    """How much later than in an unbroken recording each record starts."""
    known = np.flatnonzero(np.abs(onsets_s) < _MAX_ONSET_S)
    delays_s = onsets_s[known] - known * record_s
    # True delays only grow, so a median of three changes none of them, yet removes a lone corrupt onset.
    before, here, after = delays_s[:-2], delays_s[1:-1], delays_s[2:]
    wild = np.flatnonzero(np.maximum(here - after, before - here) > record_s / 2)
    delays_s[wild + 1] = np.median([before[wild], here[wild], after[wild]], axis=0)
    latest = np.maximum(np.searchsorted(known, np.arange(len(onsets_s)), side="right") - 1, 0)
    return delays_s[latest]


def _tolerance_s(steps_s: Floats, record_s: float) -> float:
    """Rounding makes records early as often as late, while a pause only makes them late."""
    early_s = -steps_s[(steps_s < 0) & (steps_s > -record_s / 2)]
    rounding_s = 1.5 * float(early_s.max()) if len(early_s) >= max(2, len(steps_s) / 20) else 0.0
    return min(max(_ROUNDING_S, rounding_s), record_s / 2)


def from_onsets(onsets_s: Floats, record_s: float, *, declared_continuous: bool) -> Timeline:
    """At least one onset must be known."""
    if not (np.abs(onsets_s) < _MAX_ONSET_S).any():
        return continuous(len(onsets_s), record_s)
    delays_s = _delays_s(onsets_s, record_s)
    steps_s = np.diff(delays_s)
    tolerance_s = _tolerance_s(steps_s, record_s)
    warnings = []

    # Eight characters cannot hold a length such as 1/3 s, and the error adds up over hours.
    steady_s = steps_s[np.abs(steps_s) <= tolerance_s]
    typical_s = float(np.median(steady_s)) if len(steady_s) else 0.0
    drifts = abs(steady_s.sum()) > 2 * tolerance_s and abs(typical_s) < _MAX_CLOCK_ERROR * record_s
    correction_s = float(steady_s.mean()) if drifts else 0.0
    record_s += correction_s

    if (steps_s < -tolerance_s).any():
        warnings.append(CLOCK_SET_BACK)
    # A clock that was set back marks a join of two recordings, which no filter may cross. One that
    # stands still, or jumps back again and again, was merely written wrongly.
    joins = steps_s < -record_s - tolerance_s
    pauses = steps_s > tolerance_s
    if (steps_s < -tolerance_s).sum() > max(2, len(steps_s) / 10):
        joins[:] = pauses[:] = False
    if pauses.any() and declared_continuous:
        warnings.append(
            "The header calls the recording continuous, but it has pauses. They are kept as gaps."
        )
    breaks = np.flatnonzero(pauses | joins)
    check_pause_count(len(breaks))
    firsts = np.concatenate([[0], breaks + 1])
    lengths_s = np.diff(firsts, append=len(onsets_s)) * record_s
    stated_s = np.diff(delays_s[firsts]) - np.diff(firsts) * correction_s
    gaps_s = np.where(joins[breaks], 0.0, np.maximum(stated_s, 0.0))
    starts_s = firsts * record_s + np.concatenate([[0.0], np.cumsum(gaps_s)])
    segments = tuple(map(Segment, starts_s.round(9).tolist(), lengths_s.round(9).tolist()))
    return Timeline(segments, tuple(firsts.tolist()), record_s, float(delays_s[0]), tuple(warnings))
