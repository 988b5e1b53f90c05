"""The stage of waking and sleep."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from engine.recording.model import Recording
from engine.rhythms.states.leads import Leads
from engine.rhythms.states.signs import Signs, read_signs
from engine.rhythms.states.staging import stage
from engine.rhythms.states.timeline import States
from engine.traces.chunks import Chunk
from engine.traces.stage import Stage


class StateFinder(Stage[Signs]):
    def __init__(self, recording: Recording) -> None:
        super().__init__()
        self._leads = Leads(recording.electrodes, recording.linked_groups)

    def measure(self, chunk: Chunk) -> Signs:
        return read_signs(chunk, self._leads)

    def finish(self, bursts_s: Sequence[tuple[float, float]] = (), ill_s: ArrayLike = ()) -> States:
        """See `stage`."""
        return stage(self.measures, bursts_s, ill_s)
