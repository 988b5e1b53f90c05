"""Which events the reader can have seen when they pressed a key."""

import math
import time
from collections.abc import Iterable

from engine.events import Event
from tui.event_list.groups import Key, key_of


class Shown:
    """A slow link delivers several keys before the screen has followed any, so each counts by its arrival."""

    def __init__(self) -> None:
        self._first_at_s: dict[Key, float] = {}
        self.key_at_s = math.inf
        """When the key in hand arrived, on the monotonic clock that Textual stamps it with."""

    def add(self, events: Iterable[Event]) -> None:
        for event in events:
            self._first_at_s.setdefault(key_of(event), time.monotonic())

    def __contains__(self, event: Event) -> bool:
        return self._first_at_s.get(key_of(event), math.inf) < self.key_at_s
