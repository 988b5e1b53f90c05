"""A recording held in memory, for simulation and for callers who already have the samples."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.errors import RecordingError
from engine.recording.channels.labels import EegLabel, parse_label
from engine.recording.checks.excerpts import read_excerpts
from engine.recording.checks.reference import flat_reference
from engine.recording.electrodes import in_standard_order
from engine.recording.formats.limits import MAX_RATE_HZ
from engine.recording.model import Recording, Segment


@dataclass(frozen=True)
class _ArraySamples:
    rows_uv: Floats
    rate_hz: float

    def read_uv(self, segment: int, start: int, stop: int) -> Floats:
        return self.rows_uv[:, start:stop]

    def digest(self, seconds: float) -> str:
        return hashlib.sha256(self.rows_uv[:, : round(seconds * self.rate_hz)].tobytes()).hexdigest()

    def fingerprint(self) -> str:
        return hashlib.sha256(self.rows_uv.tobytes()).hexdigest()


def _electrode_names(labels: Sequence[str]) -> list[str]:
    names = []
    for text in labels:
        label = parse_label(text)
        if not isinstance(label, EegLabel):
            raise RecordingError(f"{text!r} is no known electrode. Give 10-20 or 10-10 names, such as F8.")
        if label.bipolar:
            raise RecordingError(
                f"{text!r} is a bipolar channel. Give electrodes against one common reference."
            )
        if label.electrode in names:
            raise RecordingError(f"{label.electrode} is given twice. Give each electrode once.")
        names.append(label.electrode)
    return names


def recording_from_array(
    eeg_uv: ArrayLike, rate_hz: float, electrodes: Sequence[str], ecg_uv: ArrayLike | None = None
) -> Recording:
    """Wrap a copy of continuous EEG in µV, with its true sign, against any common reference.

    `eeg_uv` has a row for each of `electrodes`, whose names may be old or new and in any case.
    Raises RecordingError.
    """
    names, eeg = _electrode_names(electrodes), np.asarray(eeg_uv)
    if eeg.ndim != 2 or len(eeg) != len(names) or eeg.size == 0:
        raise RecordingError(
            f"The EEG has the shape {eeg.shape}. Give a row for each of the {len(names)} electrodes."
        )
    if ecg_uv is not None and np.shape(ecg_uv) != eeg.shape[1:]:
        raise RecordingError(
            f"The ECG has the shape {np.shape(ecg_uv)}. Give one row of {eeg.shape[1]} samples."
        )
    if not 0 < rate_hz <= MAX_RATE_HZ:
        raise RecordingError(f"The rate cannot be {rate_hz} Hz. Give one above 0 and up to {MAX_RATE_HZ:,}.")
    ordered = in_standard_order(names)
    rows = [eeg[names.index(name)] for name in ordered]
    rows_uv = np.array(rows if ecg_uv is None else [*rows, ecg_uv], dtype=np.float32)
    if not np.isfinite(rows_uv).all():
        raise RecordingError("Some samples are NaN or infinite. Set them to 0; flat time is not screened.")
    samples, segments = _ArraySamples(rows_uv, rate_hz), (Segment(0.0, rows_uv.shape[1] / rate_hz),)
    reference = None
    if (np.ptp(rows_uv[: len(names)], axis=1) == 0).any():
        eeg_only = _ArraySamples(rows_uv[: len(names)], rate_hz)
        reference = flat_reference(read_excerpts(eeg_only, segments, rate_hz, len(names)), ordered)
    return Recording(
        path=Path("memory"),
        format="memory",
        rate_hz=rate_hz,
        electrodes=ordered,
        segments=segments,
        samples=samples,
        flat_reference=reference,
        has_ecg=ecg_uv is not None,
    )
