"""Which of the eye, muscle, photic and breathing channels are on show, each fitted to a lane."""

from functools import lru_cache, partial

import numpy as np

from engine.recording.channels.labels import parse_label
from engine.recording.model import OtherChannel, Recording, Role
from engine.text import plain
from engine.traces.others import read_other
from tui.charset import to_ascii
from tui.traces.page import Lane
from tui.widgets.declined import Declined
from tui.widgets.text import cut

_AT_ONCE = 4
_LABEL_COLUMNS = 8
_SCALES_UV = tuple(step * 10**power for power in range(1, 8) for step in (1, 2, 5))
_LEAST_UV = {Role.EYE: 100, Role.MUSCLE: 50, Role.UNKNOWN: 50}
"""For a lane's height, so that a quiet lead looks quiet."""


class OtherChannels:
    def __init__(self, recording: Recording) -> None:
        known = [c for role in Role if role is not Role.UNKNOWN for c in recording.others if c.role is role]
        unknown = [c for c in recording.others if c.role is Role.UNKNOWN and parse_label(c.label) is None]
        self._sets = [
            channels[at : at + _AT_ONCE]
            for channels in (known, unknown)
            for at in range(0, len(channels), _AT_ONCE)
        ]
        self._number = 0
        """Of the set on show, from 1."""
        self._read = lru_cache(2 * _AT_ONCE)(partial(read_other, recording))

    @property
    def shown(self) -> list[OtherChannel]:
        return self._sets[self._number - 1] if self._number else []

    def step(self) -> str | None:
        """On to the next few, and after the last to none."""
        if not self._sets:
            raise Declined("This study has no channels beside the EEG and the ECG.")
        self._number = (self._number + 1) % (len(self._sets) + 1)
        later = sum(map(len, self._sets[self._number :]))
        return f"K shows the next of {later} more channels." if self._number and later else None

    def hide(self) -> None:
        self._number = 0

    def lanes(self, start_s: float, span_s: float) -> list[Lane]:
        return [self._lane(channel, start_s, span_s) for channel in self.shown]

    def _lane(self, channel: OtherChannel, start_s: float, span_s: float) -> Lane:
        row = self._read(channel, start_s, start_s + span_s)
        recorded = row[np.isfinite(row)]
        label = _short_label(channel.label)
        if not recorded.size:
            return Lane(label, row)
        low, high = float(recorded.min()), float(recorded.max())
        if not (channel.in_uv and channel.role in _LEAST_UV):
            return Lane(label, 0.8 * ((low + high) / 2 - row) / ((high - low) or 1.0))
        needed_uv = max(high - low, _LEAST_UV[channel.role])
        lane_uv = next((uv for uv in _SCALES_UV if uv >= needed_uv), needed_uv)
        scale = f"{lane_uv:g} µV" if lane_uv < 1000 else f"{lane_uv / 1000:g} mV"
        return Lane(label, (row - (low + high) / 2) / lane_uv, scale)


def _short_label(label: str) -> str:
    """Without the vendor's prefix and the common reference. A picture's font lacks most scripts."""
    words = plain(label).removeprefix("POL ").removeprefix("EEG ").removesuffix("-Ref").removesuffix("-REF")
    return to_ascii(cut(words.strip(), _LABEL_COLUMNS))
