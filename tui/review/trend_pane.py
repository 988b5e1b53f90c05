"""Under the traces: a possible seizure's whole course, shown while the reader pages through it."""

from functools import lru_cache, partial

from engine.errors import RecordingError
from engine.events import Event
from engine.rhythms.seizures.trend import read_trend
from tui.reading.reading import Reading
from tui.traces.trend import draw_trend, time_at
from tui.widgets.pane import Pane
from tui.widgets.text import Line


class TrendPane(Pane):
    def __init__(self, reading: Reading, *, ascii_only: bool) -> None:
        super().__init__(self._trend_lines, id="trend")
        self._reading, self._ascii_only = reading, ascii_only
        self._trend_of = lru_cache(4)(partial(read_trend, reading.recording))

    @property
    def seizure(self) -> Event | None:
        """The list's, so that the pane stays while the cursor is on a wave within it."""
        event = self._reading.queue.current
        return event if event and event.possible_seizure else None

    def _trend_lines(self, width: int, height: int) -> list[Line]:
        try:
            trend = self._trend_of(self.seizure) if self.seizure else None
        except RecordingError:
            # The traces above say why.
            return []
        viewport = self._reading.viewport
        page_s = viewport.start_s, viewport.start_s + viewport.span_s
        return (
            draw_trend(trend, page_s, width, height, ascii_only=self._ascii_only).inked_lines()
            if trend
            else []
        )

    def turn_to(self, column: int) -> None:
        """Bring the time under a click to the middle of the traces."""
        if self.seizure:
            viewport, time_s = (
                self._reading.viewport,
                time_at(self._trend_of(self.seizure), self.size.width, column),
            )
            self._reading.scroll((time_s - viewport.start_s) / viewport.span_s - 0.5)
