"""Under the traces: a possible seizure's whole course, shown while the reader pages through it."""

from functools import lru_cache, partial

from engine.errors import RecordingError
from engine.events import Event
from engine.rhythms.seizures.trend import read_trend
from tui.graphics.pane import Illustrated, PicturePane
from tui.reading.screen import ReadingScreen
from tui.traces.trend import amplitude_line, spectrograms, time_at


class TrendPane(PicturePane):
    def __init__(self, screen: ReadingScreen) -> None:
        super().__init__(self._course, id="trend")
        self._reading, self._medium = screen.reading, screen.medium
        self._trend_of = lru_cache(4)(partial(read_trend, screen.reading.recording))

    @property
    def seizure(self) -> Event | None:
        """The list's, so that the pane stays while the cursor is on a wave within it."""
        event = self._reading.queue.current
        return event if event and event.possible_seizure else None

    def _course(self, width: int, height: int) -> Illustrated:
        try:
            trend = self._trend_of(self.seizure) if self.seizure else None
        except RecordingError:
            # The traces above say why.
            trend = None
        if trend is None:
            return [], None
        viewport, medium = self._reading.viewport, self._medium(width, height)
        page_s = viewport.start_s, viewport.start_s + viewport.span_s
        if height < 3:
            return [amplitude_line(trend, page_s, width, ascii_only=medium.ascii_only)], None
        return spectrograms(trend, page_s, medium)

    def turn_to(self, column: int) -> None:
        """Bring the time under a click to the middle of the traces."""
        if self.seizure:
            viewport, time_s = (
                self._reading.viewport,
                time_at(self._trend_of(self.seizure), self.size.width, column),
            )
            self._reading.scroll((time_s - viewport.start_s) / viewport.span_s - 0.5)
