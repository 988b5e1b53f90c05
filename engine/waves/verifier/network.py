"""The verifier: a cascade of small networks, which `tools.verifier.train` makes.

Each gives a wave's log-odds of being a discharge, a wicket, and a vertex wave or K-complex, against its being
none of these.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.models.networks import Inputs, Networks, load_networks
from engine.traces.bands import Bands
from engine.traces.chunks import Chunk
from engine.waves.candidates import Candidates
from engine.waves.verifier.features import describe
from engine.waves.verifier.papers import paper_statistics
from engine.waves.verifier.prescreen import prescreen_inputs
from engine.waves.verifier.views import TRACES, cut_epochs, view_traces
from engine.waves.verifier.whitening import background_precision

CLASSES = 4
OTHER, DISCHARGE, WICKET, SLEEP_WAVE = range(CLASSES)
_BATCH = 128
"""So many waves' arrays fit the processor's cache."""
_SECOND_STAGE_ODDS, _THIRD_STAGE_ODDS = (-3.0, -1.5, -0.5), (-3.0, -1.0, 0.0)
"""Of a discharge, a wicket and a sleep wave. For speed, every candidate is prescreened; those that reach so
much get one convolutional network, and those that pass again get them all."""


@dataclass(frozen=True)
class Verifier:
    prescreen: Networks
    convolutional: Networks

    @staticmethod
    def of(networks: Callable[[str], Networks] = load_networks) -> "Verifier":
        return Verifier(networks("prescreen"), networks("verifier"))

    def weigh(self, chunk: Chunk, bands: Bands, waves: Candidates) -> Floats:
        """(wave, class): log-odds against `OTHER`."""
        if len(waves) == 0:
            return np.zeros((0, CLASSES), dtype=np.float32)
        precision, count = background_precision(chunk, bands), len(self.convolutional)
        odds = log_odds(self.prescreen, prescreen_inputs(chunk, bands, precision, waves))
        asked = np.flatnonzero((odds[:, DISCHARGE:] > _SECOND_STAGE_ODDS).any(axis=1))
        for start in range(0, len(asked), _BATCH):
            rows = asked[start : start + _BATCH]
            inputs = convolutional_inputs(chunk, bands, precision, waves[rows])
            odds[rows] = first = log_odds(self.convolutional[:1], inputs)
            again = np.flatnonzero((first[:, DISCHARGE:] > _THIRD_STAGE_ODDS).any(axis=1))
            if count > 1 and len(again):
                others = log_odds(self.convolutional[1:], inputs[again])
                odds[rows[again]] = (first[again] + (count - 1) * others) / count
        return odds


def log_odds(networks: Networks, inputs: Inputs) -> Floats:
    logits = networks.logits(inputs)
    odds: Floats = logits - logits[:, [OTHER]]
    return odds


def convolutional_inputs(chunk: Chunk, bands: Bands, precision: Floats, waves: Candidates) -> Inputs:
    epochs = cut_epochs(chunk, bands, precision, waves)
    plain = Inputs.of(describe(chunk, bands, waves, epochs) | paper_statistics(bands, waves))
    return Inputs(plain.names + TRACES, plain.features, view_traces(chunk, bands, waves, epochs))
