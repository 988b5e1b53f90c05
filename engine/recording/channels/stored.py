"""A file's EEG as stored, before units, references and polarity are interpreted."""

from collections.abc import Mapping

import numpy as np

from engine.arrays import Floats
from engine.recording.channels.labels import EegLabel, parse_labels
from engine.recording.channels.samples import digested_signals
from engine.recording.formats.source import Source


class FileEeg:
    def __init__(self, source: Source, rate_hz: float, eeg: Mapping[int, EegLabel]) -> None:
        self._store = source.store
        self._signals = [index for index in eeg if source.signals[index].rate_hz == rate_hz]
        self._signs = np.sign([[source.signals[index].gain] for index in self._signals]).astype(np.float32)
        self.derivations = tuple((eeg[index].electrode, eeg[index].reference) for index in self._signals)
        digested, own = digested_signals(source), parse_labels([signal.label for signal in source.signals])
        self.digested = tuple(index in digested for index in self._signals)
        self.relabelled = any(eeg[index] != own[index] for index in self._signals)

    def read(self, segment: int, start: int, stop: int) -> Floats:
        return self._store.read(self._signals, segment, start, stop) * self._signs

    def check_unchanged(self, *, thorough: bool = False) -> None:
        self._store.check_unchanged(thorough=thorough)
