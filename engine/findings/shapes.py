"""Sort flagged waves into shapes: those that a reader would take for one discharge."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats, Ints
from engine.findings.deciding import PHASES_S
from engine.findings.waves import Waves
from engine.recording.electrodes import NEIGHBOUR_DEG
from engine.traces.neighbours import layout_of
from engine.waves.measures import amplitude_uv
from engine.waves.periodic import LONGEST_INTERVAL_S
from engine.waves.table import SIGNATURE_SAMPLES, unit_signatures

TYPICAL = 200
"""So many members stand for a large group."""
BILATERAL_SHARE = 0.55
"""A wave is bilateral if the other hemisphere shows this much of it."""
_MOST_SHAPES = 40
_SAME_SHAPE = 0.7
_SAME_SHAPE_BESIDE = 0.4
_SAME_FIELD = 0.5
_SMALLEST_SHARE = 0.5


def sort_shapes(waves: Waves, rows: Ints) -> Iterator[Ints]:
    """The strongest wave left gathers those like it. Past a fixed number, the rest go by electrode."""
    rows = rows[np.argsort(-waves.judged["score"][rows], kind="stable")]
    signatures = unit_signatures(waves.measured[rows])
    # One diphasic shape may be marked at its positive peak here and at its negative peak there.
    others = unit_signatures(waves.measured[_other_phase(waves, rows)])
    for _ in range(_MOST_SHAPES):
        if len(rows) == 0:
            return
        needed = _likeness_needed(waves, rows)
        average = signatures[np.flatnonzero(signatures @ signatures[0] >= needed)[:TYPICAL]].sum(axis=0)
        likeness = np.maximum(signatures @ average, others @ average)
        members = likeness > (needed + 0.05) * (np.linalg.norm(average) + 1e-6)
        members[0] = True
        yield rows[members]
        rows, signatures, others = rows[~members], signatures[~members], others[~members]
    channel = waves.measured["channel"][rows]
    yield from (rows[channel == one] for one in np.unique(channel))


def _likeness_needed(waves: Waves, rows: Ints) -> Floats:
    """For each wave to join the first."""
    layout = layout_of(waves.electrodes)
    channel, negative, mirrored = (
        waves.measured[name][rows] for name in ("channel", "negative", "mirror_share")
    )
    beside = layout.arc_deg[channel[0], channel] < NEIGHBOUR_DEG
    side = np.sign(layout.position[channel, 0].round(2)) * (mirrored < BILATERAL_SHARE)
    # O1 and O2, like Fp1 and Fp2, are neighbours, yet a left and a right focus are two findings.
    # A far peak of the other sign is only the average reference's image of the same focus.
    other_focus = (side * side[0] < 0) & (beside | (negative == negative[0]))
    return np.select([other_focus, beside], [np.inf, _SAME_SHAPE_BESIDE], _SAME_SHAPE)


def _other_phase(waves: Waves, rows: Ints) -> Ints:
    """The nearest peak of the other sign in each wave's own complex, or else the wave itself."""
    channel, negative, found = waves.measured["channel"], waves.measured["negative"], rows.copy()
    beside = layout_of(waves.electrodes).arc_deg < NEIGHBOUR_DEG
    for step in (-2, 2, -1, 1):
        other = np.clip(rows + step, 0, len(channel) - 1)
        same = (negative[other] != negative[rows]) & beside[channel[other], channel[rows]]
        same &= np.abs(waves.times_s[other] - waves.times_s[rows]) <= PHASES_S
        found[same] = other[same]
    return found


def run_together(waves: Waves, few: Ints, many: Ints) -> bool:
    """Whether the few mostly come amid the many, with their size and field.

    The complexes of a periodic run are marked now at one phase and now at another, so they fall into
    several shapes that would read as several foci.
    """
    few_s, many_s = waves.times_s[few], np.sort(waves.times_s[many])
    first, last = (many_s.searchsorted(few_s + s) for s in (-LONGEST_INTERVAL_S, LONGEST_INTERVAL_S))
    few_uv, many_uv = (np.median(amplitude_uv(waves.measured[rows[:TYPICAL]])) for rows in (few, many))
    return bool(
        (last > first).mean() >= 0.5
        and few_uv >= _SMALLEST_SHARE * many_uv
        and _field(waves, few) @ _field(waves, many) >= _SAME_FIELD
    )


def _field(waves: Waves, rows: Ints) -> Floats:
    """Which electrodes move together, whatever the phase and sign. A product of two is a mean likeness."""
    typical = unit_signatures(waves.measured[rows[:TYPICAL]])
    typical = typical.reshape(len(typical), -1, SIGNATURE_SAMPLES)
    together = (typical @ typical.mT).reshape(len(typical), -1)
    field: Floats = (together / (np.linalg.norm(together, axis=1, keepdims=True) + 1e-6)).mean(axis=0)
    return field
