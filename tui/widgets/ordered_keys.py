"""Keys take effect in the order typed, even when a slow link delivers many at once."""

import asyncio
from collections import deque
from contextlib import suppress

from textual import events
from textual.app import App

_PATIENCE_S = 0.5


class OrderedKeysApp(App[str]):
    """Holds each key back until the one before has been acted on.

    Textual hands on a key before the last has opened its dialog, so a note typed ahead would be taken
    for decisions.
    """

    def __init__(self, *, ansi_color: bool) -> None:
        super().__init__(ansi_color=ansi_color)
        self._held_keys: deque[events.Key | events.Paste] = deque()
        self._settling: asyncio.Task[None] | None = None

    @property
    def keys_pending(self) -> bool:
        return self._settling is not None

    async def on_event(self, event: events.Event) -> None:
        if not isinstance(event, events.Key | events.Paste) or event.is_forwarded:
            await super().on_event(event)
            return
        self._held_keys.append(event)
        if self._settling is None:
            await self._hand_on_key()

    async def _hand_on_key(self) -> None:
        if self._held_keys and self.screen_stack:
            await super().on_event(self._held_keys.popleft())
            self._settling = asyncio.create_task(self._settle())
        else:
            self._settling = None

    async def _settle(self) -> None:
        # A key travels up to the app, and what it sets off travels up once more.
        for _ in range(2):
            for node in (self.focused or self.screen).ancestors_with_self if self.screen_stack else ():
                reached = asyncio.Event()
                if node.call_later(reached.set):
                    # The app always answers, however long an action takes; a closing dialog may not.
                    with suppress(TimeoutError):
                        await asyncio.wait_for(reached.wait(), None if node is self else _PATIENCE_S)
        self.call_later(self._hand_on_key)
