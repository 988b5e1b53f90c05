"""The corpus's training studies, filtered once and held in memory."""

import json
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from engine.arrays import Floats
from engine.recording.electrodes import TEN_TWENTY
from engine.recording.opening import open_recording
from engine.traces.filtering import RATE_HZ, Filters, read_filtered, working_count
from tools.corpus import Study, read_corpus

_MODEL_LABELLED = Path(__file__).with_name("model_labelled.json")
"""Peaks of more discharges in the public training sources, chosen from plots by a language model."""
_WIDE_FILTERS = Filters(high_pass_hz=0.5)
"""Screening filters each scene again, so this one stays out of its way."""
_AROUND_SEIZURE_S = 5
_SHORTEST_S = 4


@dataclass(frozen=True)
class Piece:
    """A stretch without a gap or a seizure, in the average reference at the working rate."""

    electrodes: tuple[str, ...]
    eeg_uv: Floats
    marks: tuple[int, ...]
    """The samples of its labelled discharges."""
    wickets: tuple[int, ...]


def training_studies(corpus: Path) -> list[Study]:
    more = json.loads(_MODEL_LABELLED.read_text())
    return [
        replace(study, marks_s=(*study.marks_s, *more.get(study.path.relative_to(corpus).as_posix(), ())))
        for study in read_corpus(corpus)
        if study.trainable
    ]


@cache
def pieces_of(study: Study) -> list[Piece]:
    recording, pieces = open_recording(study.path), []
    rows = np.flatnonzero(np.isin(recording.electrodes, TEN_TWENTY))
    for number, segment in enumerate(recording.segments):
        eeg_uv = read_filtered(recording, number, 0, working_count(recording, number), _WIDE_FILTERS)[rows]
        eeg_uv -= eeg_uv.mean(axis=0)
        time_s = segment.start_s + np.arange(eeg_uv.shape[1]) / RATE_HZ
        between = np.ones(len(time_s), dtype=bool)
        for start_s, end_s in study.seizures_s:
            between &= (time_s < start_s - _AROUND_SEIZURE_S) | (time_s > end_s + _AROUND_SEIZURE_S)
        for start, stop in np.flatnonzero(np.diff(between, prepend=False, append=False)).reshape(-1, 2):
            marks, wickets = (
                tuple(
                    round((t - time_s[start]) * RATE_HZ) for t in ts if time_s[start] < t < time_s[stop - 1]
                )
                for ts in (study.marks_s, study.wickets_s)
            )
            if stop - start >= _SHORTEST_S * RATE_HZ:
                names = tuple(recording.electrodes[row] for row in rows)
                pieces.append(Piece(names, eeg_uv[:, start:stop], marks, wickets))
    return pieces
