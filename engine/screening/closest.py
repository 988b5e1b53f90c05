"""The strongest waves that were not flagged. Every healthy study has such waves."""

import numpy as np

from engine.events import Event
from engine.findings.deciding import is_flagged
from engine.screening.result import Screening
from engine.waves.signatures import unit_signatures

CLOSEST_CALLS = 12


def closest_calls(screening: Screening) -> tuple[Event, ...]:
    """Look-alikes stand together."""
    from scipy.cluster.hierarchy import leaves_list, linkage

    waves = screening._waves
    rows = np.flatnonzero(waves.shown & ~is_flagged(waves.judged))
    rows = rows[np.argsort(-waves.judged["odds"][rows], kind="stable")[:CLOSEST_CALLS]]
    if len(rows) > 2:
        signatures = unit_signatures(waves.measured[rows], waves.recurrence.foci.whitening)
        rows = rows[leaves_list(linkage(signatures, "average"))]
    listed = {event.time_s: event for event in screening.events if not event.verdict.flagged}
    return tuple(listed.get(event.time_s, event) for event in waves.events(rows))
