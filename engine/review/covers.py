"""The reader's spans that take in what SecondRead listed within them, so that nothing is counted twice."""

import bisect
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from engine.events import Event, Span
from engine.review.marks import MarkKind

_MOST_OF_A_SEIZURE = 0.9
"""Our choice. A real seizure is often half hidden by muscle, and must not vanish with that artifact."""


class Cover(NamedTuple):
    span: Span
    kind: MarkKind
    marked: bool = True
    """False for one of SecondRead's bursts that the reader lengthened or called a seizure."""


class Covers:
    def __init__(self, covers: Iterable[Cover]) -> None:
        self._covers = sorted(covers)
        self._reached_s = list(accumulate((cover.span.end_s for cover in self._covers), max))

    def __bool__(self) -> bool:
        return bool(self._covers)

    def over(self, event: Event, span: Span) -> list[Cover]:
        """Those that hold a transient's peak, or half of a burst that lies at `span`."""
        found = []
        for at in range(bisect.bisect_left(self._reached_s, span.start_s), len(self._covers)):
            if (cover := self._covers[at]).span.start_s > span.end_s:
                break
            share = (
                _MOST_OF_A_SEIZURE if event.possible_seizure and cover.kind is not MarkKind.SEIZURE else 0.5
            )
            if cover.span.shared_s(span) >= share * span.duration_s:
                found.append(cover)
        return found
