"""Carry what was stored on one copy of a study over to the clock and the electrodes of another."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Floats
from engine.events import Span
from engine.places import Place
from engine.recording.electrodes import ELECTRODES, Side
from engine.review.decisions import Wave
from engine.review.storage.log import Entry

Clock = tuple[tuple[float, float], ...]
"""Each segment's start and duration in seconds."""
Derivations = Sequence[tuple[str, str]]
_INSTANT_S = 1e-4


class _Lost(Exception):
    """It has no place in this copy."""


@dataclass(frozen=True)
class Placement:
    length_s: float
    """Of the copy on which the entries were made."""
    clocks: tuple[Clock, Clock] | None = None
    """That copy's and this one's, where they differ."""
    pace: float = 1.0
    """That copy's sampling rate over this one's, since a header can round it."""
    renamed: Mapping[str, str | None] = field(default_factory=dict)
    """The electrodes whose signal now has another name; None where it cannot be told which."""
    waves_known: bool = True

    def place(self, entries: Sequence[Entry]) -> tuple[Entry, ...]:
        """Leaves out those whose wave, span or place cannot be found in this copy."""
        if not self.waves_known:
            return tuple(entry for entry in entries if entry.wave is None and entry.span is None)
        if not self.clocks and not self.renamed:
            return tuple(entries)
        times_s = self._times_s(np.array([entry.wave.time_s if entry.wave else 0.0 for entry in entries]))
        placed = []
        for entry, time_s in zip(entries, times_s.tolist(), strict=True):
            with suppress(_Lost):
                placed.append(
                    entry._replace(
                        wave=entry.wave and self._wave(entry.wave, time_s),
                        span=entry.span and self._span(entry.span),
                        place=entry.place and self._place(entry.place),
                    )
                )
        return tuple(placed)

    def _times_s(self, times_s: Floats) -> Floats:
        return _carried_s(times_s, *self.clocks, self.pace) if self.clocks else times_s

    def _wave(self, wave: Wave, time_s: float) -> Wave:
        channel = self.renamed.get(wave.channel, wave.channel)
        if wave.finding_kind and wave.finding_kind.of_background:
            # Such a finding is known by its side, whichever electrode shows it best.
            channel = channel or wave.channel
            wave = wave._replace(side=wave.side and self._side(wave.side, wave.channel))
        if channel is None or time_s == np.inf:
            raise _Lost
        return wave._replace(time_s=time_s, channel=channel)

    def _span(self, span: Span) -> Span:
        # An end that falls on the end of a segment belongs to that segment, and not to the next.
        start_s, end_s = self._times_s(np.array([span.start_s, span.end_s - _INSTANT_S])).tolist()
        if end_s == np.inf:
            raise _Lost
        return Span(start_s, round(end_s + _INSTANT_S, 6))

    def _side(self, side: Side, electrode: str) -> Side:
        """Where the electrode's signal now lies. Without one on that side, none may have left it."""
        on_side = {old: new for old, new in self.renamed.items() if ELECTRODES[old].side is side}
        if electrode in ELECTRODES and ELECTRODES[electrode].side is side:
            if (now := on_side.get(electrode, electrode)) is None:
                raise _Lost
            return ELECTRODES[now].side
        if any(new is None or ELECTRODES[new].side is not side for new in on_side.values()):
            raise _Lost
        return side

    def _place(self, place: Place) -> Place:
        """It follows its electrode across the head, but not into another region."""
        electrode = self.renamed.get(place.electrode, place.electrode)
        regions = {
            ELECTRODES[name].region if name in ELECTRODES else None
            for name in (electrode or "", place.electrode)
        }
        if place.region and len(regions) > 1:
            raise _Lost
        side = place.side and self._side(place.side, place.electrode)
        return replace(place, side=side, electrode=electrode or place.electrode)


def renamed_electrodes(
    then: Derivations, now: Derivations, partners: Mapping[int, int]
) -> dict[str, str | None]:
    """From the signals that are the same, what each electrode is called now."""
    names: dict[str, set[str]] = {}
    for old, new in partners.items():
        for before, after in zip(then[old], now[new], strict=True):
            if before in ELECTRODES and after in ELECTRODES:
                names.setdefault(before, set()).add(after)
    renamed = {old: min(new) if len(new) == 1 else None for old, new in names.items() if new != {old}}
    # A signal that is gone may have left its name to another.
    taken = set().union(*names.values())
    return renamed | {name: None for pair in then for name in pair if name in taken and name not in names}


def _carried_s(times_s: Floats, then: Clock, now: Clock, pace: float) -> Floats:
    """The times of the same samples; infinite past the end."""
    (old_starts_s, old_s), (new_starts_s, new_s) = np.array(then).T, np.array(now).T
    old_before_s, new_before_s = old_s.cumsum() - old_s, new_s.cumsum() - new_s
    segment = np.maximum(old_starts_s.searchsorted(times_s, "right") - 1, 0)
    recorded_s = np.round((times_s - old_starts_s[segment] + old_before_s[segment]) * pace, 9)
    segment = np.maximum(new_before_s.round(9).searchsorted(recorded_s, "right") - 1, 0)
    carried_s = np.round(recorded_s - new_before_s[segment] + new_starts_s[segment], 9)
    return np.where(recorded_s <= new_s.sum(), carried_s, np.inf)
