"""Cut a study into overlapping chunks."""

from dataclasses import dataclass, field

from engine.arrays import Bools, Floats, Ints
from engine.recording.model import Recording
from engine.traces.filtering import RATE_HZ, working_count
from engine.traces.spectra import STEP_S, Spectra, spectra_of

GRID_S = 4
"""Every chunk's first sample lies a multiple of this from the start of its segment."""
MARGIN_S = 12
"""What is decided for a sample may depend on signal up to 8 s away; signal quality needs the rest."""
CHUNK_S, _LONG_CHUNK_S = 224, 384
_LONG_STUDY_S, _ROUTINE_SAMPLES_PER_S = 7200, 22 * RATE_HZ


@dataclass(frozen=True)
class Span:
    """Working-rate samples of one segment that one chunk answers for."""

    segment: int
    start: int
    stop: int


@dataclass(frozen=True)
class Chunk:
    """Filtered signal at the working rate. Each end is the segment's own, or `MARGIN_S` beyond `core`."""

    segment: int
    start_s: float
    """The time of the first sample."""
    core: slice
    """The samples that this chunk answers for; findings outside it belong to a neighbour."""
    electrodes: tuple[str, ...]
    eeg_uv: Floats
    """A row per electrode, in the average reference, faded to zero where the electrode is unusable."""
    ecg_uv: Floats | None
    usable: Bools
    """A row per electrode and a column per second."""
    grades: Ints | None = None
    """The `Quality` that `usable` was made from. A simulated chunk has none."""
    _spectra: list[Spectra] = field(default_factory=list, init=False, repr=False, compare=False)

    @property
    def spectra(self) -> Spectra:
        # Before Python 3.12, `cached_property` would make every core wait on one lock.
        if not self._spectra:
            self._spectra.append(spectra_of(self.eeg_uv, self.usable))
        return self._spectra[0]

    @property
    def core_windows(self) -> slice:
        """Those of `spectra` that start in the core."""
        return slice(self.core.start // (STEP_S * RATE_HZ), -(-self.core.stop // (STEP_S * RATE_HZ)))


def plan_spans(recording: Recording, chunk_s: int | None = None) -> list[Span]:
    """Long chunks are an eighth quicker: they serve where there are enough, and each stays small."""
    routine = len(recording.electrodes) * max(recording.rate_hz, RATE_HZ) <= _ROUTINE_SAMPLES_PER_S
    chunk_s = chunk_s or (_LONG_CHUNK_S if routine and recording.duration_s >= _LONG_STUDY_S else CHUNK_S)
    size = max(1, chunk_s // GRID_S) * GRID_S * RATE_HZ
    counts = (working_count(recording, segment) for segment in range(len(recording.segments)))
    return [
        Span(segment, start, min(start + size, count))
        for segment, count in enumerate(counts)
        for start in range(0, count, size)
    ]
