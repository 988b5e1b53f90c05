"""From a chunk to its candidates, each with its measures and what the verifier sees of it."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.arrays import Floats, Table
from engine.detectors import cwt, walsh
from engine.detectors.found import Peaks
from engine.events import Detector
from engine.settings import Settings
from engine.traces.bands import Bands
from engine.traces.chunks import Chunk
from engine.traces.filtering import RATE_HZ
from engine.waves import old_measures
from engine.waves.candidates import Candidates
from engine.waves.features import describe
from engine.waves.field import Fields, fields_at, measure_field
from engine.waves.measures import measure


@dataclass(frozen=True)
class Examined:
    waves: Candidates
    fields: Fields
    measures: Table
    field: Table
    features: Floats


def run_detectors(chunk: Chunk, settings: Settings) -> Mapping[Detector, Peaks]:
    found = {}
    if settings.only in (None, Detector.WALSH):
        found[Detector.WALSH] = walsh.detect(chunk.eeg_uv, RATE_HZ, settings.walsh, chunk.ecg_uv)
    if settings.only in (None, Detector.CWT):
        found[Detector.CWT] = cwt.detect(chunk.eeg_uv, RATE_HZ, settings.cwt)
    return found


def examine(chunk: Chunk, bands: Bands, waves: Candidates) -> Examined:
    """`waves` must not be empty."""
    fields, measures = fields_at(chunk, bands, waves), measure(chunk, bands, waves)
    field = measure_field(chunk, bands, waves, fields)
    features = describe(chunk, bands, waves, fields, old_measures.measure(chunk, bands, waves), field)
    return Examined(waves, fields, measures, field, features)
