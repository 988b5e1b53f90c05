"""Carry what was stored on one copy of a study over to the clock and the electrodes of another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Floats
from engine.recording.electrodes import ELECTRODES
from engine.review.storage.log import Entry

Clock = tuple[tuple[float, float], ...]
"""Each segment's start and duration in seconds."""
Derivations = Sequence[tuple[str, str]]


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
        """Leaves out those whose wave has no place in this copy."""
        if not self.waves_known:
            return tuple(entry for entry in entries if entry.wave is None)
        if not self.clocks and not self.renamed:
            return tuple(entries)
        times_s: Floats = np.array([entry.wave.time_s if entry.wave else 0.0 for entry in entries])
        times_s = _carried_s(times_s, *self.clocks, self.pace) if self.clocks else times_s
        placed = []
        for entry, time_s in zip(entries, times_s.tolist(), strict=True):
            if (wave := entry.wave) is None:
                placed.append(entry)
            elif (channel := self.renamed.get(wave.channel, wave.channel)) and time_s < np.inf:
                placed.append(entry._replace(wave=wave._replace(time_s=time_s, channel=channel)))
        return tuple(placed)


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
