"""Step from a wave through the look-alikes that lent it support, and back to it."""

from engine.events import Event
from engine.review.matching import SAME_WAVE_S
from engine.text import clock
from tui.reading.reading import Reading
from tui.widgets.declined import Declined


class LookAlikeTour:
    """It keeps to the first wave's look-alikes, though each of them has look-alikes of its own."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._origin: Event | None = None
        self._stop = 0
        """0 is the wave itself."""
        self._shown: Event | None = None

    def step(self, by: int) -> str:
        subject = self._reading.subject
        if subject is None:
            raise Declined("No wave is selected. c puts a cursor on one.")
        if self._origin is None or subject != self._shown:
            self._origin, self._stop = subject, 0
        origin = self._origin
        times_s = sorted(origin.evidence.look_alikes_s)
        if not times_s:
            raise Declined("No look-alike lent this wave support. N shows the next cluster.")
        self._stop = (self._stop + by) % (len(times_s) + 1)
        self._show([origin.time_s, *times_s][self._stop], origin.channel)
        if not self._stop:
            return f"Back at {clock(origin.time_s)}."
        return f"Look-alike {self._stop:,} of {len(times_s):,} of {clock(origin.time_s)}. r next, R previous."

    def _show(self, time_s: float, electrode: str) -> None:
        """In the list if it is there, or else under the cursor."""
        reading = self._reading
        if listed := reading.queue.between(time_s - SAME_WAVE_S / 2, time_s + SAME_WAVE_S / 2):
            reading.select(listed[0])
        else:
            reading.go_to(time_s, electrode)
        self._shown = reading.subject
