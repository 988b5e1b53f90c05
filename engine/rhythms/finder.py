"""Find a study's bursts: pieces chunk by chunk, then one pass that links and judges them."""

from collections.abc import Sequence
from dataclasses import replace

from engine.detectors import ggd, kendall
from engine.events import Detector
from engine.models.networks import Networks, load_networks
from engine.rhythms.burst import Burst, Stretch
from engine.rhythms.grounds import Tuning
from engine.rhythms.spike_wave.complexes import Complexes, find_complexes
from engine.rhythms.spike_wave.irregular import Pair, find_pairs, link_pairs
from engine.rhythms.spike_wave.levels import Levels, by_segment, measure_levels
from engine.rhythms.spike_wave.merging import merged
from engine.rhythms.spike_wave.patient import own_patterns
from engine.rhythms.spike_wave.published import Detection, ggd_detections, kendall_detections, link_detections
from engine.rhythms.spike_wave.regular import link_complexes
from engine.rhythms.spike_wave.terms import FREQUENCY_HZ
from engine.settings import Settings
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.traces.stage import Stage

__all__ = ["Burst", "BurstFinder", "Piece"]

Piece = Stretch | Levels
_OWN_SLOWER_SHARE = 0.85
"""Our choice: a patient's other bursts may be this much slower than the one that was given."""


class BurstFinder(Stage[list[Piece]]):
    """`patient_chunks` hold the times of `settings.patient_bursts_s`; SettingsError if one is not there."""

    def __init__(
        self, settings: Settings, patient_chunks: Sequence[Chunk] = (), networks: Networks | None = None
    ) -> None:
        super().__init__()
        self._networks = networks or load_networks("spike-wave")
        self._only = settings.only
        own = own_patterns(settings.patient_bursts_s, patient_chunks)
        self._matcher = kendall.Matcher(settings.kendall, own.templates)
        self._classifier = ggd.Classifier(settings.ggd, own.features)
        # Once the reader has named a slower burst as spike-and-wave, its like are bursts too.
        self._slowest_hz = FREQUENCY_HZ[0]
        if len(own.frequencies_hz):
            self._slowest_hz = min(self._slowest_hz, _OWN_SLOWER_SHARE * float(own.frequencies_hz.mean()))

    def measure(self, chunk: Chunk) -> list[Piece]:
        if self._only is Detector.KENDALL:
            return [*kendall_detections(chunk, self._matcher)]
        if self._only is Detector.GGD:
            return [*ggd_detections(chunk, self._classifier)]
        if self._only is not None:
            return []
        smooth_uv = kendall.moving_average(chunk.eeg_uv, RATE_HZ)
        complexes = find_complexes(chunk, smooth_uv, self._matcher, self._classifier)
        return [
            *complexes,
            *find_pairs(chunk, smooth_uv, self._matcher, self._classifier, self._networks),
            measure_levels(chunk, smooth_uv, has_bursts=bool(complexes)),
        ]

    def finish(self, electrodes: Sequence[str]) -> list[Burst]:
        return self.link([piece for pieces in self.measures for piece in pieces], electrodes)

    def link(self, pieces: Sequence[Piece], electrodes: Sequence[str]) -> list[Burst]:
        """The bursts of the whole study, in time order. Flagged ones do not overlap."""
        if self._only is not None:
            bursts = link_detections([p for p in pieces if isinstance(p, Detection)], electrodes, self._only)
        else:
            levels = by_segment([p for p in pieces if isinstance(p, Levels)])
            complexes = [p for p in pieces if isinstance(p, Complexes)]
            regular = link_complexes(complexes, levels, electrodes, self._slowest_hz)
            bursts = merged(regular, link_pairs([p for p in pieces if isinstance(p, Pair)], electrodes))
        tuning = self._tuning() if bursts else Tuning()
        return [
            replace(burst, tuning=tuning) if burst.detectors else burst
            for burst in sorted(bursts, key=lambda burst: burst.time_s)
        ]

    def _tuning(self) -> Tuning:
        own_patterns = len(self._classifier.own_patterns) * (self._only is not Detector.KENDALL)
        if self._only is Detector.GGD:
            return Tuning(own_patterns=own_patterns)
        name = self._matcher.settings.classifier
        classifier = None if name == "threshold" else (name, *self._matcher.leave_one_out())
        return Tuning(len(self._matcher.own_templates), own_patterns, classifier)
